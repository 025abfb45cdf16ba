"""How the ends of a track meet."""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.noise import estimate_noise
from splinefit.points.polyline import angle, edges, moved, norm
from splinefit.points.track import Track

_WIDEST_OVERLAP = 0.05  # Of the length. A longer closing step is a side of the shape.
_STRAIGHT_BACK = 0.95  # The cosine within which the closing step retraces a stretch.
# The rest are empirical.
_TOUCHING = 0.05  # Of the steps at the ends. A smaller gap is the rounding of a repeated point.
_WIDEST_GAP = 0.15  # Of the length. A longer closing step may as well be left out on purpose.
_ONE_STEP, _NEARBY = 1.5, 30  # A closing step is at most so many times the longest of those near.
_ONWARD = math.radians(50)  # It turns less from one end's heading. A blunt trailing edge does not.
_WITHIN_NOISE = 6  # Deviations. Two readings of one point are seldom farther apart.


def ends_meet(points: Floats) -> bool:
    """Whether ordered points end on their first, or so near that it would have been the next."""
    points = points[moved(points)]
    if len(points) < 4:
        return False
    steps = edges(points, False)
    lengths = norm(steps)
    closing = points[0] - points[-1]
    gap = float(norm(closing))
    if gap <= _TOUCHING * min(lengths[0], lengths[-1]):
        return True
    if gap > _WIDEST_GAP * lengths.sum():
        return False
    blur = _WITHIN_NOISE * estimate_noise(points)
    if gap > _ONE_STEP * max(lengths[:_NEARBY].max(), lengths[-_NEARBY:].max()) + blur:
        return False
    return gap <= 2 * blur or bool(angle(steps[[0, -1]], closing).min() < _ONWARD)


def overlaps_its_start(track: Track) -> bool:
    """Whether a loop's closing step goes straight back along a smooth stretch of its points."""
    points, parameters = track.points, track.parameters
    gap, back = 1 - parameters[-1], points[0] - points[-1]
    ahead, behind = parameters.searchsorted([2 * gap, 1 - 3 * gap])
    if not (ahead >= 2 and 0 < gap < _WIDEST_OVERLAP):
        return False
    for stretch in (points[: ahead + 1], points[behind - 1 :]):
        length = np.linalg.norm(np.diff(stretch, axis=0), axis=1).sum()
        if (stretch[-1] - stretch[0]) @ back >= -_STRAIGHT_BACK * length * np.linalg.norm(back):
            return False
    return True
