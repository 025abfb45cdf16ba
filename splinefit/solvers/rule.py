"""The greedy rule and the step, common to both forms. `paper.py` has them plain.

Both forms do the same to a residual r and a positive semidefinite K, which is AAᴴ in the row
form and AᴴA in the column form. With η equal to r on the chosen entries and 0 elsewhere:

    step ← gain · η + momentum · step,    r ← r − K · step

The column form adds the step to x, and the row form adds Aᴴ · step.
"""

from typing import NamedTuple

import numpy as np

from splinefit.compiled import inline_kernel
from splinefit.solvers.settings import Solver

# The rows of a run's state, for each right-hand side. CHANGE is K · step.
X, STEP, RESIDUAL, CHANGE = range(4)
NEGLIGIBLE = 1e-100  # Beside data scaled to 1. Flushing it keeps slow subnormal numbers away.


class Rule(NamedTuple):
    """A `Solver`'s settings, as a kernel takes them."""

    adaptive: bool  # Whether each step finds its own gain and momentum, in place of α and β.
    alpha: float
    beta: float
    theta: float


def rule_of(solver: Solver) -> Rule:
    alpha, beta, theta = solver.alpha or 0.0, solver.beta or 0.0, solver.theta or 0.0
    return Rule(solver.name == "adaptive", alpha, beta, theta)


@inline_kernel
def as_bits(loss: float) -> int:
    """Non-negative floats order as their bits do, and only a maximum of integers vectorises."""
    return np.float64(loss).view(np.int64)  # type: ignore[return-value]


@inline_kernel
def from_bits(bits: int) -> float:
    return np.int64(bits).view(np.float64)


@inline_kernel
def greedy_threshold(rule: Rule, largest: float, mean: float) -> float:
    """The least loss ψ that is chosen (2.1), capped so that rounding cannot exclude the largest."""
    threshold, cap = rule.theta * largest + (1 - rule.theta) * mean, largest * (1 - 1e-15)
    return threshold if threshold < cap else cap


@inline_kernel
def step_sizes(
    rule: Rule, pull: float, curvature: float, noise: float, overlap: float, energy: float
) -> tuple[float, float, float]:
    """Return the gain, the momentum, and the `energy` for the next step.

    `pull` is ‖η‖² and `curvature` is ηᴴKη, which means nothing below `noise`. For the last step p,
    `overlap` is pᴴKη and `energy` is pᴴKp. The adaptive step is the best in the span of η and p.
    """
    if not curvature > noise + NEGLIGIBLE * NEGLIGIBLE:
        return 0.0, rule.beta, 0.0
    if not rule.adaptive:
        return rule.alpha * pull / curvature, rule.beta, 0.0  # (3.1) and (3.2)
    along = overlap / energy if energy > 0 else 0.0
    across = curvature - (along * np.conj(overlap)).real
    if across < 1e-12 * curvature:  # η and p are parallel.
        along, across = 0.0, curvature
    gain = pull / across
    return gain, -gain * along, gain * pull
