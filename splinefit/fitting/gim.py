"""The geometric iterative method (Wu, Zuo and Wang, section 5.3).

The k-th curve is C⁽ᵏ⁾(u) = Σⱼ μⱼ(u)·pⱼ⁽ᵏ⁾ (5.1), where the μⱼ are the B-spline basis. Its control
points are the iterates, and each step adds an adjusting vector to them:

    pⱼ⁽ᵏ⁺¹⁾ = pⱼ⁽ᵏ⁾ + δⱼ⁽ᵏ⁾

With the collocation matrix Aᵢⱼ = μⱼ(uᵢ) and the points q, that is an iteration on three systems,

    A·p_x = q_x,    A·p_y = q_y,    A·p_z = q_z,

and δ is one step of a greedy Kaczmarz method in each. They are the columns of one right-hand side,
but each chooses its own rows and its own step. `solvers/paper.py` has that step in plain NumPy.

The paper's row form needs points that lie on a spline. Measured points do not, so by default the
same greedy rule picks columns, that is control points, and ends at the least-squares curve.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.request import Callback
from splinefit.fitting.tangents import tangent_projection
from splinefit.geometry import Curve
from splinefit.solvers import Solution, Solver, as_solver, solve, solve_banded
from splinefit.solvers.settings import SINGLE_ROW_METHODS
from splinefit.status import Status

Watcher = Callable[[Floats], object]

# A well-posed fit takes about a hundred adaptive steps, whatever its size.
_DEFAULT_SOLVER = Solver("adaptive", rtol=1e-11, max_iter=1000)
_ROUNDING_RESIDUAL = 1e-8


class GeometricIteration:
    """Solves a fit's least-squares problems with one solver, and keeps the record of them."""

    def __init__(self, solver: Solver | str | None) -> None:
        self.solver = _DEFAULT_SOLVER if solver is None else as_solver(solver)
        self._asked = self.solver
        self._may_factorise = solver is None
        self.factorised = False
        self.iterations = 0
        self.history = np.empty(0)
        self.status = Status.CONVERGED
        self.failure: Status | None = None  # The last, in any problem, that a user can mend.

    def relax(self, rtol: float, points: int) -> None:
        """From now on only roughly solve problems of about this size, which are checked anyway."""
        asked, is_single = self._asked, self._asked.name in SINGLE_ROW_METHODS
        steps = asked.max_iter or 5000 + 100 * points * is_single
        self.solver = replace(asked, rtol=max(asked.rtol, rtol), max_iter=steps)

    def run(self, problem: LeastSquares, callback: Callback | None = None) -> Curve:
        """Move the control points from the data's polyline to the solution."""
        with_tangents = tangent_projection(problem, self._responses)

        def curve_of(control: Floats) -> Curve:
            return problem.curve(with_tangents(control))

        watcher = None if callback is None else lambda control: callback(curve_of(control))
        if self.solver.form == "row" and self.solver.name != "direct":
            solution = self._by_rows(problem, watcher)
        else:
            solution = self._by_columns(*problem.normal_equations, problem.start, watcher)
        self.iterations += solution.iterations
        self.status = solution.status
        if self.status in (Status.DIVERGED, Status.ITERATION_LIMIT):
            self.failure = self.status
        self.history = np.empty(0) if solution.history is None else solution.history
        return curve_of(solution.x)

    def _by_rows(self, problem: LeastSquares, watcher: Watcher | None) -> Solution:
        """As in the paper: each step moves the curve towards the points that it misses most."""
        matrix, targets, free = problem.equations()
        if not free.size:
            return self._by_columns(*problem.normal_equations, problem.start, watcher)

        def with_pinned(moving: Floats) -> Floats:
            control = problem.start.copy()
            control[free] = moving
            return control

        solution = solve(
            matrix,
            targets,
            solver=self.solver,
            x0=problem.start[free],
            history=True,
            callback=None if watcher is None else lambda moving: watcher(with_pinned(moving)),
        )
        return replace(solution, x=with_pinned(solution.x))

    def _by_columns(
        self, band: Floats, pull: Floats, start: Floats, watcher: Watcher | None
    ) -> Solution:
        """Each step moves the control points that the data pull hardest."""
        solution = solve_banded(
            band, pull, solver=self.solver, x0=start, history=True, callback=watcher
        )
        if not self._may_factorise or solution.status in (Status.CONVERGED, Status.STOPPED):
            return solution
        self.factorised = True
        finish = solve_banded(
            band, pull, solver=as_solver("direct"), x0=solution.x, history=True, callback=watcher
        )
        # Heavy smoothing leaves a residual that is all rounding, yet above rtol.
        is_solved = finish.history is not None and finish.history.min() < _ROUNDING_RESIDUAL
        status = (
            Status.CONVERGED if is_solved and finish.status is Status.STALLED else finish.status
        )
        steps = solution.iterations + finish.iterations
        return replace(solution, x=finish.x, status=status, iterations=steps)

    def _responses(self, band: Floats, forces: Floats) -> Floats:
        return self._by_columns(band, forces, np.zeros_like(forces), None).x
