"""What the descent minimises, and its quadratic model on each span.

A point's miss is its distance to its foot, which slides freely, so only motion across the curve
counts (the tangent distance of Wang, Pottmann and Liu). A high power of the misses stands in for
the largest of them.
"""

from typing import NamedTuple

from splinefit.arrays import Floats
from splinefit.bspline.polynomials import dot, row_of
from splinefit.compiled import inline_kernel, inner_kernel
from splinefit.fitting.free_knots.contact import OFFSET, PLACE, SCALE, SLIDE, SQUARED, Contact

# The columns of the moments: six of a symmetric Hessian (xx, xy, yy, xz, yz, zz), then these.
GRADIENT, WEIGHT, MOMENT_COLUMNS = 6, 9, 10


class Objective(NamedTuple):
    """Σ (miss/unit)ᵖ + pull·Σ weight·miss² + fairing·∫|C″|², where p = 2**doublings."""

    doublings: int
    unit: float
    pull: float
    fairing: float


@inline_kernel
def _powered(squared: float, objective: Objective) -> float:
    power = squared * (1 / objective.unit**2)
    for _ in range(objective.doublings - 1):
        power = power * power if power > 1e-100 else 0.0  # Subnormal numbers are slow.
    return power


@inline_kernel
def roughness(k: int, m: int, degree: int, width: float) -> float:
    """∫ over a span of the second derivatives of sᵏ times sᵐ; the first, for a polyline."""
    if degree == 1:
        return k * m / width
    return k * (k - 1) * m * (m - 1) / (max(k + m - 3, 1) * width**3)


@inner_kernel
def cost(edges: Floats, weights: Floats, contact: Contact, objective: Objective) -> float:
    total, terms, misses = 0.0, contact.terms, contact.misses
    for row in range(len(misses)):
        total += _powered(misses[row, SQUARED], objective)
    for i in range(len(weights) if objective.pull else 0):
        total += objective.pull * weights[i] * misses[i, SQUARED]
    for span in range(len(terms) if objective.fairing else 0):
        width, order, own = edges[span + 1] - edges[span], terms.shape[1], terms[span]
        for k in range(order):
            for m in range(order):
                product = dot(row_of(own, k), row_of(own, m))
                total += objective.fairing * roughness(k, m, order - 1, width) * product
    return total


@inner_kernel
def sum_moments(weights: Floats, contact: Contact, objective: Objective, moments: Floats) -> None:
    """moments[span, k] = Σ sᵏ·(half the Hessian and gradient of a miss's cost, and its weight)."""
    misses, spans, power = contact.misses, contact.spans, 2.0**objective.doublings
    moments.fill(0.0)
    for row in range(len(misses)):
        squared = misses[row, SQUARED]
        share = _powered(squared, objective)
        if squared < 1e-100 or (share < 1e-4 and not objective.pull):
            continue
        rate = misses[row, SCALE] ** 2 / squared
        weight = power / 2 * share * rate
        stiffening = (power - 2) * weight * rate
        if row < len(weights):
            weight += objective.pull * weights[row]
        x, y, z = misses[row, OFFSET], misses[row, OFFSET + 1], misses[row, OFFSET + 2]
        a, b, c = misses[row, SLIDE], misses[row, SLIDE + 1], misses[row, SLIDE + 2]
        easing = weight / max(a * a + b * b + c * c, 1e-100)
        values = (
            weight + stiffening * x * x - easing * a * a,
            stiffening * x * y - easing * a * b,
            weight + stiffening * y * y - easing * b * b,
            stiffening * x * z - easing * a * c,
            stiffening * y * z - easing * b * c,
            weight + stiffening * z * z - easing * c * c,
            weight * x,
            weight * y,
            weight * z,
            weight,
        )
        span, s, monomial = spans[row], misses[row, PLACE], 1.0
        for k in range(moments.shape[1]):
            for column in range(MOMENT_COLUMNS):
                moments[span, k, column] += monomial * values[column]
            monomial *= s
