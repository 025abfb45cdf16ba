"""A matrix stored for one operation: adding up multiples of a few of its rows.

Each row is held as runs of adjacent entries. A dense row is one run, and so is a column of a
collocation matrix, so the sum vectorises where a CSR product would not.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from splinefit.arrays import Ints, Mask
from splinefit.compiled import inner_kernel
from splinefit.solvers.iteration import Numbers

Matrix = Any  # A 2-D array, or a SciPy sparse array.


class Lines(NamedTuple):
    """Row i has the runs from `first_run[i]` to `first_run[i + 1]`.

    Run k puts `values[offsets[k] : offsets[k + 1]]` in the columns from `starts[k]` on.
    Indices are unsigned, which spares the kernels a test for negative ones.
    """

    first_run: NDArray[np.uint64]
    starts: NDArray[np.uint64]
    offsets: NDArray[np.uint64]
    values: Numbers


def lines_of(matrix: Matrix) -> Lines:
    count, length = matrix.shape
    if isinstance(matrix, np.ndarray):
        first_run = np.arange(count + 1)
        starts, offsets, values = np.zeros(count), first_run * length, matrix.ravel()
    else:
        rows = matrix.tocsr()
        rows.sort_indices()
        opens_run: Mask = np.ones(rows.nnz + 1, bool)
        opens_run[1:-1] = np.diff(rows.indices) != 1
        opens_run[rows.indptr] = True
        offsets = np.flatnonzero(opens_run)
        first_run = np.searchsorted(offsets, rows.indptr)
        starts, values = rows.indices[offsets[:-1]], rows.data
    unsigned = np.uint64
    return Lines(
        first_run.astype(unsigned), starts.astype(unsigned), offsets.astype(unsigned), values
    )


@inner_kernel
def combine(lines: Lines, chosen: Ints, factors: Numbers, count: int, total: Numbers) -> None:
    """Sum the first `count` rows of `chosen` times their `factors` into `total`, which is zero."""
    first_run, starts, offsets, values = lines
    if count == len(first_run) - 1 and len(values) == count * len(total):
        np.dot(factors[:count], values.reshape((count, len(total))), total)  # All of it: BLAS.
        return
    for place in range(count):
        row, factor = chosen[place], factors[place]
        for run in range(first_run[row], first_run[row + 1]):
            start, offset = starts[run], offsets[run]
            for k in range(offsets[np.int64(run) + 1] - offset):
                total[start + k] += factor * values[offset + k]
