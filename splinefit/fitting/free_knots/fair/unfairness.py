"""How unfair a curve's comb looks, as a term of the objective.

The tooth of the comb is G = asinh(|κ|·radius) along the binormal, which for a flat curve is signed
curvature. The asinh keeps an airfoil's nose from outweighing its flanks. The cost is G's total
variation, which is least where there are fewest extrema and no needless dent or hook, plus the
squares of its steps, which the variation alone would not mind.
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.polynomials import Vector, dot, jet, plus_scaled
from splinefit.compiled import inline_kernel, inner_kernel
from splinefit.fitting.free_knots.objective import Model

TEETH = 4  # To a span. With fewer, ripples hide between them.
_LEVEL = 0.01  # A smaller step in G costs its square, so that the cost has a slope everywhere.
_STEPS = 0.5  # The squares' factor. With less the comb is a staircase, and with more it ripples.


class Fairness(NamedTuple):
    radius: float  # Curvature counts in full below one over this, and by its logarithm above.
    weights: Floats  # For each span.


@inline_kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline_kernel
def _tooth(pieces: Floats, span: int, s: float, radius: float, tooth: Floats, derive: bool) -> None:
    """Fill the last column of `tooth` with G, and the others with its derivatives in the piece."""
    _, velocity, half = jet(pieces, span, s)
    acceleration = plus_scaled(half, 1.0, half)
    squared = max(dot(velocity, velocity), 1e-100)
    factor = radius / (squared * math.sqrt(squared))
    bend = plus_scaled((0.0, 0.0, 0.0), factor, _cross(velocity, acceleration))
    size = max(math.sqrt(dot(bend, bend)), 1e-100)
    shrink = math.asinh(size) / size
    for row in range(3):
        tooth[row, -1] = shrink * bend[row]
    order, along = pieces.shape[1], (1 / math.sqrt(1 + size**2) - shrink) / size**2
    for axis in range(tooth.shape[1] // order if derive else 0):
        unit = factor * (axis == 0), factor * (axis == 1), factor * (axis == 2)
        by_velocity = plus_scaled(_cross(unit, acceleration), -3 * velocity[axis] / squared, bend)
        by_acceleration, power, lower = _cross(velocity, unit), 1.0, 0.0
        for k in range(1, order):
            change = plus_scaled((0.0, 0.0, 0.0), k * power, by_velocity)
            change = plus_scaled(change, k * (k - 1) * lower, by_acceleration)
            growth, power, lower = along * dot(bend, change), power * s, power
            for row in range(3):
                tooth[row, axis * order + k] = shrink * change[row] + growth * bend[row]


@inner_kernel
def unfairness(pieces: Floats, fairness: Fairness, model: Model, derive: bool) -> float:
    """The cost. If `derive`, also add to `model`, by Gauss-Newton with reweighting."""
    size, total = model.gradient.shape[1], 0.0
    tooth, step = np.zeros((3, size + 1)), np.zeros((3, size + 1))
    first_row = 0 if size == 3 * pieces.shape[1] else 2  # In a plane, G is along z.
    for span in range(len(pieces)):
        for index in range(TEETH + 1):
            tooth, step, squared = step, tooth, 0.0
            _tooth(pieces, span, index / TEETH, fairness.radius, tooth, derive)
            if not index:
                continue
            for row in range(first_row, 3):
                for column in range(0 if derive else size, size + 1):
                    step[row, column] -= tooth[row, column]
                squared += step[row, size] ** 2
            variation = math.sqrt(squared + _LEVEL**2)
            total += fairness.weights[span] * (variation + _STEPS * squared)
            weight = fairness.weights[span] * (0.5 / variation + _STEPS)
            for row in range(first_row, 3 if derive else 0):
                for i in range(size):
                    model.gradient[span, i] += weight * step[row, i] * step[row, size]
                    for j in range(i + 1):
                        model.hessian[span, i, j] += weight * step[row, i] * step[row, j]
    return total
