"""A curve as chords or as cubic Béziers, within a stated error."""

from collections.abc import Callable

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import restate
from splinefit.errors import InputError
from splinefit.geometry.curve import Curve

_MOST_NEW_PIECES = 1_000_000


def polyline(curve: Curve, chord_error: float) -> Floats:
    """Vertices on the curve, corners included, whose chords stay within `chord_error` of it."""
    pieces = _beziers_within(curve, chord_error, _distance_from_chord, order=2)
    vertices = np.vstack([pieces[:, 0], pieces[-1:, -1]])
    moves = np.diff(vertices, axis=0).any(axis=1)
    return vertices[np.append(True, moves)] if moves.any() else vertices[:2]


def cubics(curve: Curve, error: float) -> Floats:
    """Cubic Bézier pieces, of shape (pieces, 4, dimension). Exact up to degree 3."""
    return _cubic_twins(_beziers_within(curve, error, _distance_from_cubic, order=4))


def _beziers_within(
    curve: Curve, error: float, bound: Callable[[Floats], Floats], order: int
) -> Floats:
    """Bézier pieces so short that `bound`, which falls as their length**order, is in `error`."""
    curve = curve.clamped()
    edges, degree, origin = np.unique(curve.knots), curve.degree, curve.control_points[0]
    most = len(edges) + _MOST_NEW_PIECES
    while True:
        knots = np.concatenate([[0], np.repeat(edges, degree), [1]])
        control = restate(curve.knots, curve.control_points - origin, degree, knots)
        rows = degree * np.arange(len(edges) - 1)[:, None] + np.arange(degree + 1)
        parts = np.maximum(np.ceil(bound(control[rows]) ** (1 / order) / error ** (1 / order)), 1)
        if parts.max() == 1:
            control += origin
            control[-1] = curve.control_points[-1]
            return control[rows]
        if parts.sum() > most:
            raise InputError(
                f"staying within {error:g} of the curve would take more than "
                f"{_MOST_NEW_PIECES:,} segments. Give a larger chord_error."
            )
        edges = np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), edges)


def _distance_from_chord(pieces: Floats) -> Floats:
    """A bound, since a piece lies in the hull of its control points."""
    offsets = pieces - pieces[:, :1]
    chords = offsets[:, -1:]
    squared = np.sum(chords**2, axis=2, keepdims=True)
    along = np.sum(offsets * chords, axis=2, keepdims=True) / np.where(squared > 0, squared, 1)
    return np.linalg.norm(offsets - np.clip(along, 0, 1) * chords, axis=2).max(axis=1)


def _cubic_twins(pieces: Floats) -> Floats:
    """The cubics with the same ends and end derivatives."""
    start, end, share = pieces[:, 0], pieces[:, -1], (pieces.shape[1] - 1) / 3
    handles = start + share * (pieces[:, 1] - start), end + share * (pieces[:, -2] - end)
    return np.stack([start, *handles, end], axis=1)


def _distance_from_cubic(pieces: Floats) -> Floats:
    """A bound: the largest gap between control points, once the twin is raised in degree."""
    if pieces.shape[1] <= 4:
        return np.zeros(len(pieces))
    twins = _cubic_twins(pieces)
    for count in range(4, pieces.shape[1]):
        shares = (np.arange(1, count) / count)[:, None]
        inner = shares * twins[:, :-1] + (1 - shares) * twins[:, 1:]
        twins = np.concatenate([twins[:, :1], inner, twins[:, -1:]], axis=1)
    return np.linalg.norm(twins - pieces, axis=2).max(axis=1)
