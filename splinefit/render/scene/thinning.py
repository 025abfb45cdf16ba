"""Choosing what to draw of more data than a picture can show, without losing the extremes."""

import numpy as np

from splinefit.arrays import Floats, Ints

COLUMNS = 1500
MOST_MARKERS = 5000  # Beyond this, markers are thinned, and embedded in SVG and PDF as an image.
_MOST_CELLS = 60_000


def one_per_cell(points: Floats) -> Floats:
    return points[spread(points, _MOST_CELLS)] if len(points) > MOST_MARKERS else points


def spread(points: Floats, most: int) -> Ints:
    """The index of one point in each occupied cell of a fine grid, so that a lone point stays."""
    low = np.array([axis.min() for axis in points.T])
    size = max(np.ptp(axis) for axis in points.T) or 1.0
    rows, cells = np.arange(len(points)), 1024
    while True:
        keys = np.zeros(len(points), np.int64)
        for axis, start in zip(points.T, low, strict=True):
            keys = keys * (cells + 1) + ((axis - start) / size * cells).astype(np.int64)
        firsts = np.unique(keys, return_index=True)[1]
        rows, points = rows[firsts], points[firsts]
        if len(rows) <= most:
            return rows
        cells //= 2


def telling(line: Floats, most: int) -> Ints:
    """The indices of about `most` vertices that keep a polyline's shape, and its gaps of NaN.

    A chord strays by its length times its turn, so each gets an equal share of that product's root.
    """
    if len(line) <= most:
        return np.arange(len(line))
    steps = np.diff(line, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    turns = np.linalg.norm(np.diff(steps / lengths.clip(1e-300)[:, None], axis=0), axis=1)
    shares = np.sqrt(turns * (lengths[1:] + lengths[:-1]))
    passed = np.nancumsum(shares)
    chords = np.floor(passed / (passed[-1] or 1.0) * most)
    kept = (np.diff(chords, prepend=0) > 0) | np.isnan(shares)
    return np.flatnonzero(np.concatenate([[True], kept, [True]]))


def peaks(x: Floats, y: Floats) -> Ints:
    """The index of the highest `y` in each narrow column of `x`, or every index if they are few."""
    if len(x) <= 2 * COLUMNS:
        return np.arange(len(x))
    columns = ((x - x.min()) / (np.ptp(x) or 1.0) * COLUMNS).astype(np.int64)
    highest = np.full(COLUMNS + 1, -np.inf)
    np.maximum.at(highest, columns, y)
    tops = np.flatnonzero(y == highest[columns])
    return tops[np.unique(columns[tops], return_index=True)[1]]


def outline(x: Floats, y: Floats) -> Ints:
    """The indices of a line that looks like the whole graph: its ends, peaks and troughs."""
    every = np.arange(len(x))
    return np.unique(np.concatenate([every[:1], every[-1:], peaks(x, y), peaks(x, -y)]))
