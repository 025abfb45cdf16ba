"""A plain curve that obeys the rules: least squares on the guide, with knots added where it fails.

As knots are added the curve approaches the guide, which obeys the rules itself.
"""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats, Ints, Mask, in_space
from splinefit.bspline.knots import subdivide
from splinefit.fitting.free_knots.guide import Guide, guide_through
from splinefit.fitting.free_knots.partition import Stretch
from splinefit.fitting.free_knots.rules import DEVIATES, WORKING, inspect_side
from splinefit.fitting.free_knots.side import RADIUS, SHARE, Problem, Side, State
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.request import Form
from splinefit.points.track import Track

_MOST_ROUNDS = 60  # Ends a refinement that cannot succeed, as when knots may come no closer.
_MOST_CUTS = 3  # In one span and round. The error's order foretells more only poorly.
_TIE, _MOST_FIRST_TIE = 3.0, 0.1  # A chord's weight: too weak to pull the curve off a vertex.
_TIE_GROWTH = 8  # Under a span that strays or twists, up to the weight of a point.
_NEAR = 2  # A span farther than this from its points needs knots, not ties.
_LEAST_RISE = 1e-3  # Of the points' mean step in x, or of 1. With none, x could stand still.
_TURNING_BUDGET = 1.03  # What knot removal may make of the plain curve's turning.


def plain_side(
    points: Floats,
    unit: float,
    stretch: Stretch,
    most_control: int,
    iteration: GeometricIteration,
) -> Side | None:
    """The side for these points, or None if it would need more or closer knots than allowed."""
    spatial, form, degree = in_space(points), stretch.form, stretch.form.degree
    tangents = np.zeros((2, 3))
    for row, tangent in zip(tangents, form.tangents, strict=True):
        row[: points.shape[1]] = 0 if tangent is None else tangent
    radii, shares = stretch.room[:, RADIUS], stretch.room[:, SHARE]
    guide = guide_through(spatial, radii, form.closed, tangents, shares)
    rise = stretch.trend * _LEAST_RISE * np.clip(np.ptp(points[:, 0]) / len(points), 1e-20, 1)
    problem = Problem(
        degree, points.shape[1], form.closed, form.pinned, tangents, stretch.least_gap, unit,
        spatial, stretch.weights, np.repeat(guide.data_turning, guide.sizes, axis=0),
        guide.lap_turning, stretch.room, rise,
    )  # fmt: skip
    line, feet = np.linspace(spatial[0], spatial[-1], degree + 1), guide.sites.repeat(guide.sizes)
    side = Side(problem, State(np.zeros(1), line, feet, np.zeros(1)))
    if not form.closed and not tangents.any():
        straight = inspect_side(side)
        if not straight.faults.any():
            return side.with_state(feet=straight.feet)

    breaks = _first_breaks(guide.sites, stretch)
    leeways = 1 + shares[np.cumsum(guide.sizes)[:-1] - 1] * np.diff(guide.sites) * guide.length
    ties = np.minimum(_TIE / leeways**2, _MOST_FIRST_TIE)
    # A knot at the second site would leave a free end to swing (the not-a-knot condition).
    head, tail = (1 if form.closed or degree == 1 or tangent.any() else 2 for tangent in tangents)
    knot_sites, unsmoothed = guide.sites[head:-tail], replace(form, smoothing=0.0)
    for _ in range(_MOST_ROUNDS):
        side = side.with_state(breaks=breaks)
        control, on_guide = _least_squares(side, unsmoothed, guide, ties, iteration)
        held = _hold_in_order(control[:, 0], on_guide[:, 0], stretch.trend)
        side = side.with_state(control=control).rising()
        found = inspect_side(side)
        if not found.faults.any():
            budget = _TURNING_BUDGET * float(found.turning.sum())
            state = side.state._replace(feet=found.feet, turning=found.turning)
            return Side(problem._replace(turning_budget=budget), state)
        errors = np.zeros(len(breaks))
        np.maximum.at(errors, breaks.searchsorted(feet, "right") - 1, found.distances)
        misshapen = (found.faults & ~DEVIATES > 0) & (errors < _NEAR)
        if misshapen.any():
            slack = _chords_under(side, guide, misshapen)
            ties[slack] = np.minimum(_TIE_GROWTH * ties[slack], 1.0)
        cuts = (errors ** (1 / (degree + 1))).clip(1, _MOST_CUTS).astype(np.int64)
        failing = misshapen | (errors > WORKING.usable)
        if held.any():  # Held control points come closer only as all their spans grow shorter.
            is_held = np.convolve(held, np.ones(degree + 1), "valid") > 0
            failing |= is_held & (np.convolve(failing, np.ones(3))[1:-1] > 0)
        if degree == 1:  # A polyline's end span is all tangent, and its faults show in the next.
            failing[0] |= tangents[0].any() and failing[:2].any()
            failing[-1] |= tangents[1].any() and failing[-2:].any()
        breaks = _split(side, knot_sites, cuts * failing)
        if len(breaks) > most_control:
            break
    return None


