"""The sequence in which a fit takes unordered rows."""

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.order import find_order
from splinefit.points.ordering.strays import find_strays
from splinefit.points.track import Tangents

_LEAD = 50  # An end's heading is taken over one part in so many, which outruns the noise.


def sequence_of(
    points: Floats, closed: bool, reject: bool, tangents: Tangents, notes: list[str]
) -> tuple[Ints, Mask]:
    """The rows in order along the curve, and with `reject` the wild ones among them.

    Those would mislead the ordering, so they join it afterwards, beside the nearest.
    """
    strays = find_strays(points) if reject else np.zeros(len(points), dtype=bool)
    kept = np.flatnonzero(~strays)
    ordering = find_order(points[kept], closed)
    notes.extend(ordering.notes)
    sequence = kept[ordering.indices]
    direction = -1 if _runs_against(points[sequence], tangents) else 1
    if strays.any():
        from scipy.spatial import KDTree

        nearest = KDTree(points[sequence]).query(points[strays])[1]
        sequence = np.insert(sequence, nearest, np.flatnonzero(strays))
    return sequence[::direction], strays


def _runs_against(points: Floats, tangents: Tangents) -> bool:
    """Whether the end tangents suit these points better in reverse."""
    lead = max(len(points) // _LEAD, 1)
    headings = np.array([points[lead] - points[0], points[-1] - points[-1 - lead]])
    headings /= np.maximum(np.linalg.norm(headings, axis=1, keepdims=True), 1e-300)
    return sum(tangent @ headings.sum(axis=0) for tangent in tangents if tangent is not None) < 0
