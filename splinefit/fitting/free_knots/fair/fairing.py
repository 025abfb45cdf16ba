"""From the lightest sides to the fairest."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from splinefit.bspline.knots import subdivide
from splinefit.fitting.free_knots.fair.relaxing import relaxed
from splinefit.fitting.free_knots.fair.respacing import FAR, curve_of, respaced
from splinefit.fitting.free_knots.fair.tolls import comb_tolls, count_features
from splinefit.fitting.free_knots.fair.unfairness import TEETH, Fairness
from splinefit.fitting.free_knots.objective import Objective
from splinefit.fitting.free_knots.rules import DEVIATES, Inspection, inspect_side, keeps_promises
from splinefit.fitting.free_knots.side import Side
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.request import Form
from splinefit.points.polyline import norm


class _Stage(NamedTuple):
    """A wall Σ (miss/scale)ᵖ with p = 2**doublings, and the weight of fairness against it."""

    doublings: int
    scale: float
    weight: float
    steps: int = 12
    largest: float = 0.0  # Of the comb's swings that tolls are to take away.
    evenness: float = 5.0  # The roughness's cost for each span. Less lets the speed ripple.


# Newton's method is slow far outside a steep wall, so the wall steepens as the pull grows.
# At last the evenness gives way, or it would bend the ends of an arc.
_APPROACH = (
    _Stage(1, 1.0, 0.3),
    _Stage(2, 0.8, 3.0),
    _Stage(4, 0.85, 10.0),
    _Stage(5, 0.9, 20.0),
    _Stage(6, 0.94, 90.0, steps=8, evenness=1.0),
)
# For points that force the curve close to the tolerance.
_SQUEEZE = _Stage(5, 0.9, 10.0), _Stage(6, 0.94, 30.0), _Stage(7, 0.965, 30.0)
# Each stage sets the tolls anew, and the curve slides more freely behind a soft wall. The last two
# give up what has not yielded, since to press on it in vain leaves steps and hooks.
_LEVELLING = (
    *2 * [_Stage(4, 0.85, 18.0, steps=8, largest=1.0)],
    *2 * [_Stage(5, 0.9, 45.0, steps=8, largest=1.0)],
    *2 * [_Stage(6, 0.94, 90.0, steps=8, largest=1.0)],
    _Stage(7, 0.96, 90.0, steps=8, largest=0.1, evenness=1.0),
    _Stage(8, 0.975, 90.0, steps=8, largest=0.1, evenness=1.0),
)
_NEARLY = 1.1  # A miss that the steeper walls can take back.
_MOST_ROUNDS, _MOST_REPAIRS = 4, 3

# The spans to add: a share, and a few for a short side. That stays below SciPy's count.
_GROWTH, _EXTRA = 0.9, 4
_CENTRING = 0.1  # Of the squared misses, for each span. It decides where fairness does not care.
# On a shorter span a move of one tolerance changes the comb so much that no wall would hold.
_SHORT_SPAN = 50.0
_STRAIGHT = 1e-9  # Radians.


def faired_sides(
    sides: Sequence[Side], forms: Sequence[Form], spare: int, iteration: GeometricIteration
) -> list[Side | None]:
    """Each side made fair, or None where no fair one obeys the rules. They add at most `spare`."""
    spans = np.array([len(side.state.breaks) for side in sides])
    is_bent = np.array([inspect_side(side).turning.sum() > _STRAIGHT for side in sides])
    wanted = is_bent * (np.round(_GROWTH * spans) + np.minimum(spans + 1, _EXTRA))
    allowed = spans + np.floor(spare * wanted / max(wanted.sum(), 1))
    return [
        _fairest(side, form, min(len(side.state.breaks) + int(more), most), most, iteration)
        if more
        else side
        for side, form, more, most in zip(sides, forms, wanted, allowed.astype(int), strict=True)
    ]


def _fairest(
    side: Side, form: Form, spans: int, most_spans: int, iteration: GeometricIteration
) -> Side | None:
    """On even knots, else with its sharp turns' old knots too, else on the old knots alone."""
    starts = respaced(side, spans, form, iteration)
    if fair := _faired(next(starts), most_spans, _APPROACH):
        return fair
    repaired = [
        each for each in islice(starts, _MOST_REPAIRS) if len(each.state.breaks) <= most_spans
    ]
    fair = _faired(repaired[-1], most_spans, _APPROACH) if repaired else None
    return fair or _faired(side, most_spans, _SQUEEZE)


def _faired(side: Side, most_spans: int, stages: Sequence[_Stage]) -> Side | None:
    radius = curve_of(side).length / max(inspect_side(side).turning.sum(), math.pi)
    for is_retry in range(_MOST_ROUNDS):
        side, found = _through(stages, side, radius)
        if _obeys(side, found):
            return _levelled(side, radius)
        if not found.distances.max() < FAR:
            break
        is_near = found.distances.max() < _NEARLY and not np.any(found.faults & ~DEVIATES)
        stages = _SQUEEZE if is_near else _APPROACH
        if is_retry or not is_near:
            widths = np.diff(side.edges())
            failing = (found.faults > 0) & (widths > 2 * side.problem.least_gap)
            if len(widths) + failing.sum() > most_spans:
                break
            side = side.with_breaks((side.state.breaks + widths / 2)[failing])
    return None


def _levelled(side: Side, radius: float) -> Side:
    """The side as it is, unless an extremum or a dent goes: tolls put shoulders on a comb."""
    level, found = _through(_LEVELLING, side, radius)
    before, after = (count_features(curve_of(each), radius) for each in (side, level))
    return level if after < before and _obeys(level, found) else side


def _through(stages: Sequence[_Stage], side: Side, radius: float) -> tuple[Side, Inspection]:
    for stage in stages:
        side = relaxed(side, *_objectives(side, stage, radius), stage.steps)
    found = inspect_side(side)
    return side.with_state(feet=found.feet, turning=found.turning), found


def _obeys(side: Side, found: Inspection) -> bool:
    return not found.faults.any() and keeps_promises(side)


def _objectives(side: Side, stage: _Stage, radius: float) -> tuple[Objective, Fairness]:
    curve, spans, u = curve_of(side), len(side.state.breaks), subdivide(side.edges(), 2)
    roughness = norm(curve._evaluate(u[1::2], 2)) ** 2 @ np.diff(u[::2]) + 1e-12
    squares, evenness = _CENTRING * spans / len(side.state.feet), stage.evenness * spans / roughness
    wall = Objective(stage.doublings, stage.scale, squares, float(evenness))
    lengths = norm(np.diff(curve._evaluate(u[::2], 0), axis=0))
    weights = stage.weight * np.minimum(lengths / _SHORT_SPAN, 1)
    free = np.zeros(spans * TEETH + 1)
    tolls = comb_tolls(curve, radius, stage.largest) if stage.largest else (free, free)
    return wall, Fairness(radius, weights, *tolls)
