"""The `direct` solver on a general system: the least-squares solution nearest x0."""

from collections.abc import Callable

import numpy as np

from splinefit.arrays import Floats
from splinefit.solvers.general.lines import Matrix
from splinefit.solvers.general.system import System, squared_rows, unit_columns
from splinefit.solvers.iteration import Numbers
from splinefit.status import Status

_DENSE_ENTRIES = 4_000_000  # A sparse matrix up to this size is worth an SVD.
_SHIFT = 1e-11


class DirectRun:
    """A `Run` whose every step solves for the remaining error. It stops as the column form does."""

    interval, patience = 1, 2

    def __init__(self, system: System) -> None:
        self.system, self.size = system, min(system.matrix.shape)
        self.correction = _least_squares(system.matrix)
        self.adjoint = unit_columns(system.matrix)[0].conj().T
        self.x = self.best = system.x0
        self.best_error = np.inf
        if system.reference is None:
            self.weights = system.weights(self._misfit(0 * self.x), self._misfit(self.x))
        else:
            self.weights = system.weights(system.reference, self.x)

    def advance(self, errors: Floats, goal: float, ceiling: float) -> int:
        self.x = self.x + self.correction(self.system.b.T - self.system.matrix @ self.x.T).T
        errors[0] = 0.0  # Until `refresh` measures it.
        return 1

    def refresh(self) -> float:
        error = float(self.weights @ squared_rows(self._misfit(self.x)))
        if error < self.best_error:
            self.best, self.best_error = self.x, error
        return error

    def iterate(self, *, best: bool = False) -> Numbers:
        return self.system.restore(self.best if best else self.x)

    def obstacle(self, iterations: int, *, diverged: bool) -> Status | None:
        return Status.STALLED

    def _misfit(self, x: Numbers) -> Numbers:
        if self.system.reference is not None:
            return x - self.system.reference
        return (self.adjoint @ (self.system.b.T - self.system.matrix @ x.T)).T


def _least_squares(matrix: Matrix) -> Callable[[Numbers], Numbers]:
    """Return a function from residuals, as columns, to the shortest corrections."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    m, n = matrix.shape
    if not sparse.issparse(matrix) or m * n <= _DENSE_ENTRIES:
        dense = matrix.toarray() if sparse.issparse(matrix) else matrix
        return lambda residuals: np.linalg.lstsq(dense, residuals)[0]

    # The smaller Gram matrix, shifted so that it factorises at any rank. Later steps undo the bias.
    adjoint = matrix.conj().T
    gram = adjoint @ matrix if m >= n else matrix @ adjoint
    shift = _SHIFT * (abs(gram.diagonal()).max() or 1.0)
    factor = splu((gram + shift * sparse.eye_array(min(m, n))).tocsc())
    if m >= n:
        return lambda residuals: factor.solve(adjoint @ residuals)
    # Passing through AAᴴ first drops the part of b that no x can reach, which the shift magnifies.
    return lambda residuals: adjoint @ factor.solve(factor.solve(matrix @ (adjoint @ residuals)))
