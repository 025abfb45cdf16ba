"""Fair curves beside the default fit and SciPy: dents, extrema of curvature, size and time.

    python benchmarks/fairness.py
    python benchmarks/fairness.py airfoils/*.dat

Generated airfoils and outlines, or any files of airfoils, at 2e-4 of the chord unless told.
"""

import argparse
import logging
from functools import partial

import numpy as np
from fair_shapes import Shape, extrema, is_dented, shapes
from peers import scipy_to_tolerance
from timing import median_times

import splinefit as sf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--tolerance", type=float, default=2e-4)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    cases = [Shape(sf.read_points(path), False) for path in arguments.files] or list(shapes(240))

    measures: dict[str, list] = {"default": [], "fair": [], "SciPy": []}
    slowdowns = []
    for shape in cases:
        chord = np.ptp(shape.points[:, 0])
        tolerance = arguments.tolerance * chord
        if (peer := scipy_to_tolerance(shape.points, tolerance, shape.closed)) is None:
            continue
        default = partial(sf.fit, shape.points, tolerance=tolerance, closed=shape.closed)
        fair = partial(default, fair=True)
        splines = default().curve.to_scipy(), fair().curve.to_scipy(), peer
        for rows, spline in zip(measures.values(), splines, strict=True):
            dented = is_dented(spline, chord) if shape.is_convex else np.nan
            rows.append((len(spline.t) - 4, dented, extrema(spline)))
        slowdowns.append(np.divide(*median_times(fair, default, seconds=0)))

    print(f"{len(slowdowns)} shapes, {sum(shape.is_convex for shape in cases)} of them convex")
    print(f"{'':8}{'control points':>16}{'convex, dented':>16}{'extrema':>10}")
    for name, rows in measures.items():
        counts, dents, peaks = np.transpose(rows)
        print(f"{name:8}{counts.mean():16.1f}{np.nansum(dents):16.0f}{peaks.mean():10.2f}")
    print(f"fair takes {np.median(slowdowns):.1f} times as long, and at most {max(slowdowns):.1f}")


if __name__ == "__main__":
    main()
