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


def shared_normal(wires: Sequence[Wire]) -> Floats | None:
    """The normal of parallel planes that hold one wire each, as those of a stack of sections do."""
    hulls = [in_space(wire._hull) for wire in wires]
    return plane_normal(np.vstack([hull - hull[0] + hulls[0][0] for hull in hulls]))


def sheet_axes(normal: Floats) -> tuple[Floats, str]:
    """The directions that point right and up in a view along `normal`, and the plane's name."""
    if np.count_nonzero(normal) == 1:
        others = np.flatnonzero(normal == 0)
        return np.eye(3)[others], "".join("xyz"[axis] for axis in others)
    return Plane.at(np.zeros(3), normal).axes, "own"


def projected(wire: Wire, axes: Floats) -> Wire:
    """The wire in 2D, along two orthonormal `axes`. An arc seen at a slant becomes a spline."""
    axes = axes[:, : wire.dimension]
    seen = [flat for each in wire._segments if (flat := _segment(each, axes))]
    if not seen:
        raise InputError("a line seen from its end cannot be drawn. Choose another plane.")
    if isinstance(wire, Curve):
        return seen[0]
    return Profile(seen, wire._is_loop, name=wire.name)


def _segment(segment: Segment, axes: Floats) -> Segment | None:
    if isinstance(segment, Line):
        start, end = axes @ segment.start, axes @ segment.end
        return None if np.array_equal(start, end) else Line(start, end)
    if isinstance(segment, Arc):
        turn = axes @ segment.axes.T
        facing = np.linalg.det(turn)
        if abs(facing) >= _FACE_ON:
            sense = math.copysign(1, facing)
            start_angle = math.atan2(turn[1, 0], turn[0, 0]) + sense * segment.start_angle
            return Arc(axes @ segment.center, segment.radius, start_angle, sense * segment.sweep)
        segment = as_cubic(segment, _ELLIPSE_ERROR * segment.length)
    control = segment.control_points @ axes.T
    return Curve(control, segment.knots, segment.degree, segment.closed, name=segment.name)
