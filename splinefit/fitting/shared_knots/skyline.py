"""Gauss-Newton equations for splines with free knots, stored and solved within their envelope.

Entry (i, j) of the symmetric matrix, for `first[i]` ≤ j ≤ i, is `values[starts[i] + j]`. That holds
a band, the wrap of a loop, and the full rows of unknowns that all members share, and their fill.
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import inline_kernel, vector_kernel

_NEGLIGIBLE = 1e-100  # Fill dies away along a row, and subnormal numbers are slow.


class Equations(NamedTuple):
    first: Ints
    starts: Ints
    values: Floats
    gradient: Floats


class Rows(NamedTuple):
    """Residuals. Each is a vector, and the cost has a curvature of `weights` across its `slides`,
    plus `radial` times its square along itself.

    Attributes:
        blocks: Each residual's row of `slots`. Residuals of one block are summed together.
        slots: The unknowns of a block: three for each control point, its knots, and its extras.
            One that is held has -1.
        extras: The derivatives of a residual by the extras.
    """

    members: Ints
    spans: Ints
    places: Floats
    offsets: Floats
    slides: Floats
    weights: Floats
    radial: Floats
    blocks: Ints
    slots: Ints
    extras: Floats


def envelope(size: int, *blocks: Ints) -> tuple[Ints, Ints]:
    """`first` and `starts` for unknowns that meet in the rows of `blocks`."""
    first = np.arange(size + 1)  # The last takes the held ones.
    for slots in blocks:
        lowest = np.where(slots < 0, size, slots).min(axis=1)
        np.minimum.at(first, slots.ravel(), lowest.repeat(slots.shape[1]))
    return first[:-1], np.cumsum(np.arange(size) - first[:-1] + 1) - 1 - np.arange(size)


@inline_kernel
def _fill_jacobian(
    knots: Floats, control: Floats, frames: Floats, span: int, u: float,
    blends: Floats, shares: Floats, jacobian: Floats,
) -> None:  # fmt: skip
    """De Boor's algorithm, and then backwards through it for the derivatives of its result."""
    degree = len(shares) - 1
    for i in range(degree + 1):
        shares[i] = 1.0 if i == degree else 0.0
        for axis in range(3):
            blends[0, i, axis] = control[span + i, axis]
    for level in range(1, degree):
        for i in range(level, degree + 1):
            low = knots[span + i]
            ratio = (u - low) / (knots[span + i + degree + 1 - level] - low)
            for axis in range(3):
                before = blends[level - 1, i - 1, axis]
                blends[level, i, axis] = before + ratio * (blends[level - 1, i, axis] - before)
    base = 3 * degree + 3
    for column in range(base, base + 2 * degree):
        jacobian[0, column] = jacobian[1, column] = jacobian[2, column] = 0.0
    for level in range(degree, 0, -1):
        for i in range(level, degree + 1):
            rate = 1 / (knots[span + i + degree + 1 - level] - knots[span + i])
            ratio, share = (u - knots[span + i]) * rate, shares[i]
            for axis in range(3):
                pull = share * rate * (blends[level - 1, i, axis] - blends[level - 1, i - 1, axis])
                jacobian[axis, base + i - 1] += pull * (ratio - 1)
                jacobian[axis, base + i + degree - level] -= pull * ratio
            shares[i - 1] += share * (1 - ratio)
            shares[i] = share * ratio
    for i in range(degree + 1):
        for way in range(3):
            for axis in range(3):
                jacobian[axis, 3 * i + way] = shares[i] * frames[span + i, way, axis]


@vector_kernel
def add_rows(knots: Floats, control: Floats, frames: Floats, rows: Rows, to: Equations) -> None:
    """Add residuals of the curves `control[member]`, whose points move along their `frames`."""
    order, width = len(knots) - control.shape[1], rows.slots.shape[1]
    blends, shares = np.empty((order, order, 3)), np.empty(order)
    jacobian, local = np.empty((3, width)), np.empty((width, width))
    extras, count = rows.extras.shape[1], len(rows.spans)
    local.fill(0.0)
    for row in range(count):
        member, span, block = rows.members[row], rows.spans[row], rows.blocks[row]
        start = knots[span + order - 1]
        u = start + rows.places[row] * (knots[span + order] - start)
        _fill_jacobian(knots, control[member], frames[member], span, u, blends, shares, jacobian)
        for extra in range(extras):
            for axis in range(3):
                jacobian[axis, width - extras + extra] = rows.extras[row, extra, axis]
        x, y, z = rows.offsets[row, 0], rows.offsets[row, 1], rows.offsets[row, 2]
        a, b, c = rows.slides[row, 0], rows.slides[row, 1], rows.slides[row, 2]
        weight = rows.weights[row]
        sliding = weight / max(a * a + b * b + c * c, 1e-100)
        for i in range(width):
            if rows.slots[block, i] < 0:
                continue
            p, q, r = jacobian[0, i], jacobian[1, i], jacobian[2, i]
            outward, along = p * x + q * y + r * z, sliding * (p * a + q * b + r * c)
            to.gradient[rows.slots[block, i]] += weight * outward
            outward *= rows.radial[row]
            p = weight * p + outward * x - along * a
            q = weight * q + outward * y - along * b
            r = weight * r + outward * z - along * c
            for j in range(i + 1):
                local[i, j] += p * jacobian[0, j] + q * jacobian[1, j] + r * jacobian[2, j]
        if row + 1 < count and rows.blocks[row + 1] == block:
            continue
        for i in range(width):
            for j in range(i + 1):
                one, other = rows.slots[block, i], rows.slots[block, j]
                if min(one, other) >= 0:  # A short loop meets an unknown twice in one span.
                    entry = local[i, j] * (2 if one == other and i != j else 1)
                    to.values[to.starts[max(one, other)] + min(one, other)] += entry
                local[i, j] = 0.0


@inline_kernel
def _dot(a: Floats, a_start: int, b: Floats, b_start: int, count: int) -> float:
    total = 0.0
    for k in range(count):  # Unsigned: no test for negatives.
        total += a[np.uint64(a_start + k)] * b[np.uint64(b_start + k)]
    return total


@vector_kernel
def solve_in_place(first: Ints, starts: Ints, values: Floats, x: Floats) -> bool:
    """Cholesky's method. False if the matrix is not positive definite."""
    for i in range(len(x)):
        for j in range(first[i], i + 1):
            low = max(first[i], first[j])
            entry = values[starts[i] + j]
            entry -= _dot(values, starts[i] + low, values, starts[j] + low, j - low)
            if j < i:
                entry = entry * values[starts[j] + j] if abs(entry) > _NEGLIGIBLE else 0.0
            elif entry > 0:
                entry = 1 / math.sqrt(entry)
            else:
                return False
            values[starts[i] + j] = entry
        known = _dot(values, starts[i] + first[i], x, first[i], i - first[i])
        x[i] = (x[i] - known) * values[starts[i] + i]
    for i in range(len(x) - 1, -1, -1):
        x[i] *= values[starts[i] + i]
        for j in range(first[i], i):
            x[j] -= x[i] * values[starts[i] + j]
    return True
