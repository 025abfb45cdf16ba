"""A cloud reduced to nodes that stand in single file wherever it follows a curve."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import (
    centre_nodes,
    components,
    fit_neighbourhoods,
    kd_tree,
    least_turns,
    measure_band,
    nearest_others,
)
from splinefit.points.polyline import edges, norm, spread_indices
from splinefit.points.separation.chains import Chain

# All are empirical.
_COMPANY = 12  # Random gaps along a curve outreach so many neighbours once in 2,000 points.
_FEWEST = 32  # A smaller group cannot show its own width.
_SHAPELESS, _STOUT = 0.5, 0.3  # Aspects: of no band, and of one that had better go by a larger one.
_PROBES, _FEW, _PER_MEDIAN = 200, 5, 1.2  # Parabolas; their points; noise for their median scatter.
_FEW_SPREAD = 1.4  # In steps: the deviation of so many points along their row.
_COARSE, _ROUNDING = 0.5, 1e-6  # In steps: a grid that hides noise, and a difference that is none.
_NOISY = 0.08  # Below this aspect it is corners, not noise, that widen a band in places.
_UNEVEN = 3.0  # The most that noise does.
_RADIUS = 3.5  # In band widths. Closer nodes would zigzag across the band.
_THIN = 0.05  # Of the spacing. A radius below this would merge hardly any points.
_MOST_NODES = 10_000  # More would cost time and show nothing new.
LIGHT = 2  # A node of no more points may be made of strays.
_HUDDLE = 0.45  # Of the spacing. Between closer nodes, noise decides the direction.
_AROUND = 8  # The neighbours that tell the spacing.
_FEW_HUDDLES = 0.05  # Of the nodes. While more are dropped, the spacing is still growing.


class Nodes(NamedTuple):
    places: Floats
    radii: Floats  # How far from each its band reaches. Zero for clean points.
    spacing: Floats  # The usual step along a curve there.
    weights: Ints  # The points that each stands for.

    def take(self, rows: Ints | Mask) -> "Nodes":
        return Nodes._make(each[rows] for each in self)

    def steps(self, chain: Chain) -> Floats:
        return norm(edges(self.places[chain.rows], chain.closed))


def groups_of(points: Floats) -> list[tuple[Ints, float]]:
    """The rows of each group of like density, and its usual step if it is a curve.

    Two points belong together if each is among the other's nearest, which parts off strays.
    """
    distances, near = nearest_others(points, _COMPANY)
    first, column = np.nonzero(distances <= distances[near, -1])
    labels = components(len(points), first, near[first, column])
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return [
        (rows, float(np.median(distances[rows, -1])) * 2 / _COMPANY)
        for rows in groups
        if len(rows) >= _FEWEST
    ]


def band_radii(points: Floats) -> Floats:
    """For each of the distinct points, a radius that spans its band, or else the nearest band."""
    radii, length = np.full(len(points), np.nan), 0.0
    for rows, step in sorted(groups_of(points), key=lambda group: -len(group[0])):
        group = _off_grid(points[rows], step)
        width, _, aspect, widest = measure_band(group)
        if aspect > _NOISY:
            width = min(max(width, widest), _UNEVEN * width)
        if not width:
            width = _noise_of_rows(group, step)
            aspect = width / (_FEW_SPREAD * step)
        if aspect < (_STOUT if length else _SHAPELESS):
            radius = _RADIUS * width
            radii[rows] = radius if radius > _THIN * step else 0.0
            length += step * len(rows)
    rest = np.isnan(radii)
    if rest.all():
        return np.zeros(len(points))
    radii[rest] = radii[~rest][kd_tree(points[~rest]).query(points[rest])[1]]
    return np.maximum(radii, length / _MOST_NODES) if len(points) > _MOST_NODES else radii


def find_nodes(points: Floats, radii: Floats) -> Nodes:
    middles, reaches = [], []
    for rows, radius in _alike(radii):
        middles.append(centre_nodes(points[rows], radius) if radius else points[rows])
        reaches.append(np.full(len(middles[-1]), radius))
    places, radii = np.concatenate(middles), np.concatenate(reaches)
    kept, spacing = _without_huddles(places)
    places, radii = places[kept], radii[kept]
    distances, nearest = kd_tree(places).query(points)
    weights = np.bincount(nearest[distances <= radii[nearest]], minlength=len(kept))
    return Nodes(places, radii, spacing, weights)


def _off_grid(points: Floats, step: float) -> Floats:
    """Pixels and coarsely rounded points line up like clean ones. Spread them over their cells."""
    differences = np.diff(np.sort(points, axis=0), axis=0)
    cell = differences[differences > _ROUNDING * step].min()
    if cell < _COARSE * step:
        return points
    return points + cell * np.random.default_rng(0).uniform(-0.5, 0.5, points.shape)


def _noise_of_rows(points: Floats, step: float) -> float:
    """That of points in single file. Bends add to one measure, and rows close by to the other."""
    probes = points[spread_indices(len(points), _PROBES)]
    offsets = points[kd_tree(points).query(probes, _FEW)[1]] - probes[:, None]
    scatter = np.median(fit_neighbourhoods(offsets)[0].scatter)
    turn = np.median(least_turns(offsets[:, 1:]))
    return float(min(_PER_MEDIAN * scatter, 2 * step * turn))


def _alike(radii: Floats) -> list[tuple[Ints, float]]:
    """The rows whose radii are within a factor of two, each with their median."""
    order = np.argsort(radii, kind="stable")
    ranked, classes, start = radii[order], [], 0
    while start < len(order):
        stop = int(np.searchsorted(ranked, 2 * ranked[start], side="right"))
        classes.append((order[start:stop], float(ranked[(start + stop) // 2])))
        start = stop
    return classes


def _without_huddles(places: Floats) -> tuple[Ints, Floats]:
    """All but one of any nodes far closer together than their neighbours; and the spacing."""
    kept = np.arange(len(places))
    while len(kept) > 2:
        distances, near = nearest_others(places[kept], _AROUND)
        spacing = 2 * distances[:, -1] / distances.shape[1]
        own = np.arange(len(kept))
        is_second = (near[near[:, 0], 0] == own) & (near[:, 0] < own)
        huddles = is_second & (distances[:, 0] < _HUDDLE * spacing)
        kept = kept[~huddles]
        if huddles.mean() <= _FEW_HUDDLES:
            return kept, spacing[~huddles]
    return kept, np.full(len(kept), norm(places[kept[-1]] - places[kept[0]]))
