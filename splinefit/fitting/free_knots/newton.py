"""One damped Gauss-Newton step on a window's control points and knots together.

A span's own unknowns are its degree + 1 control points, coordinate by coordinate, and then the
2·degree knots that shape it.
"""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.polynomials import dot, minus, plus_scaled, row_of
from splinefit.compiled import inline_kernel, inner_kernel
from splinefit.fitting.free_knots.contact import Contact, edges_of
from splinefit.fitting.free_knots.objective import GRADIENT, WEIGHT, roughness
from splinefit.fitting.free_knots.window import Freedom, Shape

_PAIRS = ((0, 1, 3), (1, 2, 4), (3, 4, 5))  # The moments' column for entry (a, b) of the Hessian.
_MOST_SHRINKING = 0.7  # The share of a span that one step may take away.


class Restraint(NamedTuple):
    """What holds a step back, beside the misses."""

    fairing: float
    on_motion: float  # Damps the curve's motion, which along the curve costs nothing else.
    on_knots: float  # Damps a knot's motion, measured in its spans.


@inline_kernel
def _control_terms(
    order: int,
    dimension: int,
    moments: Floats,
    basis: Floats,
    terms: Floats,
    width: float,
    fairing: float,
    damping: float,
    work: Floats,
    local: Floats,
    slope: Floats,
) -> None:
    """A span's Hessian and gradient in its control points, from those in its polynomial."""
    for i in range(order * dimension):
        slope[i] = 0.0
    for k in range(order):
        force = moments[k, GRADIENT], moments[k, GRADIENT + 1], moments[k, GRADIENT + 2]
        for m in range(order):
            rough = fairing * roughness(k, m, order - 1, width) if fairing else 0.0
            force = plus_scaled(force, rough, row_of(terms, m))
            work[k, m] = rough + damping * (1 / (k + m + 1))
        for i in range(order):
            for a in range(dimension):
                slope[i * dimension + a] += basis[i, k] * force[a]
    for a in range(dimension):
        for b in range(a + 1):
            pair = _PAIRS[a][b]
            for i in range(order):
                for m in range(order):
                    total = 0.0
                    for k in range(order):
                        total += basis[i, k] * (moments[k + m, pair] + (a == b) * work[k, m])
                    work[order, m] = total
                for j in range(i + 1):
                    total = 0.0
                    for m in range(order):
                        total += work[order, m] * basis[j, m]
                    p, q = i * dimension, j * dimension
                    local[p + a, q + b] = local[p + b, q + a] = total
                    local[q + b, p + a] = local[q + a, p + b] = total


@inline_kernel
def _knot_rates(order: int, knots: Floats, terms: Floats, sums: Floats, rates: Floats) -> None:
    """rates[i, r]: the motion of control point i that moves the span as its r-th knot does.

    A control point is the span's blossom at its knots. For the blossom to stay put when a knot
    moves, the polynomial must give way by the blossom's derivative.
    """
    degree = order - 1
    start, stretch = knots[degree - 1], 1 / (knots[degree] - knots[degree - 1])
    for i in range(order):
        for r in range(degree):
            sums[0] = 1.0
            for count in range(1, degree):  # The elementary symmetric sums of the other knots.
                s = (knots[i + count - (count <= r)] - start) * stretch
                sums[count] = 0.0
                for k in range(count, 0, -1):
                    sums[k] += s * sums[k - 1]
            rate, share = (0.0, 0.0, 0.0), -stretch
            for k in range(1, order):
                share *= k / (order - k)
                rate = plus_scaled(rate, share * sums[k - 1], row_of(terms, k))
            rates[i, r, 0], rates[i, r, 1], rates[i, r, 2] = rate


@inline_kernel
def _knot_terms(order: int, dimension: int, rates: Floats, local: Floats, slope: Floats) -> None:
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


