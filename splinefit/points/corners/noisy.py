"""Corners under noise: two nearly straight sides that meet with no sign of rounding."""

import bisect
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.polyline import TINY, angle, norm, principal_axes, unit

# All are empirical. A doubt is the deviation that noise gives an angle.
LEAST_ANGLE = math.radians(20)  # Smaller turns are common on a smooth curve, coarsely sampled.
_CANDIDATE_ANGLE = 0.9 * LEAST_ANGLE  # Averaged sides understate a turn.
_CLEAR_TURN = 10  # In doubts. Noise alone makes no such peak.
_LEAST_DOUBT = 0.002  # Radians. With less, shorter sides have already decided.
_SHORTEST_SIDE, _SIDE_GROWTH, _TRIES_PER_SIDE = 4, 1.5, 6  # A search fine enough to hit a corner.
_SIDE_POINTS = 12  # Longer sides are averaged down to between this many points and twice.
_FOLD = math.radians(40)  # Sides closer than this fit two lines wherever they are split.
_SMOOTH_TERMS = 7  # Of the smooth rival: one more than two parabolas have.
_EVIDENCE = 4  # In variances: how much better than a smooth curve a corner must fit.
_PER_MEDIAN_STEP = 0.8  # From residuals' median step to their deviation: 1.05, less a margin.
_MISFIT, _MISFIT_DEVIATIONS = 1.3, 4  # The χ² test's slack, for a noise that is only estimated.
_MOST_BENDING = 0.5  # Of the turn. Sides that bend more are one tight curve.
_FILLETS = np.array([0.5, 0.25, 0.1])  # The roundings tried, as shares of a side.
_FILLET_SEEN, _FILLET_PLAIN = 2.3, 3  # Deviations: a 1% chance, and the least that could be seen.


