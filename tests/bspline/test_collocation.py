import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import BSpline
from shapes import random_curve

import splinefit as sf
from splinefit.bspline.gram import gram_band, normal_equations
from splinefit.bspline.roughness import roughness_rows

every_kind = pytest.mark.parametrize(
    ("degree", "closed"), [(degree, closed) for degree in range(1, 6) for closed in (False, True)]
)


def dense(band):
    upper = sum(np.roll(np.diag(row), k, axis=1) for k, row in enumerate(band))
    return upper + upper.T - np.diag(band[0])


@every_kind
def test_collocation_matrix_maps_control_points_to_the_curve(degree, closed):
    curve, u = random_curve(1, degree, closed, corner=True), np.linspace(0, 1, 77)
    matrix = sf.collocation_matrix(u, curve.knots, degree=degree, closed=closed)
    expected = BSpline(curve.knots, curve.control_points, degree)(u)
    assert np.allclose(matrix @ curve.control_points[: curve.n_control], expected)


@every_kind
@pytest.mark.parametrize(("count", "dimension"), [(300, 2), (300, 3), (200_001, 3)])
def test_normal_equations_match_the_matrix_product(degree, closed, count, dimension):
    rng, knots = np.random.default_rng(2), random_curve(2, degree, closed, corner=True).knots
    u = np.sort(np.append(rng.random(count - 2), [0, 1]))
    points, weights = rng.normal(size=(count, dimension)), rng.random(count)
    band, pull = normal_equations(points, points[5], u, weights, knots, degree, closed)
    matrix = sf.collocation_matrix(u, knots, degree=degree, closed=closed)
    weighted = matrix.T * weights
    assert np.allclose(dense(band), (weighted @ matrix).toarray())
    assert np.allclose(pull, weighted @ (points - points[5]))


@every_kind
def test_roughness_is_the_integral_of_the_squared_derivative(degree, closed):
    curve = random_curve(3, degree, closed, corner=True)
    control, spline = curve.control_points[: curve.n_control], curve.to_scipy()
    band = gram_band(*roughness_rows(curve.knots, degree), curve.n_control)
    expected = quad(lambda u: np.sum(spline(u, min(degree, 2)) ** 2), 0, 1, points=curve.knots)[0]
    assert np.sum(control * (dense(band) @ control)) == pytest.approx(expected)


@every_kind
def test_default_knots_stay_well_conditioned_up_to_interpolation(degree, closed):
    u = np.cumsum(np.random.default_rng(4).uniform(0.2, 1, 61))
    u = ((u - u[0]) / (u[-1] - u[0]))[: 60 if closed else 61]
    for count in (degree + 1, 30, len(u) - 3, len(u)):
        knots = sf.default_knots(np.repeat(u, 2), count, degree=degree, closed=closed)
        matrix = sf.collocation_matrix(u, knots, degree=degree, closed=closed).toarray()
        assert matrix.shape == (len(u), count)
        assert np.linalg.cond(matrix) < 1e3


@pytest.mark.parametrize(
    ("method", "closed", "expected"),
    [
        ("chord", False, [0, 9 / 25, 9 / 25, 1]),
        ("centripetal", False, [0, 3 / 7, 3 / 7, 1]),
        ("uniform", False, [0, 0.5, 0.5, 1]),
        ("uniform", True, [0, 1 / 3, 1 / 3, 2 / 3]),
        ("chord", True, np.array([0, 9, 9, 25]) / (25 + np.hypot(9, 16))),
        ([10, 11, 12, 14], False, [0, 0.25, 0.5, 1]),
        ([10, 11, 12, 13], True, [0, 0.25, 0.5, 0.75]),
    ],
)
def test_parameters(method, closed, expected):
    points = [(0, 0), (9, 0), (9, 0), (9, 16)]
    assert np.allclose(sf.parameterize(points, method, closed=closed), expected)
