"""Which chains are curves: those too long and smooth for stray points to line up so by chance."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import TINY, angle, edges, norm, principal_axes, turning
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.nodes import LIGHT, Nodes

# All are empirical. Turns are in radians.
_PLAIN_NODES, _PLAIN_TURN = 25, 0.5  # So many nodes that turn so little are no strays.
_FEWEST_NODES, _MOST_TURN = 5, 1.1  # On average. A hexagon turns less, and a clump more.
_EVEN = 4  # The longest side of such a polygon, in shortest sides.
_SHORTEST = 4.0  # In radii. A shorter band is a blob.
_NEAREST = 20  # The left-over nodes that tell how dense they are about a chain.
_LEAST_TURN, _LEAST_CHANGE = 0.05, 0.1  # No step counts for more than one this straight, or even.
_COMPANY, _MOST_COMPANY = 0.2, 4  # The chance that a stray has one more point with it; how often.
_HOOK, _HOOK_TURN, _HOOK_CHANCE = 4, 0.35, 0.003  # Strays on an end: their count, turn and odds.
_LEAP = 3  # Times the usual step. An end that leaps so far may have found a stray straight ahead.
_LIKELY = 0.05  # A link with a greater chance is cut.
_CHOICES = 6.0  # Chance has about so many tries at each link.
_MARGIN = 10.0  # The logarithm of the odds against such a chain between any two strays.
_CLOSING = 3.0  # And that of the odds against its ends meeting.


def is_plain(chain: Chain, nodes: Nodes, fewest: int = _PLAIN_NODES) -> bool:
    turns = turning(nodes.places[chain.rows], chain.closed)
    return bool(len(turns) >= fewest and np.median(turns) < _PLAIN_TURN)


def is_polygon(chains: list[Chain], nodes: Nodes) -> bool:
    """Whether one even chain takes in all of some clean points, which may be too few to judge."""
    steps = nodes.steps(chains[0])
    return bool(len(chains) == 1 and steps.max() < _EVEN * steps.min())


def stray_density(chains: list[Chain], nodes: Nodes, others: Floats) -> tuple[Floats, int]:
    """Strays for each unit of area about each node, and in all. `others` are in no chain.

    In space the area is that of the cloud's broadest view, which errs on the side of caution.
    """
    is_left = np.ones(len(nodes.places), bool)
    plain = 0
    for chain in (chain for chain in chains if _has_shape(chain, nodes)):
        is_left[chain.rows] = False
        plain += len(chain.rows) * is_plain(chain, nodes, _PLAIN_NODES // 2)
    everything, left = (np.concatenate([nodes.places[rows], others]) for rows in (..., is_left))
    strays = len(nodes.places) - plain
    centred = everything - everything.mean(axis=0)
    extents = np.ptp(centred @ principal_axes(centred), axis=0)
    density = np.full(len(nodes.places), strays / (extents[0] * max(extents[:2] * (0.1, 1))))
    if len(left) >= _NEAREST:
        reaches = kd_tree(left).query(nodes.places, [_NEAREST])[0][:, 0]
        density = np.maximum(density, _NEAREST / (np.pi * reaches**2 + TINY))
    return density, strays + len(others)


def true_curves(chains: list[Chain], nodes: Nodes, density: Floats, strays: int) -> list[Chain]:
    """The stretches of the chains that are curves."""
    curves = []
    for chain in (chain for chain in chains if _has_shape(chain, nodes)):
        chances = _chances(chain, nodes, density)
        for piece, own in _cut_at(chain, chances):
            odds = -np.log(np.minimum(_CHOICES * own, 1) + TINY).sum() + _CLOSING * piece.closed
            if odds > _MARGIN + 2 * np.log(strays + 1) and _has_shape(piece, nodes):
                curves.append(unhooked(piece, nodes, density))
    return curves


def unhooked(chain: Chain, nodes: Nodes, density: Floats) -> Chain:
    """Less the few light nodes with which an end leaves its band, to take in strays."""
    if chain.closed:
        return chain
    rows = chain.rows
    for _ in range(2):
        rows = rows[::-1]
        if len(rows) > 2 * _HOOK:
            last = nodes.take(rows[: 2 * _HOOK])
            steps = np.diff(last.places[: _HOOK + 1], axis=0)
            headings = last.places[_HOOK:] - last.places[1 : _HOOK + 1]
            turns, lengths = angle(steps, headings), norm(steps)
            swerves = (turns > _HOOK_TURN) & (turns * lengths > last.radii[:_HOOK])
            swerves |= (last.weights[_HOOK:].min() > 2 * LIGHT) & (lengths > 2 * last.radii[:_HOOK])
            swerves[0] |= lengths[0] > _LEAP * np.median(norm(edges(last.places, False)))
            swerves &= density[rows[0]] * lengths**2 > _HOOK_CHANCE
            swerves &= np.maximum.accumulate(last.weights[:_HOOK]) <= LIGHT
            rows = rows[np.flatnonzero(swerves).max(initial=-1) + 1 :]
    return Chain(rows, False)


def _has_shape(chain: Chain, nodes: Nodes) -> bool:
    return bool(
        len(chain.rows) >= _FEWEST_NODES
        and nodes.steps(chain).sum() > _SHORTEST * nodes.radii[chain.rows].mean()
        and turning(nodes.places[chain.rows], chain.closed).mean() < _MOST_TURN
    )


def _chances(chain: Chain, nodes: Nodes, density: Floats) -> Floats:
    """For each link, how many strays would lie as near to where its neighbours lead."""
    path, steps = chain.path, nodes.steps(chain)
    turns = turning(nodes.places[chain.rows], chain.closed)
    turns = np.append(turns, turns[0]) if chain.closed else np.pad(turns[1:-1], 1, "edge")
    widths = np.minimum(np.minimum(turns[:-1], turns[1:]), 4 * np.abs(np.diff(turns)) + 0.2)
    changes = np.abs(np.diff(np.log(np.pad(steps, 1, "wrap" if chain.closed else "reflect"))))
    depths = np.clip(2 * np.maximum(changes[:-1], changes[1:]), _LEAST_CHANGE, 1)
    company = np.minimum(nodes.weights[path[:-1]], nodes.weights[path[1:]]) - LIGHT
    sectors = steps**2 * np.maximum(widths, _LEAST_TURN) * depths
    return density[path[1:]] * sectors * _COMPANY ** company.clip(0, _MOST_COMPANY)


def _cut_at(chain: Chain, chances: Floats) -> list[tuple[Chain, Floats]]:
    """The pieces between likely links, each with the chances of its own."""
    cuts, rows = np.flatnonzero(chances > _LIKELY) + 1, chain.rows
    if not len(cuts):
        return [(chain, chances)]
    if chain.closed:
        rows, chances = np.roll(rows, -cuts[-1]), np.roll(chances, -cuts[-1])[:-1]
        cuts = cuts[:-1] + len(rows) - cuts[-1]
    runs = np.split(np.arange(len(rows)), cuts)
    return [(Chain(rows[run], False), chances[run[:-1]]) for run in runs]
