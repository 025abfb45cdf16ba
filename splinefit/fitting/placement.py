"""Knots for a fit by count or by given knots, with a full knot at each corner."""

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, Ints, finite_array
from splinefit.bspline.knots import (
    MIN_KNOT_GAP,
    averaged_breaks,
    breaks_of,
    checked_count,
    checked_knots,
    control_count,
    distinct_sites,
    knot_vector,
    require_sorted,
    side_bounds,
    with_corners,
)
from splinefit.errors import InputError
from splinefit.fitting.edges import filled_evenly, filled_for_tolerance
from splinefit.fitting.request import Form
from splinefit.limits import MAX_CONTROL_POINTS
from splinefit.points.track import Track

_TYPICAL_ERROR = 1e-3  # Of the size, in a fit by count.


def least_control(track: Track, form: Form) -> int:
    """The fewest control points for this track. A smooth seam between corners takes a knot."""
    corners = len(track.corners)
    smooth_seam = form.closed and corners > 0 and track.parameters[track.corners[0]] > 0
    return max(form.least_control(corners), form.degree * corners + int(smooth_seam))


def require_enough(count: int, track: Track, form: Form) -> None:
    least = least_control(track, form)
    if count < least:
        corners = f" with {len(track.corners)} corners" if track.corners.size else ""
        tangents = " and end tangents" if any(t is not None for t in form.tangents) else ""
        seam = " and none at parameter 0" * (least > form.least_control(len(track.corners)))
        raise InputError(
            f"a curve of degree {form.degree}{corners}{seam}{tangents} needs at least {least} "
            f"control points, not {count}. Allow more, or lower the degree."
        )


def knots_for_count(track: Track, n_control: int, form: Form, *, crowded: bool = False) -> Floats:
    """Default knots. Only if `crowded` may there be more control points than points."""
    degree, closed = form.degree, form.closed
    sites = distinct_sites(track.parameters, closed)
    count = n_control if crowded else checked_count(n_control, degree, _most(track, form, sites))
    require_enough(count, track, form)
    if track.straight is not None:
        track = _with_sites_on_edges(track, count, closed)
        sites = distinct_sites(track.parameters, closed)
    if not track.corners.size:
        return knot_vector(averaged_breaks(sites, count, degree, closed), degree, closed)

    corners = track.parameters[track.corners]
    sites = np.append(sites, sites + 1) if closed else sites
    bounds = side_bounds(corners, 1, closed)
    cuts = np.searchsorted(sites, bounds)
    smooth_seam = closed and corners[0] > 0
    reserved = np.zeros(len(cuts) - 1, dtype=np.int64)
    for end, tangent in zip((0, -1), form.tangents, strict=True):
        reserved[end] += degree == 1 and tangent is not None
    reserved[-1] += smooth_seam
    room = np.maximum(np.diff(cuts) - degree - reserved, 0)
    spare = count - degree * len(room) - (not closed) - int(reserved.sum())
    inner = []
    for side, extra in enumerate(reserved + _share_out(spare, room)):
        start, width = bounds[side], bounds[side + 1] - bounds[side]
        own = (sites[cuts[side] : cuts[side + 1] + 1] - start) / width
        inner.append(start + width * averaged_breaks(own, degree + 1 + extra, degree, False)[1:])
    if smooth_seam:
        inner[-1][np.argmin(np.abs(inner[-1] - 1))] = 1
    return knot_vector(with_corners(np.concatenate(inner) % 1, corners, degree), degree, closed)


def _most(track: Track, form: Form, sites: Floats) -> int:
    """The most control points that the data can hold. Straight edges hold any number."""
    if track.straight is not None and track.straight.all():
        return MAX_CONTROL_POINTS
    return len(sites)


def _with_sites_on_edges(track: Track, count: int, closed: bool) -> Track:
    """Knots follow the points, and must also close in on the ends of a long straight edge."""
    size = float(np.ptp(track.points, axis=0).max())
    track = filled_for_tolerance(track, closed, _TYPICAL_ERROR * size).track
    is_short = len(distinct_sites(track.parameters, closed)) < count
    return filled_evenly(track, closed, count + 1) if is_short else track


def _share_out(total: int, room: Ints) -> Ints:
    """Whole shares of `total`, in proportion to `room`."""
    return np.diff(np.cumsum(room) * total // max(room.sum(), 1), prepend=0)


def given_knots(values: ArrayLike, track: Track, form: Form) -> Floats:
    """Check the caller's knots: a full vector, or only those strictly between 0 and 1."""
    degree, closed = form.degree, form.closed
    knots = finite_array(values, "knots")
    if knots.ndim == 1 and np.all((knots > 0) & (knots < 1)):
        require_sorted(knots)
        knots = knot_vector(np.append(0.0, knots), degree, closed)
    knots = checked_knots(knots, degree, closed)
    if not closed and (knots[0] != 0 or knots[-1] != 1):
        raise InputError(
            f"knots of an open fit must repeat the first and the last value {degree + 1} times. "
            "Repeat them, or give only the knots strictly between 0 and 1."
        )
    if track.corners.size:
        breaks, corners = breaks_of(knots, degree), track.parameters[track.corners]
        beside = np.searchsorted(corners, breaks - MIN_KNOT_GAP) < np.searchsorted(
            corners, breaks + MIN_KNOT_GAP
        )
        knots = knot_vector(with_corners(breaks[~beside], corners, degree), degree, closed)
    available = _most(track, form, distinct_sites(track.parameters, closed))
    require_enough(
        checked_count(control_count(knots, degree, closed), degree, available), track, form
    )
    return knots
