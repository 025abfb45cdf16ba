"""Which swings and lobes of a comb should go, and what keeps new ones away.

A swing is a run of teeth that rise, or fall, and a lobe is a run on one side of the curve. To
count them would give no slope to descend, so each costs the logarithm of its size. The tolls are
that cost's slopes: steep for a small run, and gentle for one that the points evidently need.
"""

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.bspline.knots import subdivide
from splinefit.fitting.free_knots.fair.unfairness import TEETH
from splinefit.geometry import Curve
from splinefit.points.polyline import norm

_LOBE_TOLL, _SWING_TOLL = 30.0, 130.0  # On the faintest, where the comb's variation costs 1.
_FAINT = 0.05  # The size in G below which a toll grows no more.
_RIPPLE = 0.05, 0.2  # Tolls fade out among runs so small: along an arc, every spline ripples.
_LARGEST_LOBE = 0.3  # A higher one, if pressed, only narrows into a hook.
_TIE = 1.1  # Runs this near in size go together, or a symmetric comb would turn lopsided.
_KEEPING = 0.3  # Of the toll, on breaking into a run that stays.
_VISIBLE = 0.02  # In G: 2% of a long tooth.


def comb_tolls(curve: Curve, radius: float, largest: float) -> tuple[Floats, Floats]:
    """Those on the teeth's heights, and those on their steps. No swing over `largest` is to go."""
    heights = _heights(curve, radius)
    return (
        _LOBE_TOLL * _against_weak_runs(heights, np.maximum, _LARGEST_LOBE, curve.closed),
        _SWING_TOLL * _against_weak_runs(np.diff(heights), np.add, largest, curve.closed),
    )


def count_features(curve: Curve, radius: float) -> int:
    """The swings and lobes that can be seen."""
    heights = _heights(curve, radius)
    count = np.count_nonzero(np.diff(heights[np.abs(heights) > _VISIBLE] > 0))
    low, high, heading = float(heights[0]), float(heights[0]), 0
    for height in heights.tolist():
        low, high = min(low, height), max(high, height)
        if heading <= 0 and height - low > _VISIBLE:
            count, heading, high = count + 1, 1, height
        elif heading >= 0 and high - height > _VISIBLE:
            count, heading, low = count + 1, -1, height
    return int(count)


def _heights(curve: Curve, radius: float) -> Floats:
    u = subdivide(curve._edges, TEETH)
    velocity, acceleration = (in_space(curve._evaluate(u, order)) for order in (1, 2))
    bends = np.cross(velocity, acceleration)
    signed = bends[:, 2] if curve.dimension == 2 else norm(bends)
    return np.arcsinh(radius * signed / np.maximum(norm(velocity) ** 3, 1e-300))


def _against_weak_runs(values: Floats, measure: np.ufunc, largest: float, closed: bool) -> Floats:
    """A run of one sign that is smaller than both neighbours pays for that sign, and others for
    the opposite one. So a weak run's neighbours join, and nothing opposes that."""
    signs = np.where(values > 0, 1.0, -1.0)
    runs = np.append(0, np.cumsum(signs[1:] != signs[:-1]))
    if closed and signs[0] == signs[-1]:
        runs[runs == runs[-1]] = 0
    sizes = np.zeros(runs.max() + 1)
    measure.at(sizes, runs, np.abs(values))
    if len(sizes) == 1:
        return -_KEEPING * signs
    padded = np.concatenate([sizes[[-1 if closed else 1]], sizes, sizes[[0 if closed else -2]]])
    lesser, greater = np.minimum(padded[:-2], padded[2:]), np.maximum(padded[:-2], padded[2:])
    is_weak = sizes < np.minimum(_TIE * lesser, largest)
    tolls = np.where(is_weak, _FAINT / np.maximum(sizes, _FAINT), -_KEEPING)
    fading = np.interp(np.maximum(sizes, greater), _RIPPLE, (0, 1))
    return signs * (fading * tolls)[runs]
