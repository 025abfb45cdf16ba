"""Fair curves, judged by SciPy's evaluation of their combs."""

import numba
import numpy as np
import pytest
import shapes
from fair_shapes import comb_of, extrema, is_dented
from fair_shapes import shapes as published
from faithfulness import nearest_distances
from peers import scipy_to_tolerance
from scipy.spatial.transform import Rotation

import splinefit as sf
from splinefit.fitting.free_knots.fair.unfairness import TEETH, Fairness, unfairness
from splinefit.fitting.free_knots.objective import Model
from splinefit.geometry.inflections import count_inflections

T = 2e-4


@numba.njit
def cost(pieces, model, derive):
    tolls = 3 * np.cos(2.0 * np.arange(TEETH + 1))
    return unfairness(pieces, Fairness(30.0, np.full(1, 2.0), tolls, tolls), model, derive)


def fair_fit(points, tolerance=T, **options):
    result = sf.fit(points, tolerance=tolerance, fair=True, **options)
    assert result.converged and not any("No fair" in note for note in result.notes)
    assert nearest_distances(result.curve.to_scipy(), points).max() <= tolerance
    return result.curve


def teeth(curve):
    along, curvature = comb_of(curve.to_scipy())
    return along, np.arcsinh(curvature * along[-1] / np.pi)


def variation(curve):
    u = np.linspace(0, 1, 4000)
    return np.abs(np.diff(np.arcsinh(curve.curvature(u) * curve.length / np.pi))).sum()


def test_convex_points_give_no_dent():
    convex = [shape for shape in published(150, seed=3) if shape.is_convex]
    assert len(convex) > 10
    assert not any(is_dented(fair_fit(p, closed=closed).to_scipy()) for p, closed in convex)


@pytest.mark.parametrize("shape", list(published(9, seed=4)))
def test_the_comb_varies_less_than_the_lightest_curves(shape):
    light = sf.fit(shape.points, tolerance=T, closed=shape.closed).curve
    fair = fair_fit(shape.points, closed=shape.closed)
    assert np.abs(np.diff(teeth(fair)[1])).sum() < np.abs(np.diff(teeth(light)[1])).sum()


def test_fair_curves_are_no_heavier_than_scipys_in_all():
    ours = theirs = 0
    for points, closed in published(9, seed=4):
        ours += len(fair_fit(points, closed=closed).knots)
        theirs += len(scipy_to_tolerance(points, T, closed).t)
    assert ours <= theirs


@pytest.mark.parametrize("shape", list(published(6, symmetric=True, seed=5)))
def test_mirrored_points_give_a_mirrored_comb(shape):
    along, comb = teeth(fair_fit(shape.points, closed=shape.closed))
    assert np.abs(comb - np.interp(along[-1] - along, along, comb)).max() < 0.05 * np.ptp(comb)


@pytest.mark.parametrize(("count", "roughness"), [(40, 0.8 * T), (80, 0.95 * T)])
def test_rough_tables_of_a_parabola_have_only_its_vertex(count, roughness):
    t = np.linspace(-1, 1, count)
    for noise in np.random.default_rng(0).uniform(-roughness, roughness, (10, count)):
        assert extrema(fair_fit(np.column_stack([t**2, 0.15 * t + noise])).to_scipy()) == 1


def test_a_noisy_arc_gets_a_level_comb():
    t = np.linspace(0, np.pi, 150)
    points = np.column_stack([np.cos(t), np.sin(t)])
    points += np.random.default_rng(0).normal(0, 1e-3, points.shape)
    assert comb_of(fair_fit(points, 4e-3).to_scipy())[1] == pytest.approx(1, abs=0.03)


def test_a_noisy_ellipse_has_its_four_vertices():
    t = np.linspace(0.5, 0.5 + 2 * np.pi, 300, endpoint=False)
    points = np.column_stack([2 * np.cos(t), np.sin(t)])
    points += np.random.default_rng(0).normal(0, 5e-4, points.shape)
    assert extrema(fair_fit(points, 3e-3, closed=True).to_scipy()) == 4


