"""Levenberg-Marquardt descent on a family's knots, control points and feet, all together.

The cost is the mean squared deviation on each span, a high power of each residual that stands in
for the largest, and in a loft the `drift`.
"""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Mask
from splinefit.fitting.free_knots.projection import OFFSET, PLACE, SCALE, SLIDE, SQUARED
from splinefit.fitting.shared_knots import skyline
from splinefit.fitting.shared_knots.drift import Drift
from splinefit.fitting.shared_knots.family import Family
from splinefit.fitting.shared_knots.skyline import Equations, Rows
from splinefit.fitting.shared_knots.standard import Standard
from splinefit.fitting.shared_knots.unknowns import Unknowns

_LOW_POWER, _HIGH_POWER = 4, 16  # As `_powered` multiplies them out.
_FAR = 1.3  # Newton's steps on the high power are short, so it waits for residuals below this.
_RADIAL = 0.5  # Of a power's true curvature, which falls along the step.
_WALL, _WALL_WEIGHT = 0.92, 0.3  # The residual at which the power sets in, and its cost there.
_BEHIND_WORST = 0.95  # Beyond the tolerance, the wall stands at this share of the worst nearby.
_FIRST_DAMPING, _RELAXING, _TIGHTENING = 0.05, 0.3, 5.0
_HOLDING = 1e3  # Times the damping of what made a curve twist. The cost does not feel that.
_TRIES = 6  # Dampings for one step.
# A step that gains a smaller share of the cost is the last: near the tolerance, and far from it.
_SLOW_GAIN, _HOPELESS_GAIN = 0.025, 0.15
_NEIGHBOURS = 3  # The points on either side by which a point's share of its span is judged.
_MOST_SHARE = 0.3  # Of a span's weight, for a point that stands alone.
_LIGHTEST = 0.01  # Of a span's weight. Of lighter points, as in a dense cloud, a sample will do.
_NEGLIGIBLE = 1e-6  # Most probes weigh less. Skipping them saves time.


def descend(
    family: Family, steps: int, standard: Standard | None = None, *, early: bool = True
) -> Family:
    """Take up to so many steps while they gain. If `early`, stop on meeting the `standard`."""
    descent, best = _Descent(family, standard), None
    for _ in range(steps if descent.unknowns.size else 0):
        gain, is_far = descent.step(), descent.family.errors.max() > _FAR
        is_slow = gain < (_HOPELESS_GAIN if standard and early and is_far else _SLOW_GAIN)
        if standard and standard.is_met(descent.family):
            best = descent.family
        if is_slow or (best and early):
            break
    return best or descent.family


class _Descent:
    def __init__(self, family: Family, standard: Standard | None) -> None:
        self.family, self._standard, self._shares = family, standard, _shares(family)
        self._drift = drift = Drift(family) if family.slides else None
        self.unknowns = Unknowns(family, drift.shapes.shape[1] if drift else 0)
        self._damping, self._holds = _FIRST_DAMPING, np.ones(self.unknowns.size + 1)

    def step(self) -> float:
        """Move the family, if any damping gives a good step. Returns the share of cost gained."""
        family, drift, unknowns, walls = (
            self.family,
            self._drift,
            self.unknowns,
            _walls(self.family),
        )
        rows = [_rows(family, unknowns, self._shares, walls)]
        rows += [drift.rows(family, unknowns.of_spans, unknowns.drift)] if drift else []
        equations = _equations(family, unknowns, rows)
        if drift:
            drift.add_lags(unknowns.drift, equations)
        firmness = unknowns.damping(family, drift.length if drift else 0.0)
        before = self._cost(family, walls, np.zeros(unknowns.size + 1))
        standard = self._standard if walls.is_near.all() else None  # Far off, anything may help.
        for _ in range(_TRIES):
            step = _step(equations, self._damping * firmness * self._holds[:-1])
            if step is not None and (tight := unknowns.crushing(family, step)).size:
                firmness[tight] *= _TIGHTENING**2
                continue
            trial = None if step is None else unknowns.advanced(family, step)
            if (
                step is None
                or trial is None
                or not (after := self._cost(trial, walls, step)) < before
            ):
                self._damping *= _TIGHTENING
            elif standard and (spoilt := standard.spoilt(family, trial)).any():
                self._holds[unknowns.of_spans[spoilt]] *= _HOLDING
            else:
                self.family, self._damping = trial, _RELAXING * self._damping
                if drift:
                    drift.coefficients += step[unknowns.drift]
                return 1 - after / before
        return 0.0

    def _cost(self, family: Family, walls: "_Walls", step: Floats) -> float:
        cost = float((self._shares + _powered(family, walls)) @ family.residuals[:, SQUARED])
        drift = self._drift
        return cost + (
            drift.cost(family, drift.coefficients + step[self.unknowns.drift]) if drift else 0
        )


