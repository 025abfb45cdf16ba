"""Measures of vectors and polylines. Coordinates run along the last axis."""

import numpy as np

from splinefit.arrays import Floats, Ints, Mask

TINY = 1e-150  # Added to a divisor that may be zero. Its square is still a normal number.
GOLDEN = 0.6180339887  # Its multiples, modulo 1, spread evenly and never repeat.


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """Scale to length 1. A zero vector stays zero."""
    return vectors / (norm(vectors)[..., None] + TINY)


def angle(a: Floats, b: Floats) -> Floats:
    """The angle between vectors, in radians."""
    return np.arccos(np.clip(dot(a, b) / (norm(a) * norm(b) + TINY), -1.0, 1.0))


def edges(points: Floats, closed: bool) -> Floats:
    """The step from each point to the next."""
    return np.diff(points, axis=0, append=points[:1]) if closed else np.diff(points, axis=0)


def turning(points: Floats, closed: bool) -> Floats:
    """The angle through which the polyline turns at each point: zero at open ends."""
    steps = edges(points, True)
    turns = angle(np.roll(steps, 1, axis=0), steps)
    if not closed:
        turns[[0, -1]] = 0.0
    return turns


def diameter(points: Floats) -> float:
    """About the largest distance between two points. Unlike a box, it ignores rotation."""
    farthest = points[norm(points - points.sum(axis=0) / len(points)).argmax()]
    return float(norm(points - farthest).max())


def height(points: Floats) -> float:
    """The points' largest extent across their long axis."""
    return float(np.ptp(along_axes(points)[:, 1:], axis=0).max())


def moved(points: Floats) -> Mask:
    """Whether each point differs from the one before it. The first does."""
    return np.concatenate([[True], (points[1:] != points[:-1]).any(axis=1)])


def spread_indices(length: int, most: int) -> Ints:
    """Up to `most` indices below `length`: one from each equal part, in step with no period."""
    if length <= most:
        return np.arange(length)
    parts = np.arange(most)
    return ((parts + parts * GOLDEN % 1.0) * (length / most)).astype(np.int64)


def running_median(values: Floats, width: int) -> Floats:
    from scipy.ndimage import median_filter

    return median_filter(values, min(width, len(values)), mode="mirror")


def principal_axes(offsets: Floats) -> Floats:
    """For each (k, d) set of centred points, its axes as columns, the longest first."""
    return np.linalg.eigh(offsets.swapaxes(-1, -2) @ offsets)[1][..., ::-1]


def along_axes(points: Floats) -> Floats:
    """The points' coordinates from their centre along their own axes, the longest first."""
    centred = points - points.mean(axis=0)
    return centred @ principal_axes(centred / (np.abs(centred).max() + TINY))
