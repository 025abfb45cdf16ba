"""One damped Gauss-Newton step on a window's control points and knots together.

A span's own unknowns are its degree + 1 control points, coordinate by coordinate, and then the
2·degree knots that iterate it.
"""

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.polynomials import plus_scaled, row_of
from splinefit.compiled import inline_kernel, inner_kernel, unrolled_kernel
from splinefit.fitting.free_knots.objective import Model
from splinefit.fitting.free_knots.projection import Projection, edges_of
from splinefit.fitting.free_knots.rising import keep_window_rising
from splinefit.fitting.free_knots.windows.end_tangents import add_tangent_springs, align_end_legs
from splinefit.fitting.free_knots.windows.window import Iterate, Unknowns

_MOST_SHRINKING = 0.7  # The share of a span that one step may take away, so that none collapses.
_RIDGE = 1e-12  # Keeps rounding from making the matrix indefinite.


@inline_kernel
def _control_rows(
    order: int, dimension: int, gradient: Floats, hessian: Floats, basis: Floats,
    work: Floats, local: Floats, slope: Floats,
) -> None:  # fmt: skip
    """A span's Hessian and gradient in its control points, from those in its piece."""
    for a in range(dimension):
        for i in range(order):
            row, total = i * dimension + a, 0.0
            for k in range(order):
                total += basis[i, k] * gradient[a * order + k]
            slope[row] = total
            for b in range(a + 1):
                for m in range(order):
                    total = 0.0
                    for k in range(order):
                        total += basis[i, k] * hessian[a * order + k, b * order + m]
                    work[m] = total
                for j in range(order):
                    total = 0.0
                    for m in range(order):
                        total += work[m] * basis[j, m]
                    local[row, j * dimension + b] = local[j * dimension + b, row] = total


@inline_kernel
def _knot_rates(order: int, knots: Floats, piece: Floats, sums: Floats, rates: Floats) -> None:
    """rates[i, r]: the motion of control point i that moves the span as its r-th knot does.

    A control point is the span's blossom at its knots. For the blossom to stay put when a knot
    moves, the polynomial must give way by the blossom's derivative.
    """
    degree = order - 1
    start, per_width = knots[degree - 1], 1 / (knots[degree] - knots[degree - 1])
    for i in range(order):
        for r in range(degree):
            sums[0] = 1.0
            for count in range(1, degree):  # The elementary symmetric sums of the other knots.
                s = (knots[i + count - (count <= r)] - start) * per_width
                sums[count] = 0.0
                for k in range(count, 0, -1):
                    sums[k] += s * sums[k - 1]
            rate, share = (0.0, 0.0, 0.0), -per_width
            for k in range(1, order):
                share *= k / (order - k)
                rate = plus_scaled(rate, share * sums[k - 1], row_of(piece, k))
            rates[i, r, 0], rates[i, r, 1], rates[i, r, 2] = rate


@inline_kernel
def _knot_rows(order: int, dimension: int, rates: Floats, local: Floats, slope: Floats) -> None:
    """Extend a span's Hessian and gradient to its knots, by the chain rule."""
    controls, degree = order * dimension, order - 1
    for q in range(2 * degree):
        row = controls + q
        slope[row] = 0.0
        for column in range(row + 1):
            local[row, column] = 0.0
        for i in range(max(q + 1 - degree, 0), min(q + 1, order)):
            for a in range(dimension):
                rate = rates[i, q - i, a]
                slope[row] += rate * slope[i * dimension + a]
                for column in range(controls):
                    local[row, column] += rate * local[i * dimension + a, column]
        for i in range(order):
            for r in range(min(degree, q + 1 - i)):
                for a in range(dimension):
                    local[row, controls + i + r] += rates[i, r, a] * local[row, i * dimension + a]


@unrolled_kernel
def _span_rows(
    order: int, dimension: int, knots: Floats, basis: Floats, piece: Floats, gradient: Floats,
    hessian: Floats, damping: float, work: Floats, rates: Floats, local: Floats, slope: Floats,
) -> None:  # fmt: skip
    """A span's damped Hessian and its gradient, in all its own unknowns."""
    dimension = 3 if dimension == 3 else 2  # Tells the compiler how short the loops are.
    for a in range(dimension):
        for k in range(order):
            for m in range(order):
                hessian[a * order + k, a * order + m] += damping * (1 / (k + m + 1))  # ∫ sᵏ·sᵐ
    _control_rows(order, dimension, gradient, hessian, basis, work, local, slope)
    _knot_rates(order, knots, piece, work, rates)
    _knot_rows(order, dimension, rates, local, slope)


