"""The row form through `splinefit.solve`, beside a plain NumPy and SciPy version.

Both fit the paper's helix, 20000 points by 500 control points, until they are within 1e-6 of the
least-squares solution.

    python benchmarks/row_form.py
"""

from functools import partial

import numpy as np
from paper.problems import Problem, curve_fit, helix
from timing import median_times

import splinefit as sf

RTOL = 1e-6


def plain_solve(problem: Problem, solver: sf.Solver) -> tuple[np.ndarray, int]:
    """Return x and the steps taken. Each coordinate is contiguous, and nothing is done twice."""
    matrix, transpose = problem.matrix, problem.matrix.T
    b, solution = problem.b.T.copy(), problem.solution.T.copy()
    row_norms = matrix.power(2).sum(axis=1)
    weights, total = 1 / row_norms, row_norms.sum()
    x, step = np.zeros_like(solution), np.zeros_like(solution)
    goal, steps = solver.rtol * np.linalg.norm(solution), 0
    while np.linalg.norm(x - solution) > goal:
        step *= solver.beta
        for axis in range(len(x)):
            residual = b[axis] - matrix @ x[axis]
            loss = residual * residual * weights
            if solver.theta == 1:
                row = loss.argmax()
                entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
                gain = solver.alpha * residual[row] * weights[row]
                step[axis, matrix.indices[entries]] += gain * matrix.data[entries]
            else:
                mean = residual @ residual / total
                eta = residual * (loss >= solver.theta * loss.max() + (1 - solver.theta) * mean)
                direction = transpose @ eta
                step[axis] += solver.alpha * (eta @ eta) / (direction @ direction) * direction
        x += step
        steps += 1
    return x.T, steps


def main() -> None:
    problem, _ = curve_fit(helix(20_000), 500)
    print(f"{'method':8}{'steps':>8}{'plain':>8}{'ms':>10}{'plain':>10}{'ratio':>8}")
    for name in ("mwrk", "mmwrk", "fdbk", "mfdbk"):
        solver = sf.Solver(name, rtol=RTOL)
        ours = partial(
            sf.solve, problem.matrix, problem.b, solver=solver, reference=problem.solution
        )
        plain = partial(plain_solve, problem, solver)
        our_time, plain_time = median_times(ours, plain)
        print(
            f"{name:8}{ours().iterations:8}{plain()[1]:8}"
            f"{our_time * 1e3:10.1f}{plain_time * 1e3:10.1f}{plain_time / our_time:8.1f}"
        )


if __name__ == "__main__":
    main()
