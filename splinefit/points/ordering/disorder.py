"""A glance at a few triples of points, to see whether they follow a curve in the order given."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.polyline import GOLDEN

_TRIPLES = 64  # Measures a share to within about 0.06.
# Odd and even starts both occur, so that no zigzag is always met in the same phase.
_STARTS = (np.arange(_TRIPLES) + np.arange(_TRIPLES) * GOLDEN % 1.0) / _TRIPLES
_PLACES = np.arange(3)[:, None]
# The rest are empirical. Lengths are squared, and shares are of the triples.
_FEWEST_POINTS = 16  # Fewer may be any polygon.
_SELDOM, _SHUFFLED, _STRANDS = 0.2, 0.35, 0.4  # Shares that turn back: on a curve, and in disorder.
_CLOSE, _MOSTLY = 0.02, 0.6  # Of any three points on two strands, two are mostly this close.
_WIDE, _FAR = 0.005, 0.1  # Of the spread: a step between strands, and one across the shape.
_FAR_SHARE, _BY_CHANCE = 0.45, 4  # A shuffle has this share of far steps, and so many to spare.
_EVEN, _REGULAR = 0.7, 0.75  # Steps this even, or zigzags, so regularly are a star or a pattern.
_STRAIGHT_BACK, _PATCHY = -0.99, 0.18  # A cosine, and a share of such steps that noise stays under.


def looks_unordered(points: Floats) -> bool:
    """Whether the points seem shuffled, or sorted by a coordinate. The work is constant."""
    count = len(points)
    if count < _FEWEST_POINTS:
        return False
    triples = points.take((_STARTS * (count - 2)).astype(np.intp) + _PLACES, axis=0)
    steps = triples[1:] - triples[:2]
    products = np.vecdot(steps[0], steps[1])
    reversals = _share(products < 0)
    if reversals < _SELDOM:
        return False

    # The points often turn back. So do noise and stars, but in their own ways.
    firsts = triples[0]
    squares = np.vecdot(steps, steps)
    skips = squares[0] + squares[1] + 2 * products
    shorter, longer = np.minimum(*squares), np.maximum(*squares)
    zigzags = _share(skips < shorter)
    travel = firsts[1:] - firsts[:-1]
    across = (firsts[: _TRIPLES // 2] - firsts[_TRIPLES // 2 :]).ravel()
    spread = (across @ across) / (_TRIPLES // 2)  # The mean square distance between far points.
    if _is_sorted(travel):
        close = np.minimum(shorter, skips) < _CLOSE * longer
        is_wide = reversals > _STRANDS and _share(squares > _WIDE * spread) > 0.5
        if max(zigzags, _share(close)) > _MOSTLY or is_wide:
            return True
    if max(zigzags, _share(shorter > _EVEN * longer)) > _REGULAR:
        return False
    if reversals > _SHUFFLED and _share(squares > _FAR * spread) > _FAR_SHARE + _BY_CHANCE / count:
        return True

    # Shuffled in patches: steps go straight back along the curve, as noise seldom does.
    along = np.vecdot(steps[:, :-1], travel)
    lengths = np.sqrt(squares[:, :-1]) * np.sqrt(np.vecdot(travel, travel))
    return count > 2 * _TRIPLES and _share(along < _STRAIGHT_BACK * lengths) > _PATCHY


def _share(mask: np.ndarray) -> float:
    return int(np.count_nonzero(mask)) / mask.size


def _is_sorted(travel: Floats) -> bool:
    """Whether some coordinate only rises or only falls."""
    least, most = np.sort(travel.T)[:, :: len(travel) - 1].T.tolist()
    return any(low * high >= 0 and low + high != 0 for low, high in zip(least, most, strict=True))
