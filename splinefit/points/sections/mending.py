"""How the segments that a plane cuts from a mesh's faces join up, where the mesh is not perfect."""

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import angle, norm
from splinefit.points.separation.chains import LOOSE, pair_up

_PARTNERS = 6  # The nearest loose ends that each one tries.
_U_TURN = np.pi - 1e-3  # Radians. A turn this sharp goes back along a wall that two bodies share.
_MOST_TURN = np.radians(125)  # Over a hole: a corner may be missing, but not the lid of a cup.
_WIDEST_HOLE = 0.25  # Of the length that was cut.


def partners_at_nodes(nodes: Ints, ends: Floats) -> Ints:
    """Join ends that lie on the same edge or vertex of the mesh. The solid is on their left.

    Where bodies touch, several meet. Turning as far left as possible keeps to one body.
    """
    partner = np.full(len(nodes), LOOSE)
    order = np.argsort(nodes, kind="stable")
    _, firsts, counts = np.unique(nodes[order], return_index=True, return_counts=True)
    a, b = order[firsts[counts == 2]], order[firsts[counts == 2] + 1]
    partner[a], partner[b] = b, a
    for first, count in zip(firsts[counts > 2], counts[counts > 2], strict=True):
        meeting = order[first : first + count]
        tails, heads = (
            each.ravel()
            for each in np.meshgrid(meeting[meeting % 2 == 1], meeting[meeting % 2 == 0])
        )
        arriving, leaving = ends[tails] - ends[tails ^ 1], ends[heads ^ 1] - ends[heads]
        turns = np.angle((leaving @ (1, 1j)) * (arriving @ (1, -1j)))
        best = np.argsort(-np.where(np.abs(turns) > _U_TURN, -np.pi, turns), kind="stable")
        pair_up(partner, tails[best], heads[best])
    return partner


def close_cracks(partner: Ints, ends: Floats, widest: float) -> None:
    """Join loose ends that all but coincide, as at vertices that were not merged."""
    first, second, gaps = _loose_pairs(partner, ends)
    pair_up(partner, first[gaps <= widest], second[gaps <= widest])


def bridge_holes(partner: Ints, ends: Floats, at_hole: Mask, length: float) -> None:
    """Join loose ends that face each other across missing faces."""
    first, second, gaps = _loose_pairs(partner, ends)
    outward, across = ends - ends[np.arange(len(ends)) ^ 1], ends[second] - ends[first]
    turns = angle(outward[first], across) + angle(outward[second], -across)
    fit = at_hole[first] & at_hole[second] & (turns < _MOST_TURN) & (gaps < _WIDEST_HOLE * length)
    pair_up(partner, first[fit], second[fit])


def _loose_pairs(partner: Ints, ends: Floats) -> tuple[Ints, Ints, Floats]:
    """Pairs of loose ends of different segments, and their distances, the least first."""
    loose = np.flatnonzero(partner == LOOSE)
    if len(loose) < 2:
        return loose[:0], loose[:0], np.empty(0)
    near = kd_tree(ends[loose]).query(ends[loose], min(_PARTNERS, len(loose)))[1]
    first, second = np.repeat(loose, near.shape[1]), loose[near.ravel()]
    gaps = norm(ends[first] - ends[second])
    order = np.argsort(gaps, kind="stable")
    order = order[first[order] // 2 != second[order] // 2]
    return first[order], second[order], gaps[order]
