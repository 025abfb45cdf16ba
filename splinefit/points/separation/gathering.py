"""The points that belong to each chain of nodes, in order along it."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import TINY, dot, edges, norm, turning
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.nodes import Nodes

# All are empirical.
_NEAREST = 2  # Nodes whose steps a point may lie beside.
_BAND = 1.4  # In radii: about five deviations.
_SLACK, _BEND = 0.1, 0.3  # A curve leaves a step by this share of it, and this for each radian.
_OVERHANG = 1.0  # In radii, by which a band outruns its last node.
_TIE = 1e-3  # Orders the points round the outside of a bend, which all have one foot.


def gather(points: Floats, chains: list[Chain], nodes: Nodes) -> list[Chain]:
    """For each chain, the rows of the points that lie in its band and nearer to no other."""
    # Step i leaves node i. The last of an open chain has length 0.
    starts, steps, bends, before = [], [], [], []
    count = 0
    for rows, closed in chains:
        places = nodes.places[rows]
        if not closed:
            for tip, inner in ((0, 1), (-1, -2)):
                outward = places[tip] - places[inner]
                places[tip] += outward * _OVERHANG * nodes.radii[rows[tip]] / (norm(outward) + TINY)
        turns, own = turning(places, closed), count + np.arange(len(rows))
        starts.append(places)
        steps.append(edges(places, True) * (closed | (own < own[-1]))[:, None])
        bends.append(np.maximum(turns, np.roll(turns, -1)))
        before.append(np.roll(own, 1) if closed else np.maximum(own - 1, count))
        count += len(rows)
    start, step, bend, previous = map(np.concatenate, (starts, steps, bends, before))
    radii = nodes.radii[np.concatenate([chain.rows for chain in chains])]
    lengths = norm(step)
    reaches = _BAND * radii + lengths * (_SLACK + _BEND * bend)

    near = kd_tree(start).query(points, _NEAREST)[1]
    near = np.concatenate([previous[near], near], axis=1)
    offsets = points[:, None] - start[near]
    shares = dot(offsets, step[near]) / (lengths[near] ** 2 + TINY)
    feet = shares.clip(0, 1)
    distances = norm(offsets - feet[..., None] * step[near])
    distances[distances > reaches[near]] = np.inf
    best = distances.argmin(axis=1)
    rows = np.flatnonzero(np.isfinite(distances.min(axis=1)))
    pick = rows, best[rows]
    owners = np.repeat(np.arange(len(chains)), [len(chain.rows) for chain in chains])[near[pick]]
    order = np.lexsort((near[pick] + feet[pick] + _TIE * (shares - feet)[pick], owners))
    parts = np.split(rows[order], np.cumsum(np.bincount(owners, minlength=len(chains)))[:-1])
    return [Chain(own, chain.closed) for own, chain in zip(parts, chains, strict=True)]
