"""What the descent minimises: a sum of terms, and its quadratic model on each span.

A term is a function that returns its cost and, if asked to `derive`, adds to the model. A new one
needs a factor in `Objective` and a line in `evaluate`. The chain rule in `newton` does the rest.
"""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.roughness import roughness
from splinefit.compiled import inline_kernel, inner_kernel, reciprocal, unrolled_kernel
from splinefit.fitting.free_knots.projection import OFFSET, PLACE, SCALE, SLIDE, SQUARED, Projection

# The columns of the moments: six of a symmetric Hessian (xx, xy, yy, xz, yz, zz), then these.
_GRADIENT, _WEIGHT, _COLUMNS = 6, 9, 10
_NEGLIGIBLE = 1e-4  # Most residuals cost less than this at a high power. Skipping them saves time.
_roughness = inline_kernel(roughness)


class Objective(NamedTuple):
    """Σ (residual/scale)ᵖ + squares·Σ weight·residual² + roughness·∫|C″|², for p = 2**doublings."""

    doublings: int
    scale: float
    squares: float
    roughness: float


class Model(NamedTuple):
    """Half the objective's derivatives in each span's piece, whose entry (k, a) is a·order + k."""

    gradient: Floats
    hessian: Floats  # Only the blocks on and below the diagonal are read.
    weight: Floats  # How firmly the residuals hold each span, which scales the damping.


@inline_kernel
def _powered(squared: float, objective: Objective) -> float:
    power = squared * reciprocal(objective.scale**2)
    for _ in range(objective.doublings - 1):
        power = power * power if power > 1e-100 else 0.0  # Subnormal numbers are slow.
    return power


@inline_kernel
def _dimension(order: int, model: Model) -> int:
    return 3 if model.gradient.shape[1] == 3 * order else 2


@unrolled_kernel
def _residual_term(
    order: int,
    weights: Floats,
    projection: Projection,
    objective: Objective,
    model: Model,
    derive: bool,
) -> float:
    """A high power of the residuals stands in for the largest. Feet slide freely, so only motion
    across the curve counts (the tangent distance of Wang, Pottmann and Liu)."""
    residuals, power, total = projection.residuals, float(1 << objective.doublings), 0.0
    for row in range(len(residuals)):
        total += _powered(residuals[row, SQUARED], objective)
    for i in range(len(weights) if objective.squares else 0):
        total += objective.squares * weights[i] * residuals[i, SQUARED]
    if not derive:
        return total

    moments = np.empty((len(model.weight), 2 * order - 1, _COLUMNS))  # Σ sᵏ·values on each span.
    moments.fill(0.0)
    for row in range(len(residuals)):
        squared = residuals[row, SQUARED]
        share = _powered(squared, objective)
        if squared < 1e-100 or (share < _NEGLIGIBLE and not objective.squares):
            continue
        rate = residuals[row, SCALE] ** 2 / squared
        weight = power / 2 * share * rate
        radial = (power - 2) * weight * rate
        if row < len(weights):
            weight += objective.squares * weights[row] * residuals[row, SCALE] ** 2
        x, y, z = residuals[row, OFFSET], residuals[row, OFFSET + 1], residuals[row, OFFSET + 2]
        a, b, c = residuals[row, SLIDE], residuals[row, SLIDE + 1], residuals[row, SLIDE + 2]
        sliding = 1 / max(a * a + b * b + c * c, 1e-100)
        # A foot is found only roughly. What is left along the curve would pull with no resistance.
        along, sliding = (x * a + y * b + z * c) * sliding, weight * sliding
        x, y, z = x - along * a, y - along * b, z - along * c
        values = (
            weight + radial * x * x - sliding * a * a,
            radial * x * y - sliding * a * b,
            weight + radial * y * y - sliding * b * b,
            radial * x * z - sliding * a * c,
            radial * y * z - sliding * b * c,
            weight + radial * z * z - sliding * c * c,
            weight * x, weight * y, weight * z, weight,
        )  # fmt: skip
        span, s, monomial = projection.spans[row], residuals[row, PLACE], 1.0
        for k in range(2 * order - 1):
            for column in range(_COLUMNS):
                moments[span, k, column] += monomial * values[column]
            monomial *= s
    for span in range(len(moments)):
        model.weight[span] += moments[span, 0, _WEIGHT]
        for i in range(_dimension(order, model)):
            for k in range(order):
                model.gradient[span, i * order + k] += moments[span, k, _GRADIENT + i]
                for j in range(i + 1):
                    for m in range(order):
                        entry = moments[span, k + m, i * (i + 1) // 2 + j]
                        model.hessian[span, i * order + k, j * order + m] += entry
    return total


@unrolled_kernel
def _roughness_term(
    order: int, edges: Floats, pieces: Floats, factor: float, model: Model, derive: bool
) -> float:
    """The model holds the spans' edges still. That is exact where C″ is continuous."""
    total, dimension, lowest = 0.0, _dimension(order, model), min(order - 1, 2)
    for span in range(len(pieces) if factor else 0):
        for k in range(lowest, order):
            for m in range(lowest, order):
                entry = factor * _roughness(k, m, lowest, edges[span + 1] - edges[span])
                for a in range(dimension):
                    total += entry * pieces[span, k, a] * pieces[span, m, a]
                    if derive:
                        model.gradient[span, a * order + k] += entry * pieces[span, m, a]
                        model.hessian[span, a * order + k, a * order + m] += entry
    return total


@inner_kernel
def evaluate(
    edges: Floats, weights: Floats, projection: Projection,
    objective: Objective, model: Model, derive: bool,
) -> float:  # fmt: skip
    """The cost. If `derive`, also fill in `model`."""
    if derive:
        model.gradient.fill(0.0)
        model.hessian.fill(0.0)
        model.weight.fill(0.0)
    order = projection.pieces.shape[1]
    total = _residual_term(order, weights, projection, objective, model, derive)
    total += _roughness_term(order, edges, projection.pieces, objective.roughness, model, derive)
    return total
