"""`solve`: any linear system, by any of the solvers."""

from numpy.typing import ArrayLike

from splinefit.errors import InputError
from splinefit.solvers.general.direct import DirectRun
from splinefit.solvers.general.lines import Matrix
from splinefit.solvers.general.run import GreedyRun
from splinefit.solvers.general.system import checked_system
from splinefit.solvers.iteration import Callback, Solution, run_to_end
from splinefit.solvers.settings import Solver, as_solver


def solve(
    A: Matrix,
    b: ArrayLike,
    *,
    solver: Solver | str = "mfdbk",
    x0: ArrayLike | None = None,
    reference: ArrayLike | None = None,
    history: bool = False,
    callback: Callback | None = None,
) -> Solution:
    """Solve A x = b by a greedy row-action method.

    The row form, the default, needs a consistent system. It ends at the solution nearest `x0`,
    which from zero is the one of minimum norm, and stops when ‖b − Ax‖ ≤ rtol·‖b‖. The column
    form ends at a least-squares solution, which for a rank-deficient A need not be the shortest.
    "direct" gives the least-squares solution nearest `x0`.

    Args:
        A: An (m, n) array or SciPy sparse matrix, real or complex, of any rank.
        b: Shape (m,), or (m, k) for k right-hand sides, each taking steps of its own.
        solver: A `Solver` or its name.
        x0: The first iterate. Zero by default.
        reference: A known solution. The run then stops when ‖x − reference‖ ≤ rtol·‖reference‖.
        history: Whether to record the measure that `rtol` is tested against.
        callback: Called with x after every step. A true result stops the run.

    Returns:
        A `Solution`. A miss is no error: check `converged` or `status`.

    >>> solution = solve([[2, 1], [1, 3]], [3, 4])
    >>> solution.converged, solution.x.round(9)
    (True, array([1., 1.]))
    """
    solver = as_solver(solver)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function that takes x, not {callback!r}.")
    system = checked_system(A, b, x0, reference)
    run = DirectRun(system) if solver.name == "direct" else GreedyRun(system, solver)
    return run_to_end(run, solver, history, callback)
