"""A fit to a tolerance beside SciPy and OpenCASCADE: control points, the three rules, and time.

    python benchmarks/to_tolerance.py
    python benchmarks/to_tolerance.py --file track.csv 0.1 closed --file river.csv 10 open x2,y2

Counts are len(knots) - 4, so a closed curve's three repeated control points count. "dev" is the
largest deviation and "stray" the largest straying, as shares of what is allowed. "turn" is the
total turning as a multiple of SciPy's. The peers' deviations are to the closest point of the whole
curve; splinefit's are to its foot points, which must also be in order ("lag", in tolerances).
"""

import argparse
import importlib.util
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import curves
import faithfulness
import numpy as np
from peers import opencascade_to_tolerance, scipy_to_tolerance
from scipy.interpolate import BSpline
from scipy.stats import gmean
from timing import median_times

import splinefit as sf

DATA = Path(__file__).parents[1] / "data"
MOST_POINTS_FOR_OPENCASCADE = 4000  # Beyond this it takes minutes.


class Case(NamedTuple):
    name: str
    points: np.ndarray
    tolerance: float
    closed: bool


def generated_cases() -> list[Case]:
    rng = np.random.default_rng(0)
    loop = curves.wandering(rng, np.arange(1200) / 1200, 2, waves=12)
    return [
        Case("airfoil", sf.read_points(DATA / "airfoil.dat"), 1e-4, False),
        Case("granny knot", sf.read_points(DATA / "granny_knot.csv"), 0.05, True),
        Case("bracket", sf.read_points(DATA / "bracket.csv"), 0.01, True),
        Case("noisy scan", sf.read_points(DATA / "scan.csv"), 0.1, False),
        Case("gear", curves.gear(1400), 0.005, True),
        Case("circuit", 300 * loop, 0.1, True),
        Case("stop and go", curves.stop_and_go(rng, 3000, 3, noise=4e-4), 0.002, False),
        Case("river", curves.river(9000), 5.0, False),
    ]


def file_case(path: str, tolerance: str, closure: str = "open", columns: str = "") -> Case:
    points = sf.read_points(path, columns=columns.split(",") if columns else None)
    return Case(Path(path).name, points, float(tolerance), closure == "closed")


def timed_once(function: Callable[[], BSpline | None]) -> tuple[BSpline | None, float]:
    start = time.perf_counter()
    return function(), time.perf_counter() - start


def compare(case: Case) -> tuple[float, float]:
    """Print a row for each library. Returns our count and speed against the better peer's."""
    name, points, tolerance, closed = case
    fit = partial(sf.fit, points, tolerance=tolerance, closed=closed)
    search = partial(scipy_to_tolerance, points, tolerance, closed)
    result, reference = fit(), search()
    seconds, scipy_seconds = median_times(fit, search, seconds=1)
    entries = {"splinefit": (result.curve.to_scipy(), seconds), "SciPy": (reference, scipy_seconds)}
    if importlib.util.find_spec("OCP") and len(points) <= MOST_POINTS_FOR_OPENCASCADE:
        opencascade_to_tolerance(points[:10], tolerance, False)  # Its imports are not timed.
        entries["OpenCASCADE"] = timed_once(
            partial(opencascade_to_tolerance, points, tolerance, closed)
        )

    print(f"{name}: {len(points)} points, tolerance {tolerance:g}{', closed' * closed}")
    counts = {}
    for library, (spline, taken) in entries.items():
        if spline is None:
            print(f"  {library:<12} found no curve")
            continue
        counts[library], lag = len(spline.t) - 4, ""
        if library == "splinefit":
            distances = np.linalg.norm(spline(result.parameters) - points, axis=1)
            lag = f"  lag {faithfulness.lag(spline, result.parameters, closed) / tolerance:.2f}"
        else:
            distances = faithfulness.nearest_distances(spline, points)
        turn = faithfulness.turning(spline) / faithfulness.turning(reference or spline)
        print(
            f"  {library:<12}{counts[library]:>5}  dev {distances.max() / tolerance:.3f}  "
            f"stray {faithfulness.straying(spline, points, closed, tolerance):.2f}  "
            f"turn {turn:.2f} {taken * 1e3:>9.1f} ms {taken / seconds:>6.1f}x{lag}"
        )
    ours = counts.pop("splinefit")
    return ours / min(counts.values(), default=ours), scipy_seconds / seconds


def scaling() -> None:
    print("\nTen times the data takes:")
    for label, make, tolerance in (
        ("a longer river", curves.river, 5.0),
        ("a denser noisy helix", curves.noisy_helix, 0.6),
    ):
        fits = [partial(sf.fit, make(size), tolerance=tolerance) for size in (10**4, 10**5, 10**6)]
        small, middle, large = median_times(*fits)
        print(
            f"  {label}: {middle / small:.1f} times as long from 10^4 points, "
            f"{large / middle:.1f} from 10^5 (10^6 take {large:.1f} s)"
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--file", nargs="+", action="append", help="PATH TOLERANCE [open|closed] [COLUMN,NAMES]"
    )
    files = parser.parse_args().file
    cases = [file_case(*words) for words in files] if files else generated_cases()
    shares, speeds = zip(*map(compare, cases), strict=True)
    print(f"\nControl points against the better peer: {gmean(shares):.3f} (geometric mean)")
    print(
        f"Speed against SciPy's search: median {np.median(speeds):.1f} times, "
        f"geometric mean {gmean(speeds):.1f}, at least {min(speeds):.1f}"
    )
    if not files:
        scaling()


if __name__ == "__main__":
    main()
