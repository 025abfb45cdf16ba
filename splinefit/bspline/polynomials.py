"""A curve as one polynomial a span, the form in which foot points are found quickly.

`edges` are the ends of the spans. `pieces[span, k]` is the vector that multiplies sᵏ, where s runs
from 0 to 1 over the span. Vectors always have three coordinates.
"""

import math

import numpy as np

from splinefit.arrays import Floats, Ints, in_space
from splinefit.bspline.basis import Spline
from splinefit.compiled import (
    in_parallel,
    inline_kernel,
    inner_kernel,
    unrolled_kernel,
    variable,
    vector_kernel,
)

Vector = tuple[float, float, float]

_FOOT_STEPS = 60  # Enough to halve a step down to rounding.
_POINTS_A_TASK = 50_000  # Fewer are not worth a thread.


@inline_kernel
def row_of(rows: Floats, index: int) -> Vector:
    return rows[index, 0], rows[index, 1], rows[index, 2]


@inline_kernel
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline_kernel
def plus_scaled(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inline_kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner_kernel
def fill_piece(knots: Floats, control: Floats, span: int, basis: Floats, piece: Floats) -> None:
    """Expand one span. `basis[i, k]` is left multiplying sᵏ in the span's i-th basis function."""
    _fill_piece(len(basis), knots, control, span, basis, piece)


@unrolled_kernel
def _fill_piece(
    size: int, knots: Floats, control: Floats, span: int, basis: Floats, piece: Floats
) -> None:
    degree = size - 1
    start, width = knots[span], knots[span + 1] - knots[span]
    for i in range(size):
        for k in range(size):
            basis[i, k] = 0.0
    basis[0, 0] = 1.0
    for order in range(1, degree + 1):  # Cox-de Boor, on polynomials.
        for i in range(order - 1, -1, -1):
            low = knots[span + 1 + i - order]
            rate = 1 / (knots[span + 1 + i] - low)
            offset, slope, lower = (start - low) * rate, width * rate, 0.0
            for k in range(order + 1):
                rise = offset * basis[i, k] + slope * lower
                lower = basis[i, k]
                basis[i, k] -= rise
                basis[i + 1, k] += rise
    base = row_of(control, span)  # Differences keep the rounding of a short span small.
    for k in range(degree + 1):
        total = base if k == 0 else (0.0, 0.0, 0.0)
        for i in range(degree):
            total = plus_scaled(total, basis[i, k], minus(row_of(control, span - degree + i), base))
        piece[k, 0], piece[k, 1], piece[k, 2] = total


@vector_kernel
def _expand(knots: Floats, control: Floats, spans: Ints, basis: Floats, pieces: Floats) -> None:
    for j in range(len(spans)):
        fill_piece(knots, control, spans[j], basis[j], pieces[j])


def expand_with_basis(knots: Floats, control: Floats, degree: int) -> tuple[Ints, Floats, Floats]:
    """The spans that are not empty, with the `basis` and the piece of each."""
    spans = degree + np.flatnonzero(np.diff(knots[degree:-degree]) > 0)
    basis, pieces = (np.empty((len(spans), degree + 1, size)) for size in (degree + 1, 3))
    _expand(np.array(knots), in_space(control), spans, basis, pieces)
    return spans, basis, pieces


def expand(knots: Floats, control: Floats, degree: int) -> tuple[Floats, Floats]:
    """The `edges` and `pieces` of a curve."""
    spans, _, pieces = expand_with_basis(knots, control, degree)
    return np.append(knots[spans], knots[-degree - 1]), pieces


@inline_kernel
def locate(edges: Floats, u: float, span: int) -> tuple[int, float]:
    """The span of `u`, found by walking from a nearby one, and s there. Wraps past the ends."""
    if not edges[span] <= u < edges[span + 1]:
        first, last = edges[0], edges[len(edges) - 1]
        if u < first:
            u += last - first
        elif u > last:
            u -= last - first
        while span > 0 and u < edges[span]:
            span -= 1
        while span < len(edges) - 2 and u >= edges[span + 1]:
            span += 1
    return span, (u - edges[span]) / (edges[span + 1] - edges[span])


@inline_kernel
def jet(pieces: Floats, span: int, s: float) -> tuple[Vector, Vector, Vector]:
    """The point, its derivative in s, and half its second derivative, by Horner's rule."""
    return _horner(pieces.shape[1], pieces, np.uint64(span), s)


@unrolled_kernel
def _horner(order: int, pieces: Floats, span: np.uint64, s: float) -> tuple[Vector, Vector, Vector]:
    point = pieces[span, order - 1, 0], pieces[span, order - 1, 1], pieces[span, order - 1, 2]
    velocity = bend = 0.0, 0.0, 0.0
    for k in range(order - 2, -1, -1):
        bend = plus_scaled(velocity, s, bend)
        velocity = plus_scaled(point, s, velocity)
        point = plus_scaled((pieces[span, k, 0], pieces[span, k, 1], pieces[span, k, 2]), s, point)
    return point, velocity, bend


@inline_kernel
def foot(
    edges: Floats,
    pieces: Floats,
    point: Vector,
    u: float,
    span: int,
    low: float,
    high: float,
    precision: float,
) -> tuple[float, int, float, Vector, Vector]:
    """Slide from `u` to the nearest local minimum of the distance to `point`, within the bounds.

    Newton's method, never uphill and at most a span at a time, so it stays on its branch. It ends
    when the squared distance would fall by less than the share `precision`. Returns the parameter,
    its span and s, the offset from the point to the curve, and the derivative in s.
    """
    best = u, span, 0.0, point, point
    nearest, step, promised = math.inf, 0.0, 0.0
    for _ in range(_FOOT_STEPS):
        span, s = locate(edges, u, span)
        on_curve, velocity, bend = jet(pieces, span, s)
        offset = minus(on_curve, point)
        squared = dot(offset, offset)
        if squared < nearest:
            nearest, best = squared, (u, span, s, offset, velocity)
            slope, speed = dot(offset, velocity), dot(velocity, velocity)
            along = slope / max(speed + 2 * dot(offset, bend), 0.25 * speed, abs(slope), 1e-300)
            step, promised = -along * (edges[span + 1] - edges[span]), along * slope
        else:  # Too far. Try the span's edge, which may be a corner, or else half the step.
            step = u - best[0]
            to_edge = ((step > 0) - best[2]) * (edges[best[1] + 1] - edges[best[1]])
            share = to_edge / step if 1e-14 < abs(to_edge) < 0.99 * abs(step) else 0.5
            step, promised = share * step, share * promised
        u = min(max(best[0] + step, low), high)
        if promised <= precision * nearest or abs(u - best[0]) < 1e-15:
            break
    return best


@vector_kernel
def _slide(
    edges: Floats,
    pieces: Floats,
    closed: bool,
    points: Floats,
    origin: Floats,
    feet: Floats,
    distances: Floats,
) -> None:
    span, reach = variable(0), 1.0 if closed else 0.0
    for i in range(len(points)):
        z = points[i, 2] - origin[2] if len(origin) == 3 else 0.0
        point = points[i, 0] - origin[0], points[i, 1] - origin[1], z
        u, span, _, offset, _ = foot(edges, pieces, point, feet[i], span, -reach, 1 + reach, 1e-14)
        feet[i] = u + 1 if u < 0 else u - 1 if u > 1 else u
        distances[i] = math.sqrt(dot(offset, offset))


def foot_points(curve: Spline, points: Floats, guesses: Floats) -> tuple[Floats, Floats]:
    """The parameter of each point's foot, found from a guess in [0, 1], and its distance.

    Quickest when the guesses are about in order.
    """
    origin = curve.control_points[0].copy()
    edges, pieces = expand(curve.knots, curve.control_points - origin, curve.degree)
    points = np.require(points, requirements=["C", "W"])
    feet, distances = np.array(guesses), np.empty(len(points))

    def slide(start: int) -> None:
        part = slice(start, start + _POINTS_A_TASK)
        _slide(edges, pieces, curve.closed, points[part], origin, feet[part], distances[part])

    in_parallel(slide, range(0, len(points), _POINTS_A_TASK))
    return feet, distances
