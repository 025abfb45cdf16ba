"""A wire as chords or as cubic Béziers, within a stated error."""

import math
from collections.abc import Callable

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import restate
from splinefit.bspline.knots import knot_vector, span_edges
from splinefit.errors import InputError
from splinefit.geometry.base import Wire
from splinefit.geometry.curve import Curve
from splinefit.geometry.profile import Segment
from splinefit.geometry.segments import Arc, Line

_MOST_NEW_PIECES = 1_000_000
_WIDEST_CHORD = math.tau / 3  # Radians. A circle keeps an inside, whatever the error.
_WIDEST_SWEEP = 0.99 * math.tau  # Beyond it, rounding in an arc's ends moves its circle far.
_HERMITE = 1 / 384  # A cubic with the ends and end derivatives of f misses by this of max |f⁗|.


def polyline(wire: Wire, chord_error: float) -> Floats:
    """Vertices on the wire, corners included, whose chords stay within `chord_error` of it."""
    vertices = chained([_vertices(each, chord_error) for each in wire._segments], wire._is_loop)
    moves = np.diff(vertices, axis=0).any(axis=1)
    return vertices[np.append(True, moves)] if moves.any() else vertices[:2]


def chained(runs: list[Floats], is_loop: bool) -> Floats:
    """Runs of points, each of which starts where the last ends, as one. A loop ends exactly."""
    return np.vstack([*(run[:-1] for run in runs), runs[0][0] if is_loop else runs[-1][-1]])


def cubics(curve: Curve, error: float) -> Floats:
    """Cubic Bézier pieces, of shape (pieces, 4, dimension). Exact up to degree 3."""
    return _cubic_twins(_beziers_within(curve, error, _distance_from_cubic, order=4))


def as_cubic(segment: Arc | Curve, error: float) -> Curve:
    """A clamped cubic with the same parameters: within `error` of an arc, exact for a quadratic.

    Its knots are double, but at corners.
    """
    if isinstance(segment, Arc):
        count = math.ceil(abs(segment.sweep) * (2 * _HERMITE * segment.radius / error) ** (1 / 4))
        edges = np.linspace(0, 1, count + 1)
        ends, handles = segment(edges), segment(edges, derivative=1) / (3 * count)
        pieces = np.stack([ends[:-1], (ends + handles)[:-1], (ends - handles)[1:], ends[1:]], 1)
    else:
        edges, pieces = span_edges(segment.knots), cubics(segment, error)
    kept = np.ones((len(pieces), 3), dtype=bool)
    kept[1:, 0] = np.isin(edges[1:-1], segment.corners)
    breaks = np.append(0, np.repeat(edges[1:-1], kept[1:].sum(axis=1)))
    return Curve(np.vstack([pieces[:, :3][kept], pieces[-1, 3]]), knot_vector(breaks, 3, False))


def between_ends(segment: Segment) -> list[Segment]:
    """For formats that give an arc by its ends: a circle, or nearly one, as two halves."""
    if not isinstance(segment, Arc) or abs(segment.sweep) <= _WIDEST_SWEEP:
        return [segment]
    center, radius, start, sweep, axes = segment._arguments()
    return [Arc(center, radius, start + turn, sweep / 2, axes) for turn in (0, sweep / 2)]


def _vertices(segment: Segment, chord_error: float) -> Floats:
    if isinstance(segment, Line):
        return segment._hull
    if isinstance(segment, Arc):
        step = 4 * math.asin(math.sqrt(min(chord_error / segment.radius / 2, 1)))
        if abs(segment.sweep) > step * _MOST_NEW_PIECES:
            raise _too_fine(chord_error)
        count = math.ceil(abs(segment.sweep) / min(step, _WIDEST_CHORD))
        return segment(np.linspace(0, 1, count + 1))
    pieces = _beziers_within(segment, chord_error, _distance_from_chord, order=2)
    return np.vstack([pieces[:, 0], pieces[-1:, -1]])


def _too_fine(error: float) -> InputError:
    return InputError(
        f"staying within {error:g} of the curve would take more than "
        f"{_MOST_NEW_PIECES:,} segments. Give a larger chord_error."
    )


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
            raise _too_fine(error)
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
