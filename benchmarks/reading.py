"""Reading text files, beside numpy.loadtxt on the clean CSV of the same points.

python benchmarks/reading.py             10^6 rows, in each of the forms below
python benchmarks/reading.py --large     also 10^7 rows: time for each row, and peak memory
"""

import argparse
import logging
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from timing import median_times

import splinefit as sf


def every(count: int, insert: str, text: str) -> str:
    lines = text.splitlines(keepends=True)
    return insert.join("".join(lines[at : at + count]) for at in range(0, len(lines), count))


def labelled(text: str, rows_a_label: int = 1) -> str:
    return "".join(f"P{i // rows_a_label},{line}\n" for i, line in enumerate(text.splitlines()))


FORMS: dict[str, Callable[[str], str]] = {
    "clean": lambda text: text,
    "title, header and footer": lambda text: f"Scan of part 7\n\nx,y,z\n{text}End of scan\n",
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "spaces": lambda text: text.replace(",", " "),
    "semicolons": lambda text: text.replace(",", ";"),
    "semicolons, decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "a label column": lambda text: "label,x,y,z\n" + labelled(text),
    "a comment every 1000 rows": partial(every, 1000, "# next pass\n"),
    "curves of 1000 rows, blank lines": partial(every, 1000, "\n"),
    "curves of 1000 rows, id column": lambda text: "curve,x,y,z\n" + labelled(text, 1000),
}

# In a process of its own, so that the peak is the reader's. Linux keeps it in VmHWM.
MEASURE = """
import re, sys, time
from splinefit import read_points
start = time.perf_counter()
count = len(read_points(sys.argv[1]))
seconds = time.perf_counter() - start
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(f"{count:>12,} rows {seconds / count * 1e9:6.0f} ns a row   peak {peak / 1024:.0f} MiB")
"""


def compare(name: str, path: Path, clean: Path) -> None:
    read, loadtxt = partial(sf.read_point_sets, path), partial(np.loadtxt, clean, delimiter=",")
    np.testing.assert_array_equal(np.concatenate(read()), loadtxt())
    ours, theirs = median_times(read, loadtxt)
    print(f"{name:36}{ours:8.3f} s{theirs:8.3f} s{ours / theirs:8.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=10**6)
    parser.add_argument("--large", action="store_true", help="also ten times the rows (Linux)")
    arguments = parser.parse_args()

    logging.disable(logging.WARNING)  # The notes on each reading would fill the table.
    turn = np.linspace(0, 20 * np.pi, arguments.rows)
    points = np.column_stack([50 * np.cos(turn), 50 * np.sin(turn), turn])
    with tempfile.TemporaryDirectory() as folder:
        clean, other = Path(folder, "clean.csv"), Path(folder, "other.csv")
        np.savetxt(clean, points, fmt="%.6f", delimiter=",")
        text = clean.read_text()

        print(f"{arguments.rows:,} rows{'splinefit':>32}{'loadtxt':>10}{'ratio':>8}")
        for name, rewrite in FORMS.items():
            other.write_bytes(rewrite(text).encode())
            compare(name, other, clean)

        # Numbers of more than 15 digits take another route, and cost loadtxt more too.
        np.savetxt(other, points, fmt="%.17g", delimiter=",")
        compare("17 digits, in both files", other, other)

        if arguments.large:
            other.write_text(text * 10)
            for path in (clean, other):
                subprocess.run([sys.executable, "-c", MEASURE, path], check=True)


if __name__ == "__main__":
    main()