def add_noisy_corners(points: Floats, closed: bool, noise: float, known: Ints) -> Ints:
    """The `known` corners and those that show only over longer sides, sorted."""
    count = len(points)
    corners = known.tolist()
    sums = np.cumsum(np.concatenate([points[:1] * 0, *[points] * (3 if closed else 1)]), axis=0)
    shift = count if closed else 0
    for side in _side_lengths(count):
        for centre in _candidates(sums, shift, count, side, noise):
            first, last = _free_stretch(corners, centre, side, count, closed)
            if min(centre - first, last - centre) < max(3, side // 2):
                continue
            apex = apex_of(points.take(np.arange(first, last + 1), axis=0, mode="wrap"), noise)
            if apex is not None:
                bisect.insort(corners, (first + apex) % count)
    return np.array(corners, np.int64)


def _side_lengths(count: int) -> Iterator[int]:
    side = _SHORTEST_SIDE
    while side < count / 2:
        yield side
        side = round(side * _SIDE_GROWTH)


def _candidates(sums: Floats, shift: int, count: int, side: int, noise: float) -> list[int]:
    """Peaks of the angle between sides of this length, where noise calls for such a length."""
    from scipy.ndimage import maximum_filter1d

    half, step = side // 2, max(side // _TRIES_PER_SIDE, 1)
    centres = np.arange(0, count, step) if shift else np.arange(side, count - side, step)
    bounds = [sums[centres + shift + k] for k in (-2 * half, -half, 0, 1, half + 1, 2 * half + 1)]
    before = (bounds[2] - 2 * bounds[1] + bounds[0]) / half
    after = (bounds[5] - 2 * bounds[4] + bounds[3]) / half
    turns = angle(before, after)
    doubt = 2 * noise / math.sqrt(half) / (np.minimum(norm(before), norm(after)) + TINY)
    turns[turns < _CLEAR_TURN * doubt] = 0.0
    width = 2 * (half // step) + 1
    peaks = turns == maximum_filter1d(turns, width, mode="wrap" if shift else "nearest")
    return centres[peaks & (turns > _CANDIDATE_ANGLE) & (doubt > _LEAST_DOUBT)].tolist()


def _free_stretch(
    corners: list[int], centre: int, side: int, count: int, closed: bool
) -> tuple[int, int]:
    """The first and last index within `side` of `centre` that lie beyond no known corner."""
    first, last = centre - side, centre + side
    place = bisect.bisect(corners, centre)
    if corners and (closed or place > 0):
        first = max(first, corners[place - 1] - (count if place == 0 else 0))
    if corners and (closed or place < len(corners)):
        last = min(last, corners[place] if place < len(corners) else corners[0] + count)
    return first, last


def apex_of(window: Floats, noise: float) -> int | None:
    """The index of the corner in the middle part of `window`, if there is one."""
    group = max(len(window) // (2 * _SIDE_POINTS), 1)
    means = window[: len(window) // group * group].reshape(-1, group, window.shape[1]).mean(axis=1)
    split = _tip(means)
    is_fold = angle(means[0] - means[split], means[-1] - means[split]) < _FOLD
    if not is_fold:
        split = _best_split(means)
    if min(split, len(means) - split) < max(3, len(means) // 4):
        return None
    a, b = _Side.of(means[:split][::-1]), _Side.of(means[split:])
    noise /= math.sqrt(group)
    misfit = min(_corner_misfit(a, b, noise, terms) for terms in (2, 3))
    if math.isinf(misfit):
        return None
    if is_fold:
        return _tip(window)
    if _smooth_misfit(means, a, b) < misfit + _EVIDENCE * noise**2:
        return None
    # The fit passes through the corner, so take the point nearest to where the sides meet.
    reach = np.linalg.lstsq(np.stack([a.direction, -b.direction], axis=1), b.centre - a.centre)[0]
    near = np.arange((split - 2) * group, (split + 2) * group)
    return int(near[norm(window[near] - a.centre - reach[0] * a.direction).argmin()])


def _tip(points: Floats) -> int:
    """The point that is farthest from both ends together."""
    return int((norm(points - points[0]) + norm(points - points[-1])).argmax())


def _best_split(points: Floats) -> int:
    """How many of the points go to the first of the two lines that fit them best."""
    centred = points - points.mean(axis=0)
    counts = np.arange(1, len(points) + 1)
    errors = []
    for run in (centred, centred[::-1]):
        sums = np.cumsum(run, axis=0)
        moments = np.cumsum(run[:, :, None] * run[:, None], axis=0)
        moments -= sums[:, :, None] * sums[:, None] / counts[:, None, None]
        errors.append(np.linalg.eigvalsh(moments)[:-1, :-1].sum(axis=1))
    return int((errors[0] + errors[1][::-1]).argmin()) + 1


class _Side(NamedTuple):
    """Points in the frame of their line, which leads away from the corner."""

    centre: Floats
    direction: Floats
    along: Floats
    across: Floats

    @classmethod
    def of(cls, points: Floats) -> "_Side":
        centre = points.mean(axis=0)
        offsets = points - centre
        direction = principal_axes(offsets)[:, 0]
        direction = direction * math.copysign(1.0, direction @ (points[-1] - points[0]))
        along = offsets @ direction
        return cls(centre, direction, along, offsets - along[:, None] * direction)


def _smooth_misfit(points: Floats, a: _Side, b: _Side) -> float:
    """The summed squares by which one polynomial over both sides misses, in their plane."""
    x, y = (points @ unit(b.direction + sign * a.direction) for sign in (-1, 1))
    x, y = x - x.mean(), y - y.mean()
    scale = np.abs(x).max()
    powers = np.vander(x / scale, _SMOOTH_TERMS, increasing=True)
    weights = np.ones(len(x))
    for _ in range(2):  # Weighing by the slope turns heights into distances.
        coefficients = np.linalg.lstsq(powers * weights[:, None], y * weights)[0]
        slopes = powers[:, :-1] @ (coefficients[1:] * np.arange(1, _SMOOTH_TERMS)) / scale
        weights = 1 / np.hypot(1, slopes)
    return float((((y - powers @ coefficients) * weights) ** 2).sum())


def _corner_misfit(a: _Side, b: _Side, noise: float, terms: int) -> float:
    """The summed squares by which a polynomial for each side misses, in their plane.

    It is infinite unless they fit, rule out a wide fillet, and hint at no narrow one.
    """
    turn = math.pi - float(angle(a.direction, b.direction))
    if turn < LEAST_ANGLE:
        return math.inf
    reaches = _FILLETS * min(np.ptp(a.along), np.ptp(b.along)) + TINY
    parts, bending = [], 0.0
    for side, other in ((a, b), (b, a)):
        inward = unit(other.direction - side.direction * (other.direction @ side.direction))
        place = side.along - side.along.min()
        fillets = np.maximum(reaches - place[:, None], 0) ** 2 / reaches * math.tan(turn / 4)
        values = np.column_stack([fillets, side.across @ inward, side.across])
        powers = np.vander(place / (place.max() + TINY), terms, increasing=True)
        coefficients = np.linalg.lstsq(powers, values)[0]
        parts.append(values - powers @ coefficients)
        squared_term = coefficients[2:, len(reaches) + 1 :]
        bending += 2 * float(norm(squared_term).sum()) / (place.max() + TINY)
    fillets, inwards, misses = np.split(np.vstack(parts), [len(reaches), len(reaches) + 1], axis=1)

    scatter = max(noise, _PER_MEDIAN_STEP * float(np.median(np.abs(np.diff(inwards[:, 0])))))
    freedom = max(len(misses) - 2 * terms, 1) * (misses.shape[1] - 1)
    allowed = _MISFIT * freedom + _MISFIT_DEVIATIONS * math.sqrt(2 * freedom)
    fits = (misses**2).sum() < scatter**2 * allowed and bending < _MOST_BENDING * turn
    # In deviations: how plain the widest fillet would be, and the most that is seen of any.
    plain = float(norm(fillets[:, 0])) / scatter
    seen = max((unit(fillets.T) @ inwards).max() / scatter, 0.0)
    is_sharp = fits and seen < min(_FILLET_SEEN, (plain - _FILLET_PLAIN) / 2)
    return float((inwards**2).sum()) if is_sharp else math.inf
