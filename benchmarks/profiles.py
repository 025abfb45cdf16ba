"""Lines and arcs: how often a scan gives back its drawing, with how few arcs, and how fast.

    python benchmarks/profiles.py
    python benchmarks/profiles.py --drawing part.dxf 0.002 --file track.csv 0.1 closed

Each loop of a drawing is scanned from anywhere, with noise of a fifth of the tolerance and eight
points on its shortest side. It is recovered if the profile has the same lines and arcs in the same
order, with radii within 2% or two tolerances. "Ideal" counts the scans in which least squares, told
the sides and the tangent joints, finds such radii. Files of points are fitted with and without
splines.
"""

import argparse
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import curves
import cut_parts
import drawings
import numpy as np
from drawings import Drawing
from scipy.stats import gmean
from timing import median_times
from to_tolerance import Case, file_case, generated_cases

import splinefit as sf

NOISE = 0.2  # In tolerances.


def time_ratio(ours: Callable[[], object], peer: Callable[[], object]) -> float:
    return float(np.divide(*median_times(ours, peer, seconds=0)))


def recovery(name: str, loops: list[Drawing], scans: int) -> None:
    """Print a row for these loops, whose unit is the tolerance."""
    rng, rows = np.random.default_rng(0), []
    for loop in loops:
        for turn in range(scans):
            points = drawings.scan(loop, NOISE, rng)
            options = {"tolerance": 1.0, "closed": True}
            profile = sf.fit_profile(points, **options).profile
            fits = partial(sf.fit_profile, points, **options), partial(sf.fit, points, **options)
            rows.append(
                (
                    len(drawings.radii(loop)) == 1,
                    drawings.matches(profile, loop, check_radii=False),
                    drawings.matches(profile, loop),
                    drawings.shows_radii(loop, points),
                    drawings.distance(profile, loop),
                    np.nan if turn else time_ratio(*fits),
                )
            )
    is_circle, same_kinds, recovered, shown, distances, ratios = map(
        np.array, zip(*rows, strict=True)
    )
    print(
        f"{name:22}{recovered[is_circle].sum():5}/{is_circle.sum():<5}"
        f"{recovered[~is_circle].sum():5}/{(~is_circle).sum():<5}{same_kinds[~is_circle].sum():9}"
        f"{shown[~is_circle].sum():7}{distances.max():11.2f}"
        f"{np.nanmedian(ratios):9.1f}{np.nanmax(ratios):7.1f}"
    )


def economy(case: Case) -> int:
    """Print a row, and return the number of segments without splines."""
    options = {"tolerance": case.tolerance, "closed": case.closed}
    peer, cells = partial(sf.fit, case.points, **options), []
    for splines in (True, False):
        fit = partial(sf.fit_profile, case.points, splines=splines, **options)
        result = fit()
        counts = "/".join(map(str, result.profile._counts.values()))
        cells.append(
            f"{counts:>13}{len(result.profile.corners):8}"
            f"{result.max_deviation / case.tolerance:7.2f}{time_ratio(fit, peer):6.1f}"
            + ("  " if result.converged else " !")
        )
    print(f"{case.name[:21]:22}{len(case.points):7}{''.join(cells)}")
    return len(result.profile.segments)


def growth(name: str, make: Callable[[int], np.ndarray], count: int, **options: object) -> None:
    fits = [partial(sf.fit_profile, make(size), **options) for size in (10 * count, count)]
    ratio, peaks = time_ratio(*fits), []
    for fit in fits:
        tracemalloc.start()
        fit()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(f"{name:28}{count:8}{ratio:8.1f}{peaks[0] / peaks[1]:8.1f}")


def scaling() -> None:
    rng = np.random.default_rng(0)
    plate = drawings.plate(rng)

    def denser(count: int) -> np.ndarray:
        along = np.arange(count) * drawings.lengths(plate).sum() / count
        return drawings.trace(plate, along) + rng.normal(0, NOISE, (count, 2))

    def longer(count: int) -> np.ndarray:
        return drawings.scan(drawings.comb(rng, count // 130), NOISE, rng)

    print(f"\n{'Ten times the data':28}{'from':>8}{'time':>8}{'memory':>8}")
    growth("a denser scan of a plate", denser, 5000, tolerance=1.0, closed=True)
    growth("a longer comb", longer, 2000, tolerance=1.0, closed=True)
    growth("a longer river, in arcs", curves.river, 900, tolerance=5.0, splines=False)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--drawing", nargs=2, action="append", metavar=("DXF", "TOLERANCE"))
    parser.add_argument(
        "--file", nargs="+", action="append", help="PATH TOLERANCE [open|closed] [COLUMN,NAMES]"
    )
    parser.add_argument("--scans", type=int, default=3, help="of each loop (default: 3)")
    given = parser.parse_args()
    is_default = not (given.drawing or given.file)

    rng = np.random.default_rng(0)
    kinds = (*drawings.KINDS, *cut_parts.KINDS) if is_default else ()
    sets = {kind.__name__: [kind(rng) for _ in range(10)] for kind in kinds}
    for path, tolerance in given.drawing or []:
        sets[Path(path).name] = drawings.loops_of(path, float(tolerance))
    if sets:
        print(
            f"{'Recovered':22}  circles     others   by kinds  ideal  distance/T  time/fit's, worst"
        )
    for name, loops in sets.items():
        recovery(name, loops, given.scans)

    flat = [case for case in generated_cases() if case.points.shape[1] == 2 and is_default]
    if cases := flat + [file_case(*words) for words in given.file or []]:
        columns = f"{'line/arc/spl.':>13}{'corners':>8}{'dev/T':>7}{'time':>6}  "
        print(f"\n{'':29}{'With splines':^36}{'Without':^36}\n{'':22}{'points':>7}{columns * 2}")
        print(f"Segments without splines: {gmean(list(map(economy, cases))):.1f} (geometric mean)")
    if is_default:
        scaling()


if __name__ == "__main__":
    main()
