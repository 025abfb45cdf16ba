"""Array types, and the checks that turn a caller's values into them."""

import math
import operator
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from splinefit.errors import InputError
from splinefit.limits import MAX_COORDINATE, MAX_POINTS

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def real_array(values: ArrayLike, what: str) -> Floats:
    """Return `values` as float64. The result may share their memory, and may hold NaN."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    if np.ma.is_masked(values):
        raise InputError(f"{what} contain masked values. Remove or fill them first.")
    try:
        array = np.asarray(list(values) if isinstance(values, Iterator) else values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"got {array.dtype.name} values")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a regular array of real numbers ({error}).") from None


def require_finite(array: Floats, what: str) -> None:
    """Refuse NaN, infinity and magnitudes that would overflow, naming the first."""
    if array.size == 0 or -MAX_COORDINATE <= array.min() <= array.max() <= MAX_COORDINATE:
        return
    array = np.atleast_1d(array)
    index = tuple(np.argwhere(~(np.abs(array) <= MAX_COORDINATE))[0])
    value = array[index]
    if math.isfinite(value):
        raise InputError(
            f"{what} contain {value:g} at index {index[0]}, beyond the limit of "
            f"{MAX_COORDINATE:g}. Remove it, or rescale."
        )
    found = "NaN" if math.isnan(value) else "infinity"
    raise InputError(
        f"{what} must be finite, but contain {found} at index {index[0]}. Remove or replace it."
    )


def finite_array(values: ArrayLike, what: str) -> Floats:
    """Return a finite, C-ordered float64 copy of `values`."""
    array = np.array(real_array(values, what), order="C")
    require_finite(array, what)
    return array


def point_rows(values: ArrayLike, what: str = "points") -> Floats:
    """Like `real_array`, for at least one row of two or three coordinates."""
    array = real_array(values, what)
    if array.size == 0:
        raise InputError(f"there are no {what}. Give one row of x, y or x, y, z for each.")
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        remedy = "Give one row of x, y or x, y, z for each."
        if array.ndim == 2 and array.shape[0] in (2, 3) and array.shape[1] > 3:
            remedy = "If each row is one coordinate, transpose the array; else select the columns."
        raise InputError(f"{what} must have shape (m, 2) or (m, 3), not {array.shape}. {remedy}")
    if len(array) > MAX_POINTS:
        raise InputError(f"{len(array):,} {what} exceed the limit of {MAX_POINTS:,}. Thin them.")
    return array


def whole_number(value: Any, what: str, least: int, most: int | None = None) -> int:
    """Return `value` as an int within the given bounds."""
    try:
        number = operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool):
        raise InputError(f"{what} must be a whole number, not {value!r}.")
    if number < least or (most is not None and number > most):
        bounds = f"at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{what} must be {bounds}, not {number}.")
    return number


def positive_number(value: Any, what: str, *, or_zero: bool = False) -> float:
    """Return `value` as a finite float above zero, or at it if allowed."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and math.isfinite(value) and (value > 0 or (or_zero and value == 0)):
        return float(value)
    wanted = "zero or a positive" if or_zero else "a positive"
    raise InputError(f"{what} must be {wanted}, finite number, not {value!r}.")


def checked_flag(value: Any, what: str) -> bool:
    if not isinstance(value, (int, np.bool_, np.integer)) or value not in (0, 1):
        raise InputError(f"{what} must be True or False, not {value!r}.")
    return bool(value)


def checked_choice(value: Any, what: str, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be {' or '.join(map(repr, choices))}, not {value!r}.")
    return value


def in_space(points: Floats) -> Floats:
    """A copy with three coordinates."""
    padded = np.zeros((len(points), 3))
    padded[:, : points.shape[1]] = points
    return padded


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Return a view that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view
