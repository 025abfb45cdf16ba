"""Straight edges are part of the shape, in every kind of fit."""

import numpy as np
import pytest
from measures import distances_to_polyline
from random_plates import both_distances, dense, farthest, plate, rectangle, scan_of, vertices_of

import splinefit as sf

TRIANGLE = np.array([(0, 0), (40, 0), (10, 25)], dtype=float)
MEASURED = 1.01  # What the chords of `dense` may add to a distance.


def ring(vertices):
    return np.vstack([vertices, vertices[:1]])


@pytest.mark.parametrize("seed", range(16))
def test_a_plate_given_by_its_vertices_is_within_the_tolerance_both_ways(seed):
    tolerance = (0.01, 0.05, 0.2)[seed % 3]
    vertices = vertices_of(plate(seed), sag=tolerance * (0.1, 0.5, 3, 30)[seed % 4])
    vertices = np.roll(vertices, seed, axis=0)
    degree = 3 if seed < 12 else (1, 2, 4, 5)[seed - 12]
    result = sf.fit(vertices, tolerance=tolerance, closed=True, edges="straight", degree=degree)
    outward, inward = both_distances(result.curve, vertices)
    assert result.converged
    assert max(outward, inward) <= MEASURED * tolerance
    assert result.max_bulge == pytest.approx(outward, abs=0.02 * tolerance)
    assert result.parameters.shape == result.deviations.shape == (len(vertices),)
    assert not any(note.startswith("The curve") for note in result.notes)


@pytest.mark.parametrize("edges", ["smooth", "straight"])
@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_scan_of_a_plate_comes_back_near_its_drawing(seed, edges):
    step, tolerance = 0.25, 0.08
    points = scan_of(plate(seed), step, noise=0.015, seed=seed)
    result = sf.fit(points, tolerance=tolerance, closed=True, corners="auto", edges=edges)
    assert result.converged
    assert result.curve.n_control < len(points) / 15
    leeway = 0 if edges == "straight" else step / 3
    assert max(both_distances(result.curve, points)) <= MEASURED * tolerance + leeway
    # A corner of the drawing lies up to half a step from the nearest point.
    assert max(both_distances(result.curve, vertices_of(plate(seed), 1e-3))) <= tolerance + step / 2


@pytest.mark.parametrize("tolerance", [0.1, 0.01])
@pytest.mark.parametrize(("radii", "corners", "most"), [((0, 10, 0, 0), 3, 15), ((8,) * 4, 0, 20)])
def test_simple_plates_take_few_control_points(radii, corners, most, tolerance):
    vertices = vertices_of(rectangle(*radii), tolerance / 8)
    curve = sf.fit(vertices, tolerance=tolerance, closed=True, edges="straight").curve
    assert len(curve.corners) == corners
    assert curve.n_control <= most


@pytest.mark.parametrize("seed", range(30))
def test_a_few_points_at_any_degree_with_or_without_corners(seed):
    rng = np.random.default_rng(seed)
    points, closed = rng.uniform(0, 100, (2 + seed % 3, rng.integers(2, 4))), bool(seed % 2)
    corners = None if rng.random() < 0.5 else []
    result = sf.fit(
        points, tolerance=0.5, closed=closed, degree=1 + seed % 5, edges="straight", corners=corners
    )
    vertices, on_curve = ring(points) if closed else points, dense(result.curve, 50)
    along = np.linspace(vertices[:-1], vertices[1:], 50).reshape(-1, points.shape[1])
    assert result.converged
    assert distances_to_polyline(on_curve, vertices).max() <= 0.5
    assert distances_to_polyline(along, on_curve).max() <= MEASURED * 0.5


@pytest.mark.parametrize(
    "size", [{}, {"n_control": 9}, {"n_control": 20}, {"knots": [0.2, 0.5, 0.7]}]
)
def test_a_triangle_is_exact_however_it_is_sized(size):
    result = sf.fit(TRIANGLE, closed=True, edges="straight", **size)
    assert max(both_distances(result.curve, TRIANGLE)) < 1e-7
    assert result.curve.n_control == size.get("n_control", result.curve.n_control)
    assert np.allclose(result.curve(result.parameters), TRIANGLE)