@inner_kernel
def assemble(
    iterate: Iterate, projection: Projection, unknowns: Unknowns, model: Model,
    damping: float, knot_damping: float, matrix: Floats, downhill: Floats,
) -> None:  # fmt: skip
    """Fill in the lower triangle of the step's matrix, and its right-hand side. Spoils `model`.

    `damping` holds back the curve's motion, and `knot_damping` a knot's, measured in its spans.
    """
    order, dimension, edges = projection.pieces.shape[1], unknowns.dimension, edges_of(iterate)
    controls, size = order * dimension, order * dimension + 2 * order - 2
    local, slope, slots = np.empty((size, size)), np.empty(size), np.empty(size, dtype=np.int64)
    work, rates = np.empty(size), np.empty((order, order - 1, 3))
    matrix.fill(0.0)
    downhill.fill(0.0)
    mean_weight = 1e-30
    for span in range(len(model.weight)):
        mean_weight += model.weight[span] / len(model.weight)
    for span in range(len(model.weight)):
        width, weight = edges[span + 1] - edges[span], (model.weight[span] + mean_weight) / 2
        _span_rows(
            order, dimension, iterate.knots[span + 1 :], projection.basis[span],
            projection.pieces[span], model.gradient[span], model.hessian[span], damping * weight,
            work, rates, local, slope,
        )  # fmt: skip
        for own_knot in range(controls + order - 2, controls + order):
            local[own_knot, own_knot] += knot_damping * weight / width**2

        for i in range(order):
            first = unknowns.control_slots[span + i]
            for a in range(dimension):
                slots[i * dimension + a] = first + a if first >= 0 else -1
        for q in range(size - controls):
            slots[controls + q] = unknowns.knot_slots[span + 1 + q]
        for row in range(size):
            if slots[row] < 0:
                continue
            downhill[slots[row]] -= slope[row]
            matrix[slots[row], slots[row]] += local[row, row] * (1 + _RIDGE)
            for column in range(row):
                high, low = max(slots[row], slots[column]), min(slots[row], slots[column])
                if low >= 0:  # A small loop can meet the same knot twice in one span.
                    entry = local[row, column] * (2 if high == low else 1)
                    matrix[np.uint64(high), low] += entry
    add_tangent_springs(unknowns, matrix)


@inner_kernel
def advance(
    iterate: Iterate, unknowns: Unknowns, step: Floats, share: float, moved: Iterate
) -> bool:
    """Take a share of the step, less if a span would collapse. False if `moved` is invalid."""
    knots, control, slots = iterate.knots, iterate.control, unknowns.knot_slots
    spans = range(len(knots) - len(control) - 1, len(control))
    for q in range(len(knots)):
        moved.knots[q] = step[slots[q]] if slots[q] >= 0 else 0.0
    for q in spans:
        closing, room = moved.knots[q] - moved.knots[q + 1], knots[q + 1] - knots[q]
        if closing * share > _MOST_SHRINKING * room:
            share = _MOST_SHRINKING * room / closing
    for q in range(len(knots)):
        moved.knots[q] = knots[q] + share * moved.knots[q]
    for q in spans:
        least = min(unknowns.least_gap, knots[q + 1] - knots[q])
        if not moved.knots[q + 1] - moved.knots[q] >= least:
            return False

    for i in range(len(iterate.feet)):
        moved.feet[i] = iterate.feet[i]
    for j in range(len(control)):
        for a in range(3):
            moved.control[j, a] = control[j, a]
            if unknowns.control_slots[j] >= 0 and a < unknowns.dimension:
                moved.control[j, a] += share * step[unknowns.control_slots[j] + a]
    keep_window_rising(moved.control, unknowns.control_slots, unknowns.rise)
    return align_end_legs(moved.control, unknowns)
