"""MWRK and mMWRK in the column form, on a banded G: O(log n) a step.

Momentum moves every unknown at every step, but predictably. Between the steps that touch it, a
value is `settled + fading · βᵗ`, t steps on, so only the chosen unknown's neighbours need
updating. No residual can then outgrow both its present and its settled value. A tournament tree
holds that bound for each, and a search that prunes by it finds the exact largest.
"""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import inline_kernel, vector_kernel
from splinefit.solvers.rule import CHANGE, NEGLIGIBLE, RESIDUAL, STEP, Rule, X

SETTLED, FADING = range(2)


@vector_kernel
def advance(
    couplings: Floats,
    n: int,
    state: Floats,
    rule: Rule,
    weight: float,
    errors: Floats,
    goal: float,
    ceiling: float,
) -> int:
    """`Run.advance`, the error being `weight` · ‖s‖²."""
    alpha, beta = rule.alpha, rule.beta
    dimension, reach = state.shape[1], len(couplings) // 2
    coast = beta / (1 - beta)  # The distance still to come from a unit step.
    powers = np.ones(len(errors) + 1)
    for age in range(len(errors)):
        powers[age + 1] = powers[age] * beta if powers[age] > NEGLIGIBLE else 0.0
    leaves = 1
    while leaves < n:
        leaves *= 2

    residuals = np.empty((dimension, n, 2))
    touched = np.zeros((dimension, n), np.int64)  # When the fading part was last written.
    moved = np.zeros((dimension, n), np.int64)  # The same for the step.
    bounds = np.zeros((dimension, 2 * leaves))
    stack = np.empty(64, np.int64)
    settled_squared = mixed = fading_squared = 0.0  # The three terms of ‖s‖².
    for axis in range(dimension):
        for j in range(n):
            state[X, axis, j] += coast * state[STEP, axis, j]
            fading = coast * state[CHANGE, axis, j]
            settled = state[RESIDUAL, axis, j] - fading
            residuals[axis, j, SETTLED], residuals[axis, j, FADING] = settled, fading
            bounds[axis, leaves + j] = _bound(settled, fading)
            settled_squared += settled * settled
            mixed += 2 * settled * fading
            fading_squared += fading * fading
        _replay(bounds, axis, leaves, 2 * leaves - 1)

    now = 0
    while now < len(errors):
        now += 1
        mixed *= beta
        fading_squared *= beta * beta
        for axis in range(dimension):
            chosen, residual = _largest(residuals, touched, bounds, axis, powers, now - 1, stack)
            push = alpha * residual
            state[X, axis, chosen] += push / (1 - beta)
            state[STEP, axis, chosen] *= powers[now - moved[axis, chosen]]
            state[STEP, axis, chosen] += push
            moved[axis, chosen] = now

            first = last = chosen
            for k in range(-reach, reach + 1):
                coupling = couplings[2 * abs(k) - 1 - (k > 0), chosen] if k else 1.0
                if coupling == 0:
                    continue
                j = chosen + k if 0 <= chosen + k < n else (chosen + k) % n
                was_settled = residuals[axis, j, SETTLED]
                was_fading = residuals[axis, j, FADING] * powers[now - touched[axis, j]]
                settled = was_settled - push * coupling / (1 - beta)
                fading = was_fading + push * coupling * coast
                residuals[axis, j, SETTLED], residuals[axis, j, FADING] = settled, fading
                touched[axis, j] = now
                settled_squared += (settled - was_settled) * (settled + was_settled)
                mixed += 2 * (settled * fading - was_settled * was_fading)
                fading_squared += (fading - was_fading) * (fading + was_fading)
                bounds[axis, leaves + j] = _bound(settled, fading)
                if j == chosen + k:
                    first, last = min(first, j), max(last, j)
                else:
                    _replay(bounds, axis, leaves + j, leaves + j)
            _replay(bounds, axis, leaves + first, leaves + last)
        errors[now - 1] = weight * abs(settled_squared + mixed + fading_squared)
        if not goal < errors[now - 1] < ceiling:
            break

    for axis in range(dimension):
        for j in range(n):
            state[STEP, axis, j] *= powers[now - moved[axis, j]]
            state[X, axis, j] -= coast * state[STEP, axis, j]
            fading = residuals[axis, j, FADING] * powers[now - touched[axis, j]]
            state[RESIDUAL, axis, j] = residuals[axis, j, SETTLED] + fading
            state[CHANGE, axis, j] = fading / coast if coast > 0 else 0.0
    return now


@inline_kernel
def _bound(settled: float, fading: float) -> float:
    return max(abs(settled), abs(settled + fading))


@inline_kernel
def _replay(bounds: Floats, axis: int, first: int, last: int) -> None:
    """Replay the matches above the leaves from `first` to `last`."""
    while first > 1:
        first, last = first >> 1, last >> 1
        for node in range(first, last + 1):
            bounds[axis, node] = max(bounds[axis, 2 * node], bounds[axis, 2 * node + 1])


@inline_kernel
def _largest(
    residuals: Floats,
    touched: Ints,
    bounds: Floats,
    axis: int,
    powers: Floats,
    now: int,
    stack: Ints,
) -> tuple[int, float]:
    """Return the index and the value of the largest residual, tightening bounds on the way."""
    leaves = bounds.shape[1] // 2
    chosen, largest = 0, 0.0
    stack[0], depth = 1, 1
    while depth:
        depth -= 1
        node = stack[depth]
        if not bounds[axis, node] > abs(largest):
            continue
        while node < leaves:
            node = 2 * node + (bounds[axis, 2 * node + 1] > bounds[axis, 2 * node])
            stack[depth] = node ^ 1
            depth += 1
        j = node - leaves
        settled = residuals[axis, j, SETTLED]
        fading = residuals[axis, j, FADING] * powers[now - touched[axis, j]]
        if abs(settled + fading) > abs(largest):
            chosen, largest = j, settled + fading
        if _bound(settled, fading) < bounds[axis, node]:
            bounds[axis, node] = _bound(settled, fading)
            _replay(bounds, axis, node, node)
        if abs(largest) >= bounds[axis, 1]:
            break
    return chosen, largest
