"""Nodes linked into chains: the plainest links first, then ends that head for each other."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.ordering.cloud import kd_tree, nearest_others
from splinefit.points.polyline import angle, edges, norm, unit
from splinefit.points.separation.chains import LOOSE, Chain, join, pair_up, walk
from splinefit.points.separation.nodes import Nodes

# All are empirical. Turns are in radians, and over a gap they count at both its ends.
_CANDIDATES = 8
_TURN_PRICE = 2.0  # A turn of one radian adds so many times its length to a link's cost.
_PLAIN_TURN, _PLAIN_STEP = 0.9, 2.5  # The most that a first link turns; and its length in spacings.
_RECENT, _SETTLED = (
    15,
    5,
)  # The steps that tell an end's pace, and the nodes of a chain with a pace.
_HEADING = 2  # Steps over which an end's heading is taken.
_REACH, _SHARP_REACH = 3.0, 1.7  # A gap that is sampling: in longest steps, and in mean steps.
_CORNER, _HAIRPIN = 2.2, 2.9  # The reach falls from the one to the other between these turns.
_ROUNDS = 30
_WIDE_TURN, _WIDE_TRIAL, _WIDE_SHARE = 2.0, 0.5, 0.07  # Of the two chains, and of the whole curve.


class Ends(NamedTuple):
    """The head and tail of each open chain. A lone node has no heading."""

    places: Floats
    headings: Floats
    mean_step: Floats
    longest_step: Floats
    counts: Ints  # Of the chain's nodes.

    @classmethod
    def of(cls, chains: list[Chain], nodes: Nodes) -> "Ends":
        rows = np.concatenate([chain.rows for chain in chains])
        counts = np.repeat([len(chain.rows) for chain in chains], 2)
        stops = np.cumsum(counts[::2])
        tips = np.column_stack([stops - counts[::2], stops - 1]).ravel()
        inward = np.tile([1, -1], len(chains))[:, None]
        tails = rows[
            tips[:, None] + inward * np.minimum(np.arange(_RECENT + 1), counts[:, None] - 1)
        ]
        recent = nodes.places[tails]
        steps = norm(np.diff(recent, axis=1))
        mean = steps.sum(axis=1) / np.clip(counts - 1, 1, _RECENT)
        is_settled, spacing = counts >= _SETTLED, nodes.spacing[tails[:, 0]]
        return cls(
            recent[:, 0],
            unit(recent[:, 0] - recent[:, _HEADING]),
            np.where(is_settled, mean, spacing),
            np.where(is_settled, steps.max(axis=1), spacing),
            counts,
        )

    def pairs(self) -> tuple[Ints, Ints, Floats, Floats]:
        """Ends that are near each other, with each gap's width and turn: the cheapest first."""
        count = len(self.places)
        near = kd_tree(self.places).query(self.places, min(2 * _CANDIDATES, count))[1]
        a, b = np.repeat(np.arange(count), near.shape[1]), near.ravel()
        allowed = (a != b) & ((a // 2 != b // 2) | (self.counts[a] > 2))
        a, b = a[allowed], b[allowed]
        across = self.places[b] - self.places[a]
        leave, arrive = angle(self.headings[a], across), angle(self.headings[b], -across)
        leave, arrive = (
            np.where(self.counts[own] > 1, turn, np.where(self.counts[other] > 1, rest, 1.0))
            for own, other, turn, rest in ((a, b, leave, arrive), (b, a, arrive, leave))
        )
        gaps = norm(across)
        order = np.argsort(gaps * (1 + _TURN_PRICE * (leave**2 + arrive**2)), kind="stable")
        return a[order], b[order], gaps[order], (leave + arrive)[order]


def link(nodes: Nodes) -> list[Chain]:
    """Every node in some chain, across the gaps that uneven sampling leaves."""
    chains = _plain_chains(nodes)
    for _ in range(_ROUNDS):
        loops, pieces = split_closed(chains)
        if not pieces:
            break
        ends = Ends.of(pieces, nodes)
        a, b, gaps, turns = ends.pairs()
        both = (ends.counts[a] >= _SETTLED) & (ends.counts[b] >= _SETTLED)
        longest, mean = (
            np.where(both, np.maximum(step[a], step[b]), np.minimum(step[a], step[b]))
            for step in (ends.longest_step, ends.mean_step)
        )
        sharpness = np.clip((turns - _CORNER) / (_HAIRPIN - _CORNER), 0, 1)
        fit = gaps <= (1 - sharpness) * _REACH * longest + sharpness * _SHARP_REACH * mean
        if not fit.any():
            break
        chains = loops + join(pieces, _mutual(a[fit], b[fit], ends))
    return chains


def bridge(chains: list[Chain], nodes: Nodes) -> list[Chain]:
    """Join curves across gaps that are wide for the sampling, but small for the curve."""
    loops, pieces = split_closed(chains)
    if not pieces:
        return chains
    a, b, gaps, turns = Ends.of(pieces, nodes).pairs()
    lengths = np.array([length_of(piece, nodes) for piece in pieces])
    fit = (turns < _WIDE_TURN) & (gaps < _WIDE_TRIAL * (lengths[a // 2] + lengths[b // 2]))
    a, b, gaps = a[fit], b[fit], gaps[fit]
    while True:
        partner = np.full(2 * len(pieces), LOOSE)
        pair_up(partner, a, b)
        joined = join(pieces, partner)
        whole = np.zeros(len(nodes.places))
        for chain in joined:
            whole[chain.rows] = length_of(chain, nodes)
        shares = (partner[a] == b) * gaps / whole[[pieces[end].rows[0] for end in a // 2]]
        if shares.max(initial=0) <= _WIDE_SHARE:
            return loops + joined
        a, b, gaps = (each[shares <= _WIDE_SHARE] for each in (a, b, gaps))


def split_closed(chains: list[Chain]) -> tuple[list[Chain], list[Chain]]:
    return [each for each in chains if each.closed], [each for each in chains if not each.closed]


def length_of(chain: Chain, nodes: Nodes) -> float:
    return float(norm(edges(nodes.places[chain.rows], chain.closed)).sum())


def _plain_chains(nodes: Nodes) -> list[Chain]:
    """Each node picks the two neighbours that it lies best between. Mutual picks are links."""
    places, count = nodes.places, len(nodes.places)
    partner = np.full(2 * count, LOOSE)
    if count > 2:
        distances, near = nearest_others(places, _CANDIDATES)
        toward = unit(places[near] - places[:, None])
        first, second = np.triu_indices(near.shape[1], 1)
        turns = np.arccos(np.clip(-(toward @ toward.swapaxes(1, 2))[:, first, second], -1, 1))
        costs = (distances[:, first] + distances[:, second]) * (1 + _TURN_PRICE * turns)
        own, best = np.arange(count), costs.argmin(axis=1)
        picks = np.column_stack([near[own, first[best]], near[own, second[best]]])
        picks[turns[own, best] > _PLAIN_TURN] = LOOSE
        ends = np.flatnonzero(picks.ravel() != LOOSE)
        here, there = ends // 2, picks.ravel()[ends]
        back = 2 * there + (picks[there, 1] == here)
        reach = _PLAIN_STEP * np.minimum(nodes.spacing[here], nodes.spacing[there])
        is_link = (picks.ravel()[back] == here) & (norm(places[here] - places[there]) < reach)
        partner[ends[is_link]] = back[is_link]
    return [Chain(entries // 2, closed) for entries, closed in walk(partner)]


def _mutual(a: Ints, b: Ints, ends: Ends) -> Ints:
    """Partners for the ends that are each other's first choice. A lone node takes one at a time."""
    partner = np.full(len(ends.places), LOOSE)
    a_key, b_key = (np.where(ends.counts[each] > 1, each, each & ~1) for each in (a, b))
    first_seen = np.full(len(partner), len(a))
    np.minimum.at(first_seen, np.append(a_key, b_key), np.tile(np.arange(len(a)), 2))
    chosen = (first_seen[a_key] == np.arange(len(a))) & (first_seen[b_key] == np.arange(len(a)))
    partner[a[chosen]], partner[b[chosen]] = b[chosen], a[chosen]
    return partner
