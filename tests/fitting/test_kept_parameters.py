"""`keep_parameters=True`, and the equations that it shares with lofts."""

import faithfulness
import numpy as np
import pytest
from scipy.interpolate import BSpline, splprep

import splinefit as sf
from splinefit.fitting.shared_knots import skyline

TIMES = np.linspace(0, 1, 300)
CHIRP = np.column_stack([np.cos(12 * TIMES**2), np.sin(12 * TIMES**2), TIMES])


def kept(points, tolerance, **options):
    return sf.fit(points, tolerance=tolerance, keep_parameters=True, **options)


def misses(result, points, parameters):
    return np.linalg.norm(result.curve.to_scipy()(parameters) - points, axis=1)


@pytest.mark.parametrize("seed", range(20))
def test_the_tolerance_holds_at_each_parameter(seed):
    rng = np.random.default_rng(seed)
    count, closed, tolerance = rng.integers(8, 200), seed % 2 == 0, 10 ** rng.uniform(-3, -1)
    times = np.sort(rng.random(count))
    waves = np.exp(2j * np.pi * np.outer(times, [1, 2, 3])) / [1, 3, 6]
    points = (waves @ (rng.normal(size=(3, 3, 2)) @ (1, 1j))).real[:, : rng.integers(2, 4)]
    points += rng.normal(0, tolerance / 5, points.shape)
    given = times if seed % 3 else "chord"
    options = {"closed": closed, "degree": rng.integers(1, 6), "parameterization": given}
    options |= {"corners": rng.integers(count, size=rng.integers(3)), "pin_ends": seed % 4 != 1}
    result = kept(points, tolerance, **options)
    assert result.converged
    assert misses(result, points, sf.parameterize(points, given, closed=closed)).max() <= tolerance
    assert faithfulness.straying(result.curve.to_scipy(), points, closed, tolerance) <= 1
    sf.Curve(result.curve.control_points, result.curve.knots, result.curve.degree, closed)


def test_it_takes_fewer_knots_than_scipy_does_to_miss():
    count = kept(CHIRP, 1e-3, parameterization=TIMES).curve.n_control
    for smoothing in np.geomspace(1e-6, 3e-4, 20):
        (knots, control, _), _ = splprep(CHIRP.T, u=TIMES, s=smoothing)
        reached = np.abs(BSpline(knots, np.transpose(control), 3)(TIMES) - CHIRP).max()
        assert reached > 1e-3 or len(knots) - 4 > count


def test_the_curve_waits_while_the_track_does():
    along = np.interp(TIMES, [0, 0.3, 0.6, 1], [0, 0.5, 0.5, 1])
    points = np.column_stack([np.cos(5 * along), along])
    result = kept(points, 1e-3, parameterization=3600 + 60 * TIMES)
    assert result.converged and result.curve.n_control < 20
    pause = result.curve(np.linspace(0.31, 0.59, 500))
    assert np.linalg.norm(pause - (np.cos(2.5), 0.5), axis=1).max() <= 1e-3


def test_two_places_at_one_time_are_a_miss():
    times = TIMES.copy()
    times[200] = times[199]
    with pytest.warns(sf.FitWarning, match="point 20[01] "):
        result = kept(CHIRP, 1e-3, parameterization=times)
    assert not result.converged and result.max_deviation < np.linalg.norm(CHIRP[200] - CHIRP[199])
    assert np.delete(result.deviations, [199, 200]).max() <= 1e-3


def test_tangents_corners_and_a_limit():
    result = kept(CHIRP, 1e-2, start_tangent=(0, 1, 1), corners=[150])
    start = result.curve(0, derivative=1)
    assert result.converged and np.allclose(start / np.linalg.norm(start), (0, 0.5**0.5, 0.5**0.5))
    assert np.allclose(result.curve(result.curve.corners), CHIRP[150], atol=1e-12)
    with pytest.warns(sf.FitWarning, match="raise max_control"):
        assert kept(CHIRP, 1e-4, max_control=12).curve.n_control == 12


def test_weights_draw_the_curve_within_the_tolerance():
    weights = np.where(TIMES < 0.5, 1.0, 1e-3)
    early, late = (kept(CHIRP, 0.02, weights=each) for each in (weights, weights[::-1]))
    assert early.converged and late.converged
    assert np.mean(early.deviations[:150] ** 2) < np.mean(late.deviations[:150] ** 2)


def test_a_callback_stops_the_search():
    assert kept(CHIRP, 1e-3, callback=lambda curve: True).status is sf.Status.STOPPED


@pytest.mark.parametrize("degree", [1, 3, 5])
def test_the_step_is_that_of_dense_differences(degree):
    rng, count, width = np.random.default_rng(degree), 40, 5 * degree + 3
    knots = np.cumsum(rng.uniform(0.5, 2, 2 * degree + 6))
    control = rng.normal(size=(degree + 5, 3))
    spans, places = np.sort(rng.integers(5, size=count)), rng.uniform(0.1, 0.9, count)
    u, offsets = (
        knots[spans + degree] + places * np.diff(knots)[spans + degree],
        rng.normal(size=(count, 3)),
    )

    def curve(x):
        return BSpline(x[control.size :], x[: control.size].reshape(-1, 3), degree)(u).ravel()

    x = np.append(control, knots)
    jacobian = np.transpose([(curve(x + h) - curve(x - h)) / 2e-6 for h in 1e-6 * np.eye(len(x))])
    expected = np.linalg.solve(jacobian.T @ jacobian + np.eye(len(x)), jacobian.T @ offsets.ravel())

    first = np.arange(5)[:, None]
    slots = np.hstack(
        [3 * first + np.arange(3 * degree + 3), control.size + first + 1 + np.arange(2 * degree)]
    )
    assert slots.shape[1] == width
    rows = skyline.Rows(
        0 * spans, spans, places, offsets, 0 * offsets, np.ones(count), np.zeros(count),
        spans, slots, np.empty((count, 0, 3)),
    )  # fmt: skip
    lowest, starts = skyline.envelope(len(x), slots)
    equations = skyline.Equations(lowest, starts, np.zeros(starts[-1] + len(x)), np.zeros(len(x)))
    skyline.add_rows(
        knots, control[None], np.tile(np.eye(3), (1, len(control), 1, 1)), rows, equations
    )
    equations.values[starts + np.arange(len(x))] += 1
    assert skyline.solve_in_place(*equations)
    assert np.allclose(equations.gradient, expected, atol=1e-6)
