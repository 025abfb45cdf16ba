"""Straight edges: points are added along them, so that a fit feels all of an edge."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.knots import span_edges, subdivide
from splinefit.points.polyline import edges, norm, turning
from splinefit.points.track import Track, starts_of_runs

_CLOSEST = 2.0  # Tolerances between added points. The points' own tolerance covers less.
_FELT_TURN = 0.5  # Points are added until a step times the turn ahead is so many tolerances.
# Tolerances by which the edges at a vertex sag from their arc. Beyond this, rounding the vertex
# takes about as many control points as a corner does.
_MOST_ROUNDED_SAG = 50
_MOST_HALVINGS = 30
_POINTS_A_SPAN = 6  # Enough to hold a piece of any degree.


class Filled(NamedTuple):
    """A track with added points, and where in it the given ones are."""

    track: Track
    own: Ints | slice


def with_tight_turns_as_corners(track: Track, closed: bool, tolerance: float) -> Track:
    """Mark the vertices that a curve could round only so tightly that CAD could not offset it."""
    distinct = np.flatnonzero(starts_of_runs(track.points, closed))
    lengths = norm(edges(track.points[distinct], True))
    sags = np.minimum(lengths, np.roll(lengths, 1)) * turning(track.points[distinct], closed) / 8
    tight = distinct[sags > _MOST_ROUNDED_SAG * tolerance]
    return replace(track, corners=np.union1d(track.corners, tight))


def filled_for_tolerance(track: Track, closed: bool, tolerance: float) -> Filled:
    """Points that close in on each vertex by halves, since a curve has its work to do there."""
    if track.straight is None:
        return Filled(track, slice(None))
    is_new = starts_of_runs(track.points, closed)
    distinct = np.cumsum(is_new) - 1
    turns = turning(track.points[is_new], closed)
    turns[distinct[track.corners]] = 0.0
    lengths = norm(edges(track.points, closed)) / tolerance
    lengths *= track.straight[: len(lengths)]
    before = distinct[: len(lengths)]
    halvings = [_halvings(lengths, turns[(before + end) % len(turns)]) for end in (0, 1)]
    halved = np.flatnonzero(np.maximum(*halvings))
    early, from_start = _ranges(np.maximum(halvings[0], 1) - 1)
    late, from_end = _ranges(np.maximum(halvings[1], 1) - 1)
    shares = np.full(len(halved), 0.5), 0.25 / 2.0**from_start, 1 - 0.25 / 2.0**from_end
    return _with_points(track, np.concatenate([halved, early, late]), np.concatenate(shares))


def filled_evenly(track: Track, closed: bool, count: int) -> Track:
    """At least `count` points, if all the edges are straight."""
    moves = edges(track.points, closed).any(axis=1)
    added = -(-count // int(moves.sum())) - 1
    on_edges, nth = _ranges(np.where(moves, added, 0))
    return _with_points(track, on_edges, (nth + 1) / (added + 1)).track


def filled_for_knots(track: Track, closed: bool, knots: Floats) -> Filled:
    """Some points in each span, which together weigh as much as the given points in most."""
    if track.straight is None:
        return Filled(track, slice(None))
    u = subdivide(span_edges(knots), 2 * _POINTS_A_SPAN)[1::2]
    weight = max(len(track.points) / len(u), 1.0)
    stops = _stops(track)[: len(track.points) + closed]
    u = u[(stops[0] < u) & (u < stops[-1])]
    on_edges = stops.searchsorted(u, side="right") - 1
    u, on_edges = u[track.straight[on_edges]], on_edges[track.straight[on_edges]]
    shares = (u - stops[on_edges]) / np.diff(stops)[on_edges]
    return _with_points(track, on_edges, shares, weight)


def _halvings(lengths: Floats, turns: Floats) -> Ints:
    """How often the way to each edge's end is halved, where the polyline turns by so much."""
    steps = lengths * np.minimum(turns / _FELT_TURN, 1 / _CLOSEST)
    return np.log2(np.clip(steps, 1, 2.0**_MOST_HALVINGS)).astype(np.int64)


def _ranges(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count, and 0, 1, 2 … beside its repeats."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def _stops(track: Track) -> Floats:
    """The parameters, and that at which a loop is back at its first point."""
    return np.append(track.parameters, track.parameters[0] + 1)


def _with_points(track: Track, on_edges: Ints, shares: Floats, weight: float = 1.0) -> Filled:
    """Add points so far along these edges, each weighing `weight` times its edge's ends."""
    if not on_edges.size or track.straight is None:
        return Filled(track, slice(None))
    order = np.lexsort((shares, on_edges))
    starts, shares = on_edges[order], shares[order]
    count, places = len(track.points), starts + 1
    ends, stops = places % count, _stops(track)
    points = track.points[starts] + shares[:, None] * (track.points[ends] - track.points[starts])
    parameters = np.minimum(stops[starts] + shares * (stops[places] - stops[starts]), 1.0)
    weights = track.weights
    if weights is not None or weight != 1:
        weights = np.ones(count) if weights is None else weights
        weights = np.insert(weights, places, weight * (weights[starts] + weights[ends]) / 2)
    own = np.arange(count) + starts.searchsorted(np.arange(count))
    filled = Track(
        np.insert(track.points, places, points, axis=0),
        np.insert(track.parameters, places, parameters),
        weights,
        corners=own[track.corners],
        straight=np.insert(track.straight, places, True),
    )
    return Filled(filled, own)
