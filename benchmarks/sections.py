"""Fifty sections of a scanned part, beside the time of reading its CSV file.

python benchmarks/sections.py             10^6 points
python benchmarks/sections.py --large     10^7 points, in a file of 250 MB

A slab holds about as many points at either size, so the ratio falls as the cloud grows.
The part is data/flange.stl, sampled at random with noise. Each run has a process of its own, so
that the peak of memory (Linux) is that run's.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import trimesh

PART = Path(__file__).parents[1] / "data" / "flange.stl"
NOISE = 0.02
BATCH = 10**6

MEASURE = """
import logging, re, sys, time, warnings
import numpy as np
from splinefit import read_points, section
logging.disable(logging.WARNING)
warnings.simplefilter("ignore")
heights = np.r_[np.linspace(1, 5, 12), np.linspace(7, 21, 38)]  # Six loops each, then two.
start = time.perf_counter(), time.process_time()
if sys.argv[2] == "read":
    curves = [read_points(sys.argv[1])]
else:
    curves = section(sys.argv[1], origin=np.outer(heights, (0, 0, 1)))
seconds = time.perf_counter() - start[0], time.process_time() - start[1]
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
print(*seconds, peak, len(curves), sum((curve[0] == curve[-1]).all() for curve in curves))
"""


def write_scan(path: Path, count: int) -> None:
    mesh, rng = trimesh.load(PART), np.random.default_rng(0)
    with path.open("w") as file:
        file.write("x,y,z\n")
        for done in range(0, count, BATCH):
            points = trimesh.sample.sample_surface(mesh, min(BATCH, count - done), seed=done)[0]
            points += rng.normal(0, NOISE, points.shape)
            file.write("%.4f,%.4f,%.4f\n" * len(points) % tuple(points.ravel().tolist()))


def measure(path: Path, task: str) -> list[float]:
    output = subprocess.check_output([sys.executable, "-c", MEASURE, path, task])
    return [float(word) for word in output.split()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--large", action="store_true", help="ten times the points")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()

    count = 10**7 if arguments.large else 10**6
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scan.csv")
        write_scan(path, count)
        runs = [[measure(path, task) for task in ("read", "cut")] for _ in range(arguments.rounds)]
    read, cut = np.median(runs, axis=0)
    print(f"{f'{count:,} points':28}{'clock':>9}{'CPU':>9}{'peak':>10}")
    for name, (clock, cpu, peak, *_) in (("reading", read), ("reading and 50 sections", cut)):
        print(f"{name:28}{clock:7.2f} s{cpu:7.2f} s{peak:6.0f} MiB")
    print(f"{'ratio':28}{cut[0] / read[0]:7.1f}{cut[1] / read[1]:9.1f}")
    print(f"{cut[3]:.0f} curves, of which {cut[4]:.0f} are closed. The part has 148 loops there.")


if __name__ == "__main__":
    main()
