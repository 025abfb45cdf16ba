"""A caller's A x = b, checked and scaled so that no square overflows or vanishes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.solvers.general.lines import Matrix
from splinefit.solvers.iteration import Numbers

_OUT_OF_RANGE = "the solution is beyond the range of floating point. Rescale A or b."


@dataclass(frozen=True)
class System:
    """`b`, `x0` and `reference` have a row for each right-hand side, in units of its own.

    All units are powers of two, so scaling changes no step.
    """

    matrix: Matrix
    b: Numbers
    x0: Numbers
    reference: Numbers | None
    units: Floats  # Of x.
    x_shape: tuple[int, ...]

    def restore(self, x: Numbers) -> Numbers:
        """Return `x` in the caller's units and shape."""
        with np.errstate(over="ignore", invalid="ignore"):
            restored = np.ascontiguousarray(x.T * self.units).reshape(self.x_shape)
        if not np.isfinite(restored).all():
            raise InputError(_OUT_OF_RANGE)
        return restored

    def weights(self, *yardsticks: Numbers) -> Floats:
        """Return what turns each side's squared norm into its share of a relative error.

        The error is relative to the first of `yardsticks` that is not zero.
        """
        shares = (self.units / self.units.max()) ** 2
        for yardstick in yardsticks:
            if yardstick.any():
                total = shares @ squared_rows(yardstick)
                if total < 1e-160:
                    raise InputError(
                        "x0 or reference differs in scale from the solution by 1e80 or more. "
                        "Leave it out."
                    )
                return shares / total
        return shares


def checked_system(
    matrix: Matrix, b: ArrayLike, x0: ArrayLike | None, reference: ArrayLike | None
) -> System:
    """Refuse what is no finite linear system. The result shares no memory with the arguments."""
    matrix = _checked_matrix(matrix)
    m, n = matrix.shape
    sides = _numbers(b, "b")
    if sides.ndim not in (1, 2) or len(sides) != m or sides.size == 0:
        raise InputError(
            f"A has {m} rows, so b must have shape ({m},) or ({m}, k), not {sides.shape}."
        )
    x_shape = (n, *sides.shape[1:])
    start = np.zeros(x_shape) if x0 is None else _like_x(x0, "x0", x_shape)
    target = np.zeros(x_shape) if reference is None else _like_x(reference, "reference", x_shape)
    dtype = np.result_type(matrix.dtype, sides, start, target)
    sides, start, target = (a.reshape(len(a), -1).T.astype(dtype) for a in (sides, start, target))

    entries = matrix if isinstance(matrix, np.ndarray) else matrix.data
    matrix_unit = power_of_two(np.abs(entries).max(initial=0))
    largest = [np.abs(rows).max(axis=1) for rows in (sides, start, target)]
    with np.errstate(over="ignore"):
        extent = np.max([largest[0] / matrix_unit, *largest[1:]], axis=0)
    if not np.isfinite(extent).all() or np.any((extent < 1e-307) & (largest[0] > 0)):
        raise InputError(_OUT_OF_RANGE)
    units = power_of_two(extent)
    sides, start, target = (
        np.ascontiguousarray(rows / units[:, None]) for rows in (sides / matrix_unit, start, target)
    )
    matrix = matrix.astype(dtype, copy=False) * (1 / matrix_unit)
    return System(matrix, sides, start, None if reference is None else target, units, x_shape)


def power_of_two(magnitude: Any) -> Any:
    """Return the power of two at or below `magnitude`, kept where its reciprocal is finite."""
    return np.ldexp(0.5, np.frexp(np.maximum(magnitude, 1e-307))[1])


def squared_rows(matrix: Matrix) -> Floats:
    """Return the squared length of each row."""
    if isinstance(matrix, np.ndarray):
        return np.einsum("ij,ij->i", matrix, matrix.conj()).real.copy()
    return abs(matrix).power(2) @ np.ones(matrix.shape[1])


def reciprocal(values: Floats) -> Floats:
    """Return 1 / values, and 0 for those too small to invert."""
    return np.divide(1, values, out=np.zeros_like(values), where=values > 1e-300)


def unit_columns(matrix: Matrix) -> tuple[Matrix, Floats]:
    """Return the matrix with columns of length 1 or 0, and what each was multiplied by."""
    scales = np.sqrt(reciprocal(squared_rows(matrix.T)))
    scaled = matrix * scales
    return scaled if isinstance(scaled, np.ndarray) else scaled.tocsr(), scales


def _checked_matrix(given: Matrix) -> Matrix:
    from scipy import sparse

    matrix = given if sparse.issparse(given) else _numbers(given, "A")
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise InputError(f"A must be a matrix with rows and columns, not of shape {matrix.shape}.")
    if sparse.issparse(matrix):
        dtype = complex if matrix.dtype.kind == "c" else float
        matrix = sparse.csr_array(matrix.astype(dtype, copy=False), copy=True)
        matrix.sum_duplicates()
        _numbers(matrix.data, "A")
    return matrix


def _like_x(values: ArrayLike, what: str, shape: tuple[int, ...]) -> Numbers:
    array = _numbers(values, what)
    if array.shape != shape:
        raise InputError(f"{what} must have the solution's shape, {shape}, not {array.shape}.")
    return array


def _numbers(values: Any, what: str) -> Numbers:
    """Return `values` as finite float64 or complex128."""
    if np.ma.is_masked(values):
        raise InputError(f"{what} contains masked values. Fill them first.")
    try:
        array = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
        if array.dtype.kind not in "biufcO":
            raise TypeError(f"got {array.dtype.name} values")
        array = array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a regular array of numbers ({error}).") from None
    if not np.isfinite(array).all():
        found = "NaN" if np.isnan(array).any() else "infinity"
        raise InputError(f"{what} must be finite, but contains {found}. Remove or replace it.")
    return array
