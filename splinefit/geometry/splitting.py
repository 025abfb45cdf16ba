"""A spline cut at its corners. Its control points may have any number of coordinates."""

from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import restate
from splinefit.bspline.knots import breaks_of, knot_vector, span_edges, wrapped

_NEAR_THE_MIDDLE = 0.25  # So that neither half has less than a quarter of the parameters.


def corners_of(knots: Floats, degree: int, closed: bool) -> Floats:
    """The parameters at which it is only C⁰. A closed spline's seam is listed as 0."""
    values, repeats = np.unique(knots, return_counts=True)
    inside = (values >= 0 if closed else values > 0) & (values < 1)
    return values[inside & (repeats >= degree)]


def halves(control: Floats, knots: Floats, degree: int) -> list[tuple[Floats, Floats]]:
    """A clamped spline in two: cut at a break if one is near the middle, to leave no sliver.

    OpenCASCADE fails to offset, shell or fillet a corner at which an edge or a face meets itself.
    """
    edges = span_edges(knots)
    nearest = edges[np.argmin(np.abs(edges - 0.5))]
    middle = nearest if abs(nearest - 0.5) < _NEAR_THE_MIDDLE else 0.5
    return cut(control, knots, degree, False, np.array([middle]))


def cut(
    control: Floats, knots: Floats, degree: int, closed: bool, cuts: Floats
) -> list[tuple[Floats, Floats]]:
    """The control points and knots of each stretch between `cuts`, exactly, clamped over [0, 1].

    A stretch that stays in one place is left out, unless all do.
    """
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
    return [each for each in stretches if np.ptp(each[0], axis=0).any()] or stretches[:1]
