"""The vertices of PLY and OBJ files, in the files' order, through trimesh."""

import io
import re
from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.readers.decoding import line_blocks, plain_text
from splinefit.readers.numeric import read_numeric
from splinefit.readers.reading import Reading, ReadOptions, check_count, parsing
from splinefit.readers.source import Source
from splinefit.readers.triangles import MESH_NOTE


def read_ply(source: Source, options: ReadOptions) -> Reading:
    from trimesh.exchange.ply import load_ply

    is_binary = re.search(rb"format\s+binary", source.head)
    content = source.whole() if is_binary else plain_text(source, options.encoding).lstrip()
    header = content[: content.find(b"end_header") + 1]
    declared = re.search(rb"element\s+vertex\s+(\d{1,18})", header)
    count = int(declared[1]) if declared else 0
    check_count(count)
    with parsing("PLY file"):
        loaded = load_ply(io.BytesIO(content), fix_texture=False, skip_materials=True)
        vertices = _vertices(loaded, count)
    has_faces = re.search(rb"element\s+face\s+[1-9]", header)
    return read_numeric([vertices], options, ["x", "y", "z"], [MESH_NOTE] if has_faces else [])


def read_obj(source: Source, options: ReadOptions) -> Reading:
    """Each object is a curve."""
    from trimesh.exchange.obj import load_obj

    # Given faces, trimesh would reorder the vertices and drop some; so it gets the vertices alone.
    vertices: list[str] = []
    objects, has_faces = set(), False
    lines = (line for block in line_blocks(source, options.encoding, []) for line in block)
    for number, line in enumerate(lines, 1):
        keyword, *cells = line.partition("#")[0].split() or [""]
        has_faces |= keyword == "f"
        if keyword == "o":
            objects.add(len(vertices))
        elif keyword == "v":
            if len(cells) < 3:
                raise InputError(f"line {number}: a vertex needs x, y and z. Correct it.")
            vertices.append("v " + " ".join(cells[:3]))
    if not vertices:
        raise InputError("there are no points: no line starts with v, as an OBJ vertex does.")
    with parsing("OBJ file"):
        loaded = load_obj(io.StringIO("\n".join(vertices)), skip_materials=True)
        table = _vertices(loaded, len(vertices))
    tables = np.split(table, sorted(objects - {0, len(table)}))
    return read_numeric(tables, options, ["x", "y", "z"], [MESH_NOTE] * has_faces)


def _vertices(loaded: dict[str, Any], count: int) -> Floats:
    vertices = np.asarray(loaded.get("vertices", np.empty((0, 3))), np.float64)
    if vertices.shape != (count, 3):
        raise ValueError(f"{count} vertices are due, and {vertices.size // 3} could be read")
    return vertices
