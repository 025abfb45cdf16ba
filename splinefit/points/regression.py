"""Many small polynomial fits at once, each asked what it predicts at one place."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.polyline import TINY, dot, norm

_VANISHED = 1e-12  # A term this short is rounding, which must not be scaled up to length 1.


class Prediction(NamedTuple):
    miss: Floats  # The length of the fit's value at 0.
    scatter: Floats  # The residuals' length per degree of freedom, all coordinates together.
    inflation: Floats  # The deviation of `miss` for a sound point, in units of the noise.


def predict_origin(x: Floats, y: Floats, degree: int) -> Prediction:
    """Fit each y, of shape (k, d), by a polynomial in its x, of shape (k,), and test it on (0, 0).

    The polynomials are orthogonalised in turn, so clustered x need no care.
    """
    count = x.shape[-1]
    x = np.concatenate([x, np.zeros_like(x[:, :1])], axis=1)  # The last column rides along.
    x /= norm(x)[:, None] + TINY
    basis = [np.full_like(x, count**-0.5)]
    for _ in range(degree):
        term = x * basis[-1]
        for earlier in basis[-2:]:
            term -= dot(term[:, :-1], earlier[:, :-1])[:, None] * earlier
        basis.append(term / (norm(term[:, :-1])[:, None] + _VANISHED))
    terms = np.stack(basis, axis=2)
    fitted = terms @ (terms[:, :-1].swapaxes(1, 2) @ y)
    residuals = (y - fitted[:, :-1]).reshape(len(y), count * y.shape[2])
    return Prediction(
        miss=norm(fitted[:, -1]),
        scatter=norm(residuals) / np.sqrt(max(count - degree - 1, 1)),
        inflation=np.sqrt(1.0 + dot(terms[:, -1], terms[:, -1])),
    )


def split_along(offsets: Floats, direction: Floats) -> tuple[Floats, Floats]:
    """Each (k, d) set of offsets as distances along its unit direction, and what is left across."""
    along = dot(offsets, direction[:, None])
    return along, offsets - along[..., None] * direction[:, None]
