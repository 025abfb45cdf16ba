"""What a curve does between its points is measured, and it invents nothing there."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import shapely
from random_plates import dense, farthest, rectangle, thin_airfoil, vertices_of
from scipy.spatial.transform import Rotation
from shapes import airfoil, flower, helix

import splinefit as sf
from splinefit.fitting.shape.crossing import invented_crossings

BARREL = np.c_[[0, 0.2, 0.7, 1.6, 3, 5, 30, 33, 36], [0, 0.6, 1.1, 1.6, 2, 2.2, 2.2, 1.9, 1.2]]
ARC = 40 * np.c_[np.cos(np.arange(100) / 50), np.sin(np.arange(100) / 50)]
TILT = Rotation.from_rotvec([0.4, -0.7, 0.3]).as_matrix()


def tilted(points):
    return points @ TILT[:2] + (30, -20, 10)


def remarks(result):
    return [note for note in result.notes if note.startswith("The curve")]


def crosses_itself(curve):
    points = dense(curve, 1000)
    points[-1] = points[0]
    return not shapely.LineString(points).is_simple


@pytest.mark.parametrize("count", [4, 6, 12])
def test_the_bulge_of_a_round_curve_is_its_height_over_the_middle_of_an_edge(count):
    angles = np.arange(count) * 2 * np.pi / count
    result = sf.fit(np.c_[np.cos(angles), np.sin(angles)], n_control=count, closed=True)
    height = np.linalg.norm(result.curve(0.5 / count)) - np.cos(np.pi / count)
    assert result.max_bulge == pytest.approx(height, rel=1e-6)


@pytest.mark.parametrize("size", [{"tolerance": 0.2}, {"n_control": 9}, {"n_control": 30}])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(("count", "noise"), [(40, 0.0), (3000, 0.04)])
def test_the_bulge_is_the_largest_distance_from_the_polyline(count, noise, closed, size):
    points = flower(count, noise)
    result = sf.fit(points, closed=closed, **size)
    expected = farthest(dense(result.curve), np.vstack([points, points[: int(closed)]]))
    assert 0.995 * expected <= result.max_bulge <= 1.1 * expected


def test_the_bulge_follows_the_order_that_was_found_and_leaves_outliers_out():
    points = flower(300, noise=0.002)
    messy = np.random.default_rng(1).permutation(np.vstack([points, (40, 35), (-30, 2)]))
    result = sf.fit(messy, tolerance=0.02, closed=True, order="auto", outliers="reject")
    expected = farthest(dense(result.curve, 2000), np.vstack([points, points[:1]]))
    assert result.max_bulge == pytest.approx(expected, rel=0.01)
    assert remarks(result) == []


def test_a_fit_by_count_measures_nothing_until_it_is_asked(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("splinefit.fitting.result.Review", None)
        result = sf.fit_many([BARREL], n_control=9)[0]
    assert "bulges" in remarks(pickle.loads(pickle.dumps(result)))[0]


@pytest.mark.parametrize("step", [1, -1])
def test_a_bulge_over_a_gap_gets_a_note_with_its_place_and_remedy(step):
    result = sf.fit(np.delete(ARC, np.s_[30:70], 0)[::step], tolerance=0.005)
    (note,) = remarks(result)
    assert f"bulges {result.max_bulge:.3g} " in note
    assert "point 30 (counting from 1) and point 31 " in note
    assert 'edges="straight" (--edges straight)' in note


def test_a_polygon_that_is_fitted_roundly_gets_the_note():
    result = sf.fit(vertices_of(rectangle(0, 0, 0, 0), 1), tolerance=0.01, closed=True)
    assert "bulges" in remarks(result)[0]


def test_what_a_fit_missed_stays_the_last_note():
    with pytest.warns(sf.FitWarning):
        result = sf.fit(np.delete(ARC, np.s_[30:70], 0), tolerance=1e-7, max_control=5)
    assert "bulges" in result.notes[-2]
    assert "not met" in result.notes[-1]
    assert len(set(result.notes)) == len(result.notes)


@pytest.mark.parametrize("size", [{}, {"tolerance": 1e-4}, {"n_control": 12}])
@pytest.mark.parametrize("points", [airfoil(8), airfoil(), flower(30), helix(14), helix(400)])
def test_clean_points_get_no_remarks(points, size):
    assert remarks(sf.fit(points, **size)) == []


@pytest.mark.parametrize("seed", range(24))
def test_a_thin_tail_does_not_cross_itself(seed):
    points, tolerance = thin_airfoil(seed), (1e-4, 2e-4, 1e-3)[seed % 3]
    result = sf.fit(points, tolerance=tolerance, closed=(False, False, True, "auto")[seed % 4])
    assert shapely.LineString(points).is_simple
    assert result.converged
    assert result.max_deviation <= tolerance
    assert not crosses_itself(result.curve)
    assert result.curve.n_control <= 25


def test_crossings_are_found_where_dense_chords_find_them_and_get_a_note():
    found = []
    for seed in range(20):
        points = thin_airfoil(seed)
        result = sf.fit(tilted(points) if seed % 2 else points, n_control=14)
        found.append(any("crosses itself" in note for note in result.notes))
        assert found[-1] == crosses_itself(sf.fit(points, n_control=14).curve)
    assert 3 < sum(found) < 17


def test_a_crossing_is_invented_only_if_the_points_have_none():
    loop = sf.Curve([(0, 0), (3, 2), (-1, 2), (2, 0)], [0, 0, 0, 0, 1, 1, 1, 1])
    ((first, second),) = invented_crossings(loop, np.array([(0, 0), (1, 1.5), (2, 0)]))
    assert np.allclose(loop(first), loop(second), atol=1e-4)
    assert second - first > 0.5
    assert not invented_crossings(loop, loop(np.linspace(0, 1, 30))).size


def graph(seed):
    rng = np.random.default_rng(seed)
    x = np.geomspace(0.1, 800, 50), np.cumsum(np.exp(rng.normal(0, 2, 30))), np.linspace(0, 1, 20)
    y = 900 * x[0] ** -0.6, np.cumsum(rng.normal(0, 9, 30)), 50 * np.tanh(40 * (x[2] - 0.5))
    return np.c_[x[seed % 3], y[seed % 3]], 10 ** rng.uniform(-5, -2) * np.ptp(y[seed % 3])


@pytest.mark.parametrize("seed", range(15))
def test_points_that_rise_in_x_give_a_curve_that_does(seed):
    (points, tolerance), sign = graph(seed), (-1) ** seed
    points = np.c_[sign * points[:, 0], points[:, 1], points @ (0.3, 0.5)][:, : 2 + (seed > 11)]
    result = sf.fit(points, tolerance=tolerance, degree=(3, 3, 2, 5)[seed % 4])
    assert result.converged
    assert result.max_deviation <= tolerance
    assert np.all(sign * np.diff(dense(result.curve, 50)[:, 0]) > 0)


def test_a_fit_by_count_that_runs_back_in_x_says_so():
    result = sf.fit(graph(2)[0], n_control=12)
    assert np.diff(dense(result.curve)[:, 0]).min() < 0
    assert any("runs back in x" in note for note in result.notes)


@pytest.mark.parametrize(
    "options",
    [
        {"tolerance": 0.05},
        {"tolerance": 0.05, "closed": True, "corners": [40, 200]},
        {"tolerance": 0.05, "pin_ends": False, "start_tangent": (1, 2) @ TILT[:2]},
        {"n_control": 25},
        {"n_control": 25, "solver": sf.Solver("fdbk", rtol=1e-4)},
        {"n_control": 20, "optimize": True},
    ],
)
def test_points_in_a_tilted_plane_give_control_points_in_it(options):
    points = tilted(flower(noise=0.005))
    curve = sf.fit(points, **options).curve
    assert np.abs((curve.control_points - points[0]) @ TILT[2]).max() < 1e-12


def test_a_tangent_may_lead_out_of_the_plane():
    velocity = sf.fit(tilted(flower()), tolerance=0.05, start_tangent=TILT[2]).curve(0, 1)
    assert np.allclose(velocity / np.linalg.norm(velocity), TILT[2])


def test_a_plane_that_was_rounded_for_a_file_is_kept_as_well_as_that():
    points = np.round(tilted(flower()), 6)
    result = sf.fit(points, tolerance=0.05)
    assert np.abs((result.curve.control_points - points[0]) @ TILT[2]).max() < 2e-6
    assert np.array_equal(result.curve([0, 1]), points[[0, -1]])


def test_a_copy_does_not_get_its_notes_again():
    result = sf.fit(BARREL, n_control=9)
    assert result.notes and replace(result, iterations=0).notes == result.notes


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_bulge_in_dense_noise_is_that_from_the_nearest_of_all_edges(dimension):
    t = np.linspace(0, 1, 1500)[:, None]
    noise = np.random.default_rng(dimension).normal(0, 0.02, (len(t), dimension))
    points = t ** np.arange(1, dimension + 1) + noise
    result = sf.fit(points, n_control=8)
    steps, heights = np.diff(points, axis=0), []
    for places in np.split(result.curve(np.linspace(0, 1, 6000)), 12):
        offsets = places[:, None] - points[:-1]
        shares = np.clip(np.sum(offsets * steps, axis=2) / np.sum(steps**2, axis=1), 0, 1)
        heights.append(np.linalg.norm(offsets - shares[..., None] * steps, axis=2).min(axis=1))
    assert result.max_bulge == pytest.approx(np.max(heights), rel=0.05)


@pytest.mark.parametrize("heights", [(0, 0, 0.01, 0.12, 0.01, 0), (0, 0.01, 0.04, 0.1, 0.1, 0)])
def test_a_swing_as_large_as_a_shallow_profile_gets_the_note(heights):
    result = sf.fit(np.c_[[0, 10, 20, 34, 58, 100], heights], n_control=6)
    y = dense(result.curve)[:, 1]
    is_wild = np.ptp(y) > 1.5 * max(heights)
    assert is_wild == (heights[3] == 0.12) == bool(remarks(result))
