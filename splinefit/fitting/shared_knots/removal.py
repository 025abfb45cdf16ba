"""Taking knots out of a family, many at a time."""

from collections.abc import Iterator

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.shared_knots.descent import descend
from splinefit.fitting.shared_knots.family import Family
from splinefit.fitting.shared_knots.linear import on_breaks, split
from splinefit.fitting.shared_knots.standard import Standard
from splinefit.points.polyline import dot, norm, unit

_FIRST_BATCH, _LAST_BATCH = 0.3, 0.05  # Of the spans. A failure takes off a quarter to a half.
_STEPS, _SHORT_STEPS = 12, 5  # Of a descent after a batch, and of one that only mends or settles.
_MOST_MENDING = 4  # Rounds of putting knots back.
_PATIENCE = 3  # The last batches that may fail.
_GRUDGE = 10.0  # What a failure nearby multiplies the cost of a break by.


def lighter(family: Family, least_spans: int, iteration: GeometricIteration) -> Iterator[Family]:
    """Families with ever fewer knots, which obey the rules if the first does."""
    standard, share, failures = Standard(family), _FIRST_BATCH, 0
    grudges = np.ones(len(family.breaks))
    while len(family.breaks) > least_spans and failures < min(_PATIENCE, len(family.breaks) - 1):
        spans = len(family.breaks)
        batch = int(np.clip(share * spans, 1, spans - least_spans))
        chosen = cheapest(family, batch, grudges)
        first = descend(without(family, chosen, iteration), _STEPS, standard)
        trial = _mended(first, spans, standard)
        saved = spans - len(trial.breaks) if standard.is_met(trial) else 0
        if saved < len(chosen) / 2:
            blamed = _blamed(
                chosen, first.failing | standard.spoilt(family, first).any(axis=0), first
            )
            grudges[blamed] *= _GRUDGE
            share *= 1 - (1 + len(blamed) / len(chosen)) / 4
            failures += batch <= 2 or share < _LAST_BATCH
        if saved > 0:
            nearest = np.interp(trial.breaks, family.breaks, np.arange(spans)).round()
            family, grudges = trial, grudges[nearest.astype(np.int64)]
            standard.learn_from(family)
            yield family
    # A descent stops as soon as it may. Only at its end do the curves vary smoothly with their
    # points, and a loft of high degree in another program magnifies all that does not.
    if family.slides and standard.is_met(
        settled := descend(family, _SHORT_STEPS, standard, early=False)
    ):
        yield settled


def _blamed(chosen: Ints, troubled: Mask, trial: Family) -> Ints:
    """The chosen breaks near which a trial is troubled, or else all of them."""
    near = chosen[trial.widened(troubled, 2)[chosen - 1 - np.arange(len(chosen))]]
    return near if near.size else chosen


def _mended(family: Family, spans: int, standard: Standard) -> Family:
    """Put knots back where the rules fail, while that leaves fewer than `spans`."""
    for _ in range(_MOST_MENDING):
        errors = family.errors * family.failing
        worst = family.failing & (errors >= family.widened(errors, 2))
        if not 0 < worst.sum() < spans - len(family.breaks):
            break
        family = descend(split(family, worst.astype(np.int64)), _SHORT_STEPS, standard)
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
