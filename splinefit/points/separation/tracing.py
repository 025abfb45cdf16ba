"""The curves among distinct points, step by step."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import kd_tree, nearest_others
from splinefit.points.polyline import diameter
from splinefit.points.separation.areas import areas_among, fill_area
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.contacts import (
    close_cusps,
    find_branches,
    graft_tips,
    without_shadows,
)
from splinefit.points.separation.evidence import (
    is_plain,
    is_polygon,
    stray_density,
    true_curves,
    unhooked,
)
from splinefit.points.separation.gathering import gather
from splinefit.points.separation.linking import bridge, extend, link
from splinefit.points.separation.mouths import open_mouths
from splinefit.points.separation.nodes import band_radii, find_nodes

# All are empirical.
_NEIGHBOUR, _GROWTH, _WIDEST = 6, 1.6, 1 / 15  # Radii tried: from this one's distance, to the size.
_GAIN, _ENOUGH = 1.03, 0.98  # A wider radius must explain so many times the points, or this share.
_SCRAP, _SCRAP_SHARE = 64, 0.02  # A scrap has fewer points, or this share of those left.
_TANGLED = 0.9  # Points explained by curves that branch count for so much.


class Tracing(NamedTuple):
    """Both are rows of the points."""

    curves: list[Chain]
    branches: list[int]


def trace_curves(points: Floats) -> Tracing:
    """What seems to fill an area is looked at again from further off, where it may be a band.

    So it is with thick lines of pixels, and with the clumps in which a plane meets scan lines.
    """
    first = _trace(points, band_radii(points))
    is_taken = covered(first.curves, len(points))
    pooled = ~is_taken if is_taken.mean() < 0.5 else np.zeros(len(points), bool)
    for rows in areas_among(points, is_taken):
        pooled[rows] = True
    if pooled.sum() <= _NEIGHBOUR:
        return first
    radius = float(np.median(nearest_others(points[pooled], _NEIGHBOUR)[0][:, -1]))
    tree, short = kd_tree(points[pooled]), max(_SCRAP, _SCRAP_SHARE * pooled.sum())
    pooled |= covered([curve for curve in first.curves if len(curve.rows) < short], len(points))
    second = _from_afar(points, np.flatnonzero(pooled), radius)
    is_retaken = covered(second.curves, len(points))

    def is_scrap(rows: Ints) -> bool:
        """Whether a curve is a bit of a wider band, or of the edge of an area."""
        is_at_edge = len(rows) < _SCRAP and tree.query(points[rows])[0].min() < 2 * radius
        return bool(is_at_edge or is_retaken[rows].any())

    kept = [curve for curve in first.curves if not is_scrap(curve.rows)]
    is_kept = covered(kept, len(points))
    branches = [row for row in first.branches if is_kept[row]]
    return Tracing(kept + second.curves, branches + second.branches)


def covered(curves: list[Chain], count: int) -> Mask:
    mask = np.zeros(count, bool)
    for curve in curves:
        mask[curve.rows] = True
    return mask


def _from_afar(points: Floats, rows: Ints, radius: float) -> Tracing:
    """The plain curves among these rows, at about the least radius that shows them well."""
    best, most, pool = Tracing([], []), 0.0, points[rows]
    while radius < _WIDEST * diameter(pool) and most < _ENOUGH * len(pool):
        curves, branches = _trace(pool, np.full(len(pool), radius), only_plain=True)
        count = sum(len(curve.rows) for curve in curves) * (_TANGLED if branches else 1)
        if count > _GAIN * most:
            curves = [Chain(rows[own], closed) for own, closed in curves]
            best, most = Tracing(curves, rows[branches].tolist()), count
        radius *= _GROWTH
    return best


def _trace(points: Floats, radii: Floats, only_plain: bool = False) -> Tracing:
    everything = find_nodes(points, radii)
    is_filled = fill_area(everything)
    nodes = everything.take(~is_filled)
    if len(nodes.places) < 2:
        return Tracing([], [])
    chains = link(nodes)
    density, strays = stray_density(chains, nodes, everything.places[is_filled])
    if only_plain:
        chains = [chain for chain in chains if is_plain(chain, nodes)]
    elif is_filled.any() or radii.any() or not is_polygon(chains, nodes):
        chains = true_curves(chains, nodes, density, strays)
    if not chains:
        return Tracing([], [])
    chains = extend(without_shadows(chains, nodes), nodes, density)
    chains = open_mouths([unhooked(chain, nodes, density) for chain in chains], nodes)
    for _ in range(2):  # A cusp may show only once its sides are whole, and the reverse.
        chains, nodes = close_cusps(chains, nodes)
        chains = open_mouths(bridge(chains, nodes), nodes)
    chains, nodes = graft_tips(chains, nodes)
    chains = without_shadows(chains, nodes, stubs=True)
    chains, places = find_branches(chains, nodes)
    curves = [
        curve for curve in gather(points, chains, nodes) if len(curve.rows) > 1 + curve.closed
    ]
    return Tracing(curves, kd_tree(points).query(places)[1].tolist() if len(places) else [])
