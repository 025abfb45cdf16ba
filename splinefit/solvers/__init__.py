"""Greedy row-action methods and direct solves. They know matrices, not curves."""

from splinefit.solvers.banded.run import solve_banded
from splinefit.solvers.general.solve import solve
from splinefit.solvers.iteration import Solution
from splinefit.solvers.settings import SOLVER_NAMES, Solver, as_solver

__all__ = ["SOLVER_NAMES", "Solution", "Solver", "as_solver", "solve", "solve_banded"]
