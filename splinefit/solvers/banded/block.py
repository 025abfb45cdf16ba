"""FDBK, mFDBK and the adaptive method in the column form, on a banded G: O(n) a step."""

from splinefit.arrays import Floats
from splinefit.compiled import vector_kernel
from splinefit.solvers.banded.system import (
    ENERGY,
    LARGEST,
    MARGIN,
    OPERAND,
    PRODUCT,
    SQUARED,
    multiply,
    padded_length,
)
from splinefit.solvers.rule import (
    CHANGE,
    RESIDUAL,
    STEP,
    Rule,
    X,
    as_bits,
    from_bits,
    greedy_threshold,
    step_sizes,
)


@vector_kernel
def advance(
    couplings: Floats,
    n: int,
    trace: float,
    state: Floats,
    sums: Floats,
    scratch: Floats,
    rule: Rule,
    weight: float,
    errors: Floats,
    goal: float,
    ceiling: float,
) -> int:
    """`Run.advance`, the error being `weight` · ‖s‖²."""
    for step in range(len(errors)):
        total = 0.0
        for axis in range(len(sums)):
            threshold = greedy_threshold(rule, sums[axis, LARGEST], sums[axis, SQUARED] / trace)
            pull = overlap = 0.0
            for j in range(padded_length(scratch)):
                residual = state[RESIDUAL, axis, j]
                eta = residual if residual * residual >= threshold else 0.0
                scratch[OPERAND, j + MARGIN] = eta
                pull += eta * eta
                overlap += eta * state[CHANGE, axis, j]

            curvature = pull + multiply(couplings, n, scratch)
            gain, momentum, sums[axis, ENERGY] = step_sizes(
                rule, pull, curvature, 1e-15 * pull, overlap, sums[axis, ENERGY]
            )

            squared, largest = 0.0, 0
            for j in range(padded_length(scratch)):
                move = gain * scratch[OPERAND, j + MARGIN] + momentum * state[STEP, axis, j]
                change = gain * scratch[PRODUCT, j] + momentum * state[CHANGE, axis, j]
                residual = state[RESIDUAL, axis, j] - change
                state[X, axis, j] += move
                state[STEP, axis, j] = move
                state[CHANGE, axis, j] = change
                state[RESIDUAL, axis, j] = residual
                squared += residual * residual
                largest = max(largest, as_bits(residual * residual))
            sums[axis, SQUARED], sums[axis, LARGEST] = squared, from_bits(largest)
            total += squared
        errors[step] = weight * total
        if not goal < errors[step] < ceiling:
            return step + 1
    return len(errors)
