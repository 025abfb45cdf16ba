import numpy as np
import point_shapes as shapes
import pytest
from point_shapes import noisy, parameters

from splinefit.points import default_tolerance, estimate_noise, noise_floor


@pytest.mark.parametrize("spacing", ["even", "random", "graded"])
@pytest.mark.parametrize("count", [500, 20_000])
@pytest.mark.parametrize("sigma", [1e-4, 3e-3, 0.04])
@pytest.mark.parametrize("shape", [shapes.wave, shapes.helix])
def test_noise_is_the_deviation_added(shape, sigma, count, spacing):
    rng = np.random.default_rng(count)
    points = noisy(shape(parameters(count, spacing, rng)), sigma, rng)
    assert estimate_noise(points) == pytest.approx(sigma, rel=0.2)


def test_corners_wild_points_and_repeats_are_not_noise():
    rng = np.random.default_rng(0)
    points = noisy(shapes.outline(shapes.L_SHAPE, parameters(600)), 0.002, rng)
    points = np.repeat(shapes.with_wild_points(points, 0.002, rng)[0], 3, axis=0)
    assert estimate_noise(points) == pytest.approx(0.002, rel=0.2)


def test_a_band_sorted_along_its_middle_keeps_its_noise():
    points = noisy(shapes.ellipse(parameters(5000)), 0.03, np.random.default_rng(0))
    assert estimate_noise(points[np.argsort(np.arctan2(*points.T))]) == pytest.approx(0.03, rel=0.2)


def test_noise_ignores_units_origin_and_plane():
    rng = np.random.default_rng(0)
    points = noisy(shapes.wave(parameters(300)), 0.003, rng)
    moved = shapes.elsewhere(points, rng, scale=250)
    assert estimate_noise(moved) == pytest.approx(250 * estimate_noise(points), rel=1e-4)
    assert default_tolerance(moved) == pytest.approx(250 * default_tolerance(points), rel=0.1)


@pytest.mark.parametrize(
    "points",
    [
        shapes.airfoil(33),
        shapes.ellipse(parameters(5)),
        shapes.ellipse(parameters(12)),
        shapes.trefoil(parameters(40)),
        shapes.star(20),
        shapes.subdivided(shapes.L_SHAPE, 3),
        shapes.subdivided(shapes.ellipse(parameters(12)), 3),
        shapes.ellipse(parameters(30)) * np.random.default_rng(0).uniform(0.6, 1, (30, 1)),
        np.column_stack([np.arange(200.0), np.arange(200) % 2]),
        np.array([[0.0, 0], [1, 1]]),
    ],
)
def test_sparse_shape_is_not_noise(points):
    assert noise_floor(points) < 1e-9
    diagonal = np.linalg.norm(np.ptp(points, axis=0))
    assert 0.5e-3 * diagonal < default_tolerance(points) < 1.05e-3 * diagonal


def test_rounded_digits_are_noise():
    points = shapes.helix(parameters(1777)).round(3)
    assert estimate_noise(points) == pytest.approx(1e-3 / np.sqrt(12), rel=0.2)


@pytest.mark.parametrize("count", [200, 5000, 100_000])
def test_the_floor_is_just_above_the_largest_deviation(count):
    points = noisy(np.outer(parameters(count), [1, 0, 0]), 0.002, np.random.default_rng(1))
    largest = np.hypot(points[:, 1], points[:, 2]).max()
    floor = noise_floor(points)
    assert largest < floor < 1.7 * largest
    assert floor == float(f"{floor:.2g}") == default_tolerance(points)


@pytest.mark.parametrize("count", [3, 9, 41, 5000])
@pytest.mark.parametrize("height", [1e-4, 5e-3, 0.1])
def test_the_default_tolerance_resolves_a_shallow_crown(height, count):
    t = np.linspace(0, 1, count)
    crown = np.column_stack([8 * t, height * np.sin(np.pi * t)])
    tilted = shapes.elsewhere(crown, np.random.default_rng(0), scale=1)
    for points in (crown, tilted):
        assert height / 100 < default_tolerance(points) < height / 10


@pytest.mark.parametrize("count", [10, 25])
def test_a_lines_rounded_digits_are_no_profile(count):
    line = np.outer(parameters(count), [7.123, 2.871])
    assert default_tolerance(line.round(3)) > 5e-4
    assert default_tolerance(line) == pytest.approx(1e-3 * np.linalg.norm(line[-1]), rel=0.05)


@pytest.mark.parametrize("count", [6, 9, 12, 17])
def test_the_default_tolerance_resolves_a_shallow_step_in_few_points(count):
    x = np.linspace(0, 100, count)
    for heights in (x > 50, np.abs(x - 50) < 15):
        assert default_tolerance(np.column_stack([x, 0.1 * heights])) < 0.01


def test_a_flickering_last_digit_is_no_profile():
    flicker = np.random.default_rng(0).choice([0, 0, 0, 0.001], 40)
    assert default_tolerance(np.column_stack([np.arange(40.0), 5 + flicker])) > 1e-3
