"""Constrained least squares for a window: Levenberg-Marquardt among the chains that are joined."""

import math

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import inner_kernel, vector_kernel
from splinefit.fitting.profile.kernels.joining import (
    add_spring_forces,
    factorise,
    measure_gaps,
    slots_of,
    solve,
)
from splinefit.fitting.profile.kernels.layout import (
    CURVATURE,
    FIRST,
    HEADING,
    LENGTH,
    UNKNOWNS,
    X,
    Y,
)
from splinefit.fitting.profile.kernels.residuals import accumulate

_SPRING = 1e4  # Times the points' weight. A Newton step closes a gap by about this factor.
_LOOSE_GAP, _EXACT_GAP = 1e-3, 4e-15  # In tolerances, and as a share of the coordinates.
_CLOSING_STEPS, _JOINING_STEPS, _STEPS = 8, 6, 30
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-5, 1e-9, 1e2
_LAST_DAMPING = 1.0
_MOST_SHRINKING = 0.8  # Of a length, in one step.
_SLOW = 1e-2  # Of what chance alone changes the sum by. A smaller gain ends the descent.
_PATIENCE = 4.0  # Give up when so many more steps like the last would not reach the ceiling.


@inner_kernel
def _move(window: Floats, slots: Ints, step: Floats) -> None:
    """Go against `step`, as far as leaves every length positive."""
    share = 1.0
    for k in range(len(window)):
        if slots[k, LENGTH] >= 0 and step[slots[k, LENGTH]] > 0:
            share = min(share, _MOST_SHRINKING * window[k, LENGTH] / step[slots[k, LENGTH]])
    for k in range(len(window)):
        for unknown in range(UNKNOWNS):
            if slots[k, unknown] >= 0:
                window[k, unknown] -= share * step[slots[k, unknown]]


@inner_kernel
def _close(
    window: Floats, slots: Ints, joints: Floats, spring: float, band: Floats, step: Floats,
    allowed: float,
) -> bool:  # fmt: skip
    """Narrow the gaps to what is `allowed`, with slopes and a factor from nearby."""
    last = math.inf
    for _ in range(_CLOSING_STEPS):
        gap = measure_gaps(window, joints, np.bool_(False))
        if gap <= allowed or not gap < last:
            return gap <= allowed
        last = gap
        step.fill(0.0)
        add_spring_forces(slots, joints, spring, step)
        solve(band, step)
        _move(window, slots, step)
    return False


@inner_kernel
def _copy(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        for column in range(source.shape[1]):
            target[k, column] = source[k, column]


@vector_kernel
def descend(
    window: Floats, closed: bool, samples: Floats, wall: float, stiffness: float, ceiling: float,
    precision: float, variances: Floats,
) -> tuple[float, float, float]:  # fmt: skip
    """Join the pieces and minimise the sum of `accumulate`, in place. Returns what that does.

    The sum is infinite if they cannot be joined, or if it will not get below `ceiling`. Gains
    below `precision` end the descent. If `variances` has rows, they get those of each piece's
    heading and curvature, for noise of variance 1.
    """
    count, slots = len(window), slots_of(window, closed)
    size, extent = 0, 1.0
    for k in range(count):
        extent = max(extent, abs(window[k, X]) + abs(window[k, Y]) + 4 * window[k, LENGTH])
        for unknown in range(UNKNOWNS):
            size += slots[k, unknown] >= 0
    band = np.empty((size, (3 if closed else 2) * UNKNOWNS))
    step, trial = np.empty(size + band.shape[1]), np.empty(window.shape)
    blocks, trial_blocks = np.empty((count, 4, 5)), np.empty((count, 4, 5))
    joints = np.empty((count - (not closed), 3, 2 * UNKNOWNS + 1))
    joints.fill(0.0)

    cost, worst, bound = accumulate(window, closed, samples, wall, stiffness, blocks)
    points = 1 + (len(samples) if closed else window[-1, FIRST] - window[1, FIRST])
    spring, damping = _SPRING * (1 + stiffness), _FIRST_DAMPING
    for k in range(count):
        spring += _SPRING * (blocks[k, X, X] + blocks[k, Y, Y])
    is_joined = measure_gaps(window, joints, np.bool_(True)) <= _LOOSE_GAP
    for number in range(_STEPS):
        factorise(window, slots, blocks, joints, spring, damping, band)
        step.fill(0.0)
        for k in range(count):
            for unknown in range(LENGTH):
                if slots[k, unknown] >= 0:
                    step[slots[k, unknown]] = blocks[k, unknown, 4]
        add_spring_forces(slots, joints, spring, step)
        solve(band, step)
        _copy(window, trial)
        _move(trial, slots, step)
        closes = _close(trial, slots, joints, spring, band, step, _LOOSE_GAP)
        if not is_joined and number >= _JOINING_STEPS:
            break
        outcome, gain = (math.inf, 0.0, 0.0), math.inf
        if closes or not is_joined:
            outcome = accumulate(trial, closed, samples, wall, stiffness, trial_blocks)
        if outcome[0] < cost or not is_joined:
            gain = cost - outcome[0] if is_joined else math.inf
            cost, worst, bound = outcome
            _copy(trial, window)
            blocks, trial_blocks, is_joined = trial_blocks, blocks, closes
            damping = max(damping / 5, _LEAST_DAMPING) if closes else damping * 20
        else:
            gain = outcome[0] - cost
            damping *= 20
        measure_gaps(window, joints, np.bool_(True))
        if cost - _PATIENCE * gain > ceiling:
            return math.inf, worst, bound
        if gain < precision + _SLOW * cost / math.sqrt(points) or damping > _MOST_DAMPING:
            break

    # Where pieces all but touch, sliding is the cheapest way to close a gap, but far from linear.
    factorise(window, slots, blocks, joints, spring, _LAST_DAMPING, band)
    if not (is_joined and _close(window, slots, joints, spring, band, step, _EXACT_GAP * extent)):
        return math.inf, worst, bound
    if len(variances):
        factorise(window, slots, blocks, joints, spring, _FIRST_DAMPING, band)
    for k in range(len(variances)):
        for unknown in range(HEADING, CURVATURE + 1):
            step.fill(0.0)
            if slots[k, unknown] >= 0:
                step[slots[k, unknown]] = 1.0
                solve(band, step)
            variances[k, unknown - HEADING] = step[slots[k, unknown]]
    return cost, worst, bound
