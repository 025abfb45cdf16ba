"""Cholesky's method for a small matrix whose rows start late, as banded and cyclic ones do."""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import inner_kernel


@inner_kernel
def solve_in_place(lower: Floats, vector: Floats) -> bool:
    """Solve with the symmetric matrix that has this lower triangle. False if it is not definite."""
    size = len(vector)
    starts = np.empty(size, dtype=np.uint64)  # Unsigned indices need no test for negatives.
    for i in range(np.uint64(size)):
        start = 0
        while start < i and lower[i, start] == 0:
            start += 1
        starts[i] = start
        for j in range(starts[i], i):
            entry = lower[i, j]
            for k in range(max(starts[i], starts[j]), j):
                entry -= lower[i, k] * lower[j, k]
            lower[i, j] = entry * lower[j, j]
        pivot, value = lower[i, i], vector[i]
        for k in range(starts[i], i):
            pivot -= lower[i, k] * lower[i, k]
            value -= lower[i, k] * vector[k]
        if not pivot > 0:
            return False
        lower[i, i] = 1 / math.sqrt(pivot)  # The diagonal is kept inverted.
        vector[i] = value * lower[i, i]
    for i in range(size - 1, -1, -1):
        value = vector[i] = vector[i] * lower[i, i]
        for k in range(starts[i], np.uint64(i)):
            vector[k] -= lower[i, k] * value
    return True
