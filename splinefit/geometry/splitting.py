"""A curve cut at its corners."""

from itertools import pairwise

import numpy as np

from splinefit.bspline.basis import restate
from splinefit.bspline.knots import breaks_of, knot_vector, wrapped
from splinefit.geometry.curve import Curve


def ends_meet(curve: Curve) -> bool:
    """Whether the curve is a loop, periodic or not."""
    control = curve.clamped().control_points
    return np.array_equal(control[0], control[-1])


def split_at_corners(curve: Curve) -> list[Curve]:
    """The smooth stretches from corner to corner, exactly, as clamped curves."""
    knots, control, degree, cuts = curve.knots, curve.control_points, curve.degree, curve.corners
    if not cuts.size:
        return [curve.clamped()]
    if curve.closed:  # Go round twice, so that a stretch can run through a smooth seam.
        breaks = breaks_of(knots, degree)
        knots = knot_vector(np.append(breaks, breaks + 1) / 2, degree, closed=True)
        control = wrapped(np.tile(control[:-degree], (2, 1)), degree, closed=True)
        cuts = np.append(cuts, cuts[0] + 1) / 2
    else:
        cuts = np.concatenate([[0], cuts, [1]])
    stretches = []
    for start, end in pairwise(cuts):
        inner = knots[np.searchsorted(knots, start, "right") : np.searchsorted(knots, end)]
        own = np.concatenate([[start] * (degree + 1), inner, [end] * (degree + 1)])
        stretches.append(Curve(restate(knots, control, degree, own), own, degree, name=curve.name))
    return stretches
