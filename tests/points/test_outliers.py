import numpy as np
import point_shapes as shapes
import pytest
from point_shapes import L_SHAPE, noisy, parameters

from splinefit.points import find_outliers, find_strays


def thrown_off_a_circle(count, sigma, rng, burst=1, spacing="even"):
    """2% of the points moved across the curve, by 8 sigma up to its radius. Also their mask."""
    radii = np.ones(count)
    for start in rng.choice(count // (3 * burst), count // (50 * burst), replace=False):
        offset = rng.choice([-1, 1]) * (8 * sigma) ** rng.random()
        radii[3 * burst * start :][:burst] += offset
    points = shapes.ellipse(parameters(count, spacing, rng)) * radii[:, None]
    return noisy(points, sigma, rng), radii != 1


@pytest.mark.parametrize("spacing", ["even", "random"])
@pytest.mark.parametrize("burst", [1, 4])
@pytest.mark.parametrize("sigma", [3e-4, 3e-3, 0.02])
def test_wild_points_are_found_and_good_ones_kept(sigma, burst, spacing):
    points, wild = thrown_off_a_circle(4000, sigma, np.random.default_rng(0), burst, spacing)
    found = find_outliers(points, True)
    assert found[wild].mean() >= 0.95
    assert found[~wild].sum() <= 4


@pytest.mark.parametrize(("burst", "offset"), [(1, 0.03), (3, 0.2), (10, 0.6)])
def test_wild_points_at_the_ends(burst, offset):
    points = noisy(shapes.helix(parameters(500)), 0.002, np.random.default_rng(0))
    wild = np.r_[:burst, 500 - burst : 500]
    points[wild] += [offset, 0, offset]
    assert np.flatnonzero(find_outliers(points, False)).tolist() == wild.tolist()


@pytest.mark.parametrize("sigma", [0, 0.001, 0.01])
def test_corners_are_kept(sigma):
    points = noisy(shapes.subdivided(L_SHAPE, 80), sigma, np.random.default_rng(0))
    points[[40, 200, 333]] += 0.3
    assert np.flatnonzero(find_outliers(points, True)).tolist() == [40, 200, 333]


def test_units_origin_and_repeats_change_nothing():
    rng = np.random.default_rng(0)
    points = noisy(shapes.helix(parameters(1000)), 0.002, rng)
    points, _ = shapes.with_wild_points(points, 0.002, rng)
    found = find_outliers(points, False)
    assert found.sum() >= 19
    moved = np.repeat(shapes.elsewhere(points, rng), 2, axis=0)
    assert (find_outliers(moved, False) == np.repeat(found, 2)).all()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(
    "points",
    [
        shapes.airfoil(33),
        shapes.helix(parameters(60)),
        shapes.star(20),
        shapes.subdivided(shapes.star(5), 3),
        shapes.wave(parameters(200, "graded")),
        shapes.trefoil(parameters(100, "random", np.random.default_rng(0))),
    ],
)
def test_clean_points_are_all_kept(points, closed):
    assert not find_outliers(points, closed).any()


def test_a_line_given_by_its_far_end_is_kept():
    arc = shapes.ellipse(np.linspace(0, 0.25, 40))
    assert not find_outliers(np.vstack([arc, [-5, 1]]), False).any()
    assert find_outliers(np.vstack([arc, [-5, 4]]), False)[-1]


@pytest.mark.parametrize(("count", "sigma"), [(2000, 0.002), (5000, 0.01), (40_000, 0.005)])
def test_strays_are_found_in_any_order(count, sigma):
    rng = np.random.default_rng(0)
    points, wild = thrown_off_a_circle(count, sigma, rng)
    rows = rng.permutation(count)
    found = find_strays(points[rows])
    assert found[wild[rows]].mean() >= 0.95
    assert found[~wild[rows]].mean() < 0.001


@pytest.mark.parametrize(
    "points",
    [shapes.airfoil(60), shapes.subdivided(L_SHAPE, 20), shapes.wave(parameters(500, "graded"))],
)
def test_clean_clouds_have_no_strays(points):
    assert not find_strays(points).any()


@pytest.mark.parametrize("seed", range(4))
def test_a_sparse_end_that_bends_gently_is_kept(seed):
    points = noisy(shapes.wave(np.linspace(0, 1, 60) ** 1.5), 1e-3, np.random.default_rng(seed))
    assert not find_outliers(points, False).any()


@pytest.mark.parametrize("direction", [1, -1])
def test_a_sparse_end_is_kept(direction):
    points = shapes.spiral(parameters(20, "graded"), 1.5)[::direction]
    assert not find_outliers(points, False).any()
