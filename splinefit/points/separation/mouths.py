"""A wall runs straight on beyond a rib or a slot, so its chain may skip the mouth between.

Each node is a piece of its own here, with two ends, as in `chains`.
"""

import numpy as np

from splinefit.arrays import Ints
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import dot, norm
from splinefit.points.separation.chains import LOOSE, Chain, walk
from splinefit.points.separation.nodes import Nodes

# All are empirical.
_LIPS = 2.0  # In steps: how much longer than the skip the two links to the rib may be together.
_HEADING, _OWN = 2, 4  # The nodes behind an end: that give its heading, and are no wall to it.


def open_mouths(chains: list[Chain], nodes: Nodes) -> list[Chain]:
    """Where a rib's two sides come up to the two nodes of a step, link them in its place.

    The sides end there, or are linked to each other.
    """
    rows, partner = np.concatenate([chain.rows for chain in chains]), _partners(chains)
    places, behind = nodes.places[rows].repeat(2, axis=0), _behind(partner)
    headings = places - places[behind[_HEADING]]
    ribs = np.flatnonzero((partner == LOOSE) | (dot(headings, headings[partner]) > 0))
    if not len(ribs):
        return chains
    steps = np.column_stack([behind[0], partner])[partner > behind[0]]
    lips, nearest = kd_tree(places[ribs]).query(places[steps])
    sides = ribs[nearest]
    gains = norm(places[steps[:, 0]] - places[steps[:, 1]]) - lips.sum(axis=1)
    gains += _LIPS * nodes.spacing[rows[sides // 2]].min(axis=1)
    is_own = (behind[:, sides, None] // 2 == steps[:, None] // 2).any(axis=(0, 2, 3))
    mouths = np.flatnonzero((gains > 0) & (dot(*headings[sides.T]) > 0) & ~is_own)
    for mouth in mouths[np.argsort(-gains[mouths])]:
        step, rib = steps[mouth], sides[mouth]
        is_free = partner[rib].tolist() in ([LOOSE, LOOSE], rib[::-1].tolist())
        if is_free and rib[0] != rib[1] and partner[step[0]] == step[1]:
            partner[rib], partner[step] = step, rib
    return [Chain(rows[entries // 2], closed) for entries, closed in walk(partner)]


def _partners(chains: list[Chain]) -> Ints:
    stops = 2 * np.cumsum([len(chain.rows) for chain in chains])
    heads, tails = np.append(0, stops[:-1]), stops - 1
    partner = np.arange(stops[-1]) + np.tile([-1, 1], stops[-1] // 2)
    closed = [chain.closed for chain in chains]
    partner[heads], partner[tails] = np.where(closed, [tails, heads], LOOSE)
    return partner


def _behind(partner: Ints) -> Ints:
    """Row k has, for each end, the like end of the node k steps back along its chain."""
    rows = [np.arange(len(partner))]
    for _ in range(_OWN):
        rows.append(np.where((back := partner[rows[-1] ^ 1]) == LOOSE, rows[-1], back))
    return np.array(rows)
