"""A glance at a few triples of points, to see whether they follow a curve in the order given."""

import numpy as np

from splinefit.arrays import Floats

_TRIPLES = 64
_FEWEST_POINTS = 16
# Odd and even starts both occur, so that no zigzag is always met in the same phase.
_STARTS = (np.arange(_TRIPLES) + np.arange(_TRIPLES) * 0.6180339887 % 1.0) / _TRIPLES
_PLACES = np.arange(3)[:, None]


def looks_unordered(points: Floats) -> bool:
    """Whether the points seem shuffled, or sorted by a coordinate. The work is constant."""
    count = len(points)
    if count < _FEWEST_POINTS:
        return False
    triples = points.take((_STARTS * (count - 2)).astype(np.intp) + _PLACES, axis=0)
    steps = triples[1:] - triples[:2]
    products = np.vecdot(steps[0], steps[1])
    reversals = _share(products < 0)
    if reversals < 0.2:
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
        # Of any three points on two strands, two are close.
        close = np.minimum(shorter, skips) < 0.02 * longer
        is_wide = reversals > 0.4 and _share(squares > 0.005 * spread) > 0.5
        if zigzags > 0.6 or _share(close) > 0.6 or is_wide:
            return True
    if zigzags > 0.75 or _share(shorter > 0.7 * longer) > 0.75:
        return False
    if reversals > 0.35 and _share(squares > 0.1 * spread) > 0.45 + 4 / count:
        return True

    # Shuffled in patches: steps go straight back along the curve, as noise seldom does.
    along = np.vecdot(steps[:, :-1], travel)
    lengths = np.sqrt(squares[:, :-1]) * np.sqrt(np.vecdot(travel, travel))
    return count > 2 * _TRIPLES and _share(along < -0.99 * lengths) > 0.18


def _share(mask: np.ndarray) -> float:
    return int(np.count_nonzero(mask)) / mask.size


def _is_sorted(travel: Floats) -> bool:
    """Whether some coordinate only rises or only falls."""
    least, most = np.sort(travel.T)[:, :: len(travel) - 1].T.tolist()
    return any(low * high >= 0 and low + high != 0 for low, high in zip(least, most, strict=True))
