"""Nodes linked into chains: the plainest links first, then ends that head for each other."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.ordering.cloud import kd_tree, nearest_others
from splinefit.points.polyline import angle, diameter, norm, unit
from splinefit.points.separation.chains import LOOSE, Chain, join, pair_up, split_closed, walk
from splinefit.points.separation.ends import TURN_PRICE, Ends, Gaps
from splinefit.points.separation.nodes import LIGHT, Nodes

# All are empirical. Turns are in radians.
_CANDIDATES = 8
_PLAIN_TURN, _PLAIN_STEP = 0.9, 2.5  # The most that a first link turns; and its length in spacings.
_BETWEEN = 2.0  # A node that sees a link's ends this far apart lies on its way.
_ROUNDS = 30  # Each about halves the number of pieces.
_AHEAD, _FAR, _SELDOM = 0.8, 5, 0.03  # A node to go on to: its turn, longest steps, and chance.
_CUTS = (0, 1, 2, 4)  # The nodes that an end may lose, if it has hooked or run past its partner.
_WIDE_TURN = 2.8  # Over a wide gap: a corner of 20 degrees may be missing.
_CUT_TURN = 2.0  # Between ends that lose nodes, which must not be those of a sharp tip.
_WIDE_TRIAL, _WIDE_SHARE = 0.5, 0.07  # Its width: of the two chains, and of the whole curve.


def link(nodes: Nodes) -> list[Chain]:
    """Every node in some chain, across the gaps that uneven sampling leaves."""
    loops, pieces = split_closed(_plain_chains(nodes))
    for _ in range(_ROUNDS):
        if not pieces:
            break
        ends = Ends.of(pieces, nodes)
        gaps = ends.gaps()
        # A wide gap straight ahead is not linked yet, but keeps a dearer link from being made.
        partner = _mutual(gaps.take(gaps.is_sampling | (gaps.turns < _AHEAD)), ends)
        if (partner == LOOSE).all():
            break
        more, pieces = split_closed(join(pieces, partner))
        loops += more
    return loops + pieces


def extend(curves: list[Chain], nodes: Nodes, density: Floats) -> list[Chain]:
    """Let open curves go on through sparse nodes that lie ahead, where strays seldom would."""
    tree = kd_tree(nodes.places)
    for _ in range(_ROUNDS):
        loops, pieces = split_closed(curves)
        is_free = np.ones(len(nodes.places), bool)
        is_free[np.concatenate([curve.rows for curve in curves])] = False
        if not (pieces and is_free.any()):
            break
        ends = Ends.of(pieces, nodes)
        near = tree.query(ends.places, min(3 * _CANDIDATES, len(is_free)))[1]
        across = nodes.places[near] - ends.places[:, None]
        widths, turns = norm(across), angle(across, ends.headings[:, None])
        best = np.where(turns < _AHEAD, widths, np.inf).argmin(axis=1)
        rows, width, turn = (each[ends.ids, best] for each in (near, widths, turns))
        goes_on = is_free[rows] & (turn < _AHEAD) & (width < _FAR * ends.longest_step)
        # A dense band does not go on as lone points.
        goes_on &= (nodes.weights[rows] > LIGHT) | (ends.weights <= 2 * LIGHT)
        goes_on &= density[rows] * width**2 * (turn + _AHEAD) < _SELDOM
        takers = np.flatnonzero(goes_on)
        if not len(takers):
            break
        for end in takers[np.unique(rows[takers], return_index=True)[1]]:
            own = pieces[end // 2].rows
            pieces[end // 2] = Chain(np.insert(own, len(own) * (end % 2), rows[end]), False)
        curves = loops + pieces
    return curves


def bridge(chains: list[Chain], nodes: Nodes) -> list[Chain]:
    """Join curves across gaps that are wide for the sampling, but small for the curve."""
    loops, pieces = split_closed(chains)
    if not pieces:
        return chains
    ends = Ends.of(pieces, nodes, _CUTS)
    gaps = ends.gaps()
    lengths = np.array([nodes.steps(piece).sum() for piece in pieces])[ends.ids // 2]
    is_small = gaps.widths < _WIDE_TRIAL * (lengths[gaps.first] + lengths[gaps.second])
    is_whole = ends.cut[gaps.first] + ends.cut[gaps.second] == 0
    is_gentle = np.where(
        is_whole, (gaps.turns < _WIDE_TURN) | gaps.is_aimed, gaps.turns < _CUT_TURN
    )
    gaps = gaps.take((is_small & is_gentle) | (gaps.is_sampling & is_whole))
    while True:  # How small a gap is for the curve is only known once all are bridged.
        partner, cut = np.full(2 * len(pieces), LOOSE), np.zeros(2 * len(pieces), np.int64)
        a, b = ends.ids[gaps.first], ends.ids[gaps.second]
        used = pair_up(partner, a, b)
        cut[a[used]], cut[b[used]] = ends.cut[gaps.first[used]], ends.cut[gaps.second[used]]
        kept = [
            Chain(piece.rows[head : len(piece.rows) - tail], False)
            for piece, (head, tail) in zip(pieces, cut.reshape(-1, 2), strict=True)
        ]
        joined = join(kept, partner)
        whole = np.zeros(len(nodes.places))
        for chain in joined:
            girth = np.pi * diameter(nodes.places[chain.rows])  # Less, if the curve winds about.
            whole[chain.rows] = min(nodes.steps(chain).sum(), girth)
        widest = _WIDE_SHARE * whole[[piece.rows[0] for piece in kept]][a // 2]
        is_wide = (partner[a] == b) & (gaps.widths > widest) & ~gaps.is_sampling
        if not is_wide.any():
            return loops + joined
        gaps = gaps.take(~is_wide)


def _plain_chains(nodes: Nodes) -> list[Chain]:
    """Each node picks the two neighbours that it lies best between. Mutual picks are links."""
    places, count = nodes.places, len(nodes.places)
    partner = np.full(2 * count, LOOSE)
    if count > 2:
        distances, near = nearest_others(places, _CANDIDATES)
        toward = unit(places[near] - places[:, None])
        first, second = np.triu_indices(near.shape[1], 1)
        turns = np.arccos(np.clip(-(toward @ toward.swapaxes(1, 2))[:, first, second], -1, 1))
        costs = (distances[:, first] + distances[:, second]) * (1 + TURN_PRICE * turns)
        own, best = np.arange(count), costs.argmin(axis=1)
        picks = np.column_stack([near[own, first[best]], near[own, second[best]]])
        picks[turns[own, best] > _PLAIN_TURN] = LOOSE
        ends = np.flatnonzero(picks.ravel() != LOOSE)
        here, there = ends // 2, picks.ravel()[ends]
        back = 2 * there + (picks[there, 1] == here)
        reach = _PLAIN_STEP * np.minimum(nodes.spacing[here], nodes.spacing[there])
        is_link = (picks.ravel()[back] == here) & (norm(places[here] - places[there]) < reach)
        others = places[near[here]]
        views = angle(places[here, None] - others, places[there, None] - others)
        is_skip = np.zeros(2 * count, bool)
        is_skip[ends] = views.max(axis=1, initial=0) > _BETWEEN
        is_link &= ~(is_skip[ends] | is_skip[back])
        partner[ends[is_link]] = back[is_link]
    return [Chain(entries // 2, closed) for entries, closed in walk(partner)]


def _mutual(gaps: Gaps, ends: Ends) -> Ints:
    """Partners for the ends that are each other's first choice. A lone node takes one at a time."""
    partner, ranks = np.full(len(ends.ids), LOOSE), np.arange(len(gaps.first))
    owners = np.where(ends.counts > 1, ends.ids, ends.ids & ~1)
    a, b = owners[gaps.first], owners[gaps.second]
    best = np.full(len(partner), len(ranks))
    np.minimum.at(best, np.append(a, b), np.tile(ranks, 2))
    chosen = gaps.take((best[a] == ranks) & (best[b] == ranks) & gaps.is_sampling)
    partner[chosen.first], partner[chosen.second] = chosen.second, chosen.first
    return partner
