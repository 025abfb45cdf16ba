"""Taking knots out of a family, many at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.shared_knots.descent import descend
from splinefit.fitting.shared_knots.family import Family
from splinefit.fitting.shared_knots.linear import on_breaks, split
from splinefit.points.polyline import dot, norm, unit

_FIRST_BATCH = 0.3  # Of the spans. It halves whenever a batch fails.
_STEPS, _MENDING_STEPS = 12, 5
_MOST_MENDING = 4  # Rounds of putting knots back.
_PATIENCE = 3  # Batches that may fail.
_TURNING_BUDGET, _SPARE_TURNING = 1.03, 0.02  # Times the plain curve's turning, plus radians.
# A loft's sections may gain this much over the noise: between them, their errors add to another.
_SPARE_RMS = 0.2
_GRUDGE = 4.0  # What a failure nearby multiplies the cost of a break by.


def lighter(family: Family, least_spans: int, iteration: GeometricIteration) -> Iterator[Family]:
    """Families with ever fewer knots, which obey the rules if the first does."""
    budgets = _TURNING_BUDGET * family.inspection[1].sum(axis=1) + _SPARE_TURNING
    most_square = family.mean_square + _SPARE_RMS**2 if family.slides else np.inf

    def is_good(trial: Family) -> bool:
        if trial.errors.max() > 1 or trial.mean_square > most_square or trial.failing.any():
            return False
        return not trial.slides or bool(np.all(trial.inspection[1].sum(axis=1) <= budgets))

    share, failures, grudges = _FIRST_BATCH, 0, np.ones(len(family.breaks))
    while len(family.breaks) > least_spans and failures < _PATIENCE:
        spans = len(family.breaks)
        batch = int(np.clip(share * spans, 1, spans - least_spans))
        chosen = cheapest(family, batch, grudges)
        trial = descend(without(family, chosen, iteration), _STEPS, is_good)
        trial = _mended(trial, spans, is_good)
        saved = spans - len(trial.breaks) if is_good(trial) else 0
        if saved < len(chosen) / 2:
            share, failures = share / 2, failures + (batch <= 2 or share < _FIRST_BATCH / 3)
        if saved <= 0:
            grudges[chosen] *= _GRUDGE
            continue
        family, grudges = trial, np.ones(len(trial.breaks))
        if family.slides:
            most_square = min(most_square, family.mean_square + _SPARE_RMS**2)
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
    blocked, chosen = np.zeros(len(costs) + 1, dtype=bool), []
    for index in np.argsort(costs[1:]) + 1:
        if not blocked[index] and len(chosen) < batch:
            chosen.append(index)
            blocked[index - 1 : index + 2] = True
    return np.array(chosen, dtype=np.int64)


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
