"""Wild points in an unordered cloud: those that are lonely and continue no curve."""

import numpy as np

from splinefit.arrays import Floats, Mask
from splinefit.points.ordering.cloud import (
    distinct_points,
    fit_neighbourhoods,
    kd_tree,
    least_turns,
    measure_band,
    nearest_others,
    shuffle,
)
from splinefit.points.regression import Prediction

_SAMPLE = 10_000
_NEIGHBOURS = 10
_FEWEST_POINTS = 30
_IN_ROW = 0.5  # The most that a row turns at one point, in radians.


def find_strays(points: Floats) -> Mask:
    """Which points lie clear of the band that the others form, whatever their order."""
    distinct, owner = distinct_points(points)
    if len(distinct) < _FEWEST_POINTS:
        return np.zeros(len(points), bool)
    width, enough = measure_band(distinct)
    # In a very dense cloud even the strays have company, so find the band from a sample.
    kept, rest = np.split(shuffle(len(distinct)), [max(enough, _SAMPLE)])
    for _ in range(8):  # Strays hide each other, so look again without those found.
        found = _stand_apart(distinct[kept], width)
        kept = kept[~found]
        if not found.any() or len(kept) < _FEWEST_POINTS:
            break
    stray = np.ones(len(distinct), bool)
    stray[kept] = False
    stray[rest] = _lie_off(distinct[rest], distinct[kept], width)
    return stray[owner]


def _lie_off(points: Floats, band: Floats, width: float) -> Mask:
    """Which points lie off a band that is free of strays."""
    tree = kd_tree(band)
    off = np.isinf(tree.query(points, distance_upper_bound=2 * width)[0])
    distances, near = tree.query(points[off], _NEIGHBOURS)
    fits = fit_neighbourhoods(band[near] - points[off, None])[0]
    off[off] = _misses(fits, width, distances[:, 0])
    return off


def _misses(fits: Prediction, width: float, room: Floats) -> Mask:
    """Whether the neighbours' curve passes by too far for noise, or for a gap of this `room`."""
    allowed = 5 * np.maximum(width, fits.scatter) * np.minimum(fits.inflation, 1.5)
    return fits.miss > np.maximum(allowed, 0.4 * room)


def _stand_apart(points: Floats, width: float) -> Mask:
    distances, near = nearest_others(points, _NEIGHBOURS)
    room = distances[:, 3]
    usual = np.median(room[near], axis=1)
    rows = np.flatnonzero((room > 1.3 * usual) | (room > 5 * np.median(room)))
    fits, lengths = fit_neighbourhoods(points[near[rows]] - points[rows, None])
    off_curve = _misses(fits, width, np.maximum(distances[rows, 0], 0.5 * usual[rows]))
    lonely = room[rows] > np.maximum(4 * width, 5 * np.minimum(usual[rows], np.median(room)))
    adrift = lonely & (fits.scatter > 0.2 * lengths)
    rows = rows[off_curve | adrift]

    # Where the curve is sampled sparsely, its points are lonely too, but they lie in a row.
    trio = np.column_stack([rows, near[rows, :2]]).ravel()
    in_row = least_turns(points[near[trio, :4]] - points[trio, None]).reshape(-1, 3) < _IN_ROW
    stray = np.zeros(len(points), bool)
    stray[rows] = ~(in_row[:, 0] & in_row[:, 1:].any(axis=1))
    return stray
