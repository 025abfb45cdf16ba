"""Tell an inconsistent system from one that is merely slow."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.solvers.general.lines import Matrix
from splinefit.solvers.iteration import ROUNDING, Numbers

_CHEAP_SVD = 3e7  # m · n · min(m, n)


def residual_floor(matrix: Matrix, weights: Floats, b: Numbers, x: Numbers, effort: int) -> float:
    """Return a bound below ‖b − Ax‖ for every x, or 0 if `effort` LSQR steps prove none.

    The proof is a y with Aᴴy = 0, for then yᴴ(b − Ax) = yᴴb whatever x is. A least-squares residual
    is such a y. Rows are scaled by `weights`, 1 / ‖Aᵢ‖², so that small ones are not overlooked.
    """
    scales = np.sqrt(np.where(weights > 0, weights, 1.0))
    scaled, norm = matrix * scales[:, None], np.sqrt(len(b))
    residual = scales * b - scaled @ x
    noise = ROUNDING * (np.linalg.norm(scales * b) + norm * np.abs(x).max())
    # A first pass leaves rounding errors as large as its input allows; the second removes them.
    for _ in range(2):
        if (length := np.linalg.norm(residual)) > noise:
            residual -= length * _in_range(scaled, residual / length, effort)
    length = np.linalg.norm(residual)
    # Only a singular value this small could let a consistent system pass.
    if length > noise and np.linalg.norm(residual.conj() @ scaled) <= 1e-13 * norm * length:
        return float(length / np.linalg.norm(scales * (residual / length)))
    return 0.0


def _in_range(matrix: Matrix, vector: Numbers, effort: int) -> Numbers:
    """Project `vector` on to the range of `matrix`."""
    from scipy.sparse.linalg import lsqr

    m, n = matrix.shape
    if m * n * min(m, n) <= _CHEAP_SVD:
        dense = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
        return dense @ np.linalg.lstsq(dense, vector)[0]
    return matrix @ lsqr(matrix, vector, atol=1e-14, btol=1e-14, conlim=0, iter_lim=effort)[0]
