"""How the ends of a track meet."""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.polyline import angle, edges, norm
from splinefit.points.track import Track

_WIDEST_OVERLAP = 0.05  # Of the length. A longer closing step is a side of the shape.
_STRAIGHT_BACK = 0.95  # The cosine within which the closing step retraces a stretch.
# The rest are empirical.
_TOUCHING = 0.05  # Of the steps at the ends. A smaller gap is the rounding of a repeated point.
_THIN_EDGE = 5e-5  # Of the length. A trailing edge that is any thicker is blunt, not rounded off.
_WIDEST_GAP = 0.15  # Of the length. A longer closing step may as well be left out on purpose.
_ONE_STEP, _NEARBY = 1.5, 30  # A closing step is at most so many times the longest of those near.
_ONWARD = math.radians(50)  # It turns less from one end's heading. A blunt trailing edge does not.
_ROUNDING, _SLIVER = 1e-6, 2e-3  # Of the length: a gap that is none, and one that is as a step.
_JITTER = math.radians(12)  # Many points that mostly turn so far may stray by the above.
_CUSP = math.radians(120)  # Ends that turn so far into each other are a trailing edge.
_LEADS = 32  # One such part of the points outruns the noise, and a trailing edge's blunted tip.
_STRETCHES = 64  # Enough to measure the length by.


def ends_meet(points: Floats) -> bool:
    """Whether ordered points end on their first, or so near that it would have been the next.

    The work is constant.
    """
    length = float(norm(edges(points[:: len(points) // _STRETCHES + 1], False)).sum())
    closing = points[0] - points[-1]
    gap = math.hypot(*closing)
    if gap > _WIDEST_GAP * length or len(points) < 4:
        return False
    if gap <= _ROUNDING * length:
        return True
    steps = np.concatenate(
        [edges(points[: _NEARBY + 1], False), edges(points[-_NEARBY - 1 :], False)]
    )
    steps = steps[steps.any(axis=1)]
    lengths = norm(steps)
    if len(steps) < 2 or gap <= _TOUCHING * lengths[[0, -1]].min():
        return gap <= (_THIN_EDGE if is_trailing_edge(points) else _TOUCHING) * length
    if gap > max(_ONE_STEP * lengths.max(), _SLIVER * length):
        return False
    if angle(steps[[0, -1]], closing).min() < _ONWARD:
        return True
    return len(points) > _NEARBY and bool(np.median(angle(steps[1:], steps[:-1])) > _JITTER)


def is_trailing_edge(points: Floats) -> bool:
    """Whether ends that meet do so in a cusp, where an airfoil's file begins and ends."""
    lead = max(len(points) // _LEADS, 1)
    first, last = points[lead] - points[0], points[-1] - points[-1 - lead]
    return bool(angle(first, last) > _CUSP)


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
