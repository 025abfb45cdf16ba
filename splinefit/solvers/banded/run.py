"""The column form, or a direct solve, on banded normal equations: the hot path of every fit."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.solvers.banded import block, direct, single
from splinefit.solvers.banded.system import padded_rows, recompute, scale_system, unscale
from splinefit.solvers.iteration import ROUNDING, Callback, Solution, run_to_end
from splinefit.solvers.rule import RESIDUAL, X, rule_of
from splinefit.solvers.settings import SINGLE_ROW_METHODS, Solver, as_solver
from splinefit.status import Status


def solve_banded(
    band: Floats,
    rhs: Floats,
    *,
    solver: Solver | str,
    x0: Floats,
    history: bool = False,
    callback: Callback | None = None,
) -> Solution:
    """Solve G x = rhs for a positive semidefinite, cyclically banded G. Nothing is checked.

    G = diag(band[0]) + U + Uᵀ, where U[j, (j + k) % n] += band[k, j] for k from 1 to at most 5.
    `rhs` and `x0` have shape (n, d). All three are C-ordered, writable float64, and are left
    unchanged. Unknowns with a zero diagonal stay at `x0`. `callback` sees x after every step.
    """
    solver = as_solver(solver)
    if solver.name == "direct":
        run: _BlockRun = _DirectRun(band, rhs, x0, solver)
    elif solver.name in SINGLE_ROW_METHODS:
        run = _SingleRun(band, rhs, x0, solver)
    else:
        run = _BlockRun(band, rhs, x0, solver)
    return run_to_end(run, solver, history, callback)


class _BlockRun:
    """FDBK, mFDBK or the adaptive method, on G scaled to a unit diagonal."""

    interval = patience = 256

    def __init__(self, band: Floats, rhs: Floats, x0: Floats, solver: Solver) -> None:
        self.size, dimension = rhs.shape
        self.x0, self.rule = x0, rule_of(solver)
        self.scales = np.empty(self.size)
        reach = max(len(band) - 1, 3)
        rows = padded_rows(2 + 5 * dimension + 2 * reach, self.size)  # One allocation for all.
        self.scratch, self.rhs = rows[:2], rows[2 : 2 + dimension]
        self.state = rows[2 + dimension : 2 + 5 * dimension].reshape(4, dimension, -1)
        self.couplings = rows[2 + 5 * dimension :]
        self.sums = np.zeros((dimension, 3))
        self.unit, self.trace, self.rhs_squared = scale_system(
            band, rhs, x0, self.scales, self.couplings, self.rhs, self.state
        )
        self.best, self.best_error = self.state[X], np.inf

    def advance(self, errors: Floats, goal: float, ceiling: float) -> int:
        return block.advance(
            self.couplings, self.size, self.trace, self.state, self.sums, self.scratch,
            self.rule, 1 / self.rhs_squared, errors, goal, ceiling,
        )  # fmt: skip

    def refresh(self) -> float:
        squared = recompute(
            self.couplings, self.size, self.rhs, self.state, self.sums, self.scratch
        )
        if self.rhs_squared == 0:
            self.rhs_squared = squared or 1.0
        error = squared / self.rhs_squared
        if error < self.best_error:
            self.best, self.best_error = self.state[X].copy(), error
        return error

    def iterate(self, *, best: bool = False) -> Floats:
        x = self.x0.copy()
        unscale(self.best if best else self.state[X], self.scales, self.unit, x)
        return x

    def obstacle(self, iterations: int, *, diverged: bool) -> Status | None:
        noise = ROUNDING**2 * (1 + np.sum(self.best**2) / self.rhs_squared)
        return Status.STALLED if self.best_error <= noise else None


class _SingleRun(_BlockRun):
    """MWRK or mMWRK."""

    def __init__(self, band: Floats, rhs: Floats, x0: Floats, solver: Solver) -> None:
        super().__init__(band, rhs, x0, solver)
        self.interval = 2 * self.size + 16
        self.patience = 2 * self.interval + 256

    def advance(self, errors: Floats, goal: float, ceiling: float) -> int:
        return single.advance(
            self.couplings, self.size, self.state, self.rule, 1 / self.rhs_squared,
            errors, goal, ceiling,
        )  # fmt: skip


class _DirectRun(_BlockRun):
    """Each step solves for the remaining error with a factorisation."""

    interval, patience = 1, 2

    def __init__(self, band: Floats, rhs: Floats, x0: Floats, solver: Solver) -> None:
        super().__init__(band, rhs, x0, solver)
        self.places, self.factor = direct.factorize(self.couplings, self.size)

    def advance(self, errors: Floats, goal: float, ceiling: float) -> int:
        direct.correct(self.factor, self.places, self.state[RESIDUAL], self.state[X])
        errors[0] = 0.0  # Until `refresh` measures it.
        return 1

    def obstacle(self, iterations: int, *, diverged: bool) -> Status | None:
        return Status.STALLED
