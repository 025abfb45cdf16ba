"""The B-spline basis, and splines given as bare knots and coefficients.

Span j is the interval from knots[j] to knots[j + 1]. Basis functions j - degree to j live on it.
"""

from typing import Protocol

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import exact_inner_kernel, kernel


class Spline(Protocol):
    """The arrays of a curve over [0, 1]. A closed one repeats its first `degree` control points."""

    control_points: Floats
    knots: Floats
    degree: int
    closed: bool


def spans_of(knots: Floats, degree: int, parameters: Floats) -> Ints:
    """The non-empty span that holds each parameter. The domain's end belongs to the last."""
    first, last = knots.searchsorted(knots[degree], "right"), knots.searchsorted(knots[-degree - 1])
    return np.minimum(np.maximum(knots.searchsorted(parameters, "right"), first), last) - 1


@exact_inner_kernel
def count_below(rising: Floats, limit: float, least: int) -> int:
    """How many values are below `limit`, if at least so many are. Quick if few more are."""
    low, high, stride = least, least, 8
    while high < len(rising) and rising[high] < limit:
        low, high, stride = high + 1, high + stride, 2 * stride
    high = min(high, len(rising))
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rising[middle] < limit else (low, middle)
    return low


@exact_inner_kernel
def fill_basis(knots: Floats, degree: int, span: int, u: float, values: Floats) -> None:
    """The Cox-de Boor recurrence, for the degree + 1 functions that live on `span`."""
    values[0] = 1.0
    for order in range(1, degree + 1):
        carried = 0.0
        for i in range(order):
            start, end = knots[span + 1 + i - order], knots[span + 1 + i]
            rise = values[i] * ((u - start) / (end - start))
            values[i] = carried + (values[i] - rise)
            carried = rise
        values[order] = carried


@kernel
def _fill_rows(knots: Floats, degree: int, spans: Ints, parameters: Floats, rows: Floats) -> None:
    for i in range(len(parameters)):
        fill_basis(knots, degree, spans[i], parameters[i], rows[i])


def basis_rows(knots: Floats, degree: int, parameters: Floats) -> tuple[Ints, Floats]:
    """For each parameter, the first basis function alive there and the values from it on."""
    spans = spans_of(knots, degree, parameters)
    rows = np.empty((len(parameters), degree + 1))
    _fill_rows(np.array(knots), degree, spans, np.array(parameters), rows)
    return spans - degree, rows


def evaluate(knots: Floats, coefficients: Floats, degree: int, parameters: Floats) -> Floats:
    """The spline's value at each parameter."""
    first, rows = basis_rows(knots, degree, parameters)
    values = rows[:, :1] * coefficients[first]
    for i in range(1, degree + 1):
        values += rows[:, i : i + 1] * coefficients[first + i]
    return values


def differentiate(knots: Floats, coefficients: Floats, degree: int) -> tuple[Floats, Floats]:
    """The knots and coefficients of the derivative, whose degree is one less."""
    widths = knots[degree + 1 : -1] - knots[1 : -degree - 1]
    rates = degree / np.where(widths > 0, widths, np.inf)
    return knots[1:-1], np.diff(coefficients, axis=0) * rates[:, None]


def restate(knots: Floats, coefficients: Floats, degree: int, new_knots: Floats) -> Floats:
    """The same spline's coefficients on other knots, which must be as fine within their domain.

    This one operation inserts knots, clamps, and cuts out a stretch. Each new coefficient is the
    spline's blossom at `degree` consecutive new knots (the Oslo algorithm).
    """
    count = len(new_knots) - degree - 1
    spans = spans_of(knots, degree, np.maximum(new_knots[:count], new_knots[degree]))
    blends = [coefficients[spans - degree + i] for i in range(degree + 1)]
    for order in range(degree, 0, -1):
        u = new_knots[order : order + count]
        for i in range(order):
            start, end = knots[spans + 1 + i - order], knots[spans + 1 + i]
            share = ((u - start) / (end - start))[:, None]
            blended = blends[i] + share * (blends[i + 1] - blends[i])
            blends[i] = np.where(share == 1, blends[i + 1], blended)
    return blends[0]
