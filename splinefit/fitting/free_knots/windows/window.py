"""Windows: copies of some spans of a side, changed on their own and put back.

Only what acts inside a window alone may move, so windows that do not overlap are independent.
Past its seam a loop repeats: break and point indices run on, and parameters rise by 1 a lap.
"""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.basis import count_below
from splinefit.compiled import inner_kernel, variable, vector_kernel
from splinefit.fitting.free_knots.side import LEEWAY, RADIUS, SHARE, Side, State

# A point's role. One that is OUTSIDE only lends its chord.
OUTSIDE, SLIDING, ANCHORED = 0, 1, 2

# A window's bounds: its spans, the break that it lacks (0 for none), and its points.
FIRST_SPAN, END_SPAN, WITHOUT, FIRST_POINT, END_POINT, BOUNDS = range(6)


class Iterate(NamedTuple):
    """What an optimisation changes. The knots are simple, but for a clamped end."""

    knots: Floats
    control: Floats
    feet: Floats


class Samples(NamedTuple):
    """A window's points, and one more on either side. If `cyclic`, it is a whole loop."""

    points: Floats
    roles: Ints
    weights: Floats
    data_turning: Floats
    room: Floats
    rise: float
    cyclic: bool


class Unknowns(NamedTuple):
    """What may move. A slot is a place in the step, or -1; a control point fills several."""

    control_slots: Ints
    knot_slots: Ints
    size: int
    dimension: int
    tangents: Floats
    least_gap: float
    rise: float


