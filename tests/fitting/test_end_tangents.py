"""End tangents hold, and shape the curve rather than hook it."""

import numpy as np
import pytest

import splinefit as sf

U = np.linspace(0, 1, 501)
X = np.linspace(0, 6, 40)
SINE = np.c_[X, np.sin(X)]


@pytest.mark.parametrize("gap", [1e-13, 1e-9, 1e-5, 1e-3])
@pytest.mark.parametrize(
    "options",
    [{}, {"tolerance": 1e-4}, {"degree": 1}, {"n_control": 10}, {"n_control": 9, "optimize": True}],
)
def test_a_near_repeat_of_an_end_leaves_its_tangent(gap, options):
    points = np.insert(SINE, [1, -1], SINE[[0, -1]] + gap * np.array([(1, 0), (0.6, -0.8)]), axis=0)
    result = sf.fit(points, start_tangent=(0, 1), end_tangent=(1, 0), **options)
    velocities = result.curve([0, 1], derivative=1)
    assert result.converged
    assert np.allclose(velocities / np.linalg.norm(velocities, axis=1)[:, None], [(0, 1), (1, 0)])


@pytest.mark.parametrize("tangent", [(0, 1), (1, 0), (1, -1)])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_a_tangent_across_the_points_is_met_by_a_bend_that_shows(tangent, tolerance):
    curve = sf.fit(SINE, tolerance=tolerance, start_tangent=tangent).curve
    assert curve.curvature(U**3).max() < 2 / tolerance


@pytest.mark.parametrize("degree", [3, 5])
@pytest.mark.parametrize(
    ("count", "sweep", "ends"),
    [(2, 0.3, 2), (2, np.pi / 2, 2), (2, np.pi / 2, 1), (2, np.pi, 2), (3, np.pi / 2, 2)],
)
def test_a_few_points_with_the_tangents_of_an_arc_give_about_that_arc(count, sweep, ends, degree):
    angles = np.linspace(0, sweep, count)
    result = sf.fit(
        20 * np.c_[np.cos(angles), np.sin(angles)],
        degree=degree,
        start_tangent=(0, 1),
        end_tangent=(-np.sin(sweep), np.cos(sweep)) if ends == 2 else None,
    )
    assert result.converged
    assert np.abs(np.linalg.norm(result.curve(U), axis=1) - 20).max() < 0.5
    assert result.curve.curvature(U).max() < 1 / 5
    assert not any(note.startswith("The curve") for note in result.notes)


def test_a_polyline_with_corners_keeps_a_control_point_for_each_tangent():
    curve = sf.fit(
        SINE, n_control=6, degree=1, corners=[2, 37], start_tangent=(0, 1), end_tangent=(1, 0)
    ).curve
    assert np.allclose(curve(0, 1)[0], 0)
    assert np.allclose(curve(1, 1)[1], 0)