def _first_breaks(sites: Floats, stretch: Stretch) -> Floats:
    spans = stretch.least_control - (0 if stretch.form.closed else stretch.form.degree)
    spans = max(spans, min(stretch.form.first_spans, len(sites) // 2))
    breaks = np.interp(np.arange(spans) * (len(sites) - 1) / spans, np.arange(len(sites)), sites)
    is_roomy = np.diff(breaks, append=1.0).min() > stretch.least_gap
    return breaks if is_roomy else np.arange(spans) / spans


def _least_squares(
    side: Side, form: Form, guide: Guide, ties: Floats, iteration: GeometricIteration
) -> tuple[Floats, Floats]:
    """Fit the guide's vertices, and its chords at the weights `ties`, so that no span is loose.

    Returns the control points, and the places on the guide that they started from.
    """
    between = np.concatenate([subdivide(side.edges(), 4)[1::2], guide.bow_sites()])
    sites = np.concatenate([guide.sites, between])
    order = sites.argsort(kind="stable")
    points = np.concatenate([guide.vertices, guide.at(between)])[:, : side.problem.dimension]
    weights: Floats = np.concatenate([guide.sizes, ties[guide.sites.searchsorted(between) - 1]])
    track = Track(points.take(order, axis=0), sites[order], weights[order])
    linear = LeastSquares(track, side.knots(), form, tie_loose=True)
    control = iteration.run(linear).control_points[: linear.count]
    return in_space(control), linear.start + linear.origin


def _hold_in_order(x: Floats, on_guide: Floats, trend: int) -> Mask:
    """Hold each x that is out of order nearer to its place on the guide than to its neighbours'.

    Those places are in order. Returns which were held.
    """
    held = np.zeros(len(x), dtype=bool)
    if not trend:
        return held
    borders = np.r_[on_guide[0], (on_guide[:-1] + on_guide[1:]) / 2, on_guide[-1]]
    while (falls := (trend * np.diff(x) < 0) & ~(held[:-1] & held[1:])).any():
        held |= np.append(falls, False) | np.append(False, falls)
        x[held] = np.clip(x, *np.sort([borders[:-1], borders[1:]], axis=0))[held]
    return held


def _chords_under(side: Side, guide: Guide, spans: Mask) -> Mask:
    """Which of the guide's chords share parameters with these spans."""
    marked = np.append(0, np.cumsum(spans))
    first = np.searchsorted(side.state.breaks, guide.sites[:-1], side="right") - 1
    return marked[np.searchsorted(side.state.breaks, guide.sites[1:])] > marked[first]


def _split(side: Side, sites: Floats, wanted: Ints) -> Floats:
    """Breaks with up to so many more in each span, at sites, so that the data hold every span."""
    edges, gap = side.edges(), side.problem.least_gap
    first = sites.searchsorted(edges[:-1] + gap, "right")
    inside = np.maximum(sites.searchsorted(edges[1:] - gap) - first, 0)
    before, after = np.arange(-1, len(inside) - 1), np.arange(1 - len(inside), 1)
    # A span with no site inside asks its neighbours, and is halved only if they have none either.
    stuck = (wanted > 0) & (inside == 0)
    cuts = np.minimum(np.maximum(wanted, stuck[before] | stuck[after]), inside)
    span = np.arange(len(cuts)).repeat(cuts)
    nth = np.arange(len(span)) - (cuts.cumsum() - cuts)[span] + 1
    at_sites = sites[first[span] + nth * (inside[span] + 1) // (cuts[span] + 1) - 1]
    halved = stuck & (inside[before] + inside[after] == 0) & (np.diff(edges) > 2 * gap)
    middles = (edges[:-1] + edges[1:])[halved] / 2
    breaks = np.sort(np.concatenate([side.state.breaks, at_sites, middles]))
    return breaks[np.append(True, np.diff(breaks) >= gap)]
