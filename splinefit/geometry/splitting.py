"""A spline cut at its corners. Its control points may have any number of coordinates."""

from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import restate
from splinefit.bspline.knots import breaks_of, knot_vector, span_edges, wrapped


def corners_of(knots: Floats, degree: int, closed: bool) -> Floats:
    """The parameters at which it is only C⁰. A closed spline's seam is listed as 0."""
    values, repeats = np.unique(knots, return_counts=True)
    inside = (values >= 0 if closed else values > 0) & (values < 1)
    return values[inside & (repeats >= degree)]


def middle_break(knots: Floats) -> Floats:
    """Where to cut it in two: at a break if one is near the middle, so as to leave no sliver."""
    edges = span_edges(knots)
    nearest = edges[np.argmin(np.abs(edges - 0.5))]
    return np.array([nearest if abs(nearest - 0.5) < 0.25 else 0.5])


def cut(
    control: Floats, knots: Floats, degree: int, closed: bool, cuts: Floats
) -> list[tuple[Floats, Floats]]:
    """The control points and knots of each stretch between `cuts`, exactly, clamped over [0, 1]."""
    if closed and cuts.size:  # Go round twice, so that a stretch can run through a smooth seam.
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
        stretches.append((restate(knots, control, degree, own), (own - start) / (end - start)))
    if closed:
        stretches[-1][0][-1] = stretches[0][0][0]
    return stretches
