"""The iterates of every method in either form, from the plain NumPy of `solvers/paper.py`."""

from itertools import islice

import numpy as np
import pytest

from splinefit.solvers import paper

# Written out from the paper, so that a wrong default in the package shows.
PAPER = {
    "mwrk": (1, 0, None),
    "mmwrk": (0.75, 0.5, None),
    "fdbk": (1, 0, 0.5),
    "mfdbk": (0.5, 0.5, 0.5),
    "adaptive": (None, None, 0),
}


def _adaptive(A, b, x, theta):
    """Each iterate is the point nearest the solution, found by knowing the solution."""
    previous, solution = x, x + np.linalg.pinv(A) @ (b - A @ x)
    while True:
        direction = A.conj().T @ paper.on_greedy_rows(A, b - A @ x, theta)
        span = np.column_stack([direction, x - previous])
        previous, x = x, x + span @ np.linalg.lstsq(span, solution - x)[0]
        yield x


def _row_form(A, b, x, alpha, beta, theta):
    if alpha is None:
        return _adaptive(A, b, x, theta)
    if theta is None:
        return paper.mmwrk(A, b, x, alpha, beta)
    return paper.mfdbk(A, b, x, alpha, beta, theta)


def _column_form(A, b, x, *settings):
    """The row form on Aᴴz = Aᴴb. Rows too faint to sway it carry x along at the end of z = Ax."""
    lengths, faint = np.linalg.norm(A, axis=0), 1e-30
    tall = np.vstack([A, faint * np.eye(len(x))])
    for z in _row_form((tall / lengths).conj().T, (A / lengths).conj().T @ b, tall @ x, *settings):
        yield z[len(A) :] / faint


@pytest.fixture
def plain_iterates():
    """A function that gives the first `count` iterates, with shape (count, n, k)."""

    def iterates(A, b, x0, name, form, count, settings=None):
        method = _row_form if form == "row" else _column_form
        sides = [
            list(islice(method(A, side, start, *(settings or PAPER[name])), count))
            for side, start in zip(b.T, x0.T, strict=True)
        ]
        return np.transpose(sides, (1, 2, 0))

    return iterates


@pytest.fixture(params=PAPER)
def method(request):
    """The name of each iterative method."""
    return request.param


@pytest.fixture
def rng():
    return np.random.default_rng(7)
