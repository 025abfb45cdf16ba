"""Geometry in space, as it is drawn on a flat sheet."""

import math
from collections.abc import Sequence

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.errors import InputError
from splinefit.geometry.base import Wire
from splinefit.geometry.curve import Curve
from splinefit.geometry.flattening import as_cubic
from splinefit.geometry.planes import Plane, plane_normal
from splinefit.geometry.profile import Profile, Segment
from splinefit.geometry.segments import Arc, Line

_FACE_ON = 1 - 1e-12  # The least cosine of its tilt at which an arc is still drawn as a circle's.
_ELLIPSE_ERROR = 1e-9  # Of a tilted arc's length.
_ASKEW = math.cos(math.radians(2))  # Planes that differ by less were meant to be the same.
_ONE_SHEET = 1e-3  # Of the size: how far noise leaves loops, each fitted alone, from one plane.


def shared_normal(wires: Sequence[Wire]) -> Floats | None:
    """The normal of parallel planes that hold one wire each, as those of a stack of sections do."""
    hulls = [in_space(wire._hull) for wire in wires]
    return plane_normal(np.vstack([hull - hull[0] + hulls[0][0] for hull in hulls]))


def sheet_axes(normal: Floats) -> tuple[Floats, str]:
    """The directions that point right and up in a view along `normal`, and the plane's name.

    Near a coordinate plane they follow its axes, so that noise neither turns nor mirrors a drawing.
    """
    nearest = int(np.abs(normal).argmax())
    if abs(normal[nearest]) < _ASKEW:
        return Plane.at(np.zeros(3), normal).axes, "own"
    name = "xyz".replace("xyz"[nearest], "") if np.count_nonzero(normal) == 1 else "own"
    return _tipped(np.delete(np.eye(3), nearest, axis=0), normal), name


def laid_flat(wires: Sequence[Wire]) -> tuple[list[Wire], str] | None:
    """Flat wires that share a plane, in 2D at true size, and the plane's name. None for others."""
    hulls = [in_space(wire._hull) for wire in wires]
    if (normal := plane_normal(points := np.vstack(hulls))) is not None:
        axes, name = sheet_axes(normal)
        return [projected(wire, axes) for wire in wires], name
    offsets = points - points.mean(axis=0)
    normal = np.linalg.svd(offsets, full_matrices=False)[2][-1]
    is_thin = np.ptp(offsets @ normal) <= _ONE_SHEET * np.linalg.norm(np.ptp(points, axis=0))
    if not is_thin or shared_normal(wires) is not None:
        return None
    (axes, name), flat = sheet_axes(normal * math.copysign(1, normal[2])), []
    for wire, hull in zip(wires, hulls, strict=True):
        if (own := plane_normal(hull)) is None:
            return None
        # Each is tipped onto the sheet about its middle, as a projection would spoil its circles.
        tipped = _tipped(axes, own) if abs(own @ normal) >= _ASKEW else axes
        flat.append(projected(wire, tipped, (axes - tipped) @ hull.mean(axis=0)))
    return flat, name


def _tipped(axes: Floats, normal: Floats) -> Floats:
    """A plane's `axes`, after the least turn that sets them across `normal`."""
    own = np.cross(*axes)
    normal = normal * math.copysign(1, own @ normal)
    return axes - np.outer(axes @ normal, own + normal) / (1 + own @ normal)


def projected(wire: Wire, axes: Floats, shift: Floats | float = 0.0) -> Wire:
    """The wire in 2D, along two orthonormal `axes`. An arc seen at a slant becomes a spline."""
    axes = axes[:, : wire.dimension]
    seen = [flat for each in wire._segments if (flat := _segment(each, axes, shift))]
    if not seen:
        raise InputError("a line seen from its end cannot be drawn. Choose another plane.")
    if isinstance(wire, Curve):
        return seen[0]
    return Profile(seen, wire._is_loop, name=wire.name)


def _segment(segment: Segment, axes: Floats, shift: Floats | float) -> Segment | None:
    if isinstance(segment, Line):
        start, end = axes @ segment.start + shift, axes @ segment.end + shift
        return None if np.array_equal(start, end) else Line(start, end)
    if isinstance(segment, Arc):
        turn = axes @ segment.axes.T
        facing = np.linalg.det(turn)
        if abs(facing) >= _FACE_ON:
            sense = math.copysign(1, facing)
            start_angle = math.atan2(turn[1, 0], turn[0, 0]) + sense * segment.start_angle
            center = axes @ segment.center + shift
            return Arc(center, segment.radius, start_angle, sense * segment.sweep)
        segment = as_cubic(segment, _ELLIPSE_ERROR * segment.length)
    control = segment.control_points @ axes.T + shift
    return Curve(control, segment.knots, segment.degree, segment.closed, name=segment.name)
