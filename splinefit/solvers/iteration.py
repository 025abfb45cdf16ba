"""The loop that every solver shares: when to stop, why, and with which iterate.

An "error" here is the square of the relative measure that `rtol` is tested against.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from splinefit.arrays import Floats
from splinefit.solvers.settings import SINGLE_ROW_METHODS, Solver
from splinefit.status import Status

Numbers = NDArray[Any]  # float64 or complex128
Callback = Callable[[Numbers], object]

ROUNDING = 50 * float(np.finfo(float).eps)  # A residual this small beside its terms is noise.
_BLOW_UP = 1e20  # Residuals may rise on the way down, but not ten billion times.
_PROGRESS = 0.9**2  # A tenth off the best measure.
_FAR_WORSE = 10.0**2


@dataclass(frozen=True, eq=False)
class Solution:
    """The result of a solve.

    Attributes:
        x: The solution; after a miss, the best iterate.
        iterations: The steps taken. One step serves every right-hand side.
        status: Why the run ended.
        history: If asked for, the measure that `rtol` is tested against, from iterate 0 on.
    """

    x: Numbers
    iterations: int
    status: Status
    history: Floats | None = field(default=None, repr=False)

    @property
    def converged(self) -> bool:
        """Whether `rtol` was met."""
        return self.status is Status.CONVERGED


class Run(Protocol):
    """One method under way on one system."""

    size: int  # The most unknowns that the system can determine.
    interval: int  # Steps between fresh residuals.
    patience: int  # Steps without progress before the cause is looked for.

    @property
    def best_error(self) -> float:
        """The error of the best iterate."""

    def advance(self, errors: Floats, goal: float, ceiling: float) -> int:
        """Fill `errors` step by step until one leaves (goal, ceiling). Return the steps taken."""

    def refresh(self) -> float:
        """Recompute the residual, which drifts when kept by recurrence. Return the error."""

    def iterate(self, *, best: bool = False) -> Numbers:
        """Return a new array with the latest iterate, or the best."""

    def obstacle(self, iterations: int, *, diverged: bool) -> Status | None:
        """Return what provably keeps the run from converging, if anything."""


def run_to_end(run: Run, solver: Solver, history: bool, callback: Callback | None) -> Solution:
    """Step until the error is within `solver.rtol`, or there is a reason to give up."""
    limit = solver.max_iter or 100_000 + 500 * run.size * (solver.name in SINGLE_ROW_METHODS)
    goal = solver.rtol * solver.rtol
    error = milestone = run.refresh()
    ceiling = _BLOW_UP * max(error, 1.0)
    record = [np.array([error])]
    iterations = refreshed_at = progressed_at = 0
    status = Status.CONVERGED if error <= goal else None

    while status is None:
        due = min(refreshed_at + run.interval, limit)
        errors = np.empty(due - iterations if callback is None else 1)
        steps = run.advance(errors, goal, ceiling)
        iterations += steps
        error = errors[steps - 1]
        if not error < ceiling:
            errors[steps - 1] = error = ceiling
        elif iterations == due or error <= goal:
            errors[steps - 1] = error = run.refresh()
            refreshed_at = iterations
        if history:
            record.append(errors[:steps])
        if error == ceiling:
            status = run.obstacle(iterations, diverged=True) or Status.DIVERGED
            break

        stop_asked = callback is not None and callback(run.iterate())
        if error <= goal:
            status = Status.CONVERGED
        elif stop_asked:
            status = Status.STOPPED
        elif iterations == refreshed_at:
            if run.best_error < _PROGRESS * milestone:
                milestone, progressed_at = run.best_error, iterations
            elif iterations - progressed_at >= max(run.patience, iterations // 3):
                # Slow is not stuck: without proof of an obstacle, the run goes on.
                status, progressed_at = run.obstacle(iterations, diverged=False), iterations
            if status is None and iterations == limit:
                status = Status.ITERATION_LIMIT

    # These methods shrink the distance to the solution while the residual wavers, so a run that
    # was merely cut short is best at its last iterate, unless that is plainly worse.
    keep_last = status in (Status.CONVERGED, Status.STOPPED) or (
        status is Status.ITERATION_LIMIT and error <= _FAR_WORSE * run.best_error
    )
    measures = np.sqrt(np.concatenate(record)) if history else None
    return Solution(run.iterate(best=not keep_last), iterations, status, measures)
