"""The scatter of ordered points about their curve, and the tolerances that follow from it.

Five points in a row miss the nearest cubic by one noise deviation, whatever their spacing.
So does an undersampled shape, and most of this module tells the two apart.
"""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.polyline import (
    TINY,
    along_axes,
    diameter,
    dot,
    height,
    moved,
    norm,
    spread_indices,
)

_PLACES = np.arange(5)[:, None]
_THIRD = 0.43  # A third of normal deviates are smaller than this.
_RELATIVE_TOLERANCE = 1e-3  # About a pixel, when the curve fills a screen.
_HEIGHT_SHARE = 0.02  # A profile a twentieth as high as it is long gets the usual tolerance.
_LEVEL = 1e-6  # Of the size. A lower rise is the rounding of a straight line's digits.
_RIB_BENDS = 4  # A rib or a groove bends a line at so many points.
# The rest are empirical.
_FEWEST_POINTS = 12  # Fewer give too few windows for a median.
_WINDOWS, _CHECK_WINDOWS, _SAMPLE, _PAIRS, _CHORDS = 512, 96, 128, 64, 48  # Bound the work.
_REPEATS = 32  # More than one repeated point in so many would pass for an absence of noise.
_ROUGH_COUNT, _ROUGH_POWER = 800, 1.5  # Few points under much noise are really a rough polygon.
_TRAVEL = 2.5  # Over four times the steps, a chord grows 4-fold by travel, 2-fold by a random walk.
_TRIM_MEDIANS, _TRIM_MEANS = 5**2, 3**2  # Squared misses beyond these are corners or wild points.
_ALIKE_LOW, _ALIKE_HIGH = 0.4, 1.8  # Two measures of the same noise have a ratio between these.
_SLIGHT = 0.04  # Of a window's length. A larger miss may be a coarse shape.
_TRIPLE_MARGIN = 1.1  # Keeps chance from favouring the triples' estimate over the windows'.
_ALTERNATING = 0.55  # Under noise, more than this share of successive misses change sign.
_SCATTERS = 4  # A tolerance of so many cubic misses covers a few scattered points.
_FLAT = 0.25  # Of the scatter. Points in a thinner slab have no noise out of their plane.


def estimate_noise(points: Floats) -> float:
    """The standard deviation, per coordinate, of ordered points about their smooth curve.

    It is zero when the points are too few or too coarse to tell noise from shape.
    """
    rows = spread_indices(len(points) - 1, _PAIRS)
    if np.count_nonzero((points[rows] == points[rows + 1]).all(axis=1)) > len(rows) // _REPEATS:
        points = points[moved(points)]
    count = len(points)
    if count < _FEWEST_POINTS:
        return 0.0
    sample = points[spread_indices(count, _SAMPLE)]
    size = diameter(sample) + TINY
    for stride in sorted({_travelling_stride(points), 1}, reverse=True):
        scatter = _scatter(points, stride, size)
        if scatter > 0.0:
            across = 1 if _is_flat((sample - sample[0]) / size, scatter) else 2
            noise = scatter / math.sqrt(across)
            return size * noise if noise < (count / _ROUGH_COUNT) ** _ROUGH_POWER else 0.0
    return 0.0


def noise_floor(points: Floats) -> float:
    """The smallest tolerance that a curve can keep without chasing the noise."""
    # The largest of m deviations across a space curve is about sqrt(2 ln m).
    floor = estimate_noise(points) * (math.sqrt(2 * math.log(len(points))) + 1.0)
    if floor == 0.0:
        return 0.0
    last_digit = 10.0 ** (math.floor(math.log10(floor)) - 1)
    return two_digits(math.ceil(floor / last_digit) * last_digit)


def default_tolerance(points: Floats) -> float:
    """A thousandth of the points' size, or less if they are shallow, but above the noise floor."""
    size = diameter(points)
    tolerance = size * min(_RELATIVE_TOLERANCE, _showing_height(points, size))
    return max(two_digits(tolerance), noise_floor(points))


def _showing_height(points: Floats, size: float) -> float:
    """The tolerance that resolves the points' rise from their axis, as a share of `size`."""
    distinct = (points[moved(points)] - points[0]) / size
    rise = height(distinct)
    if rise < _LEVEL:
        return math.inf
    if len(distinct) <= len(_PLACES):
        return _HEIGHT_SHARE * rise
    # Even where it is too sparse to count as noise, scatter about a line is no profile.
    windows = _windows(distinct, 1, _WINDOWS)
    scatter = _trimmed_rms(_cubic_misses(windows))
    if not _is_rounding(rise * size, points):
        # A step or a hump spoils most windows of a few points, but leaves some triples straight.
        straightest = _straightest(_line_misses(windows)) * (len(distinct) >= _FEWEST_POINTS)
        scatter = min(scatter, straightest)
    return max(_HEIGHT_SHARE * rise, _SCATTERS * scatter)


