import numpy as np
import point_shapes as shapes
import pytest
from point_shapes import L_SHAPE, noisy, parameters

from splinefit.points import find_corners


@pytest.mark.parametrize("pieces", [1, 2, 3, 10, 500])
@pytest.mark.parametrize("vertices", [L_SHAPE, shapes.star(5), shapes.ellipse(parameters(3))])
def test_a_polygons_vertices_are_its_corners(vertices, pieces):
    points = shapes.subdivided(vertices, pieces)
    expected = list(range(0, len(points), pieces))
    assert find_corners(points, True).tolist() == expected
    moved = shapes.elsewhere(points, np.random.default_rng(0))
    assert find_corners(moved, True).tolist() == expected


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("count", "sigma"), [(40, 0), (40, 0.002), (150, 0.005), (400, 0.02), (5000, 0.03)]
)
def test_corners_between_samples_and_under_noise_get_one_point_each(count, sigma, seed):
    rng = np.random.default_rng(seed)
    places = (parameters(count, "jittered", rng) + rng.random()) % 1
    points = noisy(shapes.outline(L_SHAPE, places), sigma, rng)
    corners = points[find_corners(points, True)]
    assert len(corners) == 6
    distances = np.linalg.norm(corners[:, None] - L_SHAPE, axis=2).min(axis=0)
    assert distances.max() < 14 / count + 4 * sigma


@pytest.mark.parametrize("count", [21, 40, 400])
@pytest.mark.parametrize(("degrees", "corners"), [(10, 0), (25, 1), (150, 1), (175, 1), (180, 1)])
def test_one_bend(degrees, corners, count):
    turn = np.radians(degrees)
    vertices = [[-1, 0], [0, 0], [1.07 * np.cos(turn), 1.07 * np.sin(turn)]]
    points = shapes.outline(vertices, np.linspace(0, 1, count), closed=False)
    assert len(find_corners(points, False)) == corners


def test_the_cusps_of_a_cycloid():
    t = np.linspace(-np.pi, 5 * np.pi, 121)
    points = np.column_stack([t - np.sin(t), 1 - np.cos(t)])
    assert find_corners(points, False).tolist() == [20, 60, 100]


@pytest.mark.parametrize("count", [32, 33, 80, 201])
@pytest.mark.parametrize("thickness", [0.06, 0.12, 0.24])
def test_a_trailing_edge_is_a_corner_and_a_nose_is_not(count, thickness):
    points = shapes.airfoil(count, thickness).round(5)
    assert find_corners(points, True).tolist() == [0]
    assert find_corners(np.vstack([points, points[:1]]), False).tolist() == []


def test_a_point_that_all_but_repeats_a_corner_does_not_hide_it():
    points = shapes.subdivided(L_SHAPE, 10)
    points = np.insert(points, 11, points[10] + [1e-9, -1e-9], axis=0)
    assert find_corners(points, True).tolist() == [0, 10, 21, 31, 41, 51]


@pytest.mark.parametrize("spacing", ["even", "random"])
@pytest.mark.parametrize(("count", "sigma"), [(200, 0), (200, 0.004), (1500, 0.01), (8000, 0.05)])
def test_smooth_curves_have_none(count, sigma, spacing):
    rng = np.random.default_rng(count)
    t = parameters(count, spacing, rng)
    for points, closed in [
        (shapes.blob(t, rng), True),
        (shapes.trefoil(t), True),
        (shapes.wave(t), False),
        (shapes.helix(t), False),
    ]:
        assert len(find_corners(noisy(points, sigma, rng), closed)) == 0


@pytest.mark.parametrize("count", [5, 8, 12])
def test_a_coarse_circle_has_none(count):
    assert len(find_corners(shapes.ellipse(parameters(count)), True)) == 0


def test_a_coarse_cusp_is_no_nose():
    z = np.exp(2j * np.pi * np.arange(16) / 16)
    cardioid = 2 * z - z**2
    assert find_corners(np.column_stack([cardioid.real, cardioid.imag]), True).tolist() == [0]


def test_a_loop_that_all_but_repeats_its_start_has_one_corner_there():
    points = np.vstack([L_SHAPE, L_SHAPE[0] + [1e-7, 0]])
    assert find_corners(points, True).tolist() == [0, 1, 2, 3, 4, 5]


def test_the_nose_of_a_coarse_table_is_none():
    for seed in range(60):
        points = shapes.tabulated_airfoil(np.random.default_rng(seed))
        assert find_corners(points[:-1], True).tolist() == [0]


@pytest.mark.parametrize("count", [6, 10, 40])
@pytest.mark.parametrize("sweep", [0.1, 0.2, 0.35])
def test_the_tips_of_a_lens_are_no_noses(count, sweep):
    arc = shapes.ellipse(sweep * (parameters(count) - 0.5)) - (np.cos(np.pi * sweep), 0)
    assert find_corners(np.vstack([arc, -arc]), True).tolist() == [0, count]


@pytest.mark.parametrize("count", [6, 7, 8, 12])
def test_a_coarse_uneven_ellipse_has_none(count):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        t = parameters(count, "jittered", rng) + rng.random()
        points = shapes.ellipse(t, rng.uniform(0.4, 1)).round(3)
        assert len(find_corners(shapes.elsewhere(points, rng), True)) == 0


@pytest.mark.parametrize(("count", "most"), [(24, 16), (40, 8), (80, 4)])
def test_random_steps_along_smooth_curves_seldom_make_one(count, most):
    wrong = 0
    for seed in range(20):
        t = parameters(count, "random", np.random.default_rng(seed))
        curves = shapes.ellipse(t, 0.6), shapes.wave(t), shapes.spiral(t, 1.5), shapes.helix(t, 1.5)
        wrong += sum(len(find_corners(points, False)) > 0 for points in curves)
    assert wrong <= most


def traced(outline, only_turns):
    """The pixels that a dense outline passes, or only those at which their chain turns."""
    pixels = outline.round()
    pixels = pixels[(pixels != np.roll(pixels, 1, axis=0)).any(axis=1)]
    turns = (2 * pixels != np.roll(pixels, 1, axis=0) + np.roll(pixels, -1, axis=0)).any(axis=1)
    return pixels[turns | (not only_turns)]


@pytest.mark.parametrize("only_turns", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_stairs_of_a_traced_image_are_no_corners(seed, only_turns):
    rng, t = np.random.default_rng(seed), parameters(20_000)
    assert len(find_corners(traced((15 + 30 * seed) * shapes.blob(t, rng), only_turns), True)) == 0
    vertices = 100 * shapes.ellipse(parameters(3) + rng.random())
    points = traced(shapes.outline(vertices, t), only_turns)
    corners = points[find_corners(points, True)]
    assert len(corners) == 3
    assert np.linalg.norm(corners[:, None] - vertices, axis=2).min(axis=0).max() < 4
