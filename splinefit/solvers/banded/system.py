"""Banded normal equations scaled to a unit diagonal, and laid out for vector loops.

`couplings[2k − 2, j]` is G[j, j + k] and `couplings[2k − 1, j]` is G[j, j − k], cyclically.
Every row of every array is padded with zeros, so that loops run in whole vectors.
"""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import inline_kernel, kernel, vector_kernel
from splinefit.solvers.rule import CHANGE, NEGLIGIBLE, RESIDUAL, STEP, X, as_bits, from_bits

MARGIN = 8  # Room for the wrapped neighbours on each side of a vector that G is applied to.
_SPARE = 2 * MARGIN
OPERAND, PRODUCT = range(2)  # The rows of `scratch`.
SQUARED, LARGEST, ENERGY = range(3)  # `sums`: ‖s‖², max sⱼ² and the last step's pᵀGp.


def padded_rows(count: int, n: int) -> Floats:
    """Return rows of zeros with room for n unknowns, each row starting on a cache line."""
    length = -(-n // 32) * 32 + _SPARE
    memory = np.zeros(count * length + 7)
    start = -memory.ctypes.data // 8 % 8
    return memory[start : start + count * length].reshape(count, length)


@kernel
def scale_system(
    band: Floats,
    rhs: Floats,
    x0: Floats,
    scales: Floats,
    couplings: Floats,
    scaled_rhs: Floats,
    state: Floats,
) -> tuple[float, float, float]:
    """Fill the last four arrays. Return the unit of length, trace G and ‖rhs‖², all scaled."""
    n, dimension = rhs.shape
    for j in range(n):
        scales[j] = band[0, j]
    for k in range(n, len(band), n):  # On a very short loop these wrap on to the diagonal.
        for j in range(n):
            scales[j] += 2 * band[k, j]
    trace, unit = 0.0, 1e-300
    for j in range(n):
        root = math.sqrt(scales[j]) if scales[j] > 0 else 0.0
        scales[j] = 1 / root if root > 0 else 0.0
        trace += 1.0 if root > 0 else 0.0
        for axis in range(dimension):
            scaled_rhs[axis, j] = rhs[j, axis] * scales[j]
            state[X, axis, j] = x0[j, axis] * root
            magnitude = abs(scaled_rhs[axis, j]) + abs(state[X, axis, j])
            unit = magnitude if magnitude > unit else unit
    for k in range(1, len(band)):
        other = k % n
        for j in range(n if other else 0):
            coupling = band[k, j] * scales[j] * scales[other]
            couplings[2 * k - 2, j] = couplings[2 * k - 1, other] = coupling
            other = other + 1 if other + 1 < n else 0
    squared, shrink = 0.0, 1 / unit
    for axis in range(dimension):
        for j in range(n):
            scaled_rhs[axis, j] *= shrink
            state[X, axis, j] *= shrink
            squared += scaled_rhs[axis, j] * scaled_rhs[axis, j]
    return unit, trace, squared if squared > NEGLIGIBLE else 0.0


@kernel
def unscale(scaled: Floats, scales: Floats, unit: float, x: Floats) -> None:
    """Write an iterate into `x`, apart from the unknowns that G does not reach."""
    for j in range(len(x)):
        if scales[j] > 0:
            for axis in range(len(scaled)):
                x[j, axis] = scaled[axis, j] * scales[j] * unit


@inline_kernel
def padded_length(scratch: Floats) -> int:
    return scratch.shape[1] - _SPARE


@inline_kernel
def multiply(couplings: Floats, n: int, scratch: Floats) -> float:
    """Set the product to G·v for the operand v, which starts at MARGIN. Return vᵀ(G − I)v."""
    reach = len(couplings) // 2
    for k in range(reach):
        scratch[OPERAND, MARGIN + n + k] = scratch[OPERAND, MARGIN + k]
        scratch[OPERAND, MARGIN - 1 - k] = scratch[OPERAND, MARGIN + n - 1 - k]
    total = 0.0
    for j in range(padded_length(scratch)):
        at = j + MARGIN
        neighbours = 0.0
        for k in range(3):  # A fixed count unrolls, and up to cubics this is all.
            neighbours += couplings[2 * k, j] * scratch[OPERAND, at + 1 + k]
            neighbours += couplings[2 * k + 1, j] * scratch[OPERAND, at - 1 - k]
        scratch[PRODUCT, j] = scratch[OPERAND, at] + neighbours
        total += scratch[OPERAND, at] * neighbours
    for k in range(3, reach):
        for j in range(padded_length(scratch)):
            at = j + MARGIN
            neighbours = couplings[2 * k, j] * scratch[OPERAND, at + 1 + k]
            neighbours += (
                couplings[2 * k + 1, j] * scratch[OPERAND, np.uint64(at - 1 - k)]
            )  # Never < 0.
            scratch[PRODUCT, j] += neighbours
            total += scratch[OPERAND, at] * neighbours
    for k in range(reach):
        scratch[OPERAND, MARGIN + n + k] = scratch[PRODUCT, n + k] = 0.0
    return total


@vector_kernel
def recompute(
    couplings: Floats, n: int, rhs: Floats, state: Floats, sums: Floats, scratch: Floats
) -> float:
    """Set the residual s to rhs − G·x, and return ‖s‖² over all axes."""
    total = 0.0
    for axis in range(len(rhs)):
        for j in range(n):
            scratch[OPERAND, j + MARGIN] = state[X, axis, j]
        multiply(couplings, n, scratch)
        squared, largest = 0.0, 0
        for j in range(n):
            residual = state[RESIDUAL, axis, j] = rhs[axis, j] - scratch[PRODUCT, j]
            squared += residual * residual
            largest = max(largest, as_bits(residual * residual))
            for row in (STEP, CHANGE):
                if abs(state[row, axis, j]) < NEGLIGIBLE:
                    state[row, axis, j] = 0.0
        sums[axis, SQUARED], sums[axis, LARGEST] = squared, from_bits(largest)
        total += squared
    return total
