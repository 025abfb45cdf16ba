"""A first path through points: near neighbours joined, the shortest links first."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.ordering.cloud import nearest_others

_INDEX = np.int32  # Before SciPy 1.17.1, csgraph takes no other.


def greedy_chain(points: Floats, distances: Floats, near: Ints) -> Ints:
    """The indices of at least two distinct points, in the order of one path through them all."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components, depth_first_order

    count = len(points)
    links = _safe_links(distances, near)

    def graph() -> coo_array:
        return coo_array((np.ones(len(links)), tuple(links.T.astype(_INDEX))), shape=(count, count))

    while len(links) < count - 1:
        free = 2 - np.bincount(links.ravel(), minlength=count)
        piece = connected_components(graph(), directed=False)[1]
        links = np.concatenate([links, _join_ends(points, free, piece)])
    start = np.bincount(links.ravel()).argmin()
    order = depth_first_order(graph(), start, directed=False, return_predecessors=False)
    return order.astype(np.int64)


def _safe_links(distances: Floats, near: Ints) -> Ints:
    """The edges of the minimum spanning forest that touch none of its forks."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    count, width = near.shape
    columns, starts = near.ravel().astype(_INDEX), np.arange(0, near.size + 1, width, dtype=_INDEX)
    graph = csr_array((distances.ravel(), columns, starts), shape=(count, count), copy=True)
    links = np.stack(minimum_spanning_tree(graph).nonzero(), axis=1).astype(np.int64)
    degrees = np.bincount(links.ravel(), minlength=count)
    return links[(degrees[links] <= 2).all(axis=1)]


def _join_ends(points: Floats, free: Ints, piece: Ints) -> Ints:
    """Links between nearby ends of different pieces. `free` counts the links a point can take."""
    from scipy.cluster.hierarchy import DisjointSet

    ends = np.flatnonzero(free)
    distances, near = nearest_others(points[ends], 4)  # At least two are of another piece.
    first, second = np.repeat(ends, near.shape[1]), ends[near.ravel()]
    order = np.argsort(distances.ravel(), kind="stable")
    order = order[piece[first[order]] != piece[second[order]]]
    joined = DisjointSet(piece[ends].tolist())
    links = []
    for a, b in zip(first[order].tolist(), second[order].tolist(), strict=True):
        if free[a] and free[b] and joined.merge(int(piece[a]), int(piece[b])):
            free[a] -= 1
            free[b] -= 1
            links.append((a, b))
    return np.array(links, np.int64)
