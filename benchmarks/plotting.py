"""Time and file size of figures of a large fit: `python benchmarks/plotting.py [POINTS]`.

The peer is matplotlib given every point: the points and the curve above a line of deviations.
Both sides start from known deviations, whose cost is printed separately.
"""

import io
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from timing import median_times

import splinefit as sf


def noisy_spiral(count, dimension):
    t = np.linspace(0, 1, count)
    radius, angle = 20 + 80 * t + 2 * np.sin(900 * t), 12 * np.pi * t
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), 120 * t])
    return points[:, :dimension] + np.random.default_rng(0).normal(0, 0.1, (count, dimension))


def plot_every_point(result):
    figure = Figure(figsize=(7.6, 8), layout="constrained")
    top = figure.add_subplot(2, 1, 1, projection="3d" if result.curve.dimension == 3 else None)
    top.plot(*result.points.T, ".")
    top.plot(*result.curve(np.linspace(0, 1, 20_000)).T)
    figure.add_subplot(2, 1, 2).plot(result.foot_parameters, result.deviations)
    return figure


def saved_size(draw, extension):
    content = io.BytesIO()
    draw().savefig(content, format=extension, dpi=150)
    return content.tell()


def report(result):
    (cost,) = median_times(lambda: replace(result).deviations, seconds=0)
    print(f"\n{result!r}, {result.curve.dimension}D. Deviations take {cost:.2f} s.")
    ours, peer = median_times(
        partial(saved_size, partial(sf.plot, result), "png"),
        partial(saved_size, partial(plot_every_point, result), "png"),
        seconds=0,
    )
    print(f"report    png {ours:5.2f} s, {peer / ours:.1f} times as fast as drawing every point")
    for kind, extension in [("report", "svg"), ("report", "pdf"), ("comb", "svg")]:
        save = partial(saved_size, partial(sf.plot, result, kind=kind), extension)
        (seconds,) = median_times(save, seconds=0)
        print(f"{kind:9} {extension} {seconds:5.2f} s, {save() / 1e6:.1f} MB")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "fit.html"
        (seconds,) = median_times(partial(sf.plot, result, page), seconds=0)
        print(f"page     html {seconds:5.2f} s, {page.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    count = int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**6
    for dimension in (2, 3):
        report(sf.fit(noisy_spiral(count, dimension), n_control=min(2000, count // 2)))
