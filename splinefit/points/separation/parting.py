"""From a cloud to its named curves, and to what else it holds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.geometry.planes import Plane, plane_normal
from splinefit.points.noise import noise_floor
from splinefit.points.ordering.cloud import distinct_points
from splinefit.points.polyline import norm, principal_axes
from splinefit.points.separation.areas import areas_among
from splinefit.points.separation.arrangement import arrange
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.findings import Findings
from splinefit.points.separation.tracing import covered, trace_curves

_STRETCH, _MOST_STRETCHES = 200, 8  # Points that measure noise to a tenth; a bound on the work.
_FLAT = 0.1  # Thickness over width. Flatter curves lie inside one another.
_UNEVEN = 1.2  # Even noise seldom seems so much larger in one stretch.


class Parted(NamedTuple):
    name: str
    chain: Chain
    least_tolerance: float


def part_points(
    points: Floats, is_wanted: Callable[[Ints], bool] = lambda rows: True
) -> tuple[list[Parted], Findings]:
    """The curves, as rows of the points. A repeated point keeps its copies beside it."""
    if not len(points):
        return [], Findings()
    flat = points
    if points.shape[1] == 3 and (normal := plane_normal(points)) is not None:
        flat = Plane.at(points[0], normal).flatten(points)
    distinct, owner = distinct_points(flat)
    if len(distinct) < 2:
        return [], Findings(len(points), len(points))
    tracing = trace_curves(distinct)
    firsts = np.unique(owner, return_index=True)[1]
    wanted = [curve for curve in tracing.curves if is_wanted(firsts[curve.rows])]
    parted = [
        Parted(name, _with_copies(chain, owner), _worst_noise(points[firsts[chain.rows]]))
        for name, chain in arrange(_as_seen(distinct), wanted)
    ]

    is_taken, copies = covered(tracing.curves, len(distinct)), np.bincount(owner)
    areas = areas_among(distinct, is_taken)
    filling = sum(int(copies[rows].sum()) for rows in areas)
    middles = [rows[norm(distinct[rows] - distinct[rows].mean(axis=0)).argmin()] for rows in areas]
    places = (tuple(points[firsts[rows]]) for rows in (middles, tracing.branches))
    return parted, Findings(len(points), int(copies[~is_taken].sum()) - filling, filling, *places)


def _as_seen(points: Floats) -> Floats:
    """Points that are nearly flat, as in a slab cut elsewhere, with two coordinates."""
    if points.shape[1] == 2:
        return points
    centred = points - points.mean(axis=0)
    axes = principal_axes(centred)
    _, width, thickness = np.quantile(np.abs(centred @ axes), 0.9, axis=0)
    normal = axes[:, 2] * np.sign(axes[np.abs(axes[:, 2]).argmax(), 2])
    if np.abs(normal).max() > 1 - _FLAT**2:  # So that noise does not turn the view about.
        normal = normal.round()
    return Plane.at(points[0], normal).flatten(points) if thickness < _FLAT * width else points


def _worst_noise(curve: Floats) -> float:
    """The noise floor of the noisiest stretch, if that is well above the whole curve's."""
    count = min(len(curve) // _STRETCH, _MOST_STRETCHES)
    worst = max(map(noise_floor, np.array_split(curve, count))) if count > 1 else 0.0
    return worst if worst and worst > _UNEVEN * noise_floor(curve) else 0.0


def _with_copies(curve: Chain, owner: Ints) -> Chain:
    places = np.full(len(owner), -1)
    places[curve.rows] = np.arange(len(curve.rows))
    rows = np.flatnonzero(places[owner] >= 0)
    return Chain(rows[np.argsort(places[owner[rows]], kind="stable")], curve.closed)
