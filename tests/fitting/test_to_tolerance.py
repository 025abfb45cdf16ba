import warnings
from pathlib import Path

import curves
import faithfulness
import numpy as np
import pytest
from peers import scipy_to_tolerance
from shapes import L_VERTICES, airfoil, flower, helix, l_outline

import splinefit as sf

U = np.linspace(0, 1, 2001)
SCAN = Path(__file__).parents[2] / "data/scan.csv"


def assert_faithful(result, points, tolerance):
    """Rules 1 and 2, by measures that share no code with the fit."""
    spline, closed = result.curve.to_scipy(), result.curve.closed
    distances = np.linalg.norm(spline(result.parameters) - points, axis=1)
    assert result.converged
    assert distances.max() <= tolerance
    assert np.allclose(result.deviations, distances, rtol=0, atol=1e-4 * tolerance)
    if closed and len(points) == 2:  # Half a lap on is also half a lap back, so `lag` is a tie.
        assert np.ptp(result.parameters) == pytest.approx(0.5, abs=1e-4)
    else:
        assert faithfulness.lag(spline, result.parameters, closed) <= 3 * tolerance
    assert faithfulness.straying(spline, np.asarray(points, float), closed, tolerance) <= 1
    assert np.diff(np.unique(spline.t)).min() >= 1e-8
    sf.Curve(spline.c, spline.t, spline.k, closed)  # Which refuses a malformed curve.


def assert_beats_scipy(result, points, tolerance, share=1.0):
    """Rule 3, and economy."""
    peer = scipy_to_tolerance(points, tolerance, result.curve.closed)
    assert faithfulness.turning(result.curve.to_scipy()) <= 1.1 * faithfulness.turning(peer)
    assert len(result.curve.knots) - 4 <= share * (len(peer.t) - 4)


def random_case(seed):
    rng = np.random.default_rng(seed)
    closed, scale = bool(seed % 2), 10 ** rng.uniform(-3, 4)
    t = np.cumsum(np.exp(rng.normal(0, rng.choice([0, 0.5, 1]), int(10 ** rng.uniform(1.7, 3)))))
    points = curves.wandering(rng, t / t[-1] * (1 if closed else 0.7), 2 + seed // 2 % 2, 6)
    tolerance = 10 ** rng.uniform(-4, -1.7)
    points += rng.normal(0, tolerance * rng.choice([0, 0.1, 0.25]), points.shape)
    return (points + rng.uniform(-1e3, 1e3)) * scale, tolerance * scale, closed


@pytest.mark.parametrize("seed", range(40))
def test_random_curves_obey_the_rules(seed):
    points, tolerance, closed = random_case(seed)
    result = sf.fit(points, tolerance=tolerance, closed=closed)
    assert_faithful(result, points, tolerance)
    assert_beats_scipy(result, points, tolerance)
    assert result.curve.corners.size == 0


@pytest.mark.parametrize("seed", range(10))
def test_tracks_that_stop_jitter_and_reverse(seed):
    points = curves.stop_and_go(np.random.default_rng(seed), 800, 2 + seed % 2, noise=1e-3)
    result = sf.fit(points, tolerance=4e-3)
    assert_faithful(result, points, 4e-3)
    assert_beats_scipy(result, points, 4e-3)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-7])
def test_sparse_airfoil(tolerance):
    result = sf.fit(airfoil(), tolerance=tolerance)
    assert_faithful(result, airfoil(), tolerance)
    assert_beats_scipy(result, airfoil(), tolerance)


@pytest.mark.parametrize("closed", [False, True])
def test_deviations_are_the_true_distances(closed):
    points = flower(noise=0.01)
    result = sf.fit(points, tolerance=0.05, closed=closed, pin_ends=False)
    nearest = faithfulness.nearest_distances(result.curve.to_scipy(), points)
    assert np.allclose(result.deviations, nearest, rtol=0, atol=1e-6)


def test_dense_curves_need_far_fewer_control_points_than_scipy():
    for points, closed in ((helix(2000), False), (curves.gear(1500), True)):
        assert_beats_scipy(sf.fit(points, tolerance=2e-3, closed=closed), points, 2e-3, share=0.55)


@pytest.mark.parametrize("degree", [1, 2, 4, 5])
@pytest.mark.parametrize("seed", range(6))
def test_other_degrees(degree, seed):
    points, tolerance, closed = random_case(seed)
    result = sf.fit(points, tolerance=tolerance, closed=closed, degree=degree)
    assert result.curve.degree == degree
    assert_faithful(result, points, tolerance)


