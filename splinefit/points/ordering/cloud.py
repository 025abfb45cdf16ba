"""Unordered points as a band about a curve: its width, and nodes along its middle."""

import math
from typing import Any, NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.polyline import (
    TINY,
    angle,
    diameter,
    principal_axes,
)
from splinefit.points.regression import Prediction, predict_origin, split_along

_FEW_POINTS = 5000  # So few can be ordered one by one, even if slightly noisy.
_PROBES = 400
_NEIGHBOURS = 16
_SLENDER = 0.22  # A neighbourhood's width over its length, at which it shows a curve.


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


def distinct_points(points: Floats) -> tuple[Floats, Ints]:
    """The distinct points, centred and of size 1, in order of appearance; and each row's own."""
    order = np.lexsort(points.T)
    is_new = np.concatenate([[True], (points[order[1:]] != points[order[:-1]]).any(axis=1)])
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


def measure_band(points: Floats) -> Band:
    """Thin distinct points out until each one's neighbours string out along the curve."""
    if len(points) < 2 * _NEIGHBOURS:
        return Band(0.0, len(points))
    shuffled = points[shuffle(len(points))]

    def neighbourhoods(count: int, size: int) -> Floats:
        subset, probes = shuffled[:count], shuffled[: min(count, _PROBES)]
        return subset[kd_tree(subset).query(probes, size)[1]] - probes[:, None]

    count, size = len(points), _NEIGHBOURS // 2
    in_row = math.radians(np.clip(3000 / count, 8, 25))  # Few points must turn more at each.
    if count < _FEW_POINTS and np.median(least_turns(neighbourhoods(count, 5)[:, 1:])) < in_row:
        return Band(0.0, count)  # The points lie in rows, however close the next row may be.
    levels = []
    while count >= 2 * _NEIGHBOURS:
        fits, lengths = fit_neighbourhoods(neighbourhoods(count, size))
        aspect = float(np.median(fits.scatter / (lengths + TINY)))
        levels.append((aspect, Band(float(np.median(fits.scatter)), count)))
        # Wider neighbourhoods that grow stouter again have reached another stretch of the curve.
        if aspect < _SLENDER or min(levels)[0] < min(0.55, aspect / 1.04):
            break
        if size < _NEIGHBOURS:
            size += _NEIGHBOURS // 4
        else:
            count = count * 2 // 3 if count < 20_000 else count // 2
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
        distances, near = tree.query(ridge, range(1, 13), distance_upper_bound=1.5 * radius)
        near %= len(cells)  # A missing neighbour is infinitely far, and so has no pull.
        pull = weights[near] * np.exp(-((distances / radius) ** 4))
        ridge = np.einsum("nk,nkd->nd", pull, cells[near]) / pull.sum(axis=1)[:, None]
    nodes, weights = _cell_means(points, ridge[_scatter_seeds(ridge, ranks[seeds], 0.8 * radius)])
    # What is left of the fringe is light beside the nodes next to it.
    near = kd_tree(nodes).query(nodes, range(1, 7), distance_upper_bound=3 * radius)[1]
    return nodes[weights > 0.12 * np.append(weights, 0)[near].max(axis=1)]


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
