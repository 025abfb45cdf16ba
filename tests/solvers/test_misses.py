"""Every way in which `solve` can miss has its status, and a finite best iterate."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, sparse

import splinefit as sf

forms = pytest.mark.parametrize("form", ["row", "column"])


def relative_residual(A, b, x):
    return np.linalg.norm(b - A @ x) / np.linalg.norm(b)


@pytest.mark.parametrize("noise", [1e-9, 1e-3, 1])
@pytest.mark.parametrize(("m", "n"), [(60, 10), (3000, 150)])  # Proved by an SVD, and by LSQR.
def test_noise_is_called_inconsistent_soon(method, noise, m, n, rng):
    A = sparse.random_array(
        (m, n), density=5 / n, random_state=rng, data_sampler=rng.standard_normal
    )
    b = A @ rng.normal(size=n) + noise * rng.normal(size=m)
    solution = sf.solve(A, b, solver=method, history=True)
    assert solution.status is sf.Status.INCONSISTENT and not solution.converged
    assert solution.iterations < 10_000
    assert_allclose(relative_residual(A, b, solution.x), solution.history.min(), rtol=1e-4)


@pytest.mark.parametrize("A", [[[1], [1]], [[1], [0]], [[0], [0]]])
def test_contradictory_and_empty_rows(method, A):
    solution = sf.solve(A, [1, -1], solver=method)
    assert solution.status is sf.Status.INCONSISTENT
    assert abs(solution.x[0]) < 2


@pytest.mark.parametrize("size", [4, 7, 12])
def test_a_slow_consistent_system_is_never_given_up(method, size):
    A = linalg.hilbert(2 * size)[:, :size]
    solution = sf.solve(A, A.sum(axis=1), solver=sf.Solver(method, max_iter=20_000))
    assert solution.converged or solution.iterations == 20_000
    assert solution.status in (sf.Status.CONVERGED, sf.Status.ITERATION_LIMIT)


def test_a_long_plateau_is_crossed():
    A = sparse.diags_array([np.ones(400), -np.ones(399)], offsets=[0, -1])
    solution = sf.solve(A, np.eye(400)[0], solver=sf.Solver("adaptive", rtol=1e-8))
    assert solution.converged
    assert_allclose(solution.x, 1, atol=1e-5)


@forms
def test_an_rtol_below_rounding_stalls(method, form, rng):
    A, x = rng.normal(size=(40, 10)), rng.normal(size=10)
    b = A @ x * (1 + 2e-16 * rng.normal(size=40))
    solution = sf.solve(A, b, solver=sf.Solver(method, form=form, rtol=1e-30))
    assert solution.status is sf.Status.STALLED and solution.iterations < 5000
    assert_allclose(solution.x, x, atol=1e-13)


@pytest.mark.parametrize("name", ["mfdbk", "direct"])
def test_a_wrong_reference_stalls(name, rng):
    A = rng.normal(size=(40, 10))
    solution = sf.solve(A, A.sum(axis=1), solver=name, reference=np.arange(10))
    assert solution.status is sf.Status.STALLED


@forms
@pytest.mark.parametrize("name", ["mmwrk", "mfdbk"])
def test_divergence_returns_the_best_iterate(name, form, rng):
    A = rng.normal(size=(40, 10))
    b = A @ rng.normal(size=(10, 2))
    solver = sf.Solver(name, alpha=1.9, beta=0.95, form=form)
    solution = sf.solve(A, b, solver=solver, history=True)
    assert solution.status is sf.Status.DIVERGED
    assert np.isfinite(solution.history).all() and len(solution.history) == solution.iterations + 1
    assert relative_residual(A, b, solution.x) < 1.5


def test_a_callback_stops_the_run(method, rng):
    A, seen = rng.normal(size=(40, 10)), []

    def fifth(x):
        seen.append(x.copy())
        x[:] = np.nan  # The array is the callback's own.
        return len(seen) == 5

    solution = sf.solve(A, A.sum(axis=1), solver=method, callback=fifth)
    assert (solution.status, solution.iterations, solution.history) == (sf.Status.STOPPED, 5, None)
    assert_array_equal(solution.x, seen[-1])


def test_a_zero_right_hand_side(method, rng):
    A = rng.normal(size=(40, 10))
    assert sf.solve(A, np.zeros(40), solver=method).iterations == 0
    from_afar = sf.solve(A, np.zeros(40), solver=method, x0=np.ones(10))
    assert from_afar.converged
    assert_allclose(from_afar.x, 0, atol=1e-10)
