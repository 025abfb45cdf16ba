"""The rules of a faithful curve, checked by geometry.

1. Deviation: each point is within 1 of its foot, and the feet are in order, noise aside
   (`project` keeps them so, and `keeps_promises` measures it).
2. No straying: between two feet, the curve is within 1 + L/4 of their points' chord, of length L,
   and within 1 of a straight edge. Such an edge is then within 1 of the curve too, since the curve
   runs beside it from one end to the other.
3. No invented cusps: a span turns little more than the data do around it, and its speed collapses
   only where they turn sharply. (`Problem.turning_budget` limits the turning of the whole.)
   If the points rise in x, so does the curve.
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.polynomials import Vector, dot, jet, plus_scaled
from splinefit.compiled import inline_kernel, variable, vector_kernel
from splinefit.fitting.free_knots.projection import (
    OFFSET,
    SQUARED,
    Projection,
    edges_of,
    empty_projection,
    from_chord,
    project,
)  # fmt: skip
from splinefit.fitting.free_knots.rising import falls
from splinefit.fitting.free_knots.side import Side
from splinefit.fitting.free_knots.windows.window import ANCHORED, SLIDING, Iterate, Samples

DEVIATES, STRAYS, TWISTS = 1, 2, 4  # Flags for the rules that a span breaks.

_SHARP_TURN = 0.7  # Radians, over six of the guide's vertices. A cusp may stand there.
_PROMISED_LAG = 3.0  # Along the curve. The working limit is lower, but judged from speeds.
_PROMISED_ANGLE = 1e-4  # Radians, from an end tangent. Rounding turns a short leg by less.
_SHORTEST_STEP, _LONGEST_STEP = 1e-3, 0.125  # In s. The first gets the walk past a cusp.
_LEAST_SPARE = 0.8  # Of the unused leeway. With none to spare, the steps would shrink for ever.


class Rules(NamedTuple):
    usable: float  # The share of the tolerance, or of the leeway, that may be used.
    spare_turning: float  # Radians that one span may turn beyond the data.
    slowest: float  # The least share of a span's top speed.


_PROMISED = Rules(usable=1 - 1e-9, spare_turning=1.2, slowest=0.05)
# The curve is built with room to spare, so that neither the grid nor rounding can undo it.
WORKING = Rules(usable=0.99, spare_turning=1.0, slowest=0.08)


@inline_kernel
def _greatest_bend(pieces: Floats, span: int) -> float:
    """A bound on the second derivative in s."""
    bound = 1e-300
    for k in range(2, pieces.shape[1]):
        term = pieces[span, k, 0], pieces[span, k, 1], pieces[span, k, 2]
        bound += k * (k - 1) * math.sqrt(dot(term, term))
    return bound


@inline_kernel
def _angle(a: Vector, b: Vector) -> float:
    along, squared = dot(a, b), dot(a, a)
    across = plus_scaled(b, -along / max(squared, 1e-300), a)
    return math.atan2(math.sqrt(dot(across, across) * squared), along)


@inline_kernel
def _find_twists(
    iterate: Iterate, samples: Samples, pieces: Floats, rules: Rules, faults: Ints, turning: Floats
) -> None:
    edges, feet, data_turning = edges_of(iterate), iterate.feet, samples.data_turning
    heading = jet(pieces, len(pieces) - 1 if samples.cyclic else 0, 1.0 * samples.cyclic)[1]
    before, last = 0, len(feet) - 1
    for span in range(len(pieces)):
        bend, width = _greatest_bend(pieces, span), edges[span + 1] - edges[span]
        s, turn, slowest, fastest, slowest_at = 0.0, 0.0, math.inf, 0.0, 0.0
        while True:  # In steps too short to hide a loop.
            velocity = jet(pieces, span, s)[1]
            speed = math.sqrt(dot(velocity, velocity))
            turn, heading = turn + _angle(heading, velocity), velocity
            fastest = max(fastest, speed)
            if speed < slowest:
                slowest, slowest_at = speed, edges[span] + s * width
            if not s < 1:
                break
            s = min(s + min(max(0.5 * speed / bend, _SHORTEST_STEP), _LONGEST_STEP), 1.0)
        while before < last and feet[before + 1] <= edges[span]:
            before += 1
        near = after = before
        while after < last and feet[after] < edges[span + 1]:
            near, after = after if feet[after] <= slowest_at else near, after + 1
        twists = not turn <= data_turning[after, 1] - data_turning[before, 0] + rules.spare_turning
        is_sharp = data_turning[min(near + 1, last), 1] - data_turning[near, 0] > _SHARP_TURN
        stalls = slowest <= rules.slowest * fastest and not is_sharp
        turns_back = falls(iterate.control, span, span + pieces.shape[1] - 1, samples.rise)
        faults[span], turning[span] = TWISTS * (twists or stalls or turns_back), turn


@inline_kernel
def _find_strays(
    iterate: Iterate, samples: Samples, pieces: Floats, rules: Rules, faults: Ints
) -> None:
    """The leeway about a chord is convex, and a step h sags at most h²·bend/8 from a line."""
    edges, feet = edges_of(iterate), iterate.feet
    span, u = variable(0), edges[0]
    bend = _greatest_bend(pieces, span)
    for chord in range(len(feet) - 1):
        end, step, spare_before = min(feet[chord + 1], edges[len(pieces)]), 0.0, math.inf
        while u < end:
            ahead, width = min(u + step, end, edges[span + 1]), edges[span + 1] - edges[span]
            place = jet(pieces, span, (ahead - edges[span]) / width)[0]
            offset, _, leeway = from_chord(place, samples.points, samples.room, chord)
            spare = leeway - math.sqrt(dot(offset, offset))
            if not spare >= _LEAST_SPARE * (1 - rules.usable) * leeway or (ahead == u and step > 0):
                faults[span] |= STRAYS
                ahead, spare = min(end, edges[span + 1]), leeway
            elif ((ahead - u) / width) ** 2 * bend / 8 > min(spare, spare_before):
                step = (ahead - u) / 2
                continue
            u, spare_before, step = ahead, spare, width * math.sqrt(4 * spare / bend)
            if u >= edges[span + 1] and span < len(pieces) - 1:
                span += 1
                bend = _greatest_bend(pieces, span)


@vector_kernel
def inspect(
    iterate: Iterate, samples: Samples, projection: Projection, rules: Rules
) -> tuple[Ints, Floats]:
    """The rules that each span of a projected iterate breaks, and its turning."""
    spans = len(projection.pieces)
    faults, turning = np.empty(spans, dtype=np.int64), np.empty(spans)
    _find_twists(iterate, samples, projection.pieces, rules, faults, turning)
    _find_strays(iterate, samples, projection.pieces, rules, faults)
    for i in range(len(iterate.feet)):
        if not projection.residuals[i, SQUARED] <= rules.usable**2:
            faults[projection.spans[i]] |= DEVIATES
    return faults, turning


class Inspection(NamedTuple):
    """Each point's foot and distance, and each span's broken rules and turning."""

    feet: Floats
    distances: Floats
    faults: Ints
    turning: Floats


def inspect_side(side: Side) -> Inspection:
    """Find the feet from those that `side` guesses, and inspect it."""
    iterate, samples, projection = projected(side, ANCHORED, precision=1e-4, reorder=True)
    distances = np.sqrt(projection.residuals[: len(side.state.feet), SQUARED])
    return Inspection(iterate.feet, distances, *inspect(iterate, samples, projection, WORKING))


def keeps_promises(side: Side) -> bool:
    """Whether a finished side obeys the rules and its tangents, with its feet just as they are."""
    iterate, samples, projection = projected(side, ANCHORED, precision=math.inf, reorder=False)
    order = np.argsort(side.state.feet, kind="stable")
    places = (side.problem.points + projection.residuals[: len(order), OFFSET : OFFSET + 3])[order]
    along = np.empty(len(order))
    along[order] = np.append(0, np.cumsum(np.linalg.norm(np.diff(places, axis=0), axis=1)))
    in_order = np.max(np.maximum.accumulate(along) - along) <= _PROMISED_LAG
    faults = inspect(iterate, samples, projection, _PROMISED)[0]
    return bool(in_order and _keeps_tangents(side) and not faults.any())


def _keeps_tangents(side: Side) -> bool:
    control, tangents = side.state.control, side.problem.tangents
    legs = control[[1, -1]] - control[[0, -2]]
    along = np.sum(legs * tangents, axis=1)
    across = np.linalg.norm(legs - along[:, None] * tangents, axis=1)
    return bool(np.all(across < _PROMISED_ANGLE * along, where=tangents.any(axis=1)))


def exact_feet(side: Side) -> Floats:
    """The feet to full precision, those of the ends set free."""
    return projected(side, SLIDING, precision=1e-14, reorder=False)[0].feet


def projected(
    side: Side, ends: int, precision: float, reorder: bool
) -> tuple[Iterate, Samples, Projection]:
    problem, state = side
    roles = np.full(len(state.feet), SLIDING)
    roles[0] = roles[-1] = ends
    iterate = Iterate(side.knots(), side.stored_control(), state.feet.copy())
    samples = Samples(
        problem.points,
        roles,
        problem.weights,
        problem.data_turning,
        problem.room,
        problem.rise,
        problem.closed,
    )
    projection = empty_projection(len(state.breaks), problem.degree, len(roles))
    project(iterate, samples, projection, precision, reorder)
    return iterate, samples, projection
