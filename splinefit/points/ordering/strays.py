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

# All are empirical. A point's room is the distance to its fourth neighbour.
_SAMPLE = 10_000  # In a denser cloud even the strays have company, so a sample shows the band.
_ROUNDS = 8  # Strays hide each other, so look again without those found.
_NEIGHBOURS, _FEWEST_POINTS = 10, 30  # Enough for a parabola, and for those to be a local few.
_WILD, _MOST_INFLATION = 5, 1.5  # Deviations, and a cap: extrapolation would excuse anything.
_GAP_SAG = 0.4  # Of a gap: how far the curve may bend away within it.
_ROOMY = 1.3  # Times its neighbours' room. Points with less are not worth a fit.
_LONELY, _OFF_BAND = 5, 4  # A lonely point's room, in usual rooms and in band widths.
_SHAPELESS = 0.2  # Neighbours that scatter by this share of their length show no curve.
_IN_ROW = 0.5  # The most that a row turns at one point, in radians.


def find_strays(points: Floats) -> Mask:
    """Which points lie clear of the band that the others form, whatever their order."""
    distinct, owner = distinct_points(points)
    if len(distinct) < _FEWEST_POINTS:
        return np.zeros(len(points), bool)
    width, enough, *_ = measure_band(distinct)
    kept, rest = np.split(shuffle(len(distinct)), [max(enough, _SAMPLE)])
    for _ in range(_ROUNDS):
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
    allowed = _WILD * np.maximum(width, fits.scatter) * np.minimum(fits.inflation, _MOST_INFLATION)
    return fits.miss > np.maximum(allowed, _GAP_SAG * room)


def _stand_apart(points: Floats, width: float) -> Mask:
    distances, near = nearest_others(points, _NEIGHBOURS)
    room = distances[:, 3]
    usual = np.median(room[near], axis=1)
    rows = np.flatnonzero((room > _ROOMY * usual) | (room > _LONELY * np.median(room)))
    fits, lengths = fit_neighbourhoods(points[near[rows]] - points[rows, None])
    off_curve = _misses(fits, width, np.maximum(distances[rows, 0], 0.5 * usual[rows]))
    lonely = room[rows] > _LONELY * np.minimum(usual[rows], np.median(room))
    adrift = lonely & (room[rows] > _OFF_BAND * width) & (fits.scatter > _SHAPELESS * lengths)
    rows = rows[off_curve | adrift]

    # Where the curve is sampled sparsely, its points are lonely too, but they lie in a row.
    trio = np.column_stack([rows, near[rows, :2]]).ravel()
    in_row = least_turns(points[near[trio, :4]] - points[trio, None]).reshape(-1, 3) < _IN_ROW
    stray = np.zeros(len(points), bool)
    stray[rows] = ~(in_row[:, 0] & in_row[:, 1:].any(axis=1))
    return stray
