"""Where a flat curve changes the side to which it bends."""

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.bspline.knots import subdivide
from splinefit.geometry.curve import Curve
from splinefit.geometry.planes import Plane, plane_normal

_STEPS_A_SPAN = 8  # A cubic's span has at most two inflections.
# Radians. A lobe that turns less is straight: it leaves its chord by about 10⁻⁵ of its length.
_STRAIGHT = 1e-4


def _lobes(side: Curve) -> Floats:
    """The signed turning of each stretch that bends one way, along a smooth curve in 2D."""
    velocity = side._evaluate(subdivide(side._edges, _STEPS_A_SPAN), 1) @ (1, 1j)
    turns = np.angle(velocity[1:] * velocity[:-1].conj())
    return np.add.reduceat(turns, _changes(turns > 0, closed=False))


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
        turning = _lobes(side)
        is_left = turning[np.abs(turning) > _STRAIGHT] > 0
        count += max(len(_changes(is_left, side.closed)) - (not side.closed), 0)
    return count
