"""An iterative method under way on a general system, its right-hand sides sharing the cores."""

from functools import partial

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import in_parallel
from splinefit.solvers.general.consistency import residual_floor
from splinefit.solvers.general.lines import Matrix, lines_of
from splinefit.solvers.general.steps import BEST_ERROR, Method, SideState, advance
from splinefit.solvers.general.system import System, reciprocal, squared_rows, unit_columns
from splinefit.solvers.iteration import ROUNDING, Numbers
from splinefit.solvers.rule import NEGLIGIBLE, rule_of
from splinefit.solvers.settings import SINGLE_ROW_METHODS, Solver
from splinefit.status import Status

_WORTH_A_THREAD = 500_000  # Residual entries to update.
_NEAR_FLOOR = 100.0**2  # The row form wanders within about this factor of the least residual.


class GreedyRun:
    """A `Run` of any iterative method, in either form."""

    interval = 128

    def __init__(self, system: System, solver: Solver) -> None:
        self.system, self.goal = system, solver.rtol * solver.rtol
        self.row_form = solver.form != "column"
        if self.row_form:
            self.picked, scales = system.matrix, np.empty(0)
        else:
            scaled, scales = unit_columns(system.matrix)
            self.picked = scaled.conj().T
        self.method = _method(self.picked, scales, solver)
        self.size = min(system.matrix.shape)
        self.patience = self.interval + self.size * self.method.single_row

        self.x, self.best = system.x0.copy(), system.x0.copy()
        self.residuals = self._residuals(self.x)
        self.steps, self.changes = np.zeros_like(self.x), np.zeros_like(self.residuals)
        self.memory = np.tile([0.0, np.inf], (len(self.x), 1))
        self.yardsticks = self._in_form(system.b), self.residuals.copy()  # The second if b is 0.
        if system.reference is None:
            self.weights = system.weights(*self.yardsticks)
            references = np.empty_like(self.x[:, :0])
        else:
            self.weights = system.weights(system.reference, self.x)
            references = system.reference
        vectors = self.x, self.steps, self.best, references, self.residuals, self.changes
        parts = *vectors, self.memory, self.weights
        self.states = [SideState(*side) for side in zip(*parts, strict=True)]

    @property
    def best_error(self) -> float:
        return self.memory[:, BEST_ERROR].sum()

    def advance(self, errors: Floats, goal: float, ceiling: float) -> int:
        # The sum cannot be within the goal until every share is. So each side runs on its own
        # until its share is, and then all catch up with the last: none overshoots.
        shares = np.empty((len(self.states), len(errors)))
        taken = [0] * len(self.states)

        def run_side(side: int, until: int, goal: float) -> None:
            rest = shares[side, taken[side] : until]
            taken[side] += advance(self.method, self.states[side], rest, goal)

        def run_sides(until: int, goal: float) -> None:
            behind = [side for side, steps in enumerate(taken) if steps < until]
            if (until - min(taken)) * self.residuals.shape[1] >= _WORTH_A_THREAD:
                in_parallel(partial(run_side, until=until, goal=goal), behind)
            else:
                for side in behind:
                    run_side(side, until, goal)

        run_sides(len(errors), goal)
        steps = max(taken)
        run_sides(steps, -1.0)
        with np.errstate(over="ignore"):
            errors[:steps] = shares[:, :steps].sum(axis=0)
        blown = np.flatnonzero(~(errors[:steps] < ceiling))
        return int(blown[0]) + 1 if len(blown) else steps

    def refresh(self) -> float:
        self.residuals[:] = self._residuals(self.x)
        for fading in (self.steps, self.changes):
            fading[np.abs(fading) < NEGLIGIBLE] = 0
        shares = self._shares(self.x, self.residuals)
        # The kernel judged the best iterates by drifting residuals, so measure them again.
        best_shares = self._shares(self.best)
        self.best[shares < best_shares] = self.x[shares < best_shares]
        self.memory[:, BEST_ERROR] = np.minimum(shares, best_shares)
        return float(shares.sum())

    def iterate(self, *, best: bool = False) -> Numbers:
        return self.system.restore(self.best if best else self.x)

    def obstacle(self, iterations: int, *, diverged: bool) -> Status | None:
        matrix, b = self.system.matrix, self.system.b
        x = self.best if diverged or self.system.reference is None else self.x
        weights = self.system.weights(*self.yardsticks)
        residual = weights @ squared_rows(self._residuals(x))
        # What was summed to give each entry of the residual sets the size of its rounding.
        terms = np.abs(b).T + abs(matrix) @ np.abs(x).T
        if not self.row_form:
            terms = abs(self.picked) @ terms
        if residual <= ROUNDING**2 * (weights @ squared_rows(terms.T)):
            return Status.STALLED
        if not self.row_form:
            return None

        # The effort grows with the run, so that it stays a fraction of the whole.
        effort = 200 + iterations // 20
        floors = [
            residual_floor(matrix, self.method.weights, *side, effort)
            for side in zip(b, x, strict=True)
        ]
        floor = weights @ np.square(floors)
        out_of_reach = floor > self.goal and self.system.reference is None and not diverged
        return Status.INCONSISTENT if out_of_reach or residual < _NEAR_FLOOR * floor else None

    def _residuals(self, x: Numbers) -> Numbers:
        return self._in_form(self.system.b - np.array([self.system.matrix @ side for side in x]))

    def _in_form(self, residuals: Numbers) -> Numbers:
        """Return r in the row form, and the scaled Aᴴr in the column form."""
        return residuals if self.row_form else np.array([self.picked @ r for r in residuals])

    def _shares(self, x: Numbers, residuals: Numbers | None = None) -> Floats:
        """Return each side's share of the error."""
        if self.system.reference is not None:
            return self.weights * squared_rows(x - self.system.reference)
        return self.weights * squared_rows(self._residuals(x) if residuals is None else residuals)


def _method(picked: Matrix, column_scales: Floats, solver: Solver) -> Method:
    """Prepare to pick rows of `picked`."""
    single_row = solver.name in SINGLE_ROW_METHODS
    by_gram = _gram_pays(picked, single_row)
    conjugate = picked.conj()
    lengths = squared_rows(picked)
    return Method(
        rule=rule_of(solver),
        single_row=single_row,
        rows=lines_of(conjugate),
        width=picked.shape[1],
        columns=lines_of(conjugate @ picked.T if by_gram else picked.T),
        by_gram=by_gram,
        weights=reciprocal(lengths),
        trace=float(lengths.sum()),
        column_scales=column_scales,
    )


def _gram_pays(picked: Matrix, single_row: bool) -> bool:
    """Whether to form K, so that a step reads only its chosen rows and not the whole matrix."""
    count, width = picked.shape
    if count > width:
        return False
    if isinstance(picked, np.ndarray):  # Forming it costs about count / 20 steps without it.
        return single_row or count <= 1000
    crowding = np.bincount(picked.tocsr().indices).astype(float)  # A crowded column fills K in.
    return bool(crowding @ crowding <= 8 * picked.nnz)
