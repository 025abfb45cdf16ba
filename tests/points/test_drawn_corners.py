"""Corners of shapes that are given by their vertices, as a drawing gives them."""

import numpy as np
import point_shapes as shapes
import pytest
from point_shapes import parameters

from splinefit.points import find_corners


@pytest.mark.parametrize("straight", [False, True])
@pytest.mark.parametrize("facet", [2, 10, 22])
def test_a_plates_corners_are_found_and_its_fillets_are_not(facet, straight):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        points, corners, _ = shapes.plate(rng, facet)
        assert find_corners(points, True, straight).tolist() == corners
        assert find_corners(shapes.elsewhere(points, rng), True, straight).tolist() == corners


@pytest.mark.parametrize("chamfer", [1, 4, 10])
def test_a_chamfer_has_two_corners(chamfer):
    half = [(chamfer, 0), (100 - chamfer, 0), (100, chamfer), (100, 60 - chamfer)]
    points = np.vstack([half, np.subtract((100, 60), half)]).astype(float)
    assert find_corners(points, True).tolist() == list(range(8))


@pytest.mark.parametrize("straight", [False, True])
@pytest.mark.parametrize(("count", "height"), [(7, 0.4), (30, 2.0), (150, 0.6)])
def test_a_zigzag_is_all_corners(count, height, straight):
    points = np.column_stack([np.arange(count), np.arange(count) % 2 * height])
    assert find_corners(points, False, straight).tolist() == list(range(1, count - 1))


@pytest.mark.parametrize(("sides", "corners"), [(3, 3), (4, 4), (6, 6), (8, 8), (12, 0), (90, 0)])
def test_straight_edges_make_a_regular_polygon_of_few_sides(sides, corners):
    assert len(find_corners(shapes.ellipse(parameters(sides)), True, straight=True)) == corners


def test_straight_edges_make_a_corner_of_a_slight_bend_between_lines():
    points = np.array([(0, 0), (50, 0), (100, 6), (100, 40), (0, 40)], float)
    assert find_corners(points, True, straight=True).tolist() == [0, 1, 2, 3, 4]


def test_points_that_divide_a_meshs_facets_change_nothing():
    points, corners, _ = shapes.plate(np.random.default_rng(1))
    assert find_corners(shapes.subdivided(points, 2), True, True).tolist() == [
        2 * corner for corner in corners
    ]


def test_a_flat_between_two_coarse_arcs_has_a_corner_at_each_end():
    first = 30 * shapes.ellipse(np.arange(-13, -6) / 36)
    second = 15 * shapes.ellipse(-np.arange(5, 17) / 24)
    points = np.vstack([first, second - second[0] + first[-1] + (-4, 11)])
    assert find_corners(points, False).tolist() == [6, 7]


@pytest.mark.parametrize("width", [1, 0.6])
@pytest.mark.parametrize("missing", [5, 15, 25])
def test_a_gap_in_an_arc_has_none(missing, width):
    points = np.delete(shapes.ellipse(parameters(120), width), range(20, 20 + missing), axis=0)
    assert len(find_corners(points, True)) == 0


@pytest.mark.parametrize("count", [12, 16, 24])
def test_coarse_smooth_curves_have_none(count):
    t = parameters(count)
    for points, closed in [
        (shapes.ellipse(t, 0.5), True),
        (shapes.trefoil(t), True),
        (shapes.spiral(t, 1.5), False),
        (shapes.helix(t, 2), False),
    ]:
        assert len(find_corners(points, closed)) == 0


def test_straight_edges_make_corners_of_a_slight_flat_on_an_arc():
    points = np.delete(shapes.ellipse(parameters(180)), range(21, 30), axis=0)
    assert find_corners(points, True, straight=True).tolist() == [20, 21]


@pytest.mark.parametrize("facets", [5, 8, 12, 60])
def test_a_half_disc_has_two_corners_though_its_points_lie_on_a_circle(facets):
    points = shapes.ellipse(np.linspace(0, 0.5, facets + 1))
    assert find_corners(points, True).tolist() == [0, facets]


@pytest.mark.parametrize("count", [40, 75, 190])
@pytest.mark.parametrize("degrees", [27, 38, 50, 72])
def test_the_flat_of_a_d_shaft_has_two_corners(degrees, count):
    points = 10 * shapes.ellipse(np.linspace(degrees, 360 - degrees, count) / 360)
    assert find_corners(points.round(4), True).tolist() == [0, count - 1]
    assert len(find_corners(points, False)) == 0


@pytest.mark.parametrize("steps", [(2, -2, 2, -2, 2), (3, 1, -4, 2)])
def test_a_stepped_and_tapered_shaft_is_all_corners(steps):
    points = [(0, 0), (0, 10)]
    for k, step in enumerate(steps):
        points += [points[-1] + np.array((12 + 4 * k, 0))]
        points += [points[-1] + (abs(step) * (k > 0), step)]
    points = np.array([*points, points[-1] + (20, 0)], float)
    assert find_corners(points, False).tolist() == list(range(1, len(points) - 1))


def test_a_cog_is_all_corners():
    t = (np.arange(20)[:, None] + (0, 0.2, 0.45, 0.65)).ravel() / 20
    points = shapes.ellipse(t) * np.tile([40, 47, 47, 40], 20)[:, None]
    assert find_corners(points.round(4), True).tolist() == list(range(80))


@pytest.mark.parametrize("count", [9, 10])
def test_a_very_coarse_coil_is_no_polygon(count):
    t = parameters(count)
    assert len(find_corners(shapes.trefoil(t), True)) == 0
    assert len(find_corners(shapes.spiral(t, 2), False)) == 0
