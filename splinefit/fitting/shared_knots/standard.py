"""What a family with fewer knots must meet: the rules, and in a loft its turning and mean error."""

import numpy as np

from splinefit.arrays import Mask
from splinefit.fitting.free_knots.rules import TWISTS
from splinefit.fitting.shared_knots.family import Family

_TURNING_BUDGET, _SPARE_TURNING = 1.03, 0.02  # Times the plain curve's turning, plus radians.
# A loft's sections may gain this much over the noise: between them, their errors add to another.
_SPARE_RMS = 0.2


class Standard:
    """Set by a family that has knots to spare."""

    def __init__(self, plain: Family) -> None:
        self._turning = _TURNING_BUDGET * plain.inspection[1].sum(axis=1) + _SPARE_TURNING
        self._mean_square = np.inf
        self.learn_from(plain)

    def learn_from(self, family: Family) -> None:
        self._mean_square = min(self._mean_square, family.mean_square + _SPARE_RMS**2)

    def is_met(self, trial: Family) -> bool:
        if trial.errors.max() > 1 or (trial.slides and trial.mean_square > self._mean_square):
            return False
        is_winding = trial.slides and np.any(trial.inspection[1].sum(axis=1) > self._turning)
        return not (is_winding or trial.failing.any())

    def spoilt(self, family: Family, trial: Family) -> Mask:
        """By member and span: where a trial has a new twist, or most of a new excess of turning."""
        if not trial.slides:
            return np.zeros((len(trial.members), len(trial.breaks)), dtype=bool)
        (faults, turning), (old_faults, old_turning) = trial.inspection, family.inspection
        spoilt = (faults & TWISTS > 0) & ~(old_faults & TWISTS).any(axis=1, keepdims=True)
        allowed = np.maximum(self._turning, old_turning.sum(axis=1))
        for member in np.flatnonzero(turning.sum(axis=1) > allowed):
            summed = np.append(0, np.cumsum(old_turning[member]))
            gains = turning[member] - np.diff(np.interp(trial.edges, family.edges, summed))
            spoilt[member, np.argmax(2 * gains + np.roll(gains, 1) + np.roll(gains, -1))] = True
        return spoilt
