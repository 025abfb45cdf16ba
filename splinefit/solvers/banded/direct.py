"""A banded LDLᵀ factorisation of G, which may be cyclic or singular: O(n)."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import kernel
from splinefit.solvers.rule import NEGLIGIBLE

# Added to the unit diagonal. A singular G then factorises, and rounding moves x along its null
# space by only about 1e-16 / SHIFT of the correction. A second correction removes the bias.
SHIFT = 1e-11


def factorize(couplings: Floats, n: int) -> tuple[Ints, Floats]:
    """Return the place of each unknown in the factor, and the factor: L's columns, headed by D."""
    reach = len(couplings) // 2
    places = np.arange(n, dtype=np.int64)
    if any(couplings[2 * k - 1, :k].any() for k in range(1, reach + 1)):
        # In the order 0, n − 1, 1, n − 2, ... a cyclic band is a plain one of twice the width.
        places = np.minimum(2 * places, 2 * (n - places) - 1)
        reach *= 2
    factor = np.zeros((n + reach, reach + 1))
    _factorize(couplings, places, factor)
    return places, factor


@kernel
def _factorize(couplings: Floats, places: Ints, factor: Floats) -> None:
    n, reach = len(places), factor.shape[1] - 1
    for j in range(n):
        for k in range(1, len(couplings) // 2 + 1):
            if couplings[2 * k - 2, j] != 0:
                here, there = places[j], places[j + k if j + k < n else (j + k) % n]
                factor[min(here, there), abs(there - here)] += couplings[2 * k - 2, j]
    for j in range(n):
        pivot = factor[j, 0] = max(factor[j, 0] + 1 + SHIFT, SHIFT)
        for k in range(1, reach + 1):
            multiplier = factor[j, k] / pivot if abs(factor[j, k]) > NEGLIGIBLE else 0.0
            for other in range(k, reach + 1):
                factor[j + k, other - k] -= multiplier * factor[j, other]
            factor[j, k] = multiplier


@kernel
def correct(factor: Floats, places: Ints, residuals: Floats, x: Floats) -> None:
    """Add (G + SHIFT)⁻¹ · residual to x, for each axis."""
    n, reach = len(places), factor.shape[1] - 1
    work = np.zeros(len(factor))
    for axis in range(len(x)):
        for j in range(n):
            work[places[j]] = residuals[axis, j]
        for j in range(n):
            for k in range(1, reach + 1):
                work[j + k] -= factor[j, k] * work[j]
        for j in range(n - 1, -1, -1):
            value = work[j] / factor[j, 0]
            for k in range(reach, 0, -1):
                value -= factor[j, k] * work[j + k]
            work[j] = value
        for j in range(n):
            x[axis, j] += work[places[j]]
