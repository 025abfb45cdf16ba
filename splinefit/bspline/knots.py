"""Knot vectors: building, checking and choosing them.

A vector is built from its *breaks*: the knots in [0, 1), in order, from the first span's start.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from splinefit.arrays import Floats, finite_array, whole_number
from splinefit.compiled import kernel
from splinefit.errors import InputError
from splinefit.limits import MAX_CONTROL_POINTS, MAX_DEGREE

MIN_KNOT_GAP = 1e-8  # CAD kernels merge or refuse distinct knots that are much closer.


def checked_degree(degree: int) -> int:
    return whole_number(degree, "degree", 1, MAX_DEGREE)


def knot_vector(breaks: Floats, degree: int, closed: bool) -> Floats:
    """The full vector over [0, 1]: periodic if closed, else clamped."""
    if closed:
        turns, index = np.divmod(np.arange(-degree, len(breaks) + degree + 1), len(breaks))
        return breaks[index] + turns
    knots = np.zeros(len(breaks) + 2 * degree + 1)
    knots[degree : -degree - 1], knots[-degree - 1 :] = breaks, 1.0
    return knots


def side_bounds(corners: NDArray[Any], end: float, closed: bool) -> NDArray[Any]:
    """Where [0, end] is cut into sides. A loop's last one runs on to its first corner."""
    if closed and corners.size:
        return np.append(corners, corners[0] + end)
    return np.union1d(corners, [0, end])


def with_corners(smooth: Floats, corners: Floats, degree: int) -> Floats:
    """The `smooth` breaks, a full knot at each corner, and always a break at the start or seam."""
    breaks = np.sort(np.append(smooth, np.repeat(corners, degree)))
    return breaks if 0 in breaks[:1] else np.append(0.0, breaks)


def breaks_of(knots: Floats, degree: int) -> Floats:
    return knots[degree : -degree - 1]


def span_edges(knots: Floats) -> Floats:
    """The distinct knots from 0 to 1."""
    return np.unique(np.clip(knots, 0, 1))


def subdivide(edges: Floats, parts: int) -> Floats:
    """`edges`, with each interval cut into equal parts."""
    cuts = edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * (np.arange(parts) / parts)
    return np.concatenate([cuts.ravel(), edges[-1:]])


def control_count(knots: Floats, degree: int, closed: bool) -> int:
    """The number of distinct control points that go with these knots."""
    return len(knots) - degree - 1 - (degree if closed else 0)


def wrapped(control: Floats, degree: int, closed: bool) -> Floats:
    """Distinct control points as they are stored: a closed curve repeats its first `degree`."""
    return np.concatenate([control, control[:degree]]) if closed else control


def require_sorted(knots: Floats) -> None:
    if (falls := np.diff(knots) < 0).any():
        index = np.argmax(falls)
        raise InputError(
            f"knots must be sorted, but {knots[index + 1]:g} follows {knots[index]:g}. Sort them."
        )


def checked_knots(values: ArrayLike, degree: int, closed: bool) -> Floats:
    """Check a full knot vector, and return it scaled so that its domain is [0, 1]."""
    knots = finite_array(values, "knots")
    least = 2 * degree + 2 + (degree if closed else 0)
    if knots.ndim != 1 or len(knots) < least:
        raise InputError(
            f"knots must be a flat list of at least {least} values for "
            f"{'a closed' if closed else 'an open'} curve of degree {degree}, "
            f"not of shape {knots.shape}."
        )
    whole_number(control_count(knots, degree, closed), "control points", 1, MAX_CONTROL_POINTS)
    require_sorted(knots)
    gaps = np.diff(knots)
    start, end = knots[degree], knots[-degree - 1]
    if start == end:
        raise InputError(f"knots leave no interval for the curve: it starts and ends at {start:g}.")
    inner = knots if closed else knots[1:-1]
    repeated = inner[degree:] == inner[:-degree]
    if repeated.any():
        raise InputError(
            f"knots repeat {inner[np.argmax(repeated)]:g} so often that the curve would break. "
            f"Give a knot at most {degree} times, or {degree + 1} at the ends of an open curve."
        )
    if closed and np.abs(gaps[: 2 * degree] - gaps[-2 * degree :]).max() > 1e-9 * (end - start):
        raise InputError(
            f"knots of a closed curve must be periodic: the first {2 * degree} gaps must equal "
            f"the last {2 * degree}. See default_knots(..., closed=True)."
        )
    return (knots - start) / (end - start)


