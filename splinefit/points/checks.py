"""The caller's points, and the options that go row by row."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, Ints, checked_flag, finite_array, point_rows
from splinefit.columns import frame_points
from splinefit.errors import InputError


def as_points(points: ArrayLike) -> Floats:
    """The rows of an array, a list or a data frame. They may share its memory, and hold NaN."""
    return point_rows(frame_points(points) if hasattr(points, "columns") else points)


def checked_closure(value: Any) -> bool | None:
    """Whether the curve is to be closed, or None if the points are to decide."""
    if not isinstance(value, str):
        return checked_flag(value, "closed")
    if value != "auto":
        raise InputError(f"closed must be True or False, or 'auto', not {value!r}.")
    return None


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
