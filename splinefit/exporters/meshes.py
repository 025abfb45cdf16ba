"""STL, OBJ, PLY and GLB: a watertight tube along each curve, and triangles over each surface."""

import math
from typing import Any

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.errors import InputError
from splinefit.exporters.export import Export
from splinefit.exporters.text import label
from splinefit.geometry import Surface, Wire
from splinefit.geometry.flattening import polyline
from splinefit.geometry.tube import tube
from splinefit.units import MILLIMETRES

_RADIUS = 1 / 200  # Of the size.
_CHORD_ERROR = 1 / 25  # Of the radius.
_ROUNDING = 1 / 20  # Of the chord error.


def encode_stl(export: Export) -> bytes:
    mesh = _joined(export)
    if _fits_single_precision(mesh.vertices, export):
        return mesh.export(file_type="stl")
    return mesh.export(file_type="stl_ascii").encode()


def encode_ply(export: Export) -> bytes:
    mesh = _joined(export)
    if _fits_single_precision(mesh.vertices, export):
        return mesh.export(file_type="ply")
    # trimesh writes single precision only.
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(mesh.vertices)}\n"
        "property double x\nproperty double y\nproperty double z\n"
        f"element face {len(mesh.faces)}\nproperty list int int vertex_indices\nend_header\n"
    )
    faces = np.insert(mesh.faces, 0, 3, axis=1)
    return header.encode() + mesh.vertices.astype("<f8").tobytes() + faces.astype("<i4").tobytes()


def encode_obj(export: Export) -> bytes:
    from trimesh import Scene

    # A backslash at the end of a name would join the next line to it.
    scene = Scene({name.replace("\\", "/"): mesh for name, mesh in _meshes(export).items()})
    digits = max(8, math.ceil(-math.log10(_rounding(export))))
    header = f"Units: {export.units}"
    text = scene.export(file_type="obj", digits=digits, header=header, include_normals=False)
    return text.encode()


def encode_glb(export: Export) -> bytes:
    """glTF is in metres and single precision, so each node carries the scale and the position."""
    from trimesh import Scene

    scene, scale = Scene(), MILLIMETRES[export.units] / MILLIMETRES["m"]
    for name, mesh in _meshes(export).items():
        centre = mesh.bounds.mean(axis=0)
        mesh.vertices -= centre
        placement = np.diag([scale, scale, scale, 1])
        placement[:3, 3] = scale * centre
        scene.add_geometry(mesh, node_name=name, geom_name=name, transform=placement)
    return scene.export(file_type="glb")


def _radius(export: Export) -> float:
    return export.options.radius or _RADIUS * export.size


def _rounding(export: Export) -> float:
    """How far a vertex may be moved by the file's precision."""
    errors = [surface._chord_error(export.options.chord_error) for surface in export.surfaces]
    return _ROUNDING * min(errors + [_chord_error(export)] * bool(export.wires))


def _chord_error(export: Export) -> float:
    """Of the tubes."""
    return export.options.chord_error or _CHORD_ERROR * min(_radius(export), _RADIUS * export.size)


def _fits_single_precision(vertices: Floats, export: Export) -> bool:
    """Not where rounding would show, as at survey coordinates, or would merge two vertices."""
    if np.abs(vertices).max() * 2.0**-24 > _rounding(export):
        return False
    with np.errstate(over="ignore"):
        return len(np.unique(vertices.astype(np.float32), axis=0)) == len(vertices)


def _joined(export: Export) -> Any:
    from trimesh.util import concatenate

    return concatenate(list(_meshes(export).values()))


def _meshes(export: Export) -> dict[str, Any]:
    from trimesh import Trimesh

    meshes: dict[str, Trimesh] = {}
    shapes: list[Wire | Surface] = [*export.wires, *export.surfaces]
    options = export.options
    for number, shape in enumerate(shapes, start=1):
        if isinstance(shape, Wire):
            path = _centre_line(shape, _chord_error(export))
            mesh, kind = Trimesh(*tube(path, _radius(export)), process=False), "curve"
        else:
            mesh = shape.to_trimesh(chord_error=options.chord_error, cap=bool(options.cap))
            kind = "surface"
        name = label(shape.name or "").strip() or kind
        while name in meshes or name == "world":  # trimesh keeps that one for a scene's root.
            name += f" {number}"
        meshes[name] = mesh
    return meshes


def _centre_line(curve: Wire, chord_error: float) -> Floats:
    """A polyline without steps so short that a reader would merge their rings."""
    path = in_space(polyline(curve, chord_error / 2))
    distances = np.append(0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1)))
    if distances[-1] == 0:
        raise InputError("a curve of no length has no tube. Leave it out, or use another format.")
    kept, shortest = [0], chord_error / 4
    for index in np.flatnonzero(distances <= distances[-1] - shortest).tolist():
        if distances[index] - distances[kept[-1]] >= shortest:
            kept.append(index)
    return path[[*kept, -1]]
