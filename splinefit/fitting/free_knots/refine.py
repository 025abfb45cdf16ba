"""A plain curve that obeys the rules: least squares on the guide, with knots added where it fails.

As knots are added the curve approaches the guide, which obeys the rules itself.
"""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats, Ints, Mask, in_space
from splinefit.bspline.knots import subdivide
from splinefit.fitting.free_knots.chain import Link
from splinefit.fitting.free_knots.guide import Guide, guide_through
from splinefit.fitting.free_knots.rules import MISSES, WORKING
from splinefit.fitting.free_knots.side import Side
from splinefit.fitting.free_knots.survey import survey
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.request import Form
from splinefit.points.track import Track

_MOST_ROUNDS = 60
_TURNING_BUDGET = 1.03  # What knot removal may make of the plain curve's turning.


def plain_side(
    points: Floats,
    weights: Floats,
    unit: float,
    link: Link,
    most_control: int,
    iteration: GeometricIteration,
) -> Side | None:
    """The side for these points, or None if it would need more or closer knots than allowed."""
    spatial, form, degree = in_space(points), link.form, link.form.degree
    rails = np.zeros((2, 3))
    for rail, tangent in zip(rails, form.tangents, strict=True):
        rail[: points.shape[1]] = 0 if tangent is None else tangent
    guide = guide_through(spatial, form.closed, rails)
    side = Side(
        degree, points.shape[1], form.closed, form.pinned, rails, link.least_gap, unit,
        spatial, weights, np.repeat(guide.turned, guide.sizes, axis=0), guide.turning,
        breaks=np.zeros(1), control=np.linspace(spatial[0], spatial[-1], degree + 1),
        feet=np.repeat(guide.sites, guide.sizes), turns=np.zeros(1), turning_budget=0.0,
    )  # fmt: skip
    if not form.closed and not rails.any():
        straight = survey(side)
        if not straight.faults.any():
            return side._replace(feet=straight.feet)

    breaks = _first_breaks(guide.sites, link)
    leeways = 1 + np.diff(guide.sites) * guide.length / 4
    ties = np.minimum(3 / leeways**2, 0.1)  # Too weak to pull the curve off a vertex.
    # A knot at the second site would leave a free end to swing (the not-a-knot condition).
    head, tail = (1 if form.closed or degree == 1 or rail.any() else 2 for rail in rails)
    knot_sites = guide.sites[head:-tail]
    for _ in range(_MOST_ROUNDS):
        side = side._replace(breaks=breaks)
        side = side._replace(control=_least_squares(side, form, guide, ties, iteration))
        found = survey(side)
        if not found.faults.any():
            budget = _TURNING_BUDGET * float(found.turns.sum())
            return side._replace(feet=found.feet, turns=found.turns, turning_budget=budget)
        errors = np.zeros(len(breaks))
        np.maximum.at(errors, np.searchsorted(breaks, side.feet, side="right") - 1, found.distances)
        misshapen = (found.faults & ~MISSES > 0) & (errors < 2)
        ties = np.where(_edges_under(side, guide, misshapen), np.minimum(8 * ties, 1.0), ties)
        cuts = np.clip(errors ** (1 / (degree + 1)), 1, 3).astype(np.int64)
        failing = misshapen | (errors > WORKING.reach)
        if degree == 1:  # A polyline's end span is all tangent, and its faults show in the next.
            failing[0] |= rails[0].any() and failing[:2].any()
            failing[-1] |= rails[1].any() and failing[-2:].any()
        breaks = _split(side, knot_sites, cuts * failing)
        if len(breaks) > most_control:
            break
    return None


def _first_breaks(sites: Floats, link: Link) -> Floats:
    spans = link.least_control - (0 if link.form.closed else link.form.degree)
    breaks = np.interp(np.arange(spans) * (len(sites) - 1) / spans, np.arange(len(sites)), sites)
    is_roomy = np.diff(breaks, append=1.0).min() > link.least_gap
    return breaks if is_roomy else np.arange(spans) / spans


def _least_squares(
    side: Side, form: Form, guide: Guide, ties: Floats, iteration: GeometricIteration
) -> Floats:
    """Fit the guide's vertices, and its edges at the weights `ties`, so that no span is loose."""
    between = subdivide(np.append(side.breaks, 1.0), 4)[1::2]
    sites = np.concatenate([guide.sites, between])
    order = np.argsort(sites, kind="stable")
    points = np.concatenate([guide.vertices, guide.at(between)])[:, : side.dimension]
    weights = np.append(guide.sizes.astype(float), ties[guide.sites.searchsorted(between) - 1])
    track = Track(points.take(order, axis=0), sites[order], weights[order])
    problem = LeastSquares(track, side.knots(), replace(form, smoothing=0.0), tie_loose=True)
    return in_space(iteration.run(problem).control_points[: problem.count])


def _edges_under(side: Side, guide: Guide, spans: Mask) -> Mask:
    """Which of the guide's edges share parameters with these spans."""
    marked = np.append(0, np.cumsum(spans))
    first = np.searchsorted(side.breaks, guide.sites[:-1], side="right") - 1
    return marked[np.searchsorted(side.breaks, guide.sites[1:])] > marked[first]


def _split(side: Side, sites: Floats, wanted: Ints) -> Floats:
    """Breaks with up to so many more in each span, at sites, so that the data hold every span."""
    edges, gap = np.append(side.breaks, 1.0), side.least_gap
    first = np.searchsorted(sites, edges[:-1] + gap, side="right")
    inside = np.maximum(np.searchsorted(sites, edges[1:] - gap) - first, 0)
    before, after = np.arange(-1, len(inside) - 1), np.arange(1 - len(inside), 1)
    # A span with no site inside asks its neighbours, and is halved only if they have none either.
    stuck = (wanted > 0) & (inside == 0)
    cuts = np.minimum(np.maximum(wanted, stuck[before] | stuck[after]), inside)
    span = np.repeat(np.arange(len(cuts)), cuts)
    nth = np.arange(len(span)) - np.repeat(np.cumsum(cuts) - cuts, cuts) + 1
    at_sites = sites[first[span] + nth * (inside[span] + 1) // (cuts[span] + 1) - 1]
    halved = stuck & (inside[before] + inside[after] == 0) & (np.diff(edges) > 2 * gap)
    middles = (edges[:-1] + edges[1:])[halved] / 2
    breaks = np.sort(np.concatenate([side.breaks, at_sites, middles]))
    return breaks[np.append(True, np.diff(breaks) >= gap)]
