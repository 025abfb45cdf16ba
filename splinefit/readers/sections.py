"""Curves from a whole part: its sections, or the separate curves among its points."""

import logging
import os
import re
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, Ints, in_space, positive_number, require_finite
from splinefit.errors import FitWarning, InputError
from splinefit.points.checks import as_points
from splinefit.points.polyline import spread_indices
from splinefit.points.sections.cloud import Cloud
from splinefit.points.sections.mesh import Mesh
from splinefit.points.sections.planes import NamedPlane, planes_through
from splinefit.points.sections.stack import Progress, cut_stack
from splinefit.points.separation.findings import Findings
from splinefit.points.separation.parting import part_points
from splinefit.readers import read, read_source
from splinefit.readers.formats import Reader, reader_for
from splinefit.readers.lengths import stated
from splinefit.readers.mesh import read_obj, read_ply
from splinefit.readers.reading import JOINED, PointSet, Reading, ReadOptions
from splinefit.readers.source import Origin, name_of, opened
from splinefit.readers.triangles import load_triangles, mesh_format, triangles_of

_KINDS: dict[Reader, str] = {read_obj: "obj", read_ply: "ply"}  # Meshes with readers of their own.
_MOST_SHOWN = 50_000  # Points or triangles in the faint view. More would only slow it.


@dataclass(frozen=True)
class Cutting:
    """The planes to cut with. Given none, a file's points are only told apart."""

    planes: tuple[NamedPlane, ...] = ()
    thickness: float | None = None


def section(
    source: Any,
    *,
    origin: ArrayLike = (0, 0, 0),
    normal: ArrayLike = (0, 0, 1),
    thickness: float | None = None,
) -> list[Floats]:
    """Cut a mesh or a cloud with a plane, and return each curve's points in order.

    They are (m, 3) arrays in the part's coordinates, and a loop ends on its first point. Seen from
    the normal's tip, outlines run anticlockwise and holes clockwise. Each outline comes before its
    holes, and open curves come last. What was chosen is logged to the `splinefit` logger, and
    branches, filled areas, bridged holes and empty planes give a `FitWarning`.

    Args:
        source: A path or an open file, a trimesh mesh, scene or cloud, or an (m, 3) array.
        origin: A point of the plane. Several points give a stack, whose curves come plane by plane.
        normal: The plane's normal, of any length.
        thickness: That of the slab taken from a cloud. By default it is chosen from the density.

    >>> import trimesh
    >>> section(trimesh.creation.box((4, 2, 2)), origin=(0, 0, 1))[0][:, :2].tolist()
    [[-2.0, -1.0], [2.0, -1.0], [2.0, 1.0], [-2.0, 1.0], [-2.0, -1.0]]
    """
    planes = planes_through(origin, normal)
    if thickness is not None:
        thickness = positive_number(thickness, "thickness")
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        reading, faces = _read_part(source, ReadOptions())
        points, remarks = _joined(reading.sets).points, reading.notes
    elif hasattr(source, "vertices") or hasattr(source, "graph"):
        (points, faces, _), remarks = triangles_of(source), []
    else:
        points, faces, remarks = as_points(source), np.empty((0, 3), np.int64), []
        require_finite(points, "points")
    stack = cut_stack(_part(points, faces, thickness, remarks), planes, lambda done, total: None)
    for remark in remarks + stack.remarks:
        logging.getLogger("splinefit").warning("%s", remark)
    for surprise in stack.surprises:
        warnings.warn(surprise, FitWarning, stacklevel=2)
    return [outline.points for cut in stack.cuts.values() for outline in cut.outlines]


def read_cut(source: Origin, options: ReadOptions, cutting: Cutting, progress: Progress) -> Reading:
    """Read a file once, and return its sections or its separate curves."""
    if options.parameters is not None:
        raise InputError(
            "a column of parameters already orders the points. Leave out --parameterization, or "
            "--section and --separate."
        )
    reading, faces = _read_part(source, options) if cutting.planes else (read(source, options), ())
    try:
        if cutting.planes:
            return _sections(reading, np.asarray(faces), cutting, progress)
        return _separated(reading, progress)
    except InputError as error:
        raise InputError(f"{name_of(source)}: {error}") from None


