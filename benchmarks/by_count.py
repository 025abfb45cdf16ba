"""A fit by count beside SciPy and geomdl: time, the cost of deviations and notes, and memory.

python benchmarks/by_count.py
"""

import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from curves import noisy_helix
from geomdl.fitting import approximate_curve
from scipy.interpolate import make_lsq_spline, splprep
from timing import median_times

import splinefit as sf

CASES = [(20_000, 500, None), (20_000, 500, "mfdbk"), (10**6, 2000, None), (10**6, 2000, "mmwrk")]


def chord_parameters(points: np.ndarray) -> np.ndarray:
    steps = np.diff(points, axis=0)
    along = np.append(0, np.cumsum(np.sqrt(np.einsum("ij,ij->i", steps, steps))))
    return along / along[-1]


def scipy_routes(points: np.ndarray, knots: np.ndarray) -> list[Callable[[], object]]:
    """SciPy's two quick least-squares routes. They are given the knots, which splinefit is not."""
    return [
        lambda: make_lsq_spline(chord_parameters(points), points, knots, method="norm-eq"),
        lambda: splprep(points.T, u=chord_parameters(points), task=-1, t=knots),
    ]


def peak_bytes(function: Callable[[], object]) -> int:
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(size: int, count: int, solver: str | None) -> None:
    points = noisy_helix(size)
    fit = partial(sf.fit, points, n_control=count, solver=solver)
    result = fit()
    assert result.converged, result.notes
    routes = scipy_routes(points, np.array(result.curve.knots))
    ours, with_deviations, with_notes, *theirs = median_times(
        fit, lambda: fit().max_deviation, lambda: fit().notes, *routes, seconds=5
    )
    memory, their_memory = peak_bytes(fit), peak_bytes(routes[int(np.argmin(theirs))])
    print(
        f"{size:>9} {count:>6} {solver or 'default':>8} {ours * 1e3:>8.2f} "
        f"{min(theirs) * 1e3:>9.2f} {min(theirs) / ours:>7.1f} "
        f"{(with_deviations - ours) * 1e3:>14.2f} {(with_notes - with_deviations) * 1e3:>9.2f} "
        f"{memory / 1e6:>8.1f} {their_memory / 1e6:>9.1f}"
    )


def main() -> None:
    print(
        "   points  count   solver       ms  SciPy ms  faster  deviations ms  notes ms  peak MB  "
        "SciPy MB"
    )
    for case in CASES:
        compare(*case)
    points = noisy_helix(1000)
    ours, theirs = median_times(
        lambda: sf.fit(points, n_control=50),
        lambda: approximate_curve(points.tolist(), 3, ctrlpts_size=50),
    )
    print(
        f"\n1000 x 50: {ours * 1e3:.2f} ms; geomdl's approximate_curve {theirs * 1e3:.0f} ms, "
        f"{theirs / ours:.0f} times as long"
    )


if __name__ == "__main__":
    main()
