"""Where a flat curve changes the side to which it bends."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.bspline.knots import subdivide
from splinefit.geometry.curve import Curve
from splinefit.geometry.planes import Plane, plane_normal

_STEPS_A_SPAN = 8  # A cubic's span has at most two inflections.
# Radians. A lobe that turns less is straight: it leaves its chord by about 10⁻⁵ of its length.
_STRAIGHT = 1e-4


class Lobes(NamedTuple):
    """The stretches of a smooth curve that bend one way, in order. A loop's may pass its seam.

    Attributes:
        starts: Their first parameters.
        turning: Their angles, positive to the left.
    """

    starts: Floats
    turning: Floats
    lengths: Floats


def lobes_of(curve: Curve) -> Lobes:
    """Of a curve in 2D without corners."""
    u = subdivide(curve._edges, _STEPS_A_SPAN)
    velocity = curve._evaluate(u, 1) @ (1, 1j)
    turns = np.angle(velocity[1:] * velocity[:-1].conj())
    steps = np.diff(u) * np.abs(velocity[1:] + velocity[:-1]) / 2
    starts = _changes(turns > 0, curve.closed)
    first = starts[0] if starts.size else 0
    starts = starts if starts.size else np.zeros(1, dtype=np.int64)
    sums = (np.add.reduceat(np.roll(each, -first), starts - first) for each in (turns, steps))
    return Lobes(u[starts], *sums)


def _changes(is_left: Mask, closed: bool) -> Ints:
    differs = is_left != np.roll(is_left, 1)
    differs[:1] |= not closed
    return np.flatnonzero(differs)


def count_inflections(curve: Curve) -> int | None:
    """Corners aside. None for a curve that lies in no plane, or has no curvature to speak of."""
    control = curve.control_points - curve.control_points[0]
    if curve.degree == 1:
        return None
    if curve.dimension == 3:
        if (normal := plane_normal(curve.control_points)) is None:
            return None
        control = Plane.at(control[0], normal).flatten(control)
    flat = Curve._unchecked(control, curve.knots, curve.degree, curve.closed)
    count = 0
    for side in flat._sides if flat.corners.size else [flat]:
        turning = lobes_of(side).turning
        is_left = turning[np.abs(turning) > _STRAIGHT] > 0
        count += max(len(_changes(is_left, side.closed)) - (not side.closed), 0)
    return count
