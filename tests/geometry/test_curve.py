import pickle

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import BSpline
from scipy.spatial import KDTree
from shapes import random_curve

import splinefit as sf

U = np.linspace(0, 1, 201)
PARABOLA = ([(-1, 1), (0, -1), (1, 1)], [0, 0, 0, 1, 1, 1], 2)  # y = x² on [-1, 1]


@pytest.fixture(
    params=[(d, closed, corner) for d in range(1, 6) for closed in (0, 1) for corner in (0, 1)],
    ids=str,
)
def curve(request):
    degree, closed, corner = request.param
    return random_curve(degree, degree, closed, dimension=2 + degree % 2, corner=corner)


def twin(curve):
    return BSpline(curve.knots, curve.control_points, curve.degree)


def test_values_and_derivatives_match_scipy(curve):
    for order in range(curve.degree + 2):
        expected = twin(curve)(U, order)
        assert np.abs(curve(U, derivative=order) - expected).max() <= 1e-11 * np.ptp(expected)


def test_clamped_form_is_the_same_curve(curve):
    clamped = curve.clamped()
    assert np.allclose(twin(clamped)(U), twin(curve)(U), rtol=0, atol=1e-13)
    assert np.allclose(clamped.control_points[[0, -1]], twin(curve)([0, 1]), rtol=0, atol=1e-13)


def test_length_and_even_samples_match_quadrature(curve):
    spline, u = twin(curve), curve.even_parameters(5)

    def arc(a, b):
        inner = [knot for knot in set(curve.knots) if a < knot < b]
        return quad(lambda t: np.linalg.norm(spline(t, 1)), a, b, points=inner, limit=200)[0]

    assert np.allclose([arc(*u[i : i + 2]) for i in range(4)], curve.length / 4, rtol=1e-7)
    assert np.allclose(curve.sample(5), spline(u))


def test_closest_point_beats_dense_sampling(curve):
    points = np.random.default_rng(1).normal(size=(300, curve.dimension))
    sampled = KDTree(twin(curve)(np.linspace(0, 1, 50_000))).query(points)[0]
    found = np.linalg.norm(curve(curve.closest(points)) - points, axis=1)
    assert np.all(found <= sampled + 1e-9)


def test_other_libraries_get_the_same_curve(curve):
    assert np.allclose(curve.to_scipy()(U), curve(U), rtol=0, atol=1e-12)
    assert np.allclose(curve.to_geomdl().evaluate_list(U.tolist()), curve(U), rtol=0, atol=1e-9)
    path = curve.to_trimesh()
    drawn = path.entities[0].discrete(path.vertices)
    assert np.abs(curve(curve.closest(drawn)) - drawn).max() < 1e-7
    assert path.is_closed == curve.closed


def test_opencascade_gets_the_same_curve(curve):
    adaptor = pytest.importorskip("OCP.BRepAdaptor").BRepAdaptor_Curve(curve.to_occ())
    points = np.array([adaptor.Value(u).Coord() for u in U])
    assert np.allclose(points[:, : curve.dimension], curve(U), rtol=0, atol=1e-12)


def test_parabola_has_its_closed_form_curvature_and_length():
    parabola, x = sf.Curve(*PARABOLA), 2 * U - 1
    assert np.allclose(parabola.curvature(U), 2 / (1 + 4 * x**2) ** 1.5)
    assert parabola.length == pytest.approx(np.sqrt(5) + np.arcsinh(2) / 2, rel=1e-12)
    assert parabola.closest((0, -3)) == pytest.approx(0.5)


def test_closed_curve_wraps_and_lists_its_corners():
    loop = random_curve(0, closed=True, corner=True)
    assert np.allclose(loop(U + 2), loop(U))
    assert loop.n_control == len(loop.control_points) - 3
    assert len(loop.corners) == 2
    assert loop.corners[0] == 0


def test_knots_over_another_interval_are_scaled():
    assert np.allclose(sf.Curve(PARABOLA[0], [2, 2, 2, 6, 6, 6], 2)(0.5), (0, 0))


def test_curve_is_immutable_even_after_pickling():
    control = np.array(PARABOLA[0], dtype=float)
    original = sf.Curve(control, *PARABOLA[1:], name="arch", units="in")
    control[:] = 0
    for curve in (original, pickle.loads(pickle.dumps(original))):
        assert (curve.control_points[0, 0], curve.name, curve.units) == (-1, "arch", "in")
        with pytest.raises(AttributeError):
            curve.degree = 1
        with pytest.raises(ValueError, match="read-only"):
            curve.knots[0] = 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sf.Curve(PARABOLA[0], [0, 0, 1, 0, 1, 1], 2), "sorted"),
        (lambda: sf.Curve(PARABOLA[0], [0, 0, 0, 0.5, 1, 1, 1], 2), "need 6 knots"),
        (lambda: sf.Curve(np.eye(4, 2), [0, 0, 0.5, 0.5, 1, 1], 1), "break"),
        (lambda: sf.Curve([(0, np.nan), (1, 1)], [0, 0, 1, 1], 1), "NaN"),
        (lambda: sf.Curve(np.eye(3), [-1, 0, 1, 2, 3], 1, closed=True), "repeat its first"),
        (lambda: sf.Curve(np.eye(3), [0, 0, 1, 2, 2], 1, closed=True), "knots"),
        (lambda: sf.Curve(*PARABOLA[:2], 6), "degree"),
        (lambda: sf.Curve(*PARABOLA, units="furlong"), "units"),
        (lambda: sf.Curve(*PARABOLA)(1.5), r"\[0, 1\]"),
        (lambda: sf.Curve(*PARABOLA).closest((0, 0, 0)), "2 coordinates"),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(sf.SplinefitError, match=cause):
        call()
