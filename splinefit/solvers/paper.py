"""mMWRK and mFDBK as Wu, Zuo and Wang give them, with their equation numbers, for A x = b (1.1).

Read these first. Fits run the tuned forms in `general/` and `banded/`, and the tests hold those to
the iterates given here. α = 1 and β = 0 give MWRK (1.2) and FDBK (1.3). The column form is the same
methods on Aᴴz = Aᴴb, where z = Ax and the columns of A have unit length.
"""

from collections.abc import Iterator

import numpy as np

from splinefit.solvers.iteration import Numbers


def mmwrk(A: Numbers, b: Numbers, x: Numbers, alpha: float, beta: float) -> Iterator[Numbers]:
    """Yield the iterates from x⁽¹⁾ = x⁽⁰⁾ = x, each a step towards the worst row's hyperplane."""
    previous, norms = x, np.sum(abs(A) ** 2, axis=1)
    while True:
        r = b - A @ x
        i = np.argmax(abs(r) ** 2 / norms)  # The largest loss ψᵢ: (2.1) with θ = 1.
        previous, x = x, x + alpha * r[i] / norms[i] * A[i].conj() + beta * (x - previous)  # (3.1)
        yield x


def mfdbk(
    A: Numbers, b: Numbers, x: Numbers, alpha: float, beta: float, theta: float = 0.5
) -> Iterator[Numbers]:
    """Yield the iterates from x⁽¹⁾ = x⁽⁰⁾ = x, each a step for all rows with a large loss."""
    previous = x
    while True:
        r = b - A @ x
        eta = on_greedy_rows(A, r, theta)
        direction = A.conj().T @ eta
        gain = np.vdot(eta, r) / np.vdot(direction, direction)
        previous, x = x, x + alpha * gain * direction + beta * (x - previous)  # (3.2)
        yield x


def on_greedy_rows(A: Numbers, r: Numbers, theta: float) -> Numbers:
    """η: the residual r on the rows of the set U, and 0 elsewhere."""
    norms = np.sum(abs(A) ** 2, axis=1)
    loss = abs(r) ** 2 / norms  # ψ
    threshold = theta * loss.max() + (1 - theta) * np.average(loss, weights=norms)  # (2.1)
    return r * (loss >= min(threshold, loss.max()))  # Rounding must not leave U empty.
