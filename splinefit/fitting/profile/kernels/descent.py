"""Constrained least squares for a window: Levenberg-Marquardt among the chains that are joined."""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import inner_kernel, variable, vector_kernel
from splinefit.fitting.profile.kernels.joining import (
    GAP,
    System,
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
_CLOSING_STEPS, _JOINING_ROUNDS, _STEPS = 8, 6, 30
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-5, 1e-9, 1e2
# Where pieces all but touch, sliding is the cheapest way to close a gap, but far from linear.
_JOINING_DAMPING = 1.0
_EASING, _STIFFENING = 5.0, 20.0  # Of the damping, after a step that gains and one that does not.
_MOST_SHRINKING = 0.8  # Of a length, in one step.
_SLOW = 1e-2  # Of what chance alone changes the sum by. A smaller gain ends the descent.
_PATIENCE = 4.0  # Give up when so many more steps like the last would not reach the ceiling.


@inner_kernel
def _move(window: Floats, system: System) -> None:
    """Yield to the gradient in `step` and to the springs, but keep every length positive."""
    slots, step = system.slots, system.step
    add_spring_forces(system)
    solve(system.band, step)
    share = 1.0
    for k in range(len(window)):
        if slots[k, LENGTH] >= 0 and step[slots[k, LENGTH]] > 0:
            share = min(share, _MOST_SHRINKING * window[k, LENGTH] / step[slots[k, LENGTH]])
    for k in range(len(window)):
        for unknown in range(UNKNOWNS):
            if slots[k, unknown] >= 0:
                window[k, unknown] -= share * step[slots[k, unknown]]


@inner_kernel
def _close(window: Floats, system: System, allowed: float, copy: Floats) -> bool:
    """Narrow the gaps to what is `allowed`, with the slopes and the factor that are there.

    A later step that widens them is taken back, by way of `copy`.
    """
    last = math.inf
    for number in range(_CLOSING_STEPS):
        gap = measure_gaps(window, system.joints, variable(False))
        if gap <= allowed:
            return True
        if number > 1 and not gap < last:
            _copy(copy, window)
            break
        last = gap
        _copy(window, copy)
        system.step.fill(0.0)
        _move(window, system)
    return False


@inner_kernel
def _join(window: Floats, system: System, blocks: Floats, allowed: float, copy: Floats) -> bool:
    """Close gaps of any width, disturbing the points little."""
    for _ in range(_JOINING_ROUNDS):
        if measure_gaps(window, system.joints, variable(True)) <= allowed:
            return True
        factorise(window, system, blocks, _JOINING_DAMPING)
        if _close(window, system, allowed, copy):
            return True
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
    blocks, trial_blocks = np.empty((count, 4, 5)), np.empty((count, 4, 5))
    trial, copy = np.empty(window.shape), np.empty(window.shape)
    cost, worst, bound = accumulate(window, closed, samples, wall, stiffness, blocks)
    size, extent, weight = 0, 1.0, 1 + stiffness
    for k in range(count):
        extent = max(extent, abs(window[k, X]) + abs(window[k, Y]) + 4 * window[k, LENGTH])
        weight += blocks[k, X, X] + blocks[k, Y, Y]
        for unknown in range(UNKNOWNS):
            size += slots[k, unknown] >= 0
    band = np.empty((size, (3 if closed else 2) * UNKNOWNS))
    step, joints = np.empty(size + band.shape[1]), np.empty((count - (not closed), 3, GAP + 1))
    joints.fill(0.0)
    system = System(slots, joints, _SPRING * weight, band, step)
    points = 1 + (len(samples) if closed else window[-1, FIRST] - window[1, FIRST])

    if measure_gaps(window, joints, variable(True)) > _LOOSE_GAP:
        if not _join(window, system, blocks, _LOOSE_GAP, copy):
            return math.inf, worst, bound
        cost, worst, bound = accumulate(window, closed, samples, wall, stiffness, blocks)
    damping = _FIRST_DAMPING
    for _ in range(_STEPS):
        measure_gaps(window, joints, variable(True))
        factorise(window, system, blocks, damping)
        step.fill(0.0)
        for k in range(count):
            for unknown in range(LENGTH):
                if slots[k, unknown] >= 0:
                    step[slots[k, unknown]] = blocks[k, unknown, 4]
        _copy(window, trial)
        _move(trial, system)
        foreseen = 0.0
        for k in range(count):
            for unknown in range(LENGTH):
                if slots[k, unknown] >= 0:
                    foreseen += step[slots[k, unknown]] * blocks[k, unknown, 4]
        if cost - _PATIENCE * foreseen > ceiling:
            return math.inf, worst, bound
        outcome = math.inf, 0.0, 0.0
        if _close(trial, system, _LOOSE_GAP, copy) or _join(
            trial, system, blocks, _LOOSE_GAP, copy
        ):
            outcome = accumulate(trial, closed, samples, wall, stiffness, trial_blocks)
        if outcome[0] < cost:
            cost, worst, bound = outcome
            _copy(trial, window)
            blocks, trial_blocks = trial_blocks, blocks
            damping = max(damping / _EASING, _LEAST_DAMPING)
        else:
            damping *= _STIFFENING
        if foreseen < precision + _SLOW * cost / math.sqrt(points) or damping > _MOST_DAMPING:
            break

    if not _join(window, system, blocks, _EXACT_GAP * extent, copy):
        return math.inf, worst, bound
    if len(variances):
        factorise(window, system, blocks, _FIRST_DAMPING)
    for k in range(len(variances)):
        for unknown in range(HEADING, CURVATURE + 1):
            step.fill(0.0)
            if slots[k, unknown] >= 0:
                step[slots[k, unknown]] = 1.0
                solve(band, step)
            variances[k, unknown - HEADING] = step[slots[k, unknown]]
    return cost, worst, bound
