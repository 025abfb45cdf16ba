"""Taking knots out of a family, many at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.shared_knots.descent import descend
from splinefit.fitting.shared_knots.family import Family
from splinefit.fitting.shared_knots.linear import on_breaks, split
from splinefit.points.polyline import dot, norm, unit

_FIRST_BATCH, _LAST_BATCH = 0.3, 0.05  # Of the spans. A failure takes off a quarter to a half.
_STEPS, _MENDING_STEPS = 12, 5
_MOST_MENDING = 4  # Rounds of putting knots back.
_PATIENCE = 3  # The last batches that may fail.
_TURNING_BUDGET, _SPARE_TURNING = 1.03, 0.02  # Times the plain curve's turning, plus radians.
# A loft's sections may gain this much over the noise: between them, their errors add to another.
_SPARE_RMS = 0.2
_GRUDGE = 10.0  # What a failure nearby multiplies the cost of a break by.


class _Standard:
    """What a lighter family must meet: the rules, and in a loft its turning and mean error."""

    def __init__(self, plain: Family) -> None:
        self._turning = _TURNING_BUDGET * plain.inspection[1].sum(axis=1) + _SPARE_TURNING
        self._mean_square = np.inf
        self.learn_from(plain)

    def learn_from(self, family: Family) -> None:
        self._mean_square = min(self._mean_square, family.mean_square + _SPARE_RMS**2)

    def is_met(self, trial: Family) -> bool:
        if trial.errors.max() > 1 or (trial.slides and trial.mean_square > self._mean_square):
            return False
        return not (trial.failing.any() or self._winding(trial).any())

    def _winding(self, trial: Family) -> Mask:
        return (trial.inspection[1].sum(axis=1) > self._turning) & trial.slides

    def blamed(self, family: Family, chosen: Ints, trial: Family) -> Ints:
        """The chosen breaks near which a trial fails, or else all of them."""
        troubled = trial.failing
        for member in np.flatnonzero(self._winding(trial)):
            summed = np.append(0, np.cumsum(family.inspection[1][member]))
            gains = trial.inspection[1][member] - np.diff(
                np.interp(trial.edges, family.edges, summed)
            )
            gains += np.roll(gains, 1) + np.roll(gains, -1)
            troubled[np.argmax(gains)] = True
        spans = np.minimum(chosen - 1 - np.arange(len(chosen)), len(troubled) - 1)
        near = chosen[trial.widened(troubled, 2)[spans]]
        return near if near.size else chosen


def lighter(family: Family, least_spans: int, iteration: GeometricIteration) -> Iterator[Family]:
    """Families with ever fewer knots, which obey the rules if the first does."""
    standard, share, failures = _Standard(family), _FIRST_BATCH, 0
    grudges = np.ones(len(family.breaks))
    while len(family.breaks) > least_spans and failures < _PATIENCE:
        spans = len(family.breaks)
        batch = int(np.clip(share * spans, 1, spans - least_spans))
        chosen = cheapest(family, batch, grudges)
        first = descend(without(family, chosen, iteration), _STEPS, standard.is_met)
        trial = _mended(first, spans, standard.is_met)
        saved = spans - len(trial.breaks) if standard.is_met(trial) else 0
        if saved < len(chosen) / 2:
            blamed = standard.blamed(family, chosen, first)
            grudges[blamed] *= _GRUDGE
            share *= 1 - (1 + len(blamed) / len(chosen)) / 4
            failures += batch <= 2 or share < _LAST_BATCH
        if saved > 0:
            nearest = np.interp(trial.breaks, family.breaks, np.arange(spans)).round()
            family, grudges = trial, grudges[nearest.astype(np.int64)]
            standard.learn_from(family)
            yield family


def _mended(family: Family, spans: int, is_good: Callable[[Family], bool]) -> Family:
    """Put knots back where the rules fail, while that leaves fewer than `spans`."""
    for _ in range(_MOST_MENDING):
        errors = family.errors * family.failing
        worst = family.failing & (errors >= family.widened(errors, 2))
        if not 0 < worst.sum() < spans - len(family.breaks):
            break
        family = descend(split(family, worst.astype(np.int64)), _MENDING_STEPS, is_good)
    return family


def cheapest(family: Family, batch: int, grudges: Floats | float = 1.0) -> Ints:
    """Up to so many breaks whose loss would be felt least, none of them next to another."""
    costs = (_losses(family) + family.widened(family.errors, 1)) * grudges
    blocked = np.zeros(len(costs) + 1, dtype=bool)
    chosen: list[int] = []
    for index in np.argsort(costs[1:]) + 1:
        if not blocked[index] and len(chosen) < batch:
            chosen.append(index)
            blocked[index - 1 : index + 2] = True
    return np.sort(chosen)


def _losses(family: Family) -> Floats:
    """About how far a curve moves if it loses each break: the jump in its highest derivative, over
    the most that control points within 1 of their places could make (Lyche and Mørken)."""
    rates = np.diff(family.edges)[:, None] ** -family.degree
    pieces = np.array([each.pieces for each in family.projections])
    highest, basis = pieces[:, :, -1] * rates, family.projections[0].basis[:, :, -1] * rates
    jumps = highest - np.roll(highest, 1, axis=1)
    if family.slides and family.degree > 1:
        tangents = unit(pieces[:, :, 1])
        jumps -= dot(jumps, tangents)[..., None] * tangents
    most = np.pad(basis, ((0, 0), (1, 0))) - np.pad(np.roll(basis, 1, axis=0), ((0, 0), (0, 1)))
    return norm(jumps).max(axis=0) / np.abs(most).sum(axis=1)


def without(family: Family, chosen: Ints, iteration: GeometricIteration) -> Family:
    """The nearest curves that lack these breaks."""
    return on_breaks(family, np.delete(family.breaks, chosen), iteration)
