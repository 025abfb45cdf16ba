import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.linalg import null_space
from scipy.spatial import KDTree
from shapes import L_VERTICES, airfoil, flower, helix, l_outline, random_curve

import splinefit as sf

SOLVERS = ["mwrk", "mmwrk", "fdbk", "mfdbk", "adaptive", "direct", None]
U = np.linspace(0, 1, 2001)


def design(result):
    curve = result.curve
    matrix = BSpline.design_matrix(result.parameters, curve.knots, curve.degree).toarray()
    if curve.closed:
        matrix[:, : curve.degree] += matrix[:, curve.n_control :]
    return matrix[:, : curve.n_control]


def dense_solution(result, points, weights=None, pinned=()):
    roots = np.sqrt(np.ones(len(points)) if weights is None else weights)[:, None]
    matrix, pinned = design(result) * roots, list(pinned)
    control = np.zeros((matrix.shape[1], points.shape[1]))
    control[pinned] = points[pinned]
    free = np.delete(np.arange(len(control)), pinned)
    control[free] = np.linalg.lstsq(matrix[:, free], points * roots - matrix @ control)[0]
    return control


def assert_same_control(result, expected):
    error = np.abs(result.curve.control_points[: len(expected)] - expected).max()
    assert error <= 1e-7 * np.ptp(expected, axis=0).max()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", ["pinned", "free", "closed"])
def test_every_solver_matches_dense_least_squares(solver, kind):
    points = flower(noise=0.1) if kind == "closed" else helix(noise=0.1)
    weights = np.random.default_rng(1).uniform(0.1, 3, len(points))
    result = sf.fit(
        points, n_control=40, weights=weights, solver=solver,
        closed=kind == "closed", pin_ends=kind == "pinned",
    )  # fmt: skip
    assert result.converged
    assert result.notes == ()
    assert_same_control(
        result, dense_solution(result, points, weights, (0, -1) if kind == "pinned" else ())
    )


@pytest.mark.parametrize("degree", range(1, 6))
@pytest.mark.parametrize("closed", [False, True])
def test_every_count_is_sound_and_the_last_interpolates(degree, closed):
    points = flower(36) if closed else airfoil()
    for count in range(degree + 1, len(points) + 1):
        result = sf.fit(np.repeat(points, 2, axis=0), n_control=count, degree=degree, closed=closed)
        assert result.converged
        assert result.curve.n_control == count
        assert np.ptp(result.curve(U), axis=0).max() < 1.3 * np.ptp(points, axis=0).max()
    assert result.max_deviation < 1e-8


@pytest.mark.parametrize("solver", ["mwrk", "mmwrk", "fdbk", "mfdbk", "adaptive"])
def test_row_form_recovers_a_spline_and_says_when_points_are_noisy(solver):
    truth, u = random_curve(5), np.linspace(0, 1, 200)
    options = {"knots": truth.knots, "parameterization": u, "solver": sf.Solver(solver, form="row")}
    assert_same_control(sf.fit(truth(u), **options), truth.control_points)
    with pytest.warns(sf.FitWarning, match="column form"):
        noisy = sf.fit(truth(u) + np.random.default_rng(0).normal(0, 0.01, (200, 3)), **options)
    assert not noisy.converged
    assert noisy.max_deviation < 0.2


def test_coordinates_are_solved_independently():
    points, u = helix(noise=0.1), np.linspace(0, 1, 400)
    runs = []
    for z_scale in (1, -50):
        iterates = []
        sf.fit(
            points * (1, 1, z_scale), n_control=20, parameterization=u, solver="mmwrk",
            callback=lambda curve, seen=iterates: seen.append(curve) or len(seen) == 30,
        )  # fmt: skip
        runs.append(np.array([curve.control_points[:, :2] for curve in iterates]))
    assert np.allclose(*runs, rtol=0, atol=1e-12)


def test_callback_sees_each_iterate_and_can_stop():
    iterates = []
    whole = sf.fit(helix(), n_control=20, solver="mfdbk", callback=iterates.append)
    assert len(iterates) == whole.iterations == len(whole.history) - 1
    assert np.allclose(iterates[-1].control_points, whole.curve.control_points)
    stopped = sf.fit(helix(), n_control=20, solver="mfdbk", callback=lambda curve: True)
    assert (stopped.status, stopped.iterations) == (sf.Status.STOPPED, 1)
    assert np.array_equal(stopped.curve.control_points, iterates[0].control_points)


def test_iteration_limit_is_reported_and_never_patched_silently():
    with pytest.warns(sf.FitWarning, match="iteration limit"):
        result = sf.fit(helix(), n_control=30, solver=sf.Solver("adaptive", max_iter=3))
    assert (result.status, result.iterations) == (sf.Status.ITERATION_LIMIT, 3)


@pytest.mark.parametrize("pin_ends", [True, False])
def test_tangents_give_the_constrained_least_squares_curve(pin_ends):
    points, start, end = helix(noise=0.05), np.array([0.3, 1, 0]), np.array([0, 2, 1])
    result = sf.fit(points, n_control=9, start_tangent=start, end_tangent=end, pin_ends=pin_ends)
    unit = np.eye(9)
    conditions = [
        np.kron(unit[1] - unit[0], null_space(start[None]).T),
        np.kron(unit[-1] - unit[-2], null_space(end[None]).T),
        *([np.kron(unit[[0, -1]], np.eye(3))] if pin_ends else []),
    ]
    conditions, matrix = np.vstack(conditions), np.kron(design(result), np.eye(3))
    values = np.append(np.zeros(4), points[[0, -1]] if pin_ends else [])
    base, freedom = np.linalg.lstsq(conditions, values)[0], null_space(conditions)
    best = base + freedom @ np.linalg.lstsq(matrix @ freedom, points.ravel() - matrix @ base)[0]
    assert_same_control(result, best.reshape(-1, 3))