def checked_parameters(values: ArrayLike) -> Floats:
    """Check parameters that must lie in [0, 1], and forgive rounding at the ends."""
    parameters = finite_array(values, "parameters")
    if parameters.size and not -1e-9 <= parameters.min() <= parameters.max() <= 1 + 1e-9:
        raise InputError(
            f"parameters must lie in [0, 1], but run from {parameters.min():g} to "
            f"{parameters.max():g}. Scale them to that interval."
        )
    return np.clip(parameters, 0, 1, out=parameters)


def distinct_sites(parameters: Floats, closed: bool) -> Floats:
    """Sorted parameters without repeats. On a closed curve 1 repeats 0."""
    repeats = parameters[1:] <= parameters[:-1]
    sites = parameters[np.append(True, ~repeats)] if np.count_nonzero(repeats) else parameters
    return sites[:-1] if closed and sites[-1] - sites[0] == 1 else sites


def checked_count(n_control: int, degree: int, available: int) -> int:
    """Check a number of control points against the degree and the distinct points."""
    count = whole_number(n_control, "the number of control points", 1, MAX_CONTROL_POINTS)
    if count <= degree:
        raise InputError(
            f"a curve of degree {degree} needs at least {degree + 1} control points, not {count}. "
            "Ask for more, or lower the degree."
        )
    if count > available:
        remedy = "Lower the degree" if available <= degree else f"Ask for at most {available}"
        raise InputError(
            f"{count} control points are more than the {available} distinct points in use. "
            f"{remedy}, or fit to a tolerance."
        )
    return count


def averaged_breaks(sites: Floats, count: int, degree: int, closed: bool) -> Floats:
    """Breaks for `count` control points, each with an equal share of the distinct `sites`.

    The sites are resampled at `count` even indices, then averaged as for interpolation (The NURBS
    Book, eq. 9.8). The book's rule for approximation, eq. 9.69, is numerically singular from
    about 0.9 control points a site.
    """
    breaks = np.zeros(count if closed else count - degree)
    if closed:
        # A wider mean could cross the knot at the seam. An even degree needs knots between sites.
        width = min(degree, 3) if degree % 2 else 2
        gap = _average(np.append(sites, 1.0), len(sites) / count, -(width // 3), width, breaks)
    else:
        gap = _average(sites, (len(sites) - 1) / (count - 1), 0, degree, breaks)
    if gap < MIN_KNOT_GAP:
        # Points that differ by rounding alone should share a site.
        merged = distinct_sites(np.round(sites, 7), closed)
        if count <= len(merged) < len(sites):
            return averaged_breaks(merged, count, degree, closed)
    return breaks


@kernel
def _average(sites: Floats, stride: float, shift: int, width: int, breaks: Floats) -> float:
    """Make each break the mean of `width` resampled sites. Returns the narrowest span."""
    narrowest = 1.0
    for j in range(1, len(breaks)):
        for i in range(j + shift, j + shift + width):
            below = min(int(i * stride), len(sites) - 2)
            breaks[j] += sites[below] + (i * stride - below) * (sites[below + 1] - sites[below])
        breaks[j] /= width
        narrowest = min(narrowest, min(breaks[j] - breaks[j - 1], 1 - breaks[j]))
    return narrowest


def default_knots(
    parameters: ArrayLike, n_control: int, *, degree: int = 3, closed: bool = False
) -> Floats:
    """The knots that `fit` uses for `n_control` control points at these parameters in [0, 1].

    >>> default_knots([0, 0.2, 0.5, 0.8, 1], 5).tolist()
    [0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0]
    """
    degree = checked_degree(degree)
    ordered = np.sort(checked_parameters(parameters), axis=None)
    sites = distinct_sites(ordered, closed) if ordered.size else ordered
    count = checked_count(n_control, degree, len(sites))
    return knot_vector(averaged_breaks(sites, count, degree, closed), degree, closed)
