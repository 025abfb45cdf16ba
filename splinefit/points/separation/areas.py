"""Points that fill an area or a volume."""

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import components, nearest_others
from splinefit.points.polyline import dot, unit
from splinefit.points.separation.nodes import Nodes, groups_of

# All are empirical.
_AROUND, _REACH = 8, 2.2  # The neighbours looked at, within so many times the second's distance.
_ALONG, _OPPOSITE = 0.71, -0.25  # Cosines: of 45 degrees, and a product for two sides.
_PEER = 0.25  # A node so much lighter than another is no neighbour of it, but a stray beside it.
_VOTERS, _FILLED = 16, 0.25  # In an area, this share of the nodes near any one are surrounded.
_CROSSING = 12  # Where two bands cross, up to so many nodes are surrounded.
_FEW, _AMID = 1.0, 0.15  # Strays: at most so many for each point on a curve, and about so many.
_SCATTER = 100  # A smaller group may be a part of them that the curves have cut off.


def fill_area(nodes: Nodes) -> Mask:
    """Which nodes lie where many have close neighbours on all four sides."""
    places = nodes.places
    if len(places) <= _VOTERS:
        return np.zeros(len(places), bool)
    distances, near = nearest_others(places, _VOTERS)
    is_peer = nodes.weights[near] > _PEER * nodes.weights[:, None]
    counts = is_peer & (distances < _REACH * distances[:, 1:2])
    toward = unit(places[near[:, :_AROUND]] - places[:, None]) * counts[:, :_AROUND, None]
    along = dot(toward, toward[:, :1])
    aside = (toward - along[..., None] * toward[:, :1]) * (np.abs(along) < _ALONG)[..., None]
    is_flanked = (aside @ aside.swapaxes(1, 2)).min(axis=(1, 2)) < _OPPOSITE
    is_surrounded = is_flanked & (along.min(axis=1) < -_ALONG)
    is_filled = (is_surrounded[near] & is_peer).mean(axis=1) >= _FILLED
    first, column = np.nonzero(is_filled[:, None] & is_filled[near])
    patches = components(len(places), first, near[first, column])
    return is_filled & (np.bincount(patches, is_surrounded)[patches] > _CROSSING)


def areas_among(points: Floats, is_taken: Mask) -> list[Ints]:
    """The rows of each group of left-over points that are more than strays about the curves."""
    left, on_curves, areas = np.flatnonzero(~is_taken), points[is_taken], []
    for group, _ in groups_of(points[left]) if len(left) > 1 else ():
        own = points[left[group]]
        is_amid = ((on_curves >= own.min(axis=0)) & (on_curves <= own.max(axis=0))).all(axis=1)
        if len(own) > _FEW * len(on_curves) or (
            len(own) > _SCATTER and is_amid.sum() < min(_AMID * len(on_curves), len(own))
        ):
            areas.append(left[group])
    return areas
