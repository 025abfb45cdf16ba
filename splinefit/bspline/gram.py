"""The normal equations of a fit, summed without storing the collocation matrix A.

A Gram matrix G is stored as a band: band[k, j] is added to G[j, j + k] and its mirror image. On a
closed curve j + k wraps around.
"""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.basis import count_below, fill_basis
from splinefit.compiled import in_halves, inline_kernel, kernel, reciprocal, variable, vector_kernel


def normal_equations(
    points: Floats,
    origin: Floats,
    parameters: Floats,
    weights: Floats | None,
    knots: Floats,
    degree: int,
    closed: bool,
) -> tuple[Floats, Floats]:
    """The band of AᵀWA, and AᵀW(points - origin), in one pass over sorted `parameters`."""
    count = len(knots) - degree - 1
    add_points = _add_cubic if degree == 3 else _add_any_degree

    def sum_over(start: int, stop: int) -> tuple[Floats, Floats]:
        band, pull = np.zeros((degree + 1, count)), np.zeros((count, points.shape[1]))
        rows = slice(start, stop)
        add_points(points[rows], origin, parameters[rows], given_weights[rows], knots, band, pull)
        return band, pull

    knots = knots.copy()  # Read-only ones would be another type, to compile for.
    given_weights = np.empty(0) if weights is None else weights
    (band, pull), *others = in_halves(sum_over, len(parameters))
    for other_band, other_pull in others:
        band, pull = band + other_band, pull + other_pull
    if closed:
        return _folded(band, degree), _folded(pull.T, degree).T.copy()
    return band, pull


def _folded(columns: Floats, degree: int) -> Floats:
    """Add the columns of a closed curve's repeated control points to those of the originals."""
    distinct = columns[:, :-degree].copy()
    distinct[:, :degree] += columns[:, -degree:]
    return distinct


def gram_band(first: Ints, rows: Floats, count: int) -> Floats:
    """The band of RᵀR, for rows laid out as by `basis_rows` over `count` distinct columns."""
    width = rows.shape[1]
    band = np.zeros((width, count))
    for i in range(width):
        for k in range(width - i):
            band[k] += np.bincount((first + i) % count, rows[:, i] * rows[:, i + k], count)
    return band


@inline_kernel
def _rows_on(
    parameters: Floats, knots: Floats, degree: int, span: int, first: int
) -> tuple[int, int]:
    """The points of a span, which begin at `first`. The domain's end belongs to the last span."""
    is_last = knots[span + 1] == knots[len(knots) - degree - 1]
    return first, len(parameters) if is_last else count_below(parameters, knots[span + 1], first)


@kernel
def _add_any_degree(
    points: Floats,
    origin: Floats,
    parameters: Floats,
    weights: Floats,
    knots: Floats,
    band: Floats,
    pull: Floats,
) -> None:
    degree = len(band) - 1
    basis, rows = np.empty(degree + 1), (0, variable(0))
    for span in range(degree, len(pull)):
        rows = _rows_on(parameters, knots, degree, span, rows[1])
        for row in range(rows[0], rows[1]):
            fill_basis(knots, degree, span, parameters[row], basis)
            for i in range(degree + 1):
                weighted = basis[i] * (weights[row] if len(weights) else 1.0)
                for k in range(degree + 1 - i):
                    band[k, span - degree + i] += weighted * basis[i + k]
                for axis in range(len(origin)):
                    pull[span - degree + i, axis] += weighted * (points[row, axis] - origin[axis])


@vector_kernel
def _add_cubic(
    points: Floats,
    origin: Floats,
    parameters: Floats,
    weights: Floats,
    knots: Floats,
    band: Floats,
    pull: Floats,
) -> None:
    """`_add_any_degree`, unrolled. With a constant stride the loop over points vectorises."""
    flat, two, three = points.reshape(-1), variable(2), variable(3)
    rows = 0, variable(0)
    for span in range(3, len(pull)):
        rows = _rows_on(parameters, knots, three, span, rows[1])
        if rows[0] == rows[1]:
            continue
        if len(origin) == 3:
            _add_cubic_span(flat, three, origin, parameters, weights, knots, span, rows, band, pull)
        else:
            _add_cubic_span(flat, two, origin, parameters, weights, knots, span, rows, band, pull)


@inline_kernel
def _add_cubic_span(
    flat: Floats,
    dimension: int,
    origin: Floats,
    parameters: Floats,
    weights: Floats,
    knots: Floats,
    span: int,
    rows: tuple[int, int],
    band: Floats,
    pull: Floats,
) -> None:
    t0, t1, t2 = knots[span - 2], knots[span - 1], knots[span]
    t3, t4, t5 = knots[span + 1], knots[span + 2], knots[span + 3]
    r32, r31, r42 = reciprocal(t3 - t2), reciprocal(t3 - t1), reciprocal(t4 - t2)
    r30, r41, r52 = reciprocal(t3 - t0), reciprocal(t4 - t1), reciprocal(t5 - t2)
    g00 = g01 = g02 = g03 = g11 = g12 = g13 = g22 = g23 = g33 = 0.0
    x0 = x1 = x2 = x3 = y0 = y1 = y2 = y3 = z0 = z1 = z2 = z3 = 0.0
    stride, up, last = np.uint64(dimension), np.uint64(1), np.uint64(dimension - 1)
    for row in range(np.uint64(rows[0]), np.uint64(rows[1])):  # Unsigned: no test for negatives.
        u = parameters[row]
        falling, rising = (t3 - u) * r32 * r31, (u - t2) * r32 * r42
        left = (t3 - u) * falling * r30
        middle = ((u - t1) * falling + (t4 - u) * rising) * r41
        right = (u - t2) * rising * r52
        b0, b1 = (t3 - u) * left, (u - t0) * left + (t4 - u) * middle
        b2, b3 = (u - t1) * middle + (t5 - u) * right, (u - t2) * right
        weight = weights[row] if len(weights) else 1.0
        w0, w1, w2, w3 = weight * b0, weight * b1, weight * b2, weight * b3
        g00, g01, g02, g03 = g00 + w0 * b0, g01 + w0 * b1, g02 + w0 * b2, g03 + w0 * b3
        g11, g12, g13 = g11 + w1 * b1, g12 + w1 * b2, g13 + w1 * b3
        g22, g23, g33 = g22 + w2 * b2, g23 + w2 * b3, g33 + w3 * b3
        x, y = flat[stride * row] - origin[0], flat[stride * row + up] - origin[1]
        z = flat[stride * row + last] - origin[last]
        x0, x1, x2, x3 = x0 + w0 * x, x1 + w1 * x, x2 + w2 * x, x3 + w3 * x
        y0, y1, y2, y3 = y0 + w0 * y, y1 + w1 * y, y2 + w2 * y, y3 + w3 * y
        z0, z1, z2, z3 = z0 + w0 * z, z1 + w1 * z, z2 + w2 * z, z3 + w3 * z
    gram = (g00, g01, g02, g03), (g11, g12, g13, 0.0), (g22, g23, 0.0, 0.0), (g33, 0.0, 0.0, 0.0)
    sums = (x0, y0, z0), (x1, y1, z1), (x2, y2, z2), (x3, y3, z3)
    for i in range(4):
        for k in range(4):
            band[k, span - 3 + i] += gram[i][k]
        for axis in range(dimension):
            pull[span - 3 + i, axis] += sums[i][axis]
