"""The faces of STL, OBJ, PLY, OFF, 3MF and GLB files."""

import io
import re
from typing import Any, NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, require_finite
from splinefit.errors import InputError
from splinefit.readers.decoding import evident_encoding, plain_text
from splinefit.readers.lengths import stated, units_in
from splinefit.readers.numeric import read_numeric
from splinefit.readers.ply import load_ply
from splinefit.readers.reading import Reading, ReadOptions, check_count, parsing
from splinefit.readers.source import Source

MESH_NOTE = (
    "The file is a mesh. Its vertices were read in order, and its faces were not. To fit its "
    "outlines, cut it with a plane, as in --section z=5 (splinefit.section in Python)."
)
# How each format starts. A binary STL starts with 80 bytes of anything, then its count of faces.
_MARKS = {
    "glb": rb"glTF[\x01\x02]\0\0\0",
    "3mf": rb"PK\x03\x04.*3D/[^/]*\.model",
    "off": rb"(#[^\n]*\n|\s)*C?OFF\s+(#[^\n]*\n\s*)*\d+\s+\d+\s+\d+\s",
    "stl": rb"\s*(?i:solid[^\n]*\s+facet\s+normal)",
}
_STL_HEADER, _STL_FACE = 84, np.dtype([("normal", "<f4", 3), ("rest", "V38")])


class Triangles(NamedTuple):
    """A cloud in a mesh's format has vertices, but no faces."""

    vertices: Floats
    faces: Ints
    units: tuple[str, ...] = ()  # As the file spells them.


def mesh_format(source: Source) -> str | None:
    """Which of STL, OFF, 3MF and GLB a file is, by its content or else by its extension."""
    start = source.head.removeprefix(b"\xef\xbb\xbf")
    for name, mark in _MARKS.items():
        if re.match(mark, start if name == "3mf" else start[:4096], re.DOTALL):
            return name
    if _is_binary_stl(source.head):
        return "stl"
    return source.suffix[1:] if source.suffix[1:] in _MARKS else None


def read_mesh(source: Source, options: ReadOptions) -> Reading:
    """A mesh's distinct vertices, in the order of their first appearance."""
    vertices, faces, units = load_triangles(source, str(mesh_format(source)), options)
    vertices = vertices[np.sort(np.unique(vertices, axis=0, return_index=True)[1])]
    notes = [MESH_NOTE] * bool(len(faces))
    return stated(read_numeric([vertices], options, ["x", "y", "z"], notes), *units)


def load_triangles(source: Source, kind: str, options: ReadOptions) -> Triangles:
    """All the bodies in a file of this kind, each in its place."""
    if kind == "ply":
        ply = load_ply(source, options.encoding)
        return _checked(ply.vertices, ply.triangles, tuple(units_in(ply.comments)))
    import trimesh

    is_text = kind in ("obj", "off")
    content = plain_text(source, options.encoding).lstrip() if is_text else source.whole()
    with parsing(f"{kind.upper()} file"):
        if not content:
            raise ValueError("it is empty")
        if kind == "stl":
            content = _plain_stl(content, source.head)
        loaded = trimesh.load(
            io.BytesIO(content), file_type=kind, process=False, skip_materials=True
        )
        triangles = triangles_of(loaded)
        if not len(triangles.vertices):
            raise ValueError("it has no vertices")
        return triangles


def triangles_of(geometry: Any) -> Triangles:
    """The arrays of a trimesh object: a mesh, a cloud, or a scene of them."""
    bodies = [(geometry, np.eye(4))]
    if hasattr(geometry, "graph"):
        placed = (geometry.graph[node] for node in geometry.graph.nodes_geometry)
        bodies = [(geometry.geometry[name], matrix) for matrix, name in placed]
    vertices, faces, count = [np.empty((0, 3))], [np.empty((0, 3), np.int64)], 0
    for body, matrix in bodies:
        own = np.asarray(body.vertices, np.float64).reshape(-1, 3)
        corners = np.asarray(getattr(body, "faces", ()), np.int64).reshape(-1, 3)
        _checked(own, corners)
        vertices.append(own @ matrix[:3, :3].T + matrix[:3, 3])
        faces.append(count + corners[:, :: -1 if np.linalg.det(matrix) < 0 else 1])
        count += len(own)
    check_count(count)
    units = tuple(str(body.units) for body, _ in bodies if body.units)
    return Triangles(np.concatenate(vertices), np.concatenate(faces), units)


def _checked(vertices: Floats, faces: Ints, units: tuple[str, ...] = ()) -> Triangles:
    require_finite(vertices, "the vertices")
    if faces.size and not 0 <= faces.min() <= faces.max() < len(vertices):
        raise InputError("a face names a vertex that is not there. Export the mesh again.")
    return Triangles(vertices, faces, units)


def _is_binary_stl(head: bytes) -> bool:
    """Whether the faces' normals are all where they should be, and of length 1 or 0."""
    declared = int.from_bytes(head[_STL_HEADER - 4 : _STL_HEADER], "little")
    count = (len(head) - _STL_HEADER) // _STL_FACE.itemsize
    if not 0 < count <= declared or b"\0" not in head[_STL_HEADER - 4 : _STL_HEADER]:
        return False
    normals = np.frombuffer(head, _STL_FACE, count, _STL_HEADER)["normal"]
    with np.errstate(all="ignore"):
        squares = (normals**2).sum(axis=1)
        is_unit = np.isclose(squares, 1, atol=1e-3)
    return bool(is_unit.any() and (is_unit | (squares == 0)).all())


def _plain_stl(content: bytes, head: bytes) -> bytes:
    """A text STL loses its solids' names, in which trimesh would look for keywords too."""
    if not _is_binary_stl(head) and (encoding := evident_encoding(head)):
        content = content.decode(encoding, "replace").encode()
    if b"\0" in content[: _STL_HEADER + _STL_FACE.itemsize]:
        return _binary_stl(content)
    # Some exporters write the decimal comma of their locale.
    return re.sub(rb"solid.*", b"solid", content.lower().replace(b"\r", b"\n")).replace(b",", b".")


def _binary_stl(content: bytes) -> bytes:
    """Less any padding. Given the wrong size, trimesh would take the file for an empty one."""
    count = int.from_bytes(content[_STL_HEADER - 4 : _STL_HEADER], "little")
    size = _STL_HEADER + count * _STL_FACE.itemsize
    if len(content) < size:
        raise ValueError(f"{count:,} faces take {size:,} bytes, and it has {len(content):,}")
    return content[:size]
