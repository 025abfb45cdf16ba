"""The points that a curve is fitted to: the caller's rows in order, less those left out."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, Ints, Mask, finite_array
from splinefit.bspline import parameterize
from splinefit.errors import InputError
from splinefit.fitting.request import Form, Tangents
from splinefit.points import find_corners, find_order, find_outliers, find_strays, looks_unordered
from splinefit.points.polyline import moved


@dataclass(frozen=True)
class Track:
    """Points in order along the curve, with their parameters.

    Attributes:
        rows: The input row of each point, or None if the track is the whole input as given.
        corners: Sorted positions in the track, with distinct parameters, none at an open end.
    """

    points: Floats
    parameters: Floats
    weights: Floats | None
    rows: Ints | None = None
    corners: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))


def checked_weights(values: ArrayLike | None, count: int) -> Floats | None:
    """Check the weights, and scale them so that the largest is 1."""
    if values is None:
        return None
    weights = finite_array(values, "weights")
    if weights.shape != (count,):
        raise InputError(
            f"weights must be one number for each of the {count} points, "
            f"not of shape {weights.shape}."
        )
    if weights.min() < 0:
        index = int(np.argmax(weights < 0))
        raise InputError(
            f"weights must not be negative, but the one at index {index} is {weights[index]:g}. "
            "Use 0 to ignore a point."
        )
    if not weights.any():
        raise InputError("all weights are zero, so nothing shapes the curve. Give positive ones.")
    return weights / weights.max()


def checked_corners(values: Any, count: int) -> Ints:
    """The rows that the caller named as corners: none for None or "auto"."""
    if values is None or (isinstance(values, str) and values == "auto"):
        return np.empty(0, dtype=np.int64)
    try:
        rows = np.array(list(values))
    except (TypeError, ValueError):
        rows = np.array([None])
    if rows.size and (rows.ndim != 1 or rows.dtype.kind not in "iu"):
        raise InputError(f"corners must be 'auto' or a list of row indices, not {values!r}.")
    outside = rows[(rows < -count) | (rows >= count)]
    if outside.size:
        raise InputError(
            f"corner index {outside[0]} is not a row: the points are numbered 0 to {count - 1}."
        )
    return rows.astype(np.int64).ravel() % count


def arrange(
    points: Floats, form: Form, reorder: bool, reject: bool, notes: list[str]
) -> tuple[Ints | None, Mask]:
    """The rows in order along the curve (None if as given), and which rows are outliers."""
    sequence, outliers = None, np.zeros(len(points), dtype=bool)
    if reorder:
        sequence, outliers = _ordered(points, form.closed, reject, notes)
        if _runs_against(points[sequence[~outliers[sequence]]], form.tangents):
            sequence = sequence[::-1]
    elif looks_unordered(points):
        notes.append(
            "The points do not seem to be in order along a curve. If they are not, use "
            'order="auto" (--order auto).'
        )
    if reject:
        kept = np.arange(len(points)) if sequence is None else sequence[~outliers[sequence]]
        outliers[kept] = find_outliers(points[kept], form.closed)
    return sequence, outliers


def _ordered(points: Floats, closed: bool, reject: bool, notes: list[str]) -> tuple[Ints, Mask]:
    """Wild points would mislead the ordering, so they join it afterwards, beside the nearest."""
    strays = find_strays(points) if reject else np.zeros(len(points), dtype=bool)
    kept = np.flatnonzero(~strays)
    ordering = find_order(points[kept], closed)
    notes.extend(ordering.notes)
    sequence = kept[ordering.indices]
    if strays.any():
        from scipy.spatial import KDTree

        nearest = KDTree(points[sequence]).query(points[strays])[1]
        sequence = np.insert(sequence, nearest, np.flatnonzero(strays))
    return sequence, strays


def _runs_against(points: Floats, tangents: Tangents) -> bool:
    """Whether the end tangents suit these points better in reverse."""
    lead = max(len(points) // 50, 1)
    headings = np.array([points[lead] - points[0], points[-1] - points[-1 - lead]])
    headings /= np.maximum(np.linalg.norm(headings, axis=1, keepdims=True), 1e-300)
    return sum(tangent @ headings.sum(axis=0) for tangent in tangents if tangent is not None) < 0


def weightless(weights: Floats, sequence: Ints | None, corners: Ints, pinned: bool) -> Mask:
    """The rows that must not even shape the parameters: weight 0, and no pin on them."""
    mask = weights == 0
    mask[corners] = False
    if pinned:
        mask[[0, -1] if sequence is None else sequence[[0, -1]]] = False
    return mask


def select(
    whole: Track,
    sequence: Ints | None,
    left_out: Mask,
    parameterization: str | ArrayLike,
    closed: bool,
) -> Track:
    """The track through the whole input's rows in this sequence, less those left out."""
    if sequence is None and not left_out.any():
        return whole
    rows = np.flatnonzero(~left_out) if sequence is None else sequence[~left_out[sequence]]
    points = whole.points[rows]
    own = parameterization if isinstance(parameterization, str) else whole.parameters[rows]
    weights = None if whole.weights is None else whole.weights[rows]
    if weights is not None and not weights.any():
        raise InputError("every point with a positive weight is an outlier. Keep the outliers.")
    return Track(points, parameterize(points, own, closed=closed), weights, rows)


def with_corners(track: Track, rows: Ints | None, closed: bool) -> Track:
    """Mark corners at these input rows, or, given None, where the points turn sharply."""
    if rows is None:
        distinct = np.flatnonzero(starts_of_runs(track.points, closed))
        positions = distinct[find_corners(track.points[distinct], closed)]
    else:
        positions = rows if track.rows is None else np.flatnonzero(np.isin(track.rows, rows))
    parameters = track.parameters
    if closed:
        positions = np.where(parameters[positions] == 1, 0, positions)
    else:
        positions = positions[(parameters[positions] > 0) & (parameters[positions] < 1)]
    return replace(track, corners=np.searchsorted(parameters, np.unique(parameters[positions])))


def overlaps_its_start(track: Track) -> bool:
    """Whether a loop's closing step goes straight back along a smooth stretch of its points."""
    points, parameters = track.points, track.parameters
    gap, back = 1 - parameters[-1], points[0] - points[-1]
    ahead, behind = parameters.searchsorted([2 * gap, 1 - 3 * gap])
    if not (ahead >= 2 and 0 < gap < 0.05):
        return False
    for stretch in (points[: ahead + 1], points[behind - 1 :]):
        length = np.linalg.norm(np.diff(stretch, axis=0), axis=1).sum()
        if (stretch[-1] - stretch[0]) @ back >= -0.95 * length * np.linalg.norm(back):
            return False
    return True


def starts_of_runs(points: Floats, closed: bool) -> Mask:
    """False where a point repeats the one before, or closes a loop by repeating the first."""
    is_new = moved(points)
    if closed and np.abs(points[-1] - points[0]).max() <= 1e-12 * np.ptp(points, axis=0).max():
        is_new[np.flatnonzero(is_new)[-1]] = False
    return is_new


def parameters_by_row(
    track: Track, parameters: Floats, sequence: Ints | None, count: int
) -> Floats:
    """Spread the track's parameters over the input. A row left out falls between its neighbours."""
    if track.rows is None:
        return parameters
    place = np.arange(count) if sequence is None else np.argsort(sequence)
    by_row = np.interp(place, place[track.rows], parameters)
    by_row[track.rows] = parameters
    return by_row