def test_a_tangent_against_the_data_is_still_kept():
    velocity = sf.fit(helix(), n_control=20, start_tangent=(0, -1, 0)).curve(0, derivative=1)
    assert np.allclose(velocity / np.linalg.norm(velocity), (0, -1, 0))


@pytest.mark.parametrize(("shift", "count"), [(0, 18), (0, 40), (7, 19), (7, 120), (1, 120)])
@pytest.mark.parametrize("found", [False, True])
def test_corners_reproduce_a_polygon(shift, count, found):
    corners = "auto" if found else range(shift, 120, 20)
    result = sf.fit(np.roll(l_outline(), shift, 0), n_control=count, closed=True, corners=corners)
    assert result.curve.n_control == count
    assert result.max_deviation < 1e-8
    assert np.allclose(result.curve(result.curve.corners), L_VERTICES)
    assert result.curve.length == pytest.approx(140)


def test_smoothing_ignores_units_and_density():
    def smoothed(count, scale, smoothing):
        points = flower(count) * scale
        return sf.fit(points, n_control=30, closed=True, smoothing=smoothing).curve(U) / scale

    assert np.abs(smoothed(400, 1, 1) - smoothed(400, 1, 0)).max() > 0.5
    assert np.allclose(smoothed(400, 1, 1), smoothed(400, 1000, 1), atol=1e-8)
    assert np.allclose(smoothed(400, 1, 1), smoothed(4000, 1, 1), atol=0.02)


def test_deviations_are_distances_and_survive_changes_to_the_input():
    points = helix(noise=0.1)
    original = points.copy()
    result = sf.fit(points, n_control=15)
    assert np.array_equal(points, original)
    points[:] = 0
    nearest = KDTree(result.curve.to_scipy()(np.linspace(0, 1, 400_000))).query(original)[0]
    assert np.allclose(result.deviations, nearest, atol=2e-4)
    assert result.max_deviation == pytest.approx(nearest.max(), rel=1e-4)
    assert result.rms_deviation == pytest.approx(np.sqrt(np.mean(nearest**2)), rel=1e-4)


def test_survey_coordinates_and_flat_data():
    flat = np.column_stack([flower(noise=0.01), np.zeros(400)])
    near, far = (sf.fit(flat + offset, n_control=50, solver="mfdbk") for offset in (0, 1e7))
    assert np.allclose(far.curve.control_points - 1e7, near.curve.control_points, atol=1e-7)
    assert np.array_equal(far.curve([0, 1]), flat[[0, -1]] + 1e7)
    assert not near.curve.control_points[:, 2].any()


def test_closing_point_may_be_repeated_or_not():
    points = flower()
    plain = sf.fit(points, n_control=400, closed=True).curve
    repeated = sf.fit(np.vstack([points, points[0]]), n_control=400, closed=True).curve
    assert np.allclose(plain(U), repeated(U))
    for order in (0, 1, 2):
        assert np.allclose(plain(0, derivative=order), plain(1, derivative=order))


def test_knots_where_there_are_no_points_stay_near_the_data():
    points = np.delete(helix(noise=0.01), np.s_[180:220], axis=0) + 500
    result = sf.fit(points, knots=np.linspace(0, 1, 101)[1:-1])
    assert KDTree(points).query(result.curve(U))[0].max() < 8
    assert result.max_deviation < 0.1


@pytest.mark.parametrize(
    "convert",
    [
        lambda p: p.tolist(),
        lambda p: zip(*p.T, strict=True),
        lambda p: p.astype(np.float32),
        lambda p: p.astype(">i4"),
        np.asfortranarray,
        lambda p: np.repeat(p, 2, axis=1)[:, ::2],
        lambda p: np.broadcast_to(p, p.shape),
        lambda p: pytest.importorskip("pandas").DataFrame(
            {"time": np.arange(len(p)), "y": p[:, 1], "x": p[:, 0]}
        ),
    ],
)
def test_any_container_gives_the_same_curve(convert):
    points = np.round(flower() * 1000)
    expected = sf.fit(points, n_control=20).curve.control_points
    assert np.array_equal(sf.fit(convert(points), n_control=20).curve.control_points, expected)


def test_knots_that_the_points_cannot_hold_get_a_note():
    points = [(0, 0), (1, 1), (2, 0), (3, 1), (4, 0), (5, 1)]
    close = [0, 0.1, 0.1001, 0.8, 0.9, 1]
    assert "swings" in sf.fit(points, knots=[0.4, 0.6], parameterization=close).notes[0]
    (overshoot,) = sf.fit(points, knots=[0.4, 0.6]).notes
    assert overshoot.startswith("The curve bulges 0.476 ")
    arch = [(0, 0), (1, 0.6), (2, 0.9), (3, 0.9), (4, 0.6), (5, 0)]
    assert sf.fit(arch, knots=[0.4, 0.6]).notes == ()


@pytest.mark.parametrize("corners", [[0], [0, 20], [5, 20], [0, 20, 39]])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_a_loop_whose_parameters_start_above_zero_has_the_count_or_is_refused(corners, degree):
    options = {"closed": True, "parameterization": np.linspace(0.1, 0.95, 40), "corners": corners}
    least = max(degree * len(corners), degree) + 1
    for count in range(least, least + 4):
        assert (
            sf.fit(flower(40), n_control=count, degree=degree, **options).curve.n_control == count
        )
    with pytest.raises(sf.SplinefitError, match=f"at least {least} control"):
        sf.fit(flower(40), n_control=least - 1, degree=degree, **options)