@inline_kernel
def _add_rails(freedom: Freedom, matrix: Floats) -> None:
    """A stiff spring keeps an end leg of the control polygon along its tangent."""
    for end in range(2):
        rail, tail = row_of(freedom.rails, end), end * (len(freedom.control_slots) - 2)
        slots = freedom.control_slots[tail], freedom.control_slots[tail + 1]
        if dot(rail, rail) == 0 or max(slots) < 0:
            continue
        stiffness = 1e6 * matrix[max(slots), max(slots)]
        for i in slots:
            for j in slots:
                for a in range(freedom.dimension):
                    for b in range(freedom.dimension):
                        if min(i, j) >= 0 and i + a >= j + b:
                            across = (a == b) - rail[a] * rail[b]
                            matrix[i + a, j + b] += stiffness * (across if i == j else -across)


@inner_kernel
def assemble(
    shape: Shape,
    contact: Contact,
    freedom: Freedom,
    moments: Floats,
    restraint: Restraint,
    matrix: Floats,
    downhill: Floats,
) -> None:
    """Fill in the lower triangle of the step's matrix, and its right-hand side."""
    order, dimension, edges = contact.terms.shape[1], freedom.dimension, edges_of(shape)
    controls, size = order * dimension, order * dimension + 2 * order - 2
    local, slope, slots = np.empty((size, size)), np.empty(size), np.empty(size, dtype=np.int64)
    work, rates = np.empty((order + 1, order)), np.empty((order, order - 1, 3))
    matrix.fill(0.0)
    downhill.fill(0.0)
    mean_weight = 1e-30
    for span in range(len(moments)):
        mean_weight += moments[span, 0, WEIGHT] / len(moments)
    for span in range(len(moments)):
        width, weight = edges[span + 1] - edges[span], (moments[span, 0, WEIGHT] + mean_weight) / 2
        _control_terms(
            order, dimension, moments[span], contact.basis[span], contact.terms[span],
            width, restraint.fairing, restraint.on_motion * weight, work, local, slope,
        )  # fmt: skip
        _knot_rates(order, shape.knots[span + 1 :], contact.terms[span], work[order], rates)
        _knot_terms(order, dimension, rates, local, slope)
        for own_knot in range(controls + order - 2, controls + order):
            local[own_knot, own_knot] += restraint.on_knots * weight / width**2

        for i in range(order):
            first = freedom.control_slots[span + i]
            for a in range(dimension):
                slots[i * dimension + a] = first + a if first >= 0 else -1
        for q in range(size - controls):
            slots[controls + q] = freedom.knot_slots[span + 1 + q]
        for row in range(size):
            if slots[row] < 0:
                continue
            downhill[slots[row]] -= slope[row]
            matrix[slots[row], slots[row]] += local[row, row] * (1 + 1e-12)
            for column in range(row):
                high, low = max(slots[row], slots[column]), min(slots[row], slots[column])
                if low >= 0:  # A small loop can meet the same knot twice in one span.
                    matrix[high, low] += local[row, column] * (2 if high == low else 1)
    _add_rails(freedom, matrix)


@inner_kernel
def advance(shape: Shape, freedom: Freedom, step: Floats, share: float, moved: Shape) -> bool:
    """Take a share of the step, less if a span would collapse. False if `moved` is invalid."""
    knots, control, slots = shape.knots, shape.control, freedom.knot_slots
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
        least = min(freedom.least_gap, knots[q + 1] - knots[q])
        if not moved.knots[q + 1] - moved.knots[q] >= least:
            return False

    for i in range(len(shape.feet)):
        moved.feet[i] = shape.feet[i]
    for j in range(len(control)):
        for a in range(3):
            moved.control[j, a] = control[j, a]
            if freedom.control_slots[j] >= 0 and a < freedom.dimension:
                moved.control[j, a] += share * step[freedom.control_slots[j] + a]
    return seat_on_rails(moved.control, freedom.rails)


@inline_kernel
def seat_on_rails(control: Floats, rails: Floats) -> bool:
    """Put the end legs exactly along their tangents. False if one would point backwards."""
    for end in range(2):
        rail, tip, sign = row_of(rails, end), end * (len(control) - 1), 1 - 2 * end
        if dot(rail, rail) > 0:
            leg = sign * dot(rail, minus(row_of(control, tip + sign), row_of(control, tip)))
            if not leg > 1e-3:
                return False
            for a in range(3):
                control[tip + sign, a] = control[tip, a] + sign * leg * rail[a]
    return True
