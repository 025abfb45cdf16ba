"""Which chains are curves: those too long and smooth for stray points to line up so by chance."""

import numpy as np

from splinefit.points.polyline import TINY, edges, norm, principal_axes, turning
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.nodes import Nodes

# All are empirical.
_PLAIN_NODES, _PLAIN_TURN = 25, 0.35  # So many nodes that turn so little need no more evidence.
_FEWEST_NODES, _MOST_TURN = 5, 1.1  # Radians on average. A hexagon turns less, and a clump more.
_SHORTEST = 4.0  # In radii. A shorter band is a blob.
_CHOICES = 3.0  # Chance has about so many tries at each link.
_MARGIN = 5.0  # The logarithm of the odds against one such chain in the whole cloud.
_LEAST_TURN = 0.02  # Radians. No link counts for more than one this straight.


def true_curves(chains: list[Chain], nodes: Nodes, everything: Nodes) -> list[Chain]:
    """Nodes that lie on no plain curve are taken for strays, spread evenly over the cloud."""
    if len(chains) == 1 and 1 < len(everything.places) == len(chains[0].rows) < _FEWEST_NODES:
        return [] if nodes.radii.any() else chains
    plain, doubtful = [], []
    for chain in chains:
        if len(chain.rows) < _FEWEST_NODES:
            continue
        places = nodes.places[chain.rows]
        steps, turns = norm(edges(places, chain.closed)), turning(places, chain.closed)
        if steps.sum() < _SHORTEST * nodes.radii[chain.rows].mean() or turns.mean() > _MOST_TURN:
            continue
        if len(places) >= _PLAIN_NODES and np.median(turns) < _PLAIN_TURN:
            plain.append(chain)
        else:
            doubtful.append((chain, steps, turns))

    centred = everything.places - everything.places.mean(axis=0)
    area = np.ptp(centred @ principal_axes(centred), axis=0)[:2].prod() + TINY
    others = len(centred) - sum(len(chain.rows) for chain in plain)
    for chain, steps, turns in sorted(doubtful, key=lambda each: each[1].mean()):
        strays = others - len(chain.rows)
        inner = slice(None) if chain.closed else slice(1, None)
        sectors = steps[inner] ** 2 * np.maximum(turns[: len(steps)][inner], _LEAST_TURN)
        chances = np.minimum(_CHOICES * sectors * strays / area + TINY, 1)
        if -np.log(chances).sum() > _MARGIN + np.log(strays + 1):
            plain.append(chain)
            others = strays
    return plain
