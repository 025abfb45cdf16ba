"""The points that belong to each chain of nodes, in order along it."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.ordering.cloud import kd_tree, nearest_others
from splinefit.points.ordering.tour import Tour
from splinefit.points.outliers import find_outliers
from splinefit.points.polyline import TINY, dot, edges, norm, running_median, turning
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.nodes import LIGHT, Nodes
from splinefit.points.separation.tips import with_tips_dealt

# All are empirical.
_SINGLE_FILE = 2  # With fewer points for each node, the points are in a row rather than a band.
_CUSP, _PARTNERS = 2.0, 8  # Radians, at which a row may be tangled; and the neighbours tried.
_AMONG, _HEAVY = 7, 3  # A band does without a light node, if so many about it are so much heavier.
_NEAREST = 2  # Nodes whose steps a point may lie beside.
_BAND = 1.4  # In radii: about five deviations.
_SLACK, _BEND = 0.05, 0.3  # A curve leaves a step by this share of it, and this for each radian.
_GENEROUS = 0.8  # That share, where there are no strays.
_OVERHANG = 1.0  # In radii, by which a band outruns its last node.
_TIE = 1e-3  # Orders the points round the outside of a bend, which all have one foot.


def gather(points: Floats, chains: list[Chain], nodes: Nodes) -> list[Chain]:
    """Each chain's curve, as rows of the points. With no stray in sight, none is suspected."""
    curves = _in_bands(points, chains, nodes, _GENEROUS)
    has_strays = sum(len(curve.rows) for curve in curves) < len(points)
    if has_strays:
        curves = _in_bands(points, [_without_spikes(each, nodes) for each in chains], nodes, _SLACK)
    for place, (rows, closed) in enumerate(curves):
        if 2 < len(rows) < _SINGLE_FILE * len(chains[place].rows):
            if closed and turning(points[rows], True).max() > _CUSP:
                rows = rows[_untangled(points[rows])]
            if has_strays:
                rows = rows[~find_outliers(points[rows], closed)]
        if closed and points.shape[1] == 2:
            rows = with_tips_dealt(points, rows, chains[place], nodes)
        curves[place] = Chain(rows, closed)
    return curves


def _without_spikes(chain: Chain, nodes: Nodes) -> Chain:
    """A stray beside the curve may have been made one of its nodes."""
    is_light = nodes.weights[chain.rows] <= LIGHT
    if not is_light.any():
        return chain
    is_wild = find_outliers(nodes.places[chain.rows], chain.closed)
    is_wild |= running_median(nodes.weights[chain.rows] / LIGHT, _AMONG) > _HEAVY
    return Chain(chain.rows[~(is_light & is_wild)], chain.closed)


def _untangled(loop: Floats) -> Ints:
    """The smoothest order near this one. It parts two sides that are closer than their points."""
    distances, near = nearest_others(loop, _PARTNERS)
    spacing = distances[:, : _PARTNERS // 2].mean(axis=1)
    return Tour(loop, spacing, np.arange(len(loop)), closed=True).improve(near).path()


def _in_bands(points: Floats, chains: list[Chain], nodes: Nodes, slack: float) -> list[Chain]:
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
    reaches = np.hypot(_BAND * radii, lengths * (slack + _BEND * bend))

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
