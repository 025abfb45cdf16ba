"""Where chains touch: one that only shadows another, the cusp of a thin shape, and branches."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.ordering.cloud import components, kd_tree
from splinefit.points.polyline import angle, dot, edges, norm, running_median, turning, unit
from splinefit.points.separation.chains import LOOSE, Chain, join, split_closed
from splinefit.points.separation.nodes import Nodes

# All are empirical. Angles are in radians, and a pace is the usual step near a node.
_PACE_SPAN, _BASE = 9, 4  # Steps over which the pace is taken, and a heading.
_SHADOW, _SHADOWED = 0.9, 0.7  # In paces; and the share of a chain so near another that it is one.
_MOST_MARKS = 100  # Along one step.
_STUB = 8  # Nodes. A chain of no more that touches a longer one is a scrap of it.
_NEAREST = 12  # The nodes that an end may touch.
_TOUCH, _AHEAD = 1.6, 2.5  # In paces: how near another an end lies, or comes if it goes on so far.
_DETOUR = 8  # Nodes. A chain touches itself only so far along.
_WEDGE, _THINNEST = 0.9, 0.05  # The angles at which the sides of a cusp may meet.
_MERGED, _LONGEST_TAIL = 3.0, 0.3  # They are one up to so many paces apart; of the whole length.
_ADRIFT, _TIP = 0.025, 24  # A cusp's scrap lies within this share of the loop's length, and nodes.
_HAIR = 0.01  # In paces. It parts the two sides of a tail, so that each gathers its own points.
_CROSS, _CROSSING = 1.3, 0.75  # Stretches cross within so many paces, and at less than this cosine.
_FORK = 0.6  # A curve that turns so far at a branch does not run through it.


class _Map(NamedTuple):
    """All the chains' nodes in one list."""

    places: Floats
    owners: Ints
    ranks: Ints  # Along the chain.
    paces: Floats
    tangents: Floats  # Over the next few steps.
    periods: Ints  # The nodes of a loop, or more than any open chain has.

    @classmethod
    def of(cls, chains: list[Chain], nodes: Nodes) -> "_Map":
        parts = []
        for owner, chain in enumerate(chains):
            places, count = nodes.places[chain.rows], len(chain.rows)
            paces = np.pad(running_median(nodes.steps(chain), _PACE_SPAN), (0, 1), "edge")[:count]
            period = count if chain.closed else 2 * len(nodes.places)
            ranks, base = np.arange(count), min(_BASE, count - 1)
            behind = ranks if chain.closed else ranks.clip(max=count - 1 - base)
            tangents = unit(places[(behind + base) % count] - places[behind])
            parts.append(
                (places, 0 * ranks + owner, ranks, paces, tangents, 0 * ranks + period),
            )
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def are_apart(self, a: Ints, b: Ints) -> Ints:
        """Whether nodes belong to different stretches."""
        steps = np.abs(self.ranks[a] - self.ranks[b])
        far = np.minimum(steps, self.periods[a] - steps) > _DETOUR
        return (self.owners[a] != self.owners[b]) | far

    def landings(self, chains: list[Chain]) -> list[tuple[int, int, Floats]]:
        """Each open end that runs into a stretch: its id, the node there, and its heading."""
        tree, found = kd_tree(self.places), []
        starts = np.flatnonzero(self.ranks == 0)
        for end in (e for e in range(2 * len(chains)) if not chains[e // 2].closed):
            last = len(chains[end // 2].rows) - 1
            tip = starts[end // 2] + last * (end % 2)
            back = tip + min(_BASE, last) * (-1 if end % 2 else 1)
            heading, pace = unit(self.places[tip] - self.places[back]), self.paces[tip]
            near = tree.query(self.places[tip], min(2 * _NEAREST, len(self.places)))[1]
            near = near[self.are_apart(near, np.array(tip))]
            offsets = self.places[near] - self.places[tip]
            ahead = dot(offsets, heading)
            misses = norm(offsets - ahead.clip(0, _AHEAD * pace)[:, None] * heading)
            near = near[misses < _TOUCH * np.minimum(pace, self.paces[near])]
            if len(near):
                found.append((end, int(near[0]), heading))
        return found


def without_shadows(chains: list[Chain], nodes: Nodes, stubs: bool = False) -> list[Chain]:
    """Drop each chain that runs in the band of longer ones, or with `stubs` is a scrap of one."""
    if len(chains) < 2:
        return chains
    chart = _Map.of(chains, nodes)
    sizes = np.bincount(chart.owners)
    # A long step may pass right over a short chain, so it is marked at every pace.
    steps = np.concatenate(
        [edges(nodes.places[chain.path], True)[: len(chain.rows)] for chain in chains]
    )
    is_step = (chart.ranks < sizes[chart.owners] - 1) | (chart.periods == sizes[chart.owners])
    counts = np.rint(is_step * norm(steps) / chart.paces).clip(1, _MOST_MARKS).astype(np.int64)
    marked = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(marked)) - (np.cumsum(counts) - counts)[marked]) / counts[marked]
    marks = chart.places[marked] + shares[:, None] * steps[marked]
    distances, near = kd_tree(marks).query(chart.places, min(_STUB, len(marks)))
    near = marked[near]
    is_longer = sizes[chart.owners[near]] > 2 * sizes[chart.owners, None]
    paces = np.where(is_longer, distances / chart.paces[near], np.inf).min(axis=1)
    shares = np.bincount(chart.owners, paces < _SHADOW) / sizes
    if stubs:
        is_open = np.array([not chain.closed for chain in chains])
        shares += is_open & (sizes <= _STUB) & (np.bincount(chart.owners, paces < _AHEAD) > 0)
    return [chain for chain, share in zip(chains, shares, strict=True) if share < _SHADOWED]


def close_cusps(chains: list[Chain], nodes: Nodes) -> tuple[list[Chain], Nodes]:
    """Lead an end that merges with another's last stretch along that, and join them at its tip.

    The sides of a trailing edge are one band for as long as they lie within the noise.
    """
    chart = _Map.of(chains, nodes)
    partner, pieces = np.full(2 * len(chains), LOOSE), list(chains)
    for end, node, heading in chart.landings(chains):
        owner, rank, pace = chart.owners[node], chart.ranks[node], chart.paces[node]
        rows, is_forward = chains[owner].rows, bool(chart.tangents[node] @ heading > 0)
        other = 2 * owner + is_forward
        if chains[owner].closed or other == end or (partner[[end, other]] != LOOSE).any():
            continue
        tail, back = (rows[rank:], rows[rank::-1]) if is_forward else (rows[rank::-1], rows[rank:])
        places = nodes.places
        wedge = angle(heading, places[back[0]] - places[back[: _BASE + 1][-1]])
        length = norm(edges(places[tail], False)).sum()
        whole = sum(nodes.steps(chains[each]).sum() for each in {owner, end // 2})
        longest = min(_MERGED * pace / max(wedge, _THINNEST), _LONGEST_TAIL * whole)
        if wedge > _WEDGE or length > longest or not 2 < len(tail) < len(back) > _DETOUR:
            continue
        own = chains[end // 2].rows[:: -1 if end % 2 else 1]
        aside = places[own[: _BASE + 1]].mean(axis=0) - places[back[: _BASE + 1]].mean(axis=0)
        nodes, copies = _with_twins(nodes, tail[1:-1], aside, heading, pace)
        grown = pieces[end // 2].rows
        grown = np.append(grown, copies) if end % 2 else np.append(copies[::-1], grown)
        pieces[end // 2] = Chain(grown, False)
        partner[end], partner[other] = other, end
    is_open = np.repeat([not chain.closed for chain in chains], 2)
    loops = 2 * np.flatnonzero(~is_open[::2])
    partner[loops], partner[loops + 1] = loops + 1, loops
    return join(pieces, partner), nodes


def graft_tips(chains: list[Chain], nodes: Nodes) -> tuple[list[Chain], Nodes]:
    """A scrap at a loop's cusp is part of it. The loop is led out along any that lies beyond."""
    (loops, pieces), others = split_closed(chains), []
    if not (loops and pieces):
        return chains, nodes
    chart = _Map.of(loops, nodes)
    tree = kd_tree(chart.places)
    for piece in pieces:
        distances, near = tree.query(nodes.places[piece.rows])
        node = near[distances.argmin()]
        loop, pace, places = loops[chart.owners[node]], chart.paces[node], nodes.places
        first, last = norm(places[piece.rows[[0, -1]]] - places[loop.rows].mean(axis=0))
        tail = piece.rows[:: 1 if first < last else -1]
        heading = unit(places[tail[-1]] - places[tail[0]])
        about = loop.rows.take(chart.ranks[node] + np.arange(-_TIP, _TIP + 1), mode="wrap")
        tip = about[(places[about] @ heading).argmax()]
        rows = np.roll(loop.rows, -int((loop.rows == tip).argmax()))
        reach = max(_AHEAD * pace, _ADRIFT * nodes.steps(loop).sum())
        sides = places[tip] - places[rows.take([_DETOUR, -_DETOUR], mode="wrap")]
        longest = _MERGED * pace / max(angle(*sides), _THINNEST) + reach
        if (
            distances.min() > reach
            or angle(sides, heading).max() > _WEDGE / 2
            or norm(places[tail] - places[tip]).max() > longest
            or nodes.steps(piece).sum() > _LONGEST_TAIL * nodes.steps(loop).sum()
        ):
            others.append(piece)
            continue
        out = np.append(tip, tail[(places[tail] - places[tip]) @ heading > 0])
        nodes, back = _with_twins(nodes, out[:-1], sides[1] - sides[0], heading, pace)
        loops[chart.owners[node]] = Chain(np.concatenate([out, back[::-1], rows[1:]]), True)
    return loops + others, nodes


def _with_twins(
    nodes: Nodes, rows: Ints, aside: Floats, heading: Floats, pace: float
) -> tuple[Nodes, Ints]:
    """With copies of a tail's nodes, a hair to one side; and their rows."""
    copies = len(nodes.places) + np.arange(len(rows))
    nodes = nodes.take(np.append(np.arange(len(nodes.places)), rows))
    nodes.places[copies] += _HAIR * pace * unit(aside - (aside @ heading) * heading)
    return nodes, copies


def find_branches(chains: list[Chain], nodes: Nodes) -> tuple[list[Chain], Floats]:
    """The chains, parted where one turns off at a fork; and the places where any meet or cross."""
    chart = _Map.of(chains, nodes)
    hosts = np.array([node for _, node, _ in chart.landings(chains)], np.int64)
    distances, near = kd_tree(chart.places).query(chart.places, min(_BASE + 2, len(chart.places)))
    own = np.arange(len(near))[:, None]
    crosses = chart.are_apart(own, near) & (
        distances < _CROSS * np.minimum(chart.paces[own], chart.paces[near])
    )
    earlier = near - np.minimum(chart.ranks[near], _BASE)  # Two bends may also meet back to back.
    cosines = [dot(chart.tangents[own], chart.tangents[other]) for other in (near, earlier)]
    crosses &= np.abs(cosines).min(axis=0) < _CROSSING
    meetings = np.union1d(hosts, np.flatnonzero(crosses.any(axis=1)))
    places = chart.places[meetings]
    if len(places):
        reach = _DETOUR * np.median(chart.paces[meetings])
        pairs = kd_tree(places).query_pairs(reach, output_type="ndarray")
        places = places[np.unique(components(len(places), *pairs.T), return_index=True)[1]]

    parted = []
    for owner, chain in enumerate(chains):
        ranks = np.unique(chart.ranks[hosts[chart.owners[hosts] == owner]])
        ranks = ranks[(ranks >= _BASE) & (ranks < len(chain.rows) - _BASE) & (not chain.closed)]
        around = nodes.places[chain.rows[ranks[:, None] + (-_BASE, 0, _BASE)]]
        forks = ranks[[turning(trio, False)[1] > _FORK for trio in around]] if len(ranks) else ranks
        arms = np.split(chain.rows, forks)
        parted += [Chain(arm, chain.closed) for arm in arms if len(arm) > 1]
    return parted, places
