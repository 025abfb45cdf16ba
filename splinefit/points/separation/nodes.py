"""A cloud reduced to nodes that stand in single file wherever it follows a curve."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import (
    centre_nodes,
    components,
    kd_tree,
    measure_band,
    nearest_others,
)
from splinefit.points.polyline import dot, unit

# All are empirical.
_COMPANY = 12  # Random gaps along a curve outreach so many neighbours once in 2,000 points.
_FEWEST = 32  # A smaller group cannot show its own width.
_RADIUS = 3.5  # In band widths. Closer nodes would zigzag across the band.
_THIN = 0.05  # Of the spacing. A radius below this would merge hardly any points.
_MOST_NODES = 20_000  # Of one group. More would cost time and show nothing new.
_HUDDLE = 0.35  # Of the spacing. Between closer nodes, noise decides the direction.
_AROUND, _AROUND_REACH = 8, 2.2  # The neighbours looked at, within so many times the second.
_VOTERS, _FILLED = 16, 0.25  # In an area, this share of the nodes near any one are surrounded.


class Nodes(NamedTuple):
    places: Floats
    radii: Floats  # How far from each its band reaches. Zero for clean points.
    spacing: Floats  # The usual step along a curve there.

    def take(self, rows: Ints | Mask) -> "Nodes":
        return Nodes(*(each[rows] for each in self))


def find_nodes(points: Floats) -> Nodes:
    """Each group of distinct points is thinned by its own noise."""
    distances, near = nearest_others(points, _COMPANY)
    # Two points belong together if each is among the other's nearest, which parts off strays.
    first, column = np.nonzero(distances <= distances[near, -1])
    labels = components(len(points), first, near[first, column])
    sizes = np.bincount(labels)
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(sizes)[:-1])
    radii = np.zeros(len(points))
    for rows in groups:
        if len(rows) >= _FEWEST:
            step = float(np.median(distances[rows, -1])) * 2 / _COMPANY
            radius = _RADIUS * measure_band(points[rows]).width
            radius = max(radius, step * len(rows) / _MOST_NODES * (len(rows) > _MOST_NODES))
            radii[rows] = radius if radius > _THIN * step else 0.0
    is_small = sizes[labels] < _FEWEST
    if is_small.any() and not is_small.all():
        radii[is_small] = radii[~is_small][kd_tree(points[~is_small]).query(points[is_small])[1]]

    places, reaches = [], []
    for rows, radius in _alike(radii):
        places.append(centre_nodes(points[rows], radius) if radius else points[rows])
        reaches.append(np.full(len(places[-1]), radius))
    return _without_huddles(np.concatenate(places), np.concatenate(reaches))


def _alike(radii: Floats) -> list[tuple[Ints, float]]:
    """The rows whose radii are within a factor of two, each with their median."""
    order = np.argsort(radii, kind="stable")
    ranked, classes, start = radii[order], [], 0
    while start < len(order):
        stop = int(np.searchsorted(ranked, 2 * ranked[start], side="right"))
        classes.append((order[start:stop], float(ranked[(start + stop) // 2])))
        start = stop
    return classes


def _without_huddles(places: Floats, radii: Floats) -> Nodes:
    """Drop one of any two nodes that are far closer together than their neighbours."""
    while True:
        distances, near = nearest_others(places, _AROUND)
        if distances.shape[1] < 2:
            return Nodes(places, radii, distances.sum(axis=1))
        spacing = 2 * distances[:, -1] / distances.shape[1]
        own = np.arange(len(places))
        is_second = (near[near[:, 0], 0] == own) & (near[:, 0] < own)
        huddles = is_second & (distances[:, 0] < _HUDDLE * spacing)
        if huddles.sum() <= len(places) // 20:
            return Nodes(places, radii, spacing).take(~huddles)
        places, radii = places[~huddles], radii[~huddles]


def fill_area(places: Floats) -> Mask:
    """Which nodes lie where many have close neighbours on all four sides."""
    if len(places) <= _VOTERS:
        return np.zeros(len(places), bool)
    distances, near = nearest_others(places, _VOTERS)
    toward = unit(places[near[:, :_AROUND]] - places[:, None])
    toward *= (distances[:, :_AROUND] < _AROUND_REACH * distances[:, 1:2])[..., None]
    along = dot(toward, toward[:, :1])
    aside = (toward - along[..., None] * toward[:, :1]) * (np.abs(along) < 0.71)[..., None]
    flanked = (aside @ aside.swapaxes(1, 2)).min(axis=(1, 2)) < -0.25
    surrounded = flanked & (along.min(axis=1) < -0.7)
    return surrounded[near].mean(axis=1) >= _FILLED
