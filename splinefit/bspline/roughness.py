"""The roughness integral ∫|C″|² du, which smoothing keeps small."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.polynomials import expand_with_basis


def roughness_order(degree: int) -> int:
    """The derivative in the integral. A polyline has no second one."""
    return min(degree, 2)


def roughness(k: int, m: int, derivative: int, width: float) -> float:
    """∫ over a span of this derivative of sᵏ times that of sᵐ, for k and m from `derivative` up."""
    if derivative == 1:
        return k * m / ((k + m - 1) * width)
    return k * (k - 1) * m * (m - 1) / ((k + m - 3) * width**3)


def roughness_rows(knots: Floats, degree: int) -> tuple[Ints, Floats]:
    """Rows R, laid out as by `basis_rows`, such that |R·control|² is the integral."""
    lowest = roughness_order(degree)
    powers = range(lowest, degree + 1)
    root = np.linalg.cholesky([[roughness(k, m, lowest, 1.0) for k in powers] for m in powers])
    spans, basis, _ = expand_with_basis(knots, np.zeros((len(knots), 3)), degree)
    rows = basis[:, :, lowest:] @ root * np.diff(knots)[spans, None, None] ** (0.5 - lowest)
    return np.repeat(spans - degree, len(powers)), rows.transpose(0, 2, 1).reshape(-1, degree + 1)
