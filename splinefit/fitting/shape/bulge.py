"""How far a wire leaves the polyline through its points."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.knots import subdivide
from splinefit.bspline.polynomials import Vector, minus, plus_scaled
from splinefit.bspline.polynomials import dot as dot_of
from splinefit.compiled import inline_kernel, vector_kernel
from splinefit.geometry import Wire
from splinefit.points.polyline import TINY, dot, norm, spread_indices

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_PARTS, _MOST_SAMPLES = 64, 50_000  # Between feet and breaks; fewer where the points are dense.
_WIDEST_GAPS = 5_000
_MOST_PAIRS = 500_000  # Of a place and an edge, that are measured at once.
# If so many rounds do not settle it, the bounds are tightened: by a walk, then by a search tree.
_WALK_ROUND, _TREE_ROUND = 3, 8
_LONGEST_WALK = 2000  # Edges each way.
_MOST_ROUNDS = 25  # Only a scribble of long edges, as of unordered points, would take more.
_NEAREST = 8  # The vertices whose edges are tried for that.
_RIVALS, _ZOOMS = 8, 3  # The highest samples are each looked at more closely, so many times.
_MOST_LAG = 0.1  # Of a loop. A foot that seems farther behind the last one is ahead of it.


class Bulge(NamedTuple):
    height: float
    parameter: float
    edge: int  # The polyline's edge that the wire spans there.


class Bulges:
    """Samples of a wire, each with the edge between whose feet it lies, and its distance from that.

    The distance from the whole polyline is no larger, and is measured only where it may matter.
    """

    def __init__(self, wire: Wire, points: Floats, feet: Floats) -> None:
        """`points` are in order, and `feet` are their parameters."""
        self._wire = wire
        self.vertices = np.ascontiguousarray(np.vstack([points, points[: int(wire.closed)]]))
        if wire.closed:
            feet = _unwrapped(feet)
        stops = np.union1d(wire._edges, _telling(feet) % 1)
        parts = int(np.clip(_MOST_SAMPLES // len(stops), 2, _PARTS))
        self.parameters = subdivide(stops, parts)
        along = self.parameters
        if wire.closed:
            along = feet[0] + (along - feet[0]) % 1
        edges = np.maximum.accumulate(feet).searchsorted(along, side="right") - 1
        self.edges = np.clip(edges, 0, len(self.vertices) - 2)
        self.bounds = self._from_edges(wire(self.parameters), self.edges[:, None])

    @cached_property
    def highest(self) -> Bulge:
        """The largest distance from the polyline."""
        found = self.highest_of(np.arange(len(self.bounds)), 0.0)
        return found or Bulge(0.0, 0.0, 0)

    def highest_of(self, samples: Ints, least: float) -> Bulge | None:
        """The largest distance from the polyline about these samples, if it exceeds `least`."""
        batch = max(min(_MOST_PAIRS // len(self.vertices), _RIVALS), 1)
        beside = (self.bounds.take(samples + k, mode="clip") for k in (-1, 1))
        # A ridge between two samples may rise above the higher as far as that rose above the last.
        bounds = self.bounds[samples] + np.maximum(self.bounds[samples] - np.minimum(*beside), 0)
        best, rounds = None, 0
        while rounds < _MOST_ROUNDS and (is_open := bounds > least).any():
            samples, bounds, rounds = samples[is_open], bounds[is_open], rounds + 1
            if rounds == _WALK_ROUND and len(samples) > _RIVALS:
                places = np.array(self._wire(self.parameters[samples]), order="C")
                _walk(self.vertices, places, self.edges[samples], least, bounds)
            elif rounds == _TREE_ROUND and len(samples) > _RIVALS:
                bounds = np.minimum(bounds, self._from_near_edges(self.parameters[samples]))
            top = np.argsort(bounds)[-batch:]
            found = self._peak(samples[top])
            if found.height > least:
                best, least = found, found.height
            bounds[top] = 0.0
        return best

    def _peak(self, samples: Ints) -> Bulge:
        """The highest place between the neighbours of any of these samples."""
        u, rows = self.parameters, np.arange(len(samples))
        low, high = u[np.maximum(samples - 1, 0)], u[np.minimum(samples + 1, len(u) - 1)]
        places = self._wire(np.column_stack([u[samples], low, high]))
        moves = norm(places - places[:, :1]).max(axis=1)
        near = map(self._rival_edges, places[:, 0], self.bounds[samples], moves)
        edges = np.unique(np.concatenate([*near, self.edges[samples]]))[None]
        centres = u[samples]
        for _ in range(_ZOOMS):
            tried = np.hstack([np.linspace(low, centres, 5).T, np.linspace(centres, high, 5)[1:].T])
            heights = self._from_edges(self._wire(tried.ravel()), edges).reshape(tried.shape)
            top = heights.argmax(axis=1)
            low, centres, high = (tried[rows, np.clip(top + k, 0, 8)] for k in (-1, 0, 1))
        best = heights.max(axis=1).argmax()
        return Bulge(float(heights.max()), float(centres[best]), int(self.edges[samples[best]]))

    def _rival_edges(self, place: Floats, bound: float, move: float) -> Ints:
        """The edges that may be the nearest within `move` of a place, which is within `bound`."""
        is_near = np.ones(len(self.vertices) - 1, dtype=bool)
        for axis, centre in zip(self.vertices.T, place, strict=True):
            below, above = axis < centre - bound - 2 * move, axis > centre + bound + 2 * move
            is_near &= ~(below[:-1] & below[1:] | above[:-1] & above[1:])
        edges = np.flatnonzero(is_near)
        distances = self._distances(place[None], edges[None])[0]
        return edges[distances <= distances.min(initial=np.inf) + 2 * move]

    def _from_near_edges(self, u: Floats) -> Floats:
        places, count = self._wire(u), len(self.vertices)
        nearest = self._tree.query(places, k=min(_NEAREST, count))[1]
        sides = (np.clip(nearest[:, [k]] - (0, 1), 0, count - 2) for k in range(nearest.shape[1]))
        return np.min([self._from_edges(places, edges) for edges in sides], axis=0)

    @cached_property
    def _tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self.vertices, leafsize=64, balanced_tree=False, compact_nodes=False)

    def _from_edges(self, places: Floats, edges: Ints) -> Floats:
        return self._distances(places, edges).min(axis=1)

    def _distances(self, places: Floats, edges: Ints) -> Floats:
        """From each place to each of its row of edges."""
        starts = self.vertices[edges]
        steps, offsets = self.vertices[edges + 1] - starts, places[:, None] - starts
        shares = np.clip(dot(offsets, steps) / (dot(steps, steps) + TINY), 0, 1)
        return norm(offsets - shares[..., None] * steps)


@vector_kernel
def _walk(vertices: Floats, places: Floats, edges: Ints, highest: float, bounds: Floats) -> None:
    """Lower each bound by the edges on either side of its own, until it is not the highest."""
    for i in range(len(places)):
        place, least = _vector(places, i), bounds[i] ** 2
        for nth in range(2 * _LONGEST_WALK):
            if least <= highest**2:
                break
            edge = min(max(edges[i] + (nth // 2 if nth % 2 else -nth // 2), 0), len(vertices) - 2)
            start = _vector(vertices, edge)
            step, offset = minus(_vector(vertices, edge + 1), start), minus(place, start)
            share = min(max(dot_of(offset, step) / (dot_of(step, step) + TINY), 0.0), 1.0)
            offset = plus_scaled(offset, -share, step)
            least = min(least, dot_of(offset, offset))
        bounds[i] = math.sqrt(least)
        highest = max(highest, bounds[i])


@inline_kernel
def _vector(rows: Floats, index: int) -> Vector:
    return rows[index, 0], rows[index, 1], rows[index, 2] if rows.shape[1] == 3 else 0.0


def _telling(feet: Floats) -> Floats:
    """The feet to sample between. Of very many, an even spread and those at the widest gaps."""
    if len(feet) <= 2 * _MOST_SAMPLES:
        return feet
    widest = np.argpartition(np.diff(feet), -_WIDEST_GAPS)[-_WIDEST_GAPS:]
    return feet[np.r_[spread_indices(len(feet), _MOST_SAMPLES), widest, widest + 1]]


def _unwrapped(feet: Floats) -> Floats:
    """A loop's feet without the jump at the seam. They go forward, but for a little noise."""
    steps = (np.diff(feet) + _MOST_LAG) % 1 - _MOST_LAG
    return feet[0] + np.append(0, np.cumsum(steps))
