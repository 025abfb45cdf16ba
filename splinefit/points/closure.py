"""How the ends of a track meet."""

import numpy as np

from splinefit.points.track import Track

_WIDEST_OVERLAP = 0.05  # Of the length. A longer closing step is a side of the shape.
_STRAIGHT_BACK = 0.95  # The cosine within which the closing step retraces a stretch.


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