def _read_part(source: Origin, options: ReadOptions) -> tuple[Reading, Ints]:
    """A file's points, and the faces between them if it has any."""
    if options.group_by is None:
        options = replace(options, group_by=JOINED)
    with opened(source) as stream:
        kind = _KINDS.get(reader_for(stream)) or mesh_format(stream)
        head = stream.head.replace(b"\0", b"")  # As in UTF-16.
        if not kind or (kind == "ply" and not re.search(rb"element\s+face\s+[1-9]", head)):
            return read_source(stream, options), np.empty((0, 3), np.int64)
        vertices, faces, units = load_triangles(stream, kind, options)
        return stated(Reading([PointSet(vertices)], ("x", "y", "z")), *units), faces


def _part(points: Floats, faces: Ints, thickness: float | None, notes: list[str]) -> Mesh | Cloud:
    if not len(points):
        raise InputError("there is nothing to cut: the part has no points.")
    if points.shape[1] != 3:
        raise InputError(
            "a section needs points with x, y and z. To part flat points into their curves, use "
            "--separate (splinefit.separate in Python)."
        )
    if not len(faces):
        return Cloud(points, thickness)
    if thickness is not None:
        notes.append("A mesh is cut exactly, so the thickness was not used.")
    return Mesh(points, faces)


def _sections(reading: Reading, faces: Ints, cutting: Cutting, progress: Progress) -> Reading:
    whole, notes = _joined(reading.sets), list(reading.notes)
    part = _part(whole.points, faces, cutting.thickness, notes)
    stack = cut_stack(part, cutting.planes, progress)
    sets = [
        replace(
            PointSet(outline.points) if outline.rows is None else whole.take(outline.rows),
            points=outline.points,
            name=f"{plane} {outline.name}" if len(cut.outlines) > 1 else plane,
            closed=outline.closed,
            straight=isinstance(part, Mesh),
            least_tolerance=outline.least_tolerance,
            plane=plane,
        )
        for plane, cut in stack.cuts.items()
        for outline in cut.outlines
    ]
    rows = spread_indices(len(faces) or len(whole.points), _MOST_SHOWN)
    if len(faces) > _MOST_SHOWN:  # Some of the triangles would look like a torn mesh.
        shown = whole.points[faces[rows]].mean(axis=1)
    else:
        shown = whole.points[faces if len(faces) else rows]
    return replace(reading, sets=sets, notes=notes + stack.remarks + stack.surprises, part=shown)


def _separated(reading: Reading, progress: Progress) -> Reading:
    """Part each of a file's sets by itself, since the file has told those apart already."""
    sets, findings = [], Findings()
    for done, whole in enumerate(reading.sets, start=1):
        curves, found = part_points(whole.points)
        findings += found
        for name, chain, least in curves:
            own = whole.name or (str(done) if len(reading.sets) > 1 else "")
            label = f"{own} {name}".strip() if len(curves) > 1 else whole.name
            taken = whole.take(chain.path, label)
            sets.append(replace(taken, closed=chain.closed, least_tolerance=least))
        progress(done, len(reading.sets))
    notes = findings.stray_notes() + findings.shape_notes()
    if not sets:
        raise InputError(
            f"the points form no curve. {' '.join(notes)} If they cover a surface, cut it with "
            "--section."
        )
    return replace(reading, sets=sets, notes=reading.notes + notes)


def _joined(sets: list[PointSet]) -> PointSet:
    """All of a file's points as one cloud."""
    if len(sets) == 1:
        return sets[0]

    def column(name: str) -> Any:
        values = [getattr(each, name) for each in sets]
        return None if any(each is None for each in values) else np.concatenate(values)

    if len({each.points.shape[1] for each in sets}) > 1:
        sets = [replace(each, points=in_space(each.points)) for each in sets]
    return PointSet(column("points"), weights=column("weights"), origins=column("lines"))