STEPS = np.linspace(0, 1, 60)[:, None]
AWKWARD = {
    "two points": ([(0, 0), (3, 4)], {}),
    "two points with tangents": (
        [(0, 0), (3, 0)],
        {"start_tangent": (0, 1), "end_tangent": (0, 1)},
    ),
    "collinear at degree 1": ([(0, 0), (1, 1), (3, 3)], {"degree": 1}),
    "five-point loop": ([(0, 0), (2, 0), (3, 2), (1, 3), (-1, 2)], {"closed": True}),
    "triangle": ([(0, 0), (2, 0), (1, 2)], {"closed": True}),
    "flat loop": ([(0, 0), (2, 0)], {"closed": True}),
    "long runs": (np.repeat(helix(30), [500, *[1] * 13, 900, *[1] * 14, 300], axis=0), {}),
    "returns along itself": (np.vstack([helix(100), helix(100)[-2::-1]]), {}),
    "returns along a line": (np.vstack([STEPS, STEPS[-2::-1]]) * (5, 2), {}),
    "large gap": (np.delete(helix(600, noise=0.002), np.s_[200:400], axis=0), {}),
    "uneven spacing": (helix(100_000)[np.geomspace(1, 99_999, 150).astype(int)], {}),
    "near repeats": (np.repeat(flower(40), 2, 0) + np.arange(80)[:, None] * 1e-13, {}),
    "smaller than the tolerance": (flower(50) * 1e-5, {"closed": True}),
    "corners a hair apart": ([(0, 0), (5, 0), (5, 1e-7), (9, 3)], {"corners": [1, 2]}),
    "a tiny loop between corners": (
        [(0, 0), (5, 0), (5.001, 0.001), (5, 0.001), (5, 0), (9, 3)],
        {"corners": [1, 4]},
    ),
    "one corner on a loop": (
        np.c_[STEPS * (1 - STEPS), STEPS * (1 - STEPS) * (1 - 2 * STEPS)],
        {"closed": True, "corners": [0]},
    ),
    "a tangent on a tiny side": (
        [(0, 0), (1e-6, 0), (1e-4, 1e-5), (3, 2)],
        {"corners": [2], "start_tangent": (0, 1)},
    ),
    "a tangent at degree 1": (
        np.c_[STEPS, 3 * STEPS**2][::3],
        {"degree": 1, "end_tangent": (1, 1)},
    ),
    "a tangent across a polyline": (
        [(0, 0), (900, 0), (950, 300), (0, 700)],
        {"degree": 1, "start_tangent": (-1, 1)},
    ),
    "free ends": (helix(noise=0.002), {"pin_ends": False}),
    "survey coordinates": (flower() + 1e7, {"closed": True}),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_points_give_a_sound_curve(name):
    points, options = AWKWARD[name]
    assert_faithful(sf.fit(points, tolerance=0.01, **options), points, 0.01)


@pytest.mark.parametrize("solver", ["mwrk", "mmwrk", "fdbk", "mfdbk", "direct"])
@pytest.mark.parametrize("form", ["column", "row"])
def test_every_solver_serves(solver, form):
    result = sf.fit(helix(200, 0.002), tolerance=0.01, solver=sf.Solver(solver, form=form))
    assert_faithful(result, helix(200, 0.002), 0.01)
    assert result.iterations > (100 if solver != "direct" else 0)


def test_same_input_gives_the_same_curve_on_any_number_of_cores(monkeypatch):
    points = curves.river(1500)
    first = sf.fit(points, tolerance=2).curve
    monkeypatch.setattr("splinefit.compiled.CORES", 1)
    assert np.array_equal(sf.fit(points, tolerance=2).curve.control_points, first.control_points)


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("closed", [False, True])
def test_the_order_in_which_windows_finish_changes_nothing(degree, closed, monkeypatch):
    points, results = flower(600, noise=0.02), []  # Noise puts feet exactly on a polyline's knots.
    for step in (1, -1):
        monkeypatch.setattr(
            "splinefit.fitting.free_knots.windows.windowed.in_parallel",
            lambda work, parts, step=step: [
                work(slice(window, window + 1)) for window in range(parts[-1].stop)[::step]
            ],
        )
        results.append(sf.fit(points, tolerance=0.02, closed=closed, degree=degree))
    first, second = results
    assert np.array_equal(first.curve.control_points, second.curve.control_points)
    assert np.array_equal(first.parameters, second.parameters)


@pytest.mark.parametrize(("scale", "offset"), [(25.4, 0), (1e-6, 0), (1, 1e6)])
def test_units_and_origin_hardly_change_the_count(scale, offset):
    for points, tolerance in ((curves.gear(1200), 0.01), (airfoil(40), 1e-4), (helix(), 1e-3)):
        count = sf.fit(points, tolerance=tolerance).curve.n_control
        moved = sf.fit(points * scale + offset, tolerance=tolerance * scale)
        assert moved.curve.n_control == pytest.approx(count, rel=0.1)


def test_closed_curve_is_smooth_at_its_seam_and_starts_near_its_first_point():
    curve = sf.fit(flower(noise=0.002), tolerance=0.01, closed=True).curve
    for order in (0, 1, 2):
        assert np.allclose(curve(0, derivative=order), curve(1, derivative=order))
    assert np.linalg.norm(curve(0) - flower(noise=0.002)[0]) <= 0.01


@pytest.mark.parametrize(("shift", "count"), [(0, 18), (7, 19)])
@pytest.mark.parametrize("found", [False, True])
def test_l_outline_takes_three_control_points_a_side(shift, count, found):
    points, corners = np.roll(l_outline(), shift, 0), "auto" if found else range(shift, 120, 20)
    result = sf.fit(points, tolerance=0.01, closed=True, corners=corners)
    assert_faithful(result, points, 0.01)
    assert result.curve.n_control == count
    assert np.allclose(result.curve(result.curve.corners), L_VERTICES)
    assert result.curve.length == pytest.approx(140)  # So no overshoot.


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
@pytest.mark.parametrize(("closed", "corners"), [(0, [90, 91, 300]), (1, [0]), (1, [50, 399])])
def test_corners_on_curved_sides(degree, closed, corners):
    points = flower(noise=0.002)
    result = sf.fit(points, tolerance=0.02, closed=closed, corners=corners, degree=degree)
    assert_faithful(result, points, 0.02)
    assert result.deviations[corners].max() < 1e-12
    assert degree == 1 or np.allclose(result.curve(result.curve.corners), points[corners])


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("pin_ends", [True, False])
@pytest.mark.parametrize("start", [(0, 1, 0.2), (1, 1, 0), (0, -1, 0)])
def test_ends_and_tangents(degree, pin_ends, start):
    points, end = helix(noise=0.002), (0, 1, 0.3)
    result = sf.fit(
        points,
        tolerance=0.02,
        degree=degree,
        pin_ends=pin_ends,
        start_tangent=start,
        end_tangent=end,
    )
    assert_faithful(result, points, 0.02)
    assert np.array_equal(result.curve([0, 1]), points[[0, -1]]) == pin_ends
    for velocity, wanted in zip(result.curve([0, 1], derivative=1), (start, end), strict=True):
        assert np.allclose(velocity / np.linalg.norm(velocity), wanted / np.linalg.norm(wanted))


def test_weights_draw_the_curve_closer_within_the_tolerance():
    points, weights = helix(noise=0.02)[:80], np.ones(80)
    plain = sf.fit(points, tolerance=0.2)
    heavy = np.argmax(plain.deviations)
    weights[heavy] = 1000
    weighted = sf.fit(points, tolerance=0.2, weights=weights)
    assert_faithful(weighted, points, 0.2)
    assert weighted.deviations[heavy] < 0.2 * plain.deviations[heavy]


def test_smoothing_lowers_the_roughness_within_the_tolerance():
    points = helix(noise=0.02)
    plain, smooth = (sf.fit(points, tolerance=0.2, smoothing=amount) for amount in (0, 1))
    assert_faithful(smooth, points, 0.2)
    assert np.sum(smooth.curve(U, 2) ** 2) < np.sum(plain.curve(U, 2) ** 2)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("most", [4, 9, 16])
def test_a_miss_returns_the_best_curve_and_says_where(most, closed):
    points = flower(noise=0.002)
    with pytest.warns(sf.FitWarning, match="max_control"):
        result = sf.fit(points, tolerance=0.01, max_control=most, closed=closed)
    assert result.status is sf.Status.TOLERANCE_MISSED
    assert result.curve.n_control == most
    assert f"point {np.argmax(result.deviations) + 1} " in result.notes[-1]
    plain = sf.fit(points, n_control=most, closed=closed)
    assert 0.01 < result.max_deviation <= plain.max_deviation * (1 + 1e-6)


def test_a_miss_in_dense_noise_uses_what_it_is_allowed():
    points = helix(20_000, noise=0.01)[:5000]
    with pytest.warns(sf.FitWarning, match="raise max_control"):
        result = sf.fit(points, tolerance=1e-3, max_control=30)
    assert 20 < result.curve.n_control <= 30
    assert result.max_deviation <= sf.fit(points, n_control=30).max_deviation * (1 + 1e-6)


def test_a_limit_that_can_be_kept_changes_nothing():
    free = sf.fit(flower(), tolerance=0.01).curve
    limited = sf.fit(flower(), tolerance=0.01, max_control=free.n_control).curve
    assert np.array_equal(limited.control_points, free.control_points)


def test_a_tolerance_finer_than_floating_point_is_a_miss():
    with pytest.warns(sf.FitWarning, match="not met"):
        result = sf.fit(flower(60) + 1e7, tolerance=1e-300)
    assert result.max_deviation < 1e-6


def test_a_tolerance_within_the_noise_gets_a_note_with_a_better_one():
    points = helix(1000, noise=0.02)
    chased = sf.fit(points, tolerance=0.02)
    assert_faithful(chased, points, 0.02)
    suggested = float(chased.notes[0].split()[-1].rstrip("."))
    calm = sf.fit(points, tolerance=suggested)
    assert calm.notes == ()
    assert calm.curve.n_control < chased.curve.n_control / 10


@pytest.mark.parametrize("tolerance", [0.08, 0.1, 0.12, 0.2, 0.3])
def test_speed_stays_even_enough_for_a_sweep(tolerance):
    spline = sf.fit(sf.read_points(SCAN), tolerance=tolerance).curve.to_scipy()
    speeds = np.linalg.norm(spline(faithfulness.dense_parameters(spline), 1), axis=1)
    assert speeds.max() < 20 * speeds.min()


def test_with_no_size_a_tolerance_is_chosen_and_stated():
    points = sf.read_points(SCAN)
    result = sf.fit(points)
    assert f"{result.tolerance:g}" in result.notes[0]
    assert_faithful(result, points, result.tolerance)
    assert result.curve.n_control < len(points) / 10


def test_callback_sees_ever_lighter_curves_and_can_stop():
    seen = []
    whole = sf.fit(flower(), tolerance=0.01, callback=seen.append)
    counts = [curve.n_control for curve in seen]
    assert counts == sorted(counts, reverse=True)
    assert counts[0] > counts[-1] == whole.curve.n_control
    with warnings.catch_warnings(action="error"):
        stopped = sf.fit(flower(), tolerance=0.01, callback=lambda curve: True)
    assert (stopped.status, stopped.curve.n_control) == (sf.Status.STOPPED, counts[0])


@pytest.mark.parametrize(
    ("points", "options", "gain"),
    [
        (airfoil(60), {"n_control": 12}, 10),
        (flower(), {"n_control": 22, "closed": True}, 5),
        (helix(), {"n_control": 14, "start_tangent": (0, 1, 0.2)}, 5),
        (np.roll(l_outline(), 7, 0), {"n_control": 20, "closed": True}, 5),
        (flower(), {"n_control": 25, "closed": True, "corners": [50, 200]}, 3),
        (helix(noise=0.1), {"n_control": 40}, 1),
        (helix(12), {"n_control": 12}, 1),  # The plain fit interpolates, and so must this one.
    ],
)
def test_optimising_a_count_gives_a_closer_curve(points, options, gain):
    plain, optimized = sf.fit(points, **options), sf.fit(points, optimize=True, **options)
    assert optimized.converged
    assert optimized.curve.n_control == options["n_control"]
    nearest = faithfulness.nearest_distances(optimized.curve.to_scipy(), points)
    assert gain * np.sqrt(np.mean(nearest**2)) <= max(plain.rms_deviation, 1e-7)


@pytest.mark.parametrize(
    ("solver", "remedy"),
    [
        (sf.Solver("mfdbk", alpha=1.9, beta=0.95), "diverged. Lower alpha or beta"),
        (sf.Solver("fdbk", max_iter=2), "Raise max_iter"),
    ],
)
@pytest.mark.parametrize("size", [{"tolerance": 0.01}, {"n_control": 20, "optimize": True}])
def test_a_named_solver_that_fails_on_the_way_is_mentioned(solver, remedy, size):
    with warnings.catch_warnings(action="ignore", category=sf.FitWarning):
        result = sf.fit(flower(), solver=solver, **size)
    assert any(remedy in note for note in result.notes)
    assert sf.fit(flower(), solver="mfdbk", closed=True, **size).notes == ()


@pytest.mark.parametrize("size", [{"tolerance": 0.02}, {"n_control": 30}])
def test_kept_parameters_are_where_the_deviations_are_measured(size):
    times = np.linspace(1, 3, 400) ** 2
    result = sf.fit(helix(), parameterization=times, keep_parameters=True, **size)
    misses = np.linalg.norm(result.curve.to_scipy()((times - 1) / 8) - helix(), axis=1)
    assert (result.converged, result.notes) == (True, ())
    assert np.allclose(result.deviations, misses)
    assert misses.max() <= 0.02
    with pytest.raises(sf.SplinefitError, match="Leave one out"):
        sf.fit(helix(), n_control=9, keep_parameters=True, optimize=True)
