"""Unordered points as a band about a curve: its width, and nodes along its middle."""

import math
from typing import Any, NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.polyline import TINY, angle, diameter, moved, principal_axes
from splinefit.points.regression import Prediction, predict_origin, split_along

# All are empirical.
_FEW_POINTS = 5000  # So few can be ordered one by one, even if slightly noisy.
_ROW_TURNING, _ROW_TURNS = 3000, (8, 25)  # Degrees in all, and at each: few points must turn more.
_PROBES, _MANY_POINTS = 400, 20_000  # For speed: the places looked at, and when to thin faster.
_NEIGHBOURS = 16  # Enough to fit a parabola and still measure the scatter about it.
_WIDE, _WIDE_BY_CHANCE = 0.9, 1.3  # A quantile of their scatter, and its excess under even noise.
_SPRAWL = 1.25  # Times the usual length. A longer neighbourhood may reach another stretch.
_SLENDER = 0.22  # A neighbourhood's width over its length, at which it shows a curve.
_OBLONG, _STOUTER = 0.55, 1.04  # One that was oblong and grows stouter has met another stretch.
_SHIFT_CELLS, _SHIFT_REACH = 12, 1.5  # The cells that pull, within radii: beyond, the pull is < 1%.
_NODE_GAP = 0.8  # In radii. Closer nodes would stand abreast in the band.
_FRINGE, _FRINGE_NODES, _FRINGE_REACH = 0.12, 6, 3  # Fringe is this light beside the nodes near it.


def kd_tree(points: Floats) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points, balanced_tree=False)


def shuffle(count: int) -> Ints:
    """A permutation that is random, but the same in every run."""
    return np.random.default_rng(0).permutation(count)


def nearest_others(points: Floats, count: int) -> tuple[Floats, Ints]:
    """The distances to each point's nearest `count` others, and their indices."""
    tree = kd_tree(points)
    count = min(count, len(points) - 1)
    distances, indices = np.empty((len(points), count)), np.empty((len(points), count), np.int64)
    # Asking in the tree's own order keeps its nodes in the cache.
    found = tree.query(points[tree.indices], range(2, count + 2))
    distances[tree.indices], indices[tree.indices] = found
    return distances, indices


def components(count: int, first: Ints, second: Ints) -> Ints:
    """A label for each of `count` items, shared by those that the pairs connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = first.astype(np.int32), second.astype(np.int32)  # All that SciPy < 1.17.1 takes.
    graph = coo_array((np.ones(len(first)), pairs), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def distinct_points(points: Floats) -> tuple[Floats, Ints]:
    """The distinct points, centred and of size 1, in order of appearance; and each row's own."""
    order = np.lexsort(points.T)
    is_new = moved(points[order])
    first_row = np.empty(len(points), np.int64)
    first_row[order] = order[is_new][np.cumsum(is_new) - 1]
    is_first = first_row == np.arange(len(points))
    distinct = points[is_first] - points[0]
    return distinct / (diameter(distinct) + TINY), (np.cumsum(is_first) - 1)[first_row]


def fit_neighbourhoods(offsets: Floats) -> tuple[Prediction, Floats]:
    """A parabola through each (k, d) set of offsets, and the set's deviation along it."""
    direction = principal_axes(offsets - offsets.mean(axis=1, keepdims=True))[..., 0]
    along, across = split_along(offsets, direction)
    return predict_origin(along, across, 2), along.std(axis=1)


class Band(NamedTuple):
    width: float  # The points' deviation from the curve, all directions together.
    enough: int  # So many points, drawn at random, show the curve.
    aspect: float = 0.0  # The width of their neighbourhoods then, over the length.
    widest: float = 0.0  # The width where the band is at its widest.


