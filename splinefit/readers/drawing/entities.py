"""Each kind of DXF entity as a stroke. A placement is the 4 × 4 matrix of the blocks around it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splinefit.arrays import Floats
from splinefit.readers.drawing.splines import nurbs_of, spline_stroke
from splinefit.readers.drawing.strokes import FEWEST_STEPS, WIDEST_STEP, Stroke, angles

_MOST_STEPS = 20_000  # A circle then sags by 1e-8 of its radius.


def is_polyline(entity: Any) -> bool:
    kind = entity.dxftype()
    return kind == "LWPOLYLINE" or (
        kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
    )


def stroke_of(entity: Any, placement: Floats, chord_error: float | None) -> Stroke | None:
    """The stroke of a polyline or of one of `CURVES`, unless the entity is empty."""
    draw = _polyline if is_polyline(entity) else CURVES[entity.dxftype()]
    return draw(entity, placement, chord_error)


def placed(points: Any, placement: Floats) -> Floats:
    return np.asarray(points, np.float64) @ placement[:3, :3] + placement[3, :3]


def _line(line: Any, placement: Floats, chord_error: float | None) -> Stroke:
    points = placed([line.dxf.start.xyz, line.dxf.end.xyz], placement)
    return Stroke.smooth(points, points[[1, 1]] - points[0])


def _arc(arc: Any, placement: Floats, chord_error: float | None) -> Stroke:
    from ezdxf.math import arc_angle_span_deg

    start, end = (arc.dxf.start_angle, arc.dxf.end_angle) if arc.dxftype() == "ARC" else (0, 360)
    placement = _in_plane(arc, placement)
    centre, axes = placed(arc.dxf.center.xyz, placement), abs(arc.dxf.radius) * placement[:2, :3]
    sweep = math.radians(arc_angle_span_deg(start, end))
    return _conic(centre, axes, math.radians(start), sweep, chord_error)


def _ellipse(ellipse: Any, placement: Floats, chord_error: float | None) -> Stroke:
    shape = ellipse.construction_tool()
    axes = np.array([shape.major_axis.xyz, shape.minor_axis.xyz]) @ placement[:3, :3]
    centre = placed(shape.center.xyz, placement)
    return _conic(centre, axes, shape.start_param, shape.param_span, chord_error)


def _conic(
    centre: Floats, axes: Floats, start: float, sweep: float, chord_error: float | None
) -> Stroke:
    """centre + cos(t) axes[0] + sin(t) axes[1]: a circle, or any affine image of one."""
    radius = float(np.linalg.norm(axes, 2))
    count, sag = _steps(radius, sweep, chord_error, FEWEST_STEPS)
    turns = start + np.linspace(0, sweep, count + 1)
    unit = np.column_stack([np.cos(turns), np.sin(turns)])
    return Stroke.smooth(centre + unit @ axes, unit[[0, -1], ::-1] * [-1, 1] @ axes, sag)


def _steps(
    radius: float, sweep: float, chord_error: float | None, fewest: int
) -> tuple[int, float]:
    """How many equal steps an arc takes, and their sag: 2 r sin²(step / 4)."""
    step = WIDEST_STEP
    if chord_error and chord_error < radius:
        step = min(step, 4 * math.asin(math.sqrt(chord_error / (2 * radius))))
    count = min(max(math.ceil(abs(sweep) / step), fewest), _MOST_STEPS)
    return count, 2 * radius * math.sin(sweep / count / 4) ** 2


def _polyline(polyline: Any, placement: Floats, chord_error: float | None) -> Stroke | None:
    """The vertices, with points along each arc. If closed, it does not repeat the first."""
    vertices, bulges, placement = _vertices(polyline, placement)
    if not len(vertices):
        return None
    ends = np.concatenate([vertices, vertices[: int(polyline.is_closed)]])
    chords = ends[1:] - ends[:-1]
    edges = np.flatnonzero(chords.any(axis=1))
    points, rows, sag = vertices, edges, 0.0
    leaving = arriving = chords[edges]
    if bulges[edges].any():
        sweeps = 4 * np.arctan(bulges[edges])  # The bulge is tan(sweep / 4).
        flat, stretch = leaving @ [1, 1j, 0], float(np.linalg.norm(placement[:2, :3], 2))
        arcs = [_bulge(*each, stretch, chord_error) for each in zip(flat, sweeps, strict=True)]
        places = np.repeat(edges, [len(offsets) for offsets, _ in arcs])
        inner = vertices[places] + _in_space(np.concatenate([offsets for offsets, _ in arcs]))
        points, sag = np.insert(vertices, places + 1, inner, axis=0), max(own for _, own in arcs)
        rows = edges + np.searchsorted(places, edges)
        leaving, arriving = (_in_space(flat * np.exp(half * sweeps)) for half in (-0.5j, 0.5j))
    if not len(edges):
        return Stroke.smooth(placed(points, placement), np.zeros((2, 3)))
    leaving, arriving = leaving @ placement[:3, :3], arriving @ placement[:3, :3]
    turns = np.zeros(len(points))
    turns[rows[1:]] = angles(arriving[:-1], leaving[1:])
    stroke = Stroke(placed(points, placement), turns, np.array([leaving[0], arriving[-1]]), sag)
    return stroke.as_loop() if (ends[0] == ends[-1]).all() else stroke


def _bulge(
    chord: complex, sweep: float, stretch: float, chord_error: float | None
) -> tuple[NDArray[Any], float]:
    """Points strictly between the ends of an arc, as offsets from its start, and their sag."""
    if not sweep:
        return np.empty(0, complex), 0.0
    radius = stretch * abs(chord / (2 * math.sin(sweep / 2)))
    count, sag = _steps(radius, sweep, chord_error, FEWEST_STEPS if chord_error else 1)
    turns = np.linspace(0, sweep, count + 1)[1:-1]
    return chord * np.expm1(1j * turns) / np.expm1(1j * sweep), sag


def _in_space(flat: NDArray[Any]) -> Floats:
    return np.column_stack([flat.real, flat.imag, np.zeros(len(flat))])


def _vertices(polyline: Any, placement: Floats) -> tuple[Floats, Floats, Floats]:
    """A polyline's vertices and bulges, and the placement that takes them into the world."""
    if polyline.dxftype() == "LWPOLYLINE":
        flat = np.reshape(polyline.lwpoints.values, (-1, 5))[:, [0, 1, 4]]  # Less the widths.
        height = polyline.dxf.elevation
    else:
        # A smoothed polyline also lists its control frame, which is not on the curve.
        kept = [v.dxf for v in polyline.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
        if polyline.is_3d_polyline or not kept:
            return np.array([v.location.xyz for v in kept]), np.zeros(len(kept)), placement
        flat = np.array([(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in kept])
        height = polyline.dxf.elevation.z or kept[0].location.z
    bulges, flat[:, 2] = flat[:, 2].copy(), height
    return flat, bulges, _in_plane(polyline, placement)


def _in_plane(entity: Any, placement: Floats) -> Floats:
    """The placement of a flat entity's own coordinates, which its extrusion vector sets."""
    if not entity.dxf.hasattr("extrusion"):
        return placement
    own, system = np.eye(4), entity.ocs()
    own[:3, :3] = system.ux.xyz, system.uy.xyz, system.uz.xyz
    return own @ placement


def _spline(spline: Any, placement: Floats, chord_error: float | None) -> Stroke | None:
    if max(len(spline.control_points), len(spline.fit_points)) < 2:
        return None
    control, weights, knots = nurbs_of(spline)
    return spline_stroke(placed(control, placement), weights, knots, chord_error)


CURVES: dict[str, Callable[[Any, Floats, float | None], Stroke | None]] = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
    "HELIX": _spline,
}
