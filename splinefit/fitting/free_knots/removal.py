"""Knot removal, the cheapest knots first, and the polish that follows it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.compiled import kernel
from splinefit.fitting.free_knots.side import Side, State
from splinefit.fitting.free_knots.windows.cholesky import solve_in_place
from splinefit.fitting.free_knots.windows.descent import Effort
from splinefit.fitting.free_knots.windows.window import BOUNDS, END_SPAN, FIRST_SPAN, WITHOUT
from splinefit.fitting.free_knots.windows.windowed import NOTHING_MERGED, optimize_windows


class Pass(NamedTuple):
    radius: int  # A window has this many spans, plus the degree, on either side of its knot.
    effort: Effort


# Most knots of the plain curve go easily. The hard work is kept for those that do not.
_PASSES = (
    Pass(radius=1, effort=Effort(steps=30, slow_gain=0.1, patience=1, least_task=4)),
    Pass(radius=3, effort=Effort(steps=60, slow_gain=0.02, patience=2)),
)
_POLISHED_SPANS = 16  # That move in one window. Its dense matrix grows with the square of this.
_LEAST_REST = 6  # A window takes the whole side sooner than leave fewer spans outside.
_RIVALS = 2  # A knot waits for cheaper ones this near, whose removal would change its cost.


def without_knots(side: Side, least_control: int) -> Iterator[Side]:
    """Ever lighter sides that obey the rules, until no knot can go or `least_control` are left."""
    degree, closed = side.problem.degree, side.problem.closed
    for radius, effort in _PASSES:
        staying = np.arange(len(side.state.breaks)) == 0
        while (spare := len(side.state.control) - least_control) > 0:
            costs, merged = np.empty(len(staying)), np.empty((len(staying), degree - 1, 3))
            _price_removals(side.knots(), side.stored_control(), staying, costs, merged)
            spans = np.empty((min(spare, len(costs)), BOUNDS), dtype=np.int64)
            order = costs.argsort(kind="stable")
            spans = spans[: _choose(costs, order, radius + degree, closed, spans)]
            if not len(spans):
                break
            side, taken = optimize_windows(side, spans, merged, effort)
            breaks, control, feet, turning = side.state
            if gone := _close_up(spans, taken, staying, breaks, control, turning):
                state = State(breaks[:-gone], control[:-gone], feet, turning[:-gone])
                side, staying = Side(side.problem, state), staying[:-gone]
                yield side


def polished(side: Side, effort: Effort, rounds: int) -> Side:
    """The side after `rounds` of work on all of it. Each staggers its windows against the last."""
    count, size = len(side.state.breaks), _POLISHED_SPANS + 2 * side.problem.degree
    for nth in range(rounds):
        cuts = np.array([0, count])
        if count > size:
            windows = -(-count // size)
            cuts = (2 * np.arange(windows + 2) - nth % 2) * count // (2 * windows)
            cuts = cuts[:-1] if side.problem.closed else np.unique(np.clip(cuts, 0, count))
        spans = np.zeros((len(cuts) - 1, BOUNDS), dtype=np.int64)
        spans[:, FIRST_SPAN], spans[:, END_SPAN] = cuts[:-1], cuts[1:]
        side = optimize_windows(side, spans, NOTHING_MERGED, effort)[0]
    return side


@kernel
def _choose(costs: Floats, order: Ints, radius: int, closed: bool, spans: Ints) -> int:
    """Fill in windows that do not overlap, about knots that cost less than their neighbours."""
    count, chosen = len(costs), 0
    covered = np.zeros(count)
    for knot in order:
        if chosen == len(spans) or costs[knot] == np.inf:
            break
        first, end = knot - radius, knot + radius
        if count < 2 * radius + _LEAST_REST:
            first, end = 0, count
        elif not closed:
            first, end = max(first, 0), min(end, count)
        is_free = covered[first % count] + covered[(end - 1) % count] + covered[knot] == 0
        for other in range(max(knot - _RIVALS, 0), min(knot + _RIVALS + 1, count)):
            is_free &= not costs[other] < costs[knot]
        if is_free:
            for span in range(first, end):
                covered[span % count] = 1
            spans[chosen, 0], spans[chosen, 1], spans[chosen, 2] = first, end, knot
            chosen += 1
    return chosen


@kernel
def _close_up(
    spans: Ints, taken: Mask, staying: Mask, breaks: Floats, control: Floats, turning: Floats
) -> int:
    """Mark the knots that stay, and move the rest up over those that went. Returns how many did."""
    for window in range(len(spans)):
        knot = spans[window, WITHOUT]
        if taken[window]:
            breaks[knot] = np.inf
        else:  # Its neighbours would fail too.
            for near in range(max(knot - 1, 0), min(knot + 2, len(breaks))):
                staying[near] = True
    gone = 0
    for j in range(len(control)):
        for axis in range(3):
            control[j - gone, axis] = control[j, axis]
        if j < len(breaks):
            breaks[j - gone], turning[j - gone], staying[j - gone] = (
                breaks[j],
                turning[j],
                staying[j],
            )
            gone += breaks[j] == np.inf
    return gone


@kernel
def _price_removals(
    knots: Floats, control: Floats, staying: Mask, costs: Floats, merged: Floats
) -> None:
    """For each break, the control points that best stand in without it, and how far they miss.

    Inserting the knot again would blend the new points into the old ones. That is one equation too
    many, solved here by least squares (after Lyche and Mørken).
    """
    degree = merged.shape[1] + 1
    shares, targets = np.empty(degree), np.empty(degree)
    matrix, vector = np.empty((degree - 1, degree - 1)), np.empty(degree - 1)
    for r in range(len(costs)):
        costs[r] = np.inf if staying[r] else 0.0
        if staying[r]:
            continue
        for i in range(degree):
            low, high = knots[r + i], knots[r + i + degree + 1]
            shares[i] = (knots[r + degree] - low) / (high - low)
        for axis in range(3):
            for i in range(degree):
                targets[i] = control[r + i, axis]
            targets[0] -= (1 - shares[0]) * control[r - 1, axis]
            targets[degree - 1] -= shares[degree - 1] * control[r + degree, axis]
            for i in range(degree - 1):
                for j in range(i):
                    matrix[i, j] = shares[i] * (1 - shares[i]) if j == i - 1 else 0.0
                matrix[i, i] = shares[i] ** 2 + (1 - shares[i + 1]) ** 2
                vector[i] = shares[i] * targets[i] + (1 - shares[i + 1]) * targets[i + 1]
            solve_in_place(matrix, vector)
            for i in range(degree - 1):
                merged[r, i, axis] = vector[i]
                targets[i] -= shares[i] * vector[i]
                targets[i + 1] -= (1 - shares[i + 1]) * vector[i]
            for i in range(degree):
                costs[r] += targets[i] ** 2