@vector_kernel
def find_points(breaks: Floats, feet: Floats, closed: bool, bounds: Ints) -> None:
    """Fill in the points of rows of bounds, from their spans."""
    count, period = len(breaks), len(feet) - 1
    lead = period * closed  # A loop is unrolled by a lap each way.
    # Noise puts feet slightly out of order, so search their envelopes. The second runs backwards.
    highest, lowest = np.empty(len(feet) + 2 * lead), np.empty(len(feet) + 2 * lead)
    high, low, last = -np.inf, -np.inf, len(highest) - 1
    for lap in range(-1 * closed, closed + 1):
        for i in range(len(feet)):
            high, low = max(high, feet[i] + lap), max(low, lap - feet[period - i])
            highest[lead + lap * period + i], lowest[lead + lap * period + i] = high, low
    for row in range(len(bounds)):
        first, end = bounds[row, FIRST_SPAN], bounds[row, END_SPAN]
        before = count_below(highest, breaks[first % count] + first // count, variable(0))
        beyond = count_below(lowest, -(breaks[end % count] + end // count), variable(0))
        is_whole = end - first == count
        bounds[row, FIRST_POINT] = 0 if is_whole else max(before - 1, 0) - lead
        bounds[row, END_POINT] = period + 1 if is_whole else last + 1 - max(beyond - 1, 0) - lead


@inner_kernel
def cut_curve(side: Side, bounds: Ints, merged: Floats) -> tuple[Ints, Floats, Floats, Unknowns]:
    """A window's break indices, knots, control points and unknowns.

    Break r goes with control point r. Without it, `merged[r]` replaces the next degree - 1.
    """
    problem, state = side
    degree, count = problem.degree, len(state.breaks)
    first, without = bounds[FIRST_SPAN], bounds[WITHOUT]
    cyclic = problem.closed and bounds[END_SPAN] - first == count
    spans = bounds[END_SPAN] - first - (without > 0)
    at_start = not problem.closed and first == 0
    at_end = not problem.closed and bounds[END_SPAN] == count
    margin = max(degree, 2)  # The angle at a polyline's vertex depends on the span beyond.
    free_from = 0 if cyclic else int(problem.pinned[0]) if at_start else margin
    free_to = spans + degree - (0 if cyclic else int(problem.pinned[1]) if at_end else margin)
    size = problem.dimension * (spans if cyclic else max(free_to - free_from, 0))

    ids, knot_slots = np.empty((2, spans + 2 * degree + 1), dtype=np.int64)
    knots = np.empty(len(ids))
    for q in range(len(ids)):
        lap, place = divmod(q - degree, spans) if cyclic else (0, q - degree)
        ids[q] = first + place + (0 < without <= first + place) + lap * count
        if problem.closed:
            knots[q] = state.breaks[ids[q] % count] + ids[q] // count
        else:
            knots[q] = state.breaks[max(ids[q], 0)] if ids[q] < count else 1.0
        inside = (1 if at_start else degree) <= place <= spans - (1 if at_end else degree)
        if degree == 1 or ids[q] % count == 0 or not (cyclic or inside):
            knot_slots[q] = -1  # Knots do not shape a polyline, and the seam's stays at 0.
        elif cyclic:
            knot_slots[q] = problem.dimension * spans + place - 1
        else:
            knot_slots[q] = size
        size = max(size, knot_slots[q] + 1)

    control, control_slots = np.empty((spans + degree, 3)), np.empty(spans + degree, dtype=np.int64)
    for j in range(len(control)):
        source = ids[j + degree] % len(state.control)
        is_free, place = free_from <= j < free_to, (source - without - 1) % len(state.control)
        is_merged = is_free and without > 0 and place < degree - 1
        for axis in range(3):
            control[j, axis] = (
                merged[without, place, axis] if is_merged else state.control[source, axis]
            )
        control_slots[j] = (
            problem.dimension * (j % spans if cyclic else j - free_from) if is_free else -1
        )
    tangents = np.empty((2, 3))
    for axis in range(3):
        tangents[0, axis] = at_start * problem.tangents[0, axis]
        tangents[1, axis] = at_end * problem.tangents[1, axis]
    unknowns = Unknowns(
        control_slots,
        knot_slots,
        size,
        problem.dimension,
        tangents,
        problem.least_gap,
        problem.rise,
    )
    return ids, knots, control, unknowns


@inner_kernel
def cut_points(
    side: Side, bounds: Ints, stride: int, start: float, end: float
) -> tuple[Floats, Samples]:
    """The feet and samples of every `stride`-th point, and the last, in a window's bounds."""
    problem, state = side
    first, last, period = bounds[FIRST_POINT], bounds[END_POINT] - 1, len(state.feet) - 1
    size = (last - first + stride - 1) // stride + 1
    cyclic = problem.closed and bounds[END_SPAN] - bounds[FIRST_SPAN] == len(state.breaks)
    points, turned, roles = np.empty((size, 3)), np.empty((size, 2)), np.empty(size, dtype=np.int64)
    feet, weights, room = np.empty(size), np.empty(size), np.empty((size, 2))
    behind, ahead = -1, size
    for i in range(size):
        source, lap = min(first + i * stride, last), 0
        if problem.closed and not 0 <= source < period:
            lap, source = divmod(source, period)
        feet[i], weights[i] = state.feet[source] + lap, problem.weights[source]
        room[i, RADIUS] = problem.room[source, RADIUS]
        room[i, SHARE] = problem.room[source, SHARE] if stride == 1 else LEEWAY
        for axis in range(3):
            points[i, axis] = problem.points[source, axis]
        for column in range(2):
            turned[i, column] = problem.data_turning[source, column] + lap * problem.lap_turning
        if cyclic or start <= feet[i] <= end:
            # A foot on the border with another window is in both, so neither may move it.
            on_border = not start < feet[i] < end and (problem.closed or 0 < feet[i] < 1)
            roles[i] = SLIDING if 0 < source < period and (cyclic or not on_border) else ANCHORED
        else:
            roles[i] = OUTSIDE
            behind = i if feet[i] < start else behind
            ahead = min(ahead, i) if feet[i] > end else ahead
    for i in range(size):  # A foot that is out of order with one outside must not make that worse.
        if roles[i] == SLIDING and not behind < i < ahead:
            roles[i] = ANCHORED
    return feet, Samples(points, roles, weights, turned, room, problem.rise, cyclic)


@inner_kernel
def paste(
    state: State, bounds: Ints, ids: Ints, iterate: Iterate, roles: Ints,
    unknowns: Unknowns, turning: Floats,
) -> None:  # fmt: skip
    """Write what may have moved into `state`, which keeps the window's missing break for now."""
    degree = len(iterate.control) - len(turning)
    count, period = len(state.breaks), len(state.feet) - 1
    for span in range(len(turning)):
        lap, target = divmod(ids[span + degree], count)
        state.turning[target] = turning[span]
        if unknowns.knot_slots[span + degree] >= 0:
            state.breaks[target] = iterate.knots[span + degree] - lap
    for j in range(len(iterate.control)):
        if unknowns.control_slots[j] >= 0:
            for axis in range(3):
                state.control[ids[j + degree] % len(state.control), axis] = iterate.control[j, axis]
    for i in range(len(roles)):
        if roles[i] == SLIDING:
            target, lap = bounds[FIRST_POINT] + i, 0
            if not 0 <= target < period:
                lap, target = divmod(target, period)
            state.feet[target] = iterate.feet[i] - lap