@pytest.mark.parametrize(
    ("size", "most"),
    [
        ({"n_control": 40}, 0.3),
        ({"n_control": 20, "optimize": True}, 0.05),
        ({"knots": np.arange(1, 50) / 50}, 0.3),
    ],
)
def test_edges_pull_a_curve_of_a_given_size(size, most):
    vertices = vertices_of(rectangle(10, 10, 10, 10), 0.005)
    result = sf.fit(vertices, closed=True, edges="straight", **size)
    assert max(both_distances(result.curve, vertices)) < most
    assert len(result.parameters) == len(vertices)


def test_rows_keep_their_places_when_shuffled_repeated_and_weighted():
    vertices = scan_of(rectangle(10, 10, 10, 10), 2.0, noise=0.0)
    rows = np.random.default_rng(0).permutation(np.r_[: len(vertices), 5, 5, 40])
    result = sf.fit(
        vertices[rows],
        tolerance=0.02,
        closed=True,
        edges="straight",
        order="auto",
        weights=1 + rows,
    )
    assert np.linalg.norm(result.curve(result.parameters) - vertices[rows], axis=1).max() <= 0.02
    assert max(both_distances(result.curve, vertices)) <= MEASURED * 0.02


def test_too_few_control_points_for_the_edges_is_a_miss():
    with pytest.warns(sf.FitWarning, match="not met"):
        result = sf.fit(
            TRIANGLE, tolerance=1e-3, closed=True, edges="straight", corners=[], max_control=5
        )
    assert result.curve.n_control <= 5
    assert result.max_bulge > 1e-3 or result.max_deviation > 1e-3


def test_by_default_a_gap_in_an_arc_is_bridged_roundly():
    angles = np.delete(np.linspace(0, 2 * np.pi, 360, endpoint=False), np.s_[100:140])
    points = 50 * np.c_[np.cos(angles), np.sin(angles)]
    result = sf.fit(points, tolerance=0.01, closed=True)
    assert np.abs(np.linalg.norm(dense(result.curve), axis=1) - 50).max() < 0.3
    assert farthest(dense(result.curve), ring(points)) > 2.5


def test_closed_auto_closes_what_meets_and_keeps_a_sharp_seam():
    result = sf.fit(ring(TRIANGLE), closed="auto", edges="straight")
    assert (result.curve.closed, result.curve.n_control) == (True, 9)
    assert not sf.fit(TRIANGLE, closed="auto", edges="straight").curve.closed
    angles = np.linspace(0, 2 * np.pi, 50)
    circle = sf.fit(np.c_[np.cos(angles), np.sin(angles)], n_control=8, closed="auto").curve
    assert (circle.closed, circle.corners.size) == (True, 0)


@pytest.mark.parametrize("tolerance", [0.5, 0.01])
def test_by_default_a_long_edge_between_fillets_stays_straight(tolerance):
    vertices = vertices_of(rectangle(10, 6, 15, 10), 0.002)
    result = sf.fit(vertices, tolerance=tolerance, closed=True)
    leeway = 0.02  # The short chords of the fillets are bridged roundly.
    assert max(both_distances(result.curve, vertices)) <= tolerance + leeway


def test_by_default_long_edges_pull_a_fit_by_count_unless_it_interpolates():
    vertices = vertices_of(rectangle(10, 6, 15, 10), 0.02)
    assert sf.fit(vertices, n_control=40, closed=True).max_bulge < 0.3
    assert sf.fit(vertices, n_control=len(vertices), closed=True).max_deviation < 1e-8


@pytest.mark.parametrize(
    ("options", "corners"),
    [
        ({"tolerance": 0.1}, 0),
        ({"tolerance": 1e-6}, 24),
        ({"tolerance": 1e-3, "corners": []}, 0),
    ],
)
def test_facets_become_corners_only_if_the_tolerance_cannot_round_them(options, corners):
    angles = np.arange(24) * np.pi / 12
    vertices = 50 * np.c_[np.cos(angles), np.sin(angles)]
    result = sf.fit(vertices, closed=True, edges="straight", **options)
    assert (result.converged, len(result.curve.corners)) == (True, corners)
    assert farthest(dense(result.curve), ring(vertices)) <= options["tolerance"]
