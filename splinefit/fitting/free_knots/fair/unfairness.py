"""How unfair a curve's comb looks, as a term of the objective.

The tooth of the comb is G = asinh(|κ|·radius) along the binormal, which for a flat curve is signed
curvature. The asinh keeps an airfoil's nose from outweighing its flanks. The cost is G's total
variation, which is least where there are fewest extrema and no needless dent or hook, plus the
squares of its steps, which the variation alone would not mind. One-sided tolls on the teeth's
heights and steps take away the dents and extrema that the variation would only lower.
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.polynomials import Vector, dot, jet, plus_scaled
from splinefit.compiled import inline_kernel, inner_kernel
from splinefit.fitting.free_knots.objective import Model

TEETH = 5  # To a span. With fewer, ripples hide between them.
_LEVEL = 0.01  # A smaller step in G costs its square, so that the cost has a slope everywhere.
_STEPS = 1.0  # The squares' factor. With less the comb is a staircase, and with more it ripples.
_TOLL_LEVEL = 0.002  # As `_LEVEL`, and well below what the eye can see.
_HEIGHT = 3  # The row after G's three: its z in a plane, and its length in space.


class Fairness(NamedTuple):
    radius: float  # Curvature counts in full below one over this, and by its logarithm above.
    weights: Floats  # For each span.
    # What each tooth's height, and each step to the next, costs if it has its toll's sign.
    height_tolls: Floats
    step_tolls: Floats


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
    is_flat = tooth.shape[1] < 3 * pieces.shape[1]
    up = (0.0, 0.0, 1.0) if is_flat else plus_scaled((0.0, 0.0, 0.0), 1 / size, bend)
    tooth[_HEIGHT, -1] = shrink * dot(up, bend)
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
            tooth[_HEIGHT, axis * order + k] = shrink * dot(up, change) + growth * dot(up, bend)


@inline_kernel
def _add_square(values: Floats, row: int, weight: float, model: Model, span: int) -> None:
    for i in range(model.gradient.shape[1]):
        model.gradient[span, i] += weight * values[row, i] * values[row, -1]
        for j in range(i + 1):
            model.hessian[span, i, j] += weight * values[row, i] * values[row, j]


@inline_kernel
def _toll(values: Floats, toll: float, model: Model, span: int, derive: bool) -> float:
    if not toll * values[_HEIGHT, -1] > 0:
        return 0.0
    amount = math.sqrt(values[_HEIGHT, -1] ** 2 + _TOLL_LEVEL**2)
    if derive:
        _add_square(values, _HEIGHT, 0.5 * abs(toll) / amount, model, span)
    return abs(toll) * (amount - _TOLL_LEVEL)


@inner_kernel
def unfairness(pieces: Floats, fairness: Fairness, model: Model, derive: bool) -> float:
    """The cost. If `derive`, also add to `model`, by Gauss-Newton with reweighting."""
    size, total = model.gradient.shape[1], 0.0
    tooth, step = np.zeros((4, size + 1)), np.zeros((4, size + 1))
    first_row = 0 if size == 3 * pieces.shape[1] else 2  # In a plane, G is along z.
    for span in range(len(pieces)):
        weight = fairness.weights[span]
        for index in range(TEETH + 1):
            tooth, step, squared, at = step, tooth, 0.0, span * TEETH + index
            _tooth(pieces, span, index / TEETH, fairness.radius, tooth, derive)
            total += _toll(tooth, weight * fairness.height_tolls[at], model, span, derive)
            if not index:
                continue
            for row in range(first_row, 4):
                for column in range(0 if derive else size, size + 1):
                    step[row, column] = tooth[row, column] - step[row, column]
            total += _toll(step, weight * fairness.step_tolls[at - 1], model, span, derive)
            for row in range(first_row, 3):
                squared += step[row, size] ** 2
            variation = math.sqrt(squared + _LEVEL**2)
            total += weight * (variation + _STEPS * squared)
            for row in range(first_row, 3 if derive else 0):
                _add_square(step, row, weight * (0.5 / variation + _STEPS), model, span)
    return total
