"""What the pieces are fitted to, and how far they may be from it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.fitting.profile.frame import Frame
from splinefit.fitting.profile.kernels.layout import CORNER_LEEWAY, LEEWAY, LIMIT, WEIGHT, X, Y
from splinefit.fitting.profile.pieces import rough_circle
from splinefit.points.corners.finding import clear_corners
from splinefit.points.glance import has_long_edges
from splinefit.points.long_edges import long_edges
from splinefit.points.noise import estimate_noise
from splinefit.points.track import Track, starts_of_runs

_SMOOTH_LEEWAY = 0.25  # Of an edge's length, as in `fit`.
_CORNER_REACH = 3.0  # In steps. A tip of 20° stands about so far from the chord that cuts it off.
_FLAT_TURN, _FLAT_HEIGHT = 1e-3, 2e-3  # Radians and tolerances: what single precision leaves.
_FACET_TURN = 0.02  # Radians. The ends of a facet turn by more.
_FACET_POINTS = 3  # A plane cuts the triangles of one facet in at most so many inner points.
_FEWEST_ON_CIRCLE = 7  # So many points on a circle are no polygon, unless its edges are straight.
_FINEST_GRID, _COARSEST_GRID = 1e-3, 2.0  # Rounding to a coarser one would not keep the tolerance.
_FEWEST_GAPS, _GRID_GAPS = 8, 64  # Fewer fit a grid by chance. Longer ones magnify a step's error.
_GRID_DIVISORS = 8  # Among few points, even the least gap may be several steps.
_OFF_GRID = 0.02  # In steps. Single precision moves a coordinate off its grid.
_NEAR_EDGES = -3, -2, -1, 1, 2, 3  # With uneven steps, both next edges may be short by chance.
_GUARDED = (4.0, 20.0)  # Straight edges longer than these get a guard, and then two more.


class Samples(NamedTuple):
    """Distinct points in order, with weightless guards along the straight edges between them.

    Attributes:
        rows: In the columns of `layout`.
        places: The same, as complex numbers.
        own: The row of each of the points.
        straight: For each row, whether the edge to the next is part of the shape.
        sharp: For each row, whether the points by themselves show a corner there.
        corners: The rows at which there must be one.
        noise: That from one point to the next; 0 if it cannot be told.
        rounding: The deviation that a grid of coordinates adds. Lines along an axis do not show it.
    """

    rows: Floats
    places: np.ndarray
    own: Ints
    straight: Mask
    sharp: Mask
    corners: Ints
    noise: float
    rounding: float
    closed: bool


def samples_of(track: Track, closed: bool, frame: Frame) -> tuple[Samples, Ints]:
    """Also returns, for each of the track's points, which of the distinct ones it is."""
    is_new = starts_of_runs(track.points, closed)
    firsts, distinct = np.flatnonzero(is_new), np.cumsum(is_new) - 1
    if closed:
        distinct[track.parameters == 1] = 0
    points, given = track.points[firsts], distinct[track.corners]
    noise, sharp = estimate_noise(points), np.zeros(len(points), dtype=bool)
    sharp[given] = True
    places = frame.places(points)
    rounding = _grid_of(places) / math.sqrt(12)
    if len(points) > 2 and not (len(points) >= _FEWEST_ON_CIRCLE and rough_circle(places)):
        sharp[clear_corners(points, closed, noise)] = True
    is_all_straight = track.straight is not None and track.straight.all()
    if sharp.any() and not is_all_straight and has_long_edges(points, closed):
        # A long edge is known to be a line more often when its corners are known.
        track = replace(
            track, straight=long_edges(replace(track, corners=firsts[sharp]), closed)[0]
        )
    bounds = sharp.copy()
    bounds[[0, -1]] |= not closed
    straight = bounds & np.roll(bounds, -1)  # A side without inner points is a line.
    if track.straight is not None:  # An edge leaves the last of a run of repeated points.
        straight |= track.straight[
            np.append(firsts[1:] - 1, np.flatnonzero(distinct == distinct.max())[-1])
        ]

    rows, own, edge = _rows(places, frame.limits(points), straight, closed)
    is_sharp = np.isin(np.arange(len(rows)), own[sharp])
    places = rows[:, X] + 1j * rows[:, Y]
    return Samples(
        rows,
        places,
        own,
        straight[edge],
        is_sharp,
        np.unique(own[given]),
        max(noise / frame.unit, rounding),
        rounding,
        closed,
    ), distinct


def _grid_of(places: np.ndarray) -> float:
    """The step to which the coordinates were rounded, or 0."""
    gaps = np.concatenate([np.diff(np.sort(axis)) for axis in (places.real, places.imag)])
    gaps = np.sort(gaps[gaps > _FINEST_GRID])[:_GRID_GAPS]
    if len(gaps) < _FEWEST_GAPS:
        return 0.0
    for step in gaps[0] / np.arange(1, _GRID_DIVISORS + 1):
        if step <= _COARSEST_GRID and np.abs(gaps / step - np.rint(gaps / step)).max() < _OFF_GRID:
            return float(step)
    return 0.0


def _rows(
    points: np.ndarray, limits: Floats, straight: Mask, closed: bool
) -> tuple[Floats, Ints, Ints]:
    """The rows, that of each point, and the edge that each row lies on."""
    steps = np.roll(points, -1) - points
    steps[-1] *= closed
    lengths = np.abs(steps)
    parts = 2 ** (np.searchsorted(_GUARDED, lengths) * straight)
    own = np.cumsum(parts) - parts
    edge = np.repeat(np.arange(len(points)), parts)
    places = points[edge] + steps[edge] * ((np.arange(len(edge)) - own[edge]) / parts[edge])

    leeway = 1 + _SMOOTH_LEEWAY * lengths * ~straight
    usual = np.max([np.roll(lengths, shift) for shift in _NEAR_EDGES], axis=0)
    reach = _CORNER_REACH * np.maximum(usual, np.minimum(lengths, 2 * usual)) * ~straight
    rows = np.zeros((len(edge), CORNER_LEEWAY + 1))
    rows[:, X], rows[:, Y], rows[:, LIMIT] = places.real, places.imag, limits[edge]
    rows[:, LEEWAY], rows[:, CORNER_LEEWAY] = leeway[edge], np.maximum(leeway, 1 + reach)[edge]
    rows[own, WEIGHT] = ~_within_facets(points, steps, straight)
    return rows, own, edge


def _within_facets(points: np.ndarray, steps: np.ndarray, straight: Mask) -> Mask:
    """The points that merely lie on a facet. Its ends are on the true shape, and they are not."""
    arriving = np.roll(steps, 1)
    turns = np.abs(np.angle(steps * arriving.conj()))
    is_flat = (turns < _FLAT_TURN) & (steps * arriving != 0)
    ends, inner = np.flatnonzero(~is_flat), np.flatnonzero(is_flat)
    if len(ends) < 2:
        return np.zeros_like(is_flat)
    facet = np.searchsorted(ends, inner) % len(ends)
    tail, head = ends[facet - 1], ends[facet]
    chords = points[head] - points[tail]
    heights = np.abs(((points[inner] - points[tail]) * chords.conj()).imag)
    is_curved = np.bincount(facet, heights > _FLAT_HEIGHT * np.abs(chords), len(ends)) > 0
    is_short = (head - tail) % len(points) <= _FACET_POINTS + 1
    is_plain = is_short & (np.minimum(turns[tail], turns[head]) > _FACET_TURN)
    is_flat[inner] = ~is_curved[facet] & (straight[inner] | is_plain)
    return is_flat
