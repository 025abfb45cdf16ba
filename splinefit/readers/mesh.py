"""The vertices of PLY and OBJ files, in the files' order."""

import io
from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.readers.decoding import line_blocks
from splinefit.readers.lengths import units_in
from splinefit.readers.numeric import read_numeric
from splinefit.readers.ply import load_ply
from splinefit.readers.reading import Reading, ReadOptions, parsing
from splinefit.readers.source import Source
from splinefit.readers.triangles import MESH_NOTE

_AXES = ["x", "y", "z"]
_COMMENTS_READ = 40


def read_ply(source: Source, options: ReadOptions) -> Reading:
    ply = load_ply(source, options.encoding)
    notes = [MESH_NOTE] * bool(len(ply.triangles))
    return read_numeric([ply.vertices], options, _AXES, notes, units=units_in(ply.comments))


def read_obj(source: Source, options: ReadOptions) -> Reading:
    """Each object is a curve."""
    from trimesh.exchange.obj import load_obj

    # Given faces, trimesh would reorder the vertices and drop some; so it gets the vertices alone.
    vertices: list[str] = []
    objects, comments, has_faces = set(), [], False
    lines = (line for block in line_blocks(source, options.encoding, []) for line in block)
    for number, line in enumerate(lines, 1):
        if number <= _COMMENTS_READ and line.startswith("#"):
            comments.append(line)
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
    return read_numeric(tables, options, _AXES, [MESH_NOTE] * has_faces, units=units_in(comments))


def _vertices(loaded: dict[str, Any], count: int) -> Floats:
    vertices = np.asarray(loaded.get("vertices", np.empty((0, 3))), np.float64)
    if vertices.shape != (count, 3):
        raise ValueError(f"{count} vertices are due, and {vertices.size // 3} could be read")
    return vertices
