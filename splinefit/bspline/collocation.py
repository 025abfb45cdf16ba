"""The collocation matrix, whose row i holds the basis at parameter i."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, Ints
from splinefit.bspline.basis import basis_rows
from splinefit.bspline.knots import checked_degree, checked_knots, checked_parameters, control_count
from splinefit.errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def collocation_matrix(
    parameters: ArrayLike, knots: ArrayLike, *, degree: int = 3, closed: bool = False
) -> "csr_array":
    """The sparse matrix that maps distinct control points to the curve's points at `parameters`.

    >>> collocation_matrix([0, 0.25, 1], [0, 0, 1, 1], degree=1).toarray().tolist()
    [[1.0, 0.0], [0.75, 0.25], [0.0, 1.0]]
    """
    degree = checked_degree(degree)
    vector = checked_knots(knots, degree, closed)
    sites = checked_parameters(parameters)
    if sites.ndim != 1:
        raise InputError(f"parameters must be a flat list, not of shape {sites.shape}.")
    return sparse_rows(*basis_rows(vector, degree, sites), control_count(vector, degree, closed))


def sparse_rows(first: Ints, rows: Floats, count: int) -> "csr_array":
    """Rows laid out as by `basis_rows`, as a matrix over `count` distinct control points."""
    from scipy.sparse import csr_array

    width = rows.shape[1]
    columns = (first[:, None] + np.arange(width)) % count
    row_starts = np.arange(0, rows.size + 1, width)
    matrix = csr_array((rows.ravel(), columns.ravel(), row_starts), shape=(len(rows), count))
    matrix.sort_indices()
    return matrix
