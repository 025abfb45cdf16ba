"""Measures for tests, taken with SciPy and NumPy alone."""

import numpy as np

U = np.linspace(0, 1, 101)


def points_of(curve, u=U):
    """The curve in 3D, as SciPy evaluates it."""
    return np.pad(curve.to_scipy()(u), ((0, 0), (0, 3 - curve.dimension)))


def distances_to_polyline(points, vertices):
    starts, steps = vertices[:-1], np.diff(vertices, axis=0)
    offsets = np.asarray(points)[:, None] - starts
    shares = np.clip(np.sum(offsets * steps, axis=2) / np.sum(steps**2, axis=1), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * steps, axis=2).min(axis=1)
