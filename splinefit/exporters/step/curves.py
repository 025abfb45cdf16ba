"""Lines, circles and splines as STEP entities."""

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.exporters.step.syntax import Data, listed, logical, string
from splinefit.exporters.text import real
from splinefit.geometry import Arc, Curve, Line, Segment


def add_segment(data: Data, segment: Segment, name: str = "") -> str:
    if isinstance(segment, Curve):
        return _add_spline(data, segment.clamped(), name)
    if isinstance(segment, Line):
        start, step = in_space(np.array([segment.start, segment.end - segment.start]))
        vector = data.add(f"VECTOR('',{_add_direction(data, step / segment.length)},1.)")
        whole = data.add(f"LINE('',{add_point(data, start)},{vector})")
        return _add_trimmed(data, whole, segment, segment.length, name)
    center, spoke, _, normal = segment._frame
    placement = add_placement(data, center, normal, spoke)
    whole = data.add(f"CIRCLE('',{placement},{real(segment.radius)})")
    return _add_trimmed(data, whole, segment, abs(segment.sweep), name)


def add_point(data: Data, point: Floats) -> str:
    return data.add(f"CARTESIAN_POINT('',{listed(map(real, point))})")


def add_placement(data: Data, origin: Floats, normal: Floats, first_axis: Floats) -> str:
    axes = f"{_add_direction(data, normal)},{_add_direction(data, first_axis)}"
    return data.add(f"AXIS2_PLACEMENT_3D('',{add_point(data, origin)},{axes})")


def knot_lists(knots: Floats) -> tuple[str, str]:
    """The multiplicities, and the distinct values."""
    values, repeats = np.unique(knots, return_counts=True)
    return listed(map(str, repeats)), listed(map(real, values))


def _add_direction(data: Data, direction: Floats) -> str:
    return data.add(f"DIRECTION('',{listed(map(real, direction))})")


def _add_trimmed(data: Data, whole: str, segment: Line | Arc, last: float, name: str) -> str:
    """Each end is both a point and a parameter, as readers differ in which they take."""
    first_end, last_end = (
        f"({add_point(data, point)},PARAMETER_VALUE({real(parameter)}))"
        for point, parameter in zip(in_space(segment([0, 1])), (0, last), strict=True)
    )
    return data.add(f"TRIMMED_CURVE({string(name)},{whole},{first_end},{last_end},.T.,.PARAMETER.)")


def _add_spline(data: Data, clamped: Curve, name: str) -> str:
    points = [add_point(data, point) for point in in_space(clamped.control_points).tolist()]
    repeats, knots = knot_lists(clamped.knots)
    return data.add(
        f"B_SPLINE_CURVE_WITH_KNOTS({string(name)},{clamped.degree},\n  {listed(points)},\n"
        f"  .UNSPECIFIED.,{logical(clamped._is_loop)},.U.,\n  {repeats},\n  {knots},.UNSPECIFIED.)"
    )
