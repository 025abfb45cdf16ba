"""First rows that count the points, as in Lednicer's airfoil format, and are none themselves."""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.errors import InputError
from splinefit.readers.reading import PointSet, Reading, Skipped

_MOST_AIRFOIL_POINTS = 100_000
_FEWEST_WHOLE_POINTS = 10  # In a shorter list of whole numbers, a count may be a coincidence.


def as_lednicer(whole: PointSet, reading: Reading) -> Reading | None:
    """Read two counts, then the upper and the lower side from nose to tail, as one outline.

    It comes out in Selig's order: trailing edge, upper side, nose, lower side.
    """
    first, x = whole.points[0], whole.points[1:, 0]
    if (
        len(first) != 2
        or not 4 <= len(x) <= _MOST_AIRFOIL_POINTS
        or first.min() < 2
        or (first % 1).any()
    ):
        return None
    upper, lower = int(first[0]), int(first[1])
    chord = np.ptp(x)
    returns = np.flatnonzero(np.diff(x) < -0.9 * chord)
    if len(returns) > 1 or x[0] > x.min() + 0.05 * chord:
        return None
    notes = ["Read as a Lednicer airfoil, from the trailing edge over the upper side and back."]
    if (returns.tolist(), len(x)) != ([upper - 1], upper + lower):
        # Published counts are sometimes wrong, but are no point of an airfoil of unit chord.
        if abs(x[0]) > 0.01 or np.abs(whole.points[1:]).max() > 1.01:
            return None
        if len(returns) == 0 or x[-1] < 0.99 * x.max():
            raise InputError(
                f"line {whole.line_of(0)} announces {upper} + {lower} points of a Lednicer "
                f"airfoil, but {len(x)} follow. The file may be cut short."
            )
        notes.append(f"The counts {upper} and {lower} do not match the airfoil's sides.")
    nose = returns[0] + 2  # The lower side's first row.
    shared = (whole.points[1] == whole.points[nose]).all()
    order = np.r_[nose - 1 : 0 : -1, nose + shared : len(whole.points)]
    reading = without_first_row(whole, reading)
    return replace(reading, sets=[whole.take(order)], notes=reading.notes + notes)


def starts_with_count(whole: PointSet) -> bool:
    """Whether the first row holds the number of the others, and lies far from the next."""
    first, rest = whole.points[0], whole.points[1:]
    if len(rest) < 4 or len(rest) not in first or (first % 1).any():
        return False
    if len(rest) < _FEWEST_WHOLE_POINTS and not (rest % 1).any():
        return False
    steps = np.linalg.norm(np.diff(whole.points[:100], axis=0), axis=1)
    return bool(steps[0] > 3 * steps[1:].max())


def block_counts(points: Floats) -> Ints:
    """Rows that each start with the length of the next curve, as in Surfer's BLN."""
    rows, at = [], 0
    while at < len(points) and points[at, 0] > 1 and not (points[at] % 1).any():
        rows.append(at)
        at += int(points[at, 0]) + 1
    if at != len(points) or len(rows) < 2:
        return np.array([], np.int64)
    # Points of whole numbers may add up so by chance, but would then lie among the others.
    rest = np.delete(points, rows, axis=0)
    is_among = ((points[rows] >= rest.min(axis=0)) & (points[rows] <= rest.max(axis=0))).all(axis=1)
    is_chance = not (rest % 1).any() and (is_among.any() or len(rest) < 2 * _FEWEST_WHOLE_POINTS)
    return np.array([] if is_chance else rows, np.int64)


def without_first_row(whole: PointSet, reading: Reading) -> Reading:
    line = whole.line_of(0) or 0
    skipped = sorted([*reading.skipped, Skipped(line, line, "point count")])
    return replace(reading, sets=[whole.take(slice(1, None))], skipped=skipped)
