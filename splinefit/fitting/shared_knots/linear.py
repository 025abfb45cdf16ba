"""The linear stages: least squares at fixed parameters, by the geometric iterative method."""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats, Ints, in_space
from splinefit.bspline.basis import evaluate, restate
from splinefit.bspline.knots import knot_vector, subdivide
from splinefit.fitting.free_knots.rules import DEVIATES
from splinefit.fitting.free_knots.side import LEEWAY
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.shared_knots.family import Family, Member
from splinefit.points.polyline import norm
from splinefit.points.track import Track

_MOST_ROUNDS = 40  # Ends a refinement that cannot succeed.
_MOST_CUTS = 3  # In one span and round. The error's order foretells more only poorly.
_TIE, _MOST_FIRST_TIE = 3.0, 0.1  # A chord's weight: too weak to pull the curve off a vertex.
_TIE_GROWTH = 5  # Under a span that strays or twists, up to the weight of a vertex.
_LEAST_WEIGHT, _BISECTIONS = 1e-9, 8  # In a polish. A side may have no weight of its own.
_SPANS_A_VERTEX = 4  # A trace that needs more cannot be followed.


def plain(family: Family, iteration: GeometricIteration) -> Family:
    """Least squares on the traces, with knots added until the rules hold, if they can."""
    members, count = family.members, family.least_spans
    breaks, ties = np.arange(count) / count, np.ones((len(members), count))
    most = _SPANS_A_VERTEX * sum(len(member.trace) for member in members) + _MOST_ROUNDS
    unfitted = family
    for _ in range(_MOST_ROUNDS):
        control = [
            _on_trace(member, breaks, own, iteration)
            for member, own in zip(members, ties, strict=True)
        ]
        family = unfitted.with_curves(breaks, np.array(control))
        if not family.failing.any() or len(breaks) > most:
            break
        misshapen = family.inspection[0] & ~DEVIATES > 0
        ties[misshapen] *= _TIE_GROWTH
        cuts = np.clip(family.errors ** (1 / (family.degree + 1)), 1, _MOST_CUTS).astype(np.int64)
        breaks = _cut(family, cuts * family.failing)
        if len(breaks) == len(family.breaks):
            break
        ties = ties[:, family.breaks.searchsorted(breaks, side="right") - 1]
    return family


def split(family: Family, cuts: Ints) -> Family:
    """The same curves, with up to so many more knots in each span."""
    return _refined(family, _cut(family, cuts))


def with_break(family: Family, u: float) -> Family:
    """The same curves with a break at `u`. One that is too near already moves there."""
    nearest = int(np.argmin(np.abs(family.breaks - u)))
    if nearest and abs(family.breaks[nearest] - u) < family.least_gap / 3:
        breaks = family.breaks.copy()
        breaks[nearest] = u
        return family.with_curves(breaks, family.control)
    return _refined(family, np.sort(np.append(family.breaks, u)))


def _refined(family: Family, breaks: Floats) -> Family:
    knots = knot_vector(breaks, family.degree, family.closed)
    control = restate(family.knots, _side_by_side(family), family.degree, knots)
    count = family.count + len(breaks) - len(family.breaks)
    by_member = control[:count].reshape(count, -1, 3).swapaxes(0, 1)
    return family.with_curves(breaks, np.ascontiguousarray(by_member))


def on_breaks(family: Family, breaks: Floats, iteration: GeometricIteration) -> Family:
    """The curves on these breaks that are closest to the family's."""
    u = subdivide(np.append(breaks, 1.0), family.degree + 2)
    places = evaluate(family.knots, _side_by_side(family), family.degree, u).reshape(len(u), -1, 3)
    control = [
        _least_squares(member, Track(places[:, index], u, None), breaks, iteration)
        for index, member in enumerate(family.members)
    ]
    return family.with_curves(breaks, np.array(control))


def polished(family: Family, smoothing: float, iteration: GeometricIteration) -> Family:
    """The curves, moved towards the least squares of their points as far as the rules allow."""
    goals = []
    for member, feet in zip(family.members, family.feet, strict=True):
        own = np.flatnonzero((feet >= 0) & (feet <= 1))
        own = own[np.argsort(feet[own], kind="stable")]
        weights = member.samples.weights[own] + _LEAST_WEIGHT
        track = Track(member.samples.points[own], feet[own], weights)
        goals.append(_least_squares(member, track, family.breaks, iteration, smoothing))
    if family.failing.any():
        return family
    move = np.array(goals) - family.control
    for halvings in range(_BISECTIONS):
        trial = family.with_curves(family.breaks, family.control + move / 2**halvings)
        if not trial.failing.any():
            family = trial
            if not halvings:
                break
    return family


def _least_squares(
    member: Member,
    track: Track,
    breaks: Floats,
    iteration: GeometricIteration,
    smoothing: float = 0.0,
) -> Floats:
    """A member's distinct control points for a track in its coordinates."""
    form = replace(member.form, smoothing=smoothing)
    track = replace(track, points=np.ascontiguousarray(track.points[:, : member.dimension]))
    knots = knot_vector(breaks, form.degree, form.closed)
    problem = LeastSquares(track, knots, form, tie_loose=True)
    return in_space(iteration.run(problem).control_points[: problem.count])


def _on_trace(
    member: Member, breaks: Floats, ties: Floats, iteration: GeometricIteration
) -> Floats:
    """Fit the trace's vertices, and its chords at `ties` times a weak weight."""
    inside = (member.trace_sites >= 0) & (member.trace_sites <= 1)
    per_span = member.form.degree + 1
    between = subdivide(np.append(breaks, 1.0), 2 * per_span)[1::2]
    sites = np.append(member.trace_sites[inside], between)
    points = np.concatenate([member.trace[inside], member.trace_at(between)])
    chords = norm(np.diff(member.trace, axis=0))
    leeways = 1 + LEEWAY * chords.take(member.trace_sites.searchsorted(between) - 1, mode="clip")
    ties = ties.repeat(per_span) * np.minimum(_TIE / leeways**2, _MOST_FIRST_TIE)
    weights = np.append(np.ones(np.count_nonzero(inside)), np.minimum(ties, 1.0))
    order = np.argsort(sites, kind="stable")
    track = Track(points[order], sites[order], weights[order])
    return _least_squares(member, track, breaks, iteration)


def _side_by_side(family: Family) -> Floats:
    """The control points of the family as those of one curve, in three dimensions a member."""
    stored = family.stored_control
    return stored.swapaxes(0, 1).reshape(stored.shape[1], -1)


def _cut(family: Family, cuts: Ints) -> Floats:
    """Breaks that cut each span into parts: equal ones, or at fixed parameters equally full."""
    edges = family.edges
    cuts = np.clip(np.diff(edges) / (2 * family.least_gap) - 1, 0, cuts).astype(np.int64)
    span = np.repeat(np.arange(len(cuts)), cuts)
    shares = (np.arange(len(span)) - (np.cumsum(cuts) - cuts)[span] + 1) / (cuts[span] + 1)
    marks = edges if family.slides else np.union1d(edges, family.members[0].sites)
    ranks = marks.searchsorted(edges)
    added = np.interp(ranks[span] + shares * np.diff(ranks)[span], np.arange(len(marks)), marks)
    added = np.clip(added, edges[span] + family.least_gap, edges[span + 1] - family.least_gap)
    is_apart = np.diff(added, prepend=-1.0) >= family.least_gap
    return np.sort(np.append(family.breaks, added[is_apart]))