@pytest.mark.parametrize("degree", [3, 4, 5])
def test_a_helix_keeps_its_tangents_and_gets_an_even_comb(degree):
    points, start, end = shapes.helix(300, noise=0.01), (0, 10, 2), (0, 10, 2.1)
    options = {"degree": degree, "start_tangent": start, "end_tangent": end}
    curve = fair_fit(points, 0.06, **options)
    for u, tangent in enumerate([start, end]):
        heading = curve(u, derivative=1)
        assert heading / np.linalg.norm(heading) == pytest.approx(tangent / np.linalg.norm(tangent))
    assert np.array_equal(curve([0, 1]), points[[0, -1]])
    assert variation(curve) < 0.5 * variation(sf.fit(points, tolerance=0.06, **options).curve)


def test_corners_stay_and_straight_sides_cost_nothing():
    t = np.linspace(0, np.pi, 60)
    dome = np.column_stack([2 * np.cos(t), np.sin(t)])
    points = np.vstack([dome, np.linspace(dome[-1], dome[0], 20)[1:-1]])
    curve = fair_fit(points, 1e-3, closed=True, corners=[0, 59])
    assert curve(curve.corners) == pytest.approx(points[[0, 59]])
    assert np.count_nonzero(np.abs(curve.control_points[:-3, 1]) < 1e-12) == 4


def test_a_tilted_airfoil_stays_in_its_plane():
    frame = Rotation.from_rotvec([0.3, -0.5, 0.2]).as_matrix()
    curve = fair_fit(next(published(1)).points @ frame[:2] + 7)
    assert np.abs((curve.control_points - 7) @ frame[2]).max() < 1e-12


def test_max_control_holds():
    points = next(published(1)).points
    most = sf.fit(points, tolerance=T).curve.n_control + 3
    assert fair_fit(points, max_control=most).n_control <= most


@pytest.mark.parametrize(
    ("options", "message"), [({"n_control": 9}, "Give a tolerance"), ({"degree": 2}, "degree 3")]
)
def test_refusals(options, message):
    with pytest.raises(sf.SplinefitError, match=message):
        sf.fit(shapes.helix(30), fair=True, **options)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_gradient_of_unfairness_against_finite_differences(dimension):
    pieces = np.zeros((1, 5, 3))
    pieces[..., :dimension] = np.random.default_rng(1).normal(size=(5, dimension))
    pieces[0, 1, 0] += 6
    size = 5 * dimension
    model = Model(np.zeros((1, size)), np.zeros((1, size, size)), np.zeros(1))
    cost(pieces, model, True)
    for index, half_slope in enumerate(model.gradient[0]):
        step = np.zeros_like(pieces)
        step[0, index % 5, index // 5] = 1e-6
        slope = (cost(pieces + step, model, False) - cost(pieces - step, model, False)) / 2e-6
        assert 2 * half_slope == pytest.approx(slope, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize(("waves", "inflections"), [(0.4, 0), (0.9, 1), (3.2, 6)])
def test_inflections_of_a_sine(waves, inflections):
    x = np.linspace(0.2, 2 * np.pi * waves, 200)
    points = np.column_stack([x, np.sin(x)])
    assert count_inflections(fair_fit(points, 1e-4)) == inflections
    assert count_inflections(fair_fit(points @ [[0.6, 0, 0.8], [0, 1, 0]], 1e-4)) == inflections


def test_inflections_of_a_loop_and_of_a_space_curve():
    t = np.linspace(0, 2 * np.pi, 300)
    flower = (1 + 0.3 * np.cos(5 * t + 1))[:, None] * np.column_stack([np.cos(t), np.sin(t)])
    assert count_inflections(fair_fit(flower, 1e-3, closed=True)) == 10
    assert count_inflections(sf.fit(shapes.helix(50), n_control=12).curve) is None
