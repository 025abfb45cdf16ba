import pickle

import numpy as np
import pytest
from scipy.interpolate import NdBSpline
from scipy.spatial import Delaunay
from scipy.spatial.transform import Rotation

import splinefit as sf
from splinefit.geometry.planes import Plane

U = np.linspace(0, 1, 41)


def slot():
    return sf.Profile(
        [
            sf.Line((0, -2), (10, -2)),
            sf.Arc((10, 0), 2, -np.pi / 2, np.pi),
            sf.Line((10, 2), (0, 2)),
            sf.Arc((0, 0), 2, np.pi / 2, np.pi),
        ],
        closed=True,
        name="slot",
    )


@pytest.mark.parametrize("seed", range(5))
def test_an_arc_in_space_is_a_turned_flat_one(seed):
    rng = np.random.default_rng(seed)
    turn, center = Rotation.random(random_state=seed), rng.normal(size=3)
    start, sweep = rng.uniform(-6, 6, 2)
    arc = sf.Arc(center, 3, start, sweep, turn.as_matrix().T[:2])
    x, y = 3 * np.cos(start + sweep * U), 3 * np.sin(start + sweep * U)
    assert np.allclose(arc(U), center + turn.apply(np.c_[x, y, 0 * U]))
    assert np.allclose(arc(U, derivative=1), sweep * turn.apply(np.c_[-y, x, 0 * U]))
    assert np.allclose(arc.curvature(U), 1 / 3)
    flat = sf.Arc((0, 0), 3, start, sweep)
    assert (Delaunay(flat._hull).find_simplex(flat(U), tol=1e-9) >= 0).all()


def test_a_slot_has_its_closed_forms():
    profile = slot()
    assert profile.length == pytest.approx(20 + 4 * np.pi)
    assert not profile.corners.size
    points = profile.sample(200)
    assert np.array_equal(points[0], points[-1])
    assert np.allclose(np.hypot(points[:, 0] - points[:, 0].clip(0, 10), points[:, 1]), 2)
    assert np.allclose(np.linalg.norm(profile(U, derivative=1), axis=1), profile.length)
    copy = pickle.loads(pickle.dumps(profile))
    assert copy.name == "slot" and np.array_equal(copy(U), profile(U))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sf.Line((0, 0), (0, 0)), "two different points"),
        (lambda: sf.Arc((0, 0), 1, 0, 7), "sweep"),
        (lambda: sf.Arc((0, 0), -1), "radius"),
        (lambda: sf.Arc((0, 0, 0), 1, axes=[(1, 0, 0), (1, 0, 0)]), "right angles"),
        (lambda: sf.Profile([]), "one or more"),
        (lambda: sf.Profile(slot().segments[:3], closed=True), "segment 0 starts 4 from"),
        (lambda: sf.Surface(np.zeros((4, 3)), ([0, 1], [0, 1])), "along, across"),
    ],
)
def test_impossible_geometry_is_refused(make, message):
    with pytest.raises(sf.SplinefitError, match=message):
        make()


def test_a_surface_agrees_with_scipy():
    net = np.random.default_rng(0).normal(size=(6, 4, 3))
    knots = np.array([0, 0, 0, 0, 0.2, 0.7, 1, 1, 1, 1]), np.array([0, 0, 0, 0.4, 1, 1, 1])
    surface, twin = sf.Surface(net, knots, (3, 2)), NdBSpline(knots, net, (3, 2))
    grid = np.stack(np.meshgrid(U, U, indexing="ij"), axis=-1)
    assert np.allclose(surface(U[:, None], U), twin(grid))
    assert np.allclose(surface._section(U[7])(U), twin(grid[:, 7]))


def test_a_plane_across_an_axis_keeps_coordinates_exactly():
    points = np.array([[0.1, 6.7, 0.3], [0.7, 6.7, 1e6 / 3]])
    plane = Plane.at(points[0], np.array([0.0, -2, 0]))
    assert np.array_equal(plane.flatten(points), points[:, [0, 2]])
    assert np.array_equal(plane.lift(plane.flatten(points)), points)