def measure_band(points: Floats) -> Band:
    """Thin distinct points out until each one's neighbours string out along the curve."""
    if len(points) < 2 * _NEIGHBOURS:
        return Band(0.0, len(points))
    shuffled = points[shuffle(len(points))]

    def neighbourhoods(count: int, size: int) -> Floats:
        subset, probes = shuffled[:count], shuffled[: min(count, _PROBES)]
        return subset[kd_tree(subset).query(probes, size)[1]] - probes[:, None]

    count, size = len(points), _NEIGHBOURS // 2
    in_row = math.radians(np.clip(_ROW_TURNING / count, *_ROW_TURNS))
    if count < _FEW_POINTS and np.median(least_turns(neighbourhoods(count, 5)[:, 1:])) < in_row:
        return Band(0.0, count)  # The points lie in rows, however close the next row may be.
    levels = []
    while count >= 2 * _NEIGHBOURS:
        fits, lengths = fit_neighbourhoods(neighbourhoods(count, size))
        aspect = float(np.median(fits.scatter / (lengths + TINY)))
        dense = fits.scatter[lengths <= _SPRAWL * np.median(lengths)]
        widest = float(np.quantile(dense, _WIDE)) / _WIDE_BY_CHANCE
        levels.append((aspect, Band(float(np.median(fits.scatter)), count, aspect, widest)))
        if aspect < _SLENDER or min(levels)[0] < min(_OBLONG, aspect / _STOUTER):
            break
        if size < _NEIGHBOURS:
            size += _NEIGHBOURS // 4
        else:
            count = count * 2 // 3 if count < _MANY_POINTS else count // 2
    return min(levels)[1]


def least_turns(offsets: Floats) -> Floats:
    """For each (k, d) set of offsets, the least turn of a path from one to another through 0."""
    return angle(-offsets[:, :, None], offsets[:, None]).min(axis=(1, 2))


def centre_nodes(points: Floats, radius: float) -> Floats:
    """Points about `radius` apart along the middle of a band that is narrower than that."""
    cached = kd_tree(points).indices  # Look-ups in this order are several times as fast.
    points, ranks = points[cached], shuffle(len(points))[cached]
    seeds = _scatter_seeds(points, ranks, radius / 2)
    cells, weights = _cell_means(points, points[seeds])
    tree = kd_tree(cells)
    ridge = cells
    for _ in range(2):  # Mean shift draws the fringe in to the middle.
        distances, near = tree.query(
            ridge, _SHIFT_CELLS, distance_upper_bound=_SHIFT_REACH * radius
        )
        near %= len(cells)  # A missing neighbour is infinitely far, and so has no pull.
        pull = weights[near] * np.exp(-((distances / radius) ** 4))
        ridge = np.einsum("nk,nkd->nd", pull, cells[near]) / pull.sum(axis=1)[:, None]
    spaced = _scatter_seeds(ridge, ranks[seeds], _NODE_GAP * radius)
    nodes, weights = _cell_means(points, ridge[spaced])
    near = kd_tree(nodes).query(nodes, _FRINGE_NODES, distance_upper_bound=_FRINGE_REACH * radius)[
        1
    ]
    return nodes[weights > _FRINGE * np.append(weights, 0)[near].max(axis=1)]


def _cell_means(points: Floats, seeds: Floats) -> tuple[Floats, Ints]:
    """The mean and the number of the points nearest to each seed that has any."""
    cell = kd_tree(seeds).query(points)[1]
    counts = np.bincount(cell)
    sums = np.stack([np.bincount(cell, column) for column in points.T], axis=1)
    return sums[counts > 0] / counts[counts > 0, None], counts[counts > 0]


def _scatter_seeds(points: Floats, ranks: Ints, radius: float) -> Ints:
    """Some of the points, no two within `radius`, and one within `radius` of every point.

    They are tried in growing batches, the lowest ranks first.
    """
    waiting = np.arange(len(points))
    seeds = []
    batch = 64
    while len(waiting):
        last = min(batch, len(waiting)) - 1
        trial = waiting[ranks[waiting] <= np.partition(ranks[waiting], last)[last]]
        a, b = kd_tree(points[trial]).query_pairs(radius, output_type="ndarray").T
        seeds.append(np.delete(trial, np.where(ranks[trial[a]] > ranks[trial[b]], a, b)))
        tree = kd_tree(points[seeds[-1]])
        waiting = waiting[np.isinf(tree.query(points[waiting], distance_upper_bound=radius)[0])]
        if len(a) < 2 * batch:
            batch *= 4
    return np.sort(np.concatenate(seeds))