class _Walls(NamedTuple):
    """For each span, the squared residual at which a power sets in, and if it is the high one."""

    squares: Floats
    is_near: Mask


def _walls(family: Family) -> _Walls:
    worst = family.widened(family.errors, 2)
    return _Walls(np.maximum(_BEHIND_WORST * worst, _WALL) ** 2, worst <= _FAR)


def _shares(family: Family) -> Floats:
    """Weights by which each span counts alike, however many points it has. Probes have none."""
    shares, edges = [], family.edges
    for member, feet, projection in zip(
        family.members, family.feet, family.projections, strict=True
    ):
        laps = np.floor(feet) * family.closed
        ranks = np.interp(feet - laps, edges, np.arange(len(edges))) + laps * len(family.breaks)
        ranks = np.pad(np.maximum.accumulate(ranks), _NEIGHBOURS, mode="edge")
        own = (ranks[2 * _NEIGHBOURS :] - ranks[: -2 * _NEIGHBOURS]) / (2 * _NEIGHBOURS)
        shares.append(np.minimum(own, _MOST_SHARE) * member.samples.weights)
        shares.append(np.zeros(len(projection.spans) - len(feet)))
    return np.concatenate(shares)


def _powered(family: Family, walls: _Walls) -> Floats:
    """The cost of each residual at the wall, over its square."""
    ratios = np.clip(family.residuals[:, SQUARED] / walls.squares[family.spans], 1e-10, 1e10)
    cubes = ratios * ratios * ratios
    return _WALL_WEIGHT * ratios * np.where(walls.is_near[family.spans], cubes * cubes, 1.0)


def _rows(family: Family, unknowns: Unknowns, shares: Floats, walls: _Walls) -> Rows:
    powers = np.where(walls.is_near, _HIGH_POWER, _LOW_POWER)
    powered = powers[family.spans] / 2 * _powered(family, walls)
    weights = shares + powered
    chances = np.where(shares > 0, np.minimum(weights / _LIGHTEST, 1.0), powered > _NEGLIGIBLE)
    felt = np.flatnonzero(np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0))
    weights, powered = (each[felt] / chances[felt] for each in (weights, powered))
    residuals, spans = family.residuals[felt], family.spans[felt]
    ends = np.cumsum([len(each.spans) for each in family.projections])
    members, scales = ends.searchsorted(felt, side="right"), residuals[:, SCALE] ** 2
    rates = scales**2 / np.maximum(residuals[:, SQUARED], 1e-100)
    radial = _RADIAL * (powers[spans] - 2) * powered * rates
    return Rows(
        members, spans, residuals[:, PLACE].copy(),
        residuals[:, OFFSET : OFFSET + 3].copy(), residuals[:, SLIDE : SLIDE + 3].copy(),
        weights * scales, radial, members * len(family.breaks) + spans,
        unknowns.of_spans.reshape(-1, unknowns.of_spans.shape[2]), np.empty((len(felt), 0, 3)),
    )  # fmt: skip


def _equations(family: Family, unknowns: Unknowns, rows: list[Rows]) -> Equations:
    first, starts = skyline.envelope(unknowns.size, *(each.slots for each in rows))
    values = np.zeros(starts[-1] + unknowns.size)
    equations = Equations(first, starts, values, np.zeros(unknowns.size))
    for each in rows:
        skyline.add_rows(family.knots, family.stored_control, unknowns.frames, each, equations)
    return equations


def _step(equations: Equations, damping: Floats) -> Floats | None:
    """The damped step, with a last 0 for all that is held."""
    first, starts, values, gradient = equations
    values, step = values.copy(), np.append(-gradient, 0.0)
    values[starts + np.arange(len(starts))] += damping
    return step if skyline.solve_in_place(first, starts, values, step[:-1]) else None