def _is_rounding(rise: float, points: Floats) -> bool:
    """Whether a rise is at most three units of the points' last digit, and that flickers."""
    units = points / 10.0 ** math.ceil(math.log10(rise / 3))
    bends = np.diff(units.round(), 2, axis=0).any(axis=1).sum()
    return bool(np.abs(units - units.round()).max() < _LEVEL and bends > _RIB_BENDS)


def two_digits(value: float) -> float:
    return float(f"{value:.1e}")


def _median(values: Floats) -> float:
    """The upper median, at a tenth of the cost of `np.median`."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _travelling_stride(points: Floats) -> int:
    """The first power of two at which steps show travel along the curve rather than jitter."""
    spans = 2 ** np.arange((len(points) // 4).bit_length())
    starts = spread_indices(len(points) - spans[-1], _CHORDS)
    chords = norm(points.take(starts + spans[:, None], axis=0) - points[starts])
    typical = np.sort(chords)[:, len(starts) // 2]
    travels = typical[2:] > _TRAVEL * typical[:-2]
    return int(spans[travels.argmax()]) if travels.any() else 1


def _windows(points: Floats, stride: int, most: int) -> Floats:
    """Runs of five points, each relative to its first, with shape (5, runs, d)."""
    starts = spread_indices(len(points) - 4 * stride, most)
    windows = points.take(starts + stride * _PLACES, axis=0)
    return windows - windows[0]


def _cubic_misses(windows: Floats) -> Floats:
    """Fourth divided differences across each window's chord, scaled to pass noise unchanged."""
    chord = windows[4] / (norm(windows[4])[:, None] + TINY)
    along = dot(windows, chord)
    weights = 1.0 / ((along[:, None] - along + np.eye(5)[..., None]).prod(axis=1) + 1e-100)
    weights /= np.sqrt((weights * weights).sum(axis=0))
    return np.einsum("kn,knd->nd", weights, windows)


def _trimmed_rms(misses: Floats) -> float:
    """The root mean square length, without the misses due to corners and wild points."""
    squares = dot(misses, misses)
    squares = squares[squares <= _TRIM_MEDIANS * _median(squares)]
    squares = squares[squares <= _TRIM_MEANS * squares.sum() / len(squares)]
    return math.sqrt(squares.sum() / len(squares))


def _scatter(points: Floats, stride: int, size: float) -> float:
    """The misses' length as a share of `size`, or zero if they are more like shape than noise."""
    windows = _windows(points, stride, _WINDOWS) / size
    misses = _cubic_misses(windows)
    scatter = _trimmed_rms(misses)

    def is_level(widening: int) -> bool:
        """Whether wider windows scatter alike. Shape grows with them, and a zigzag vanishes."""
        if len(points) < _FEWEST_POINTS * stride * widening:
            return False
        wider = _windows(points, stride * widening, _CHECK_WINDOWS) / size
        return _ALIKE_LOW * scatter < _trimmed_rms(_cubic_misses(wider)) < _ALIKE_HIGH * scatter

    # Corners spoil fewer triples than windows, but curvature adds to a triple's miss.
    triples = _line_misses(windows)
    straightest = _straightest(triples)
    if straightest < _ALIKE_LOW * scatter:  # A polygon's sides, unless they are a grid's steps.
        return scatter if is_level(2) and is_level(4) else straightest
    is_slight = scatter < _SLIGHT * _median(norm(windows[4]))
    least = min(scatter, _TRIPLE_MARGIN * _trimmed_rms(triples)) if is_slight else scatter
    if is_level(2):
        return least
    # Too sparse to be level. Overlapping windows weigh noise with opposite signs, but not shape.
    alternations = np.count_nonzero(dot(misses[1:], misses[:-1]) < 0)
    alternates = len(points) > _WINDOWS or alternations > _ALTERNATING * len(misses)
    return least if is_slight and alternates else 0.0


def _line_misses(windows: Floats) -> Floats:
    """Each second point's offset from its neighbours' chord, scaled to pass noise unchanged."""
    middle, chord = windows[1], windows[2]
    share = (dot(middle, chord) / (dot(chord, chord) + TINY))[:, None]
    return (middle - share * chord) / np.sqrt(2 + 2 * share * (share - 1))


def _straightest(misses: Floats) -> float:
    """The deviation that the smallest third of the misses imply."""
    return float(np.partition(norm(misses), len(misses) // 3)[len(misses) // 3] / _THIRD)


def _is_flat(sample: Floats, scatter: float) -> bool:
    """Whether the points, and so their noise, lie in a plane."""
    if sample.shape[1] == 2:
        return True
    return bool(along_axes(sample)[:, -1].std() < _FLAT * scatter)
