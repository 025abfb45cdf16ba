"""Whole runs of the commands: first runs, start-up with cached kernels, and very large files.

python benchmarks/command_line.py                 (Linux or macOS)
python benchmarks/command_line.py --first-runs    (every command, each with an empty cache)
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from curves import noisy_helix
from timing import median_times

DATA = Path(__file__).parents[1] / "data"
SMALL = DATA / "airfoil.dat"
FIRST_RUNS = {
    "fit -n": ["fit", SMALL, "-n", 20],
    "fit -t": ["fit", SMALL, "-t", 1e-4],
    "fit --fair": ["fit", SMALL, "-t", 1e-4, "--fair"],
    "profile": ["profile", DATA / "bracket.csv", "--closed", "-t", 0.01],
    "profile --section": ["profile", DATA / "flange.stl", "--section", "z=3"],
    "loft": ["loft", DATA / "blade.csv", "--closed", "--corners", "auto", "-t", 0.02],
    "compile": ["compile"],
}


def run(folder: str, *arguments: object) -> tuple[float, float]:
    """Python's time in seconds and its peak memory in GB, with a cache of this run's own."""
    environment = os.environ | {"NUMBA_CACHE_DIR": folder}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)], env=environment, **quiet
    ) as child:
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - start, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def first_runs() -> None:
    for label, arguments in FIRST_RUNS.items():
        with tempfile.TemporaryDirectory() as folder:
            first, second = (run(folder, "-m", "splinefit", *arguments)[0] for _ in range(2))
        print(f"{label:<18} {first:5.1f} s at first, then {second:.1f} s")


def later_runs() -> None:
    with tempfile.TemporaryDirectory() as folder:
        fit = partial(run, folder, "-m", "splinefit", "fit", "-o", Path(folder, "curve.json"))
        by_count, to_tolerance = partial(fit, SMALL, "-n", 20), partial(fit, SMALL, "-t", 1e-4)
        first, more = by_count()[0], to_tolerance()[0]
        print(f"First runs: {first:.1f} s by count, then {more:.1f} s to a tolerance")

        peer = partial(run, folder, "-c", "import scipy.interpolate")
        *ours, theirs = median_times(by_count, to_tolerance, peer, seconds=15)
        for label, seconds in zip(("by count", "to a tolerance"), ours, strict=True):
            print(
                f"A small file {label}: {seconds:.2f} s, {seconds / theirs:.2f} times the import "
                "of scipy.interpolate"
            )

        for size in (10**5, 10**6, 10**7):
            path = Path(folder, "large.csv")
            np.savetxt(path, noisy_helix(size), fmt="%.6f", delimiter=",")
            seconds, memory = min(fit(path, "-n", 2000) for _ in range(2))
            print(f"{size:>10,} points by count: {seconds:5.2f} s, peak {memory:.2f} GB")


if __name__ == "__main__":
    first_runs() if "--first-runs" in sys.argv else later_runs()
