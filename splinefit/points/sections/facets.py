"""How far a mesh's section lies from the smooth shape that its facets stand for."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.polyline import TINY, diameter, edges, norm

# All are empirical.
_GENTLE = np.radians(37)  # A circle of ten sides turns less at each. An octagon is a design.
_LONG = 3  # Times its longer neighbour. Such an edge is a true line between arcs.
_DEEPEST = 0.025  # Of the size: the sag of that circle of ten sides.


def facet_sag(flat: Floats, closed: bool) -> float:
    """The largest sag of an edge, in a run of edges that bend gently and the same way."""
    steps = edges(flat, True)
    lengths, headings = norm(steps), steps @ (1, 1j)
    turns = np.angle(headings * np.roll(headings, 1).conj())  # Turn i comes before edge i.
    is_gentle = np.abs(turns) < _GENTLE
    if not closed:
        is_gentle[[0, -1]] = False
    before, after = np.roll(lengths, 1), np.roll(lengths, -1)
    curvatures = 2 * np.abs(turns) / (before + lengths + TINY)
    sags = np.minimum(curvatures, np.roll(curvatures, -1)) * lengths**2 / 8
    is_facet = np.all([np.roll(is_gentle, shift) for shift in (1, 0, -1, -2)], axis=0)
    is_facet &= (turns * np.roll(turns, -1) > 0) & (lengths < _LONG * np.maximum(before, after))
    return float(sags[is_facet & (sags < _DEEPEST * diameter(flat))].max(initial=0.0))
