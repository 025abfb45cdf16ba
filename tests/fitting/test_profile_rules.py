"""Lines and arcs: the promises, on awkward points, measured on dense samples of the result."""

from itertools import pairwise

import curves
import drawings
import numpy as np
import pytest
from scipy.spatial import KDTree

import splinefit as sf


def smooth_loop(rng):
    angles = np.linspace(0, 2 * np.pi, int(10 ** rng.uniform(1.8, 2.8)), endpoint=False)
    waves = np.arange(2, 6)
    radius = 1 + np.cos(np.outer(angles, waves) + rng.uniform(0, 6, 4)) @ (0.12 / waves)
    return (
        10 ** rng.uniform(2, 3)
        * radius[:, None]
        * np.column_stack([np.cos(angles), np.sin(angles)])
    )


def noisy_loop(rng):
    points = smooth_loop(rng)
    return points + rng.normal(0, rng.uniform(0.05, 0.3), points.shape)


def too_noisy(rng):
    return drawings.scan(drawings.lobed(rng), rng.uniform(0.3, 0.6), rng)


def too_sparse(rng):
    return drawings.scan(drawings.polygon(rng), 0.2, rng, fewest=rng.uniform(0.5, 3))


def handful(rng):
    return rng.normal(size=(rng.integers(2, 9), 2)) * 10 ** rng.uniform(-1, 2.5)


def random_walk(rng):
    return np.cumsum(rng.normal(size=(60, 2)), axis=0) * 10 ** rng.uniform(-0.5, 1.3)


def laps(rng):
    angles = np.linspace(0, rng.uniform(7, 15), 150)
    return 80 * np.column_stack([np.cos(angles), rng.choice([0, 0.5, 1]) * np.sin(angles)])


def tracker(rng):
    return 200 * curves.stop_and_go(rng, 400, 2, noise=1e-3)


SHAPES = smooth_loop, noisy_loop, too_noisy, too_sparse, handful, random_walk, laps, tracker
STEP = 0.1  # Between the samples of a result.


def dense(profile):
    return np.vstack([s.sample(int(s.length / STEP) + 2) for s in profile.segments])


def joints(profile):
    segments = profile.segments
    return list(pairwise(segments + segments[:1] * profile.closed))


def kink(before, after):
    return abs(np.angle((after(0.0, 1) @ (1, 1j)) / (before(1.0, 1) @ (1, 1j))))


def from_edges(samples, points, closed):
    """Each sample's distance from each edge, and the edges' lengths."""
    tails = points @ (1, 1j)
    steps = (np.roll(tails, -1) - tails)[: None if closed else -1]
    offsets = (samples @ (1, 1j))[:, None] - tails[: len(steps)]
    shares = ((offsets * steps.conj()).real / (np.abs(steps) ** 2 + 1e-300)).clip(0, 1)
    return np.abs(offsets - shares * steps), np.abs(steps)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
@pytest.mark.parametrize("seed", range(6))
def test_tolerance_closure_and_straying(shape, seed):
    points = shape(np.random.default_rng(seed))
    given, closed, splines, straight = points.copy(), seed % 2 == 0, seed == 4, seed % 3 == 2
    edges = "straight" if straight else "smooth"
    result = sf.fit_profile(points, tolerance=1, closed=closed, splines=splines, edges=edges)
    profile = result.profile
    assert (result.converged, profile.closed) == (True, closed)
    assert np.array_equal(points, given)
    assert splines or not any(isinstance(segment, sf.Curve) for segment in profile.segments)
    assert all(np.abs(a(1.0) - b(0.0)).max() < 1e-8 for a, b in joints(profile))

    samples = dense(profile)
    nearest = KDTree(samples).query(points)[0]
    assert (nearest <= np.hypot(result.deviations, STEP) + STEP / 2).all()
    assert result.max_deviation <= 1

    samples = samples[:: len(samples) // 2000 + 1]
    distances, lengths = from_edges(samples, points, closed)
    strays = (distances > 1 + (0 if straight else lengths / 4)).all(axis=1)
    if strays.any():  # Only on the way to a corner.
        assert not straight
        reach = KDTree(profile(profile.corners)).query(samples[strays])[0]
        assert reach.max() < 3 * lengths.max()


@pytest.mark.parametrize("shape", [smooth_loop, noisy_loop], ids=lambda shape: shape.__name__)
@pytest.mark.parametrize("splines", [False, True])
def test_a_smooth_shape_gets_no_kink(shape, splines):
    for seed in range(8):
        points = shape(np.random.default_rng(seed))
        result = sf.fit_profile(points, tolerance=1, closed=bool(seed % 2), splines=splines)
        assert all(kink(*pair) < 1e-9 for pair in joints(result.profile))


def test_points_in_no_plane_are_refused_with_their_distance():
    angles = np.linspace(0, 2 * np.pi, 81)[:-1]
    saddle = np.column_stack([np.cos(angles), np.sin(angles), 0.25 * np.cos(2 * angles)])
    with pytest.raises(sf.SplinefitError, match=r"up to 0\.25 from .* Use fit"):
        sf.fit_profile(saddle, tolerance=0.01, closed=True)
    assert sf.fit_profile(saddle, tolerance=0.3, closed=True).max_deviation <= 0.3


def test_a_straight_line_in_space():
    points = np.outer(np.arange(30), [1, 2, 3])
    (line,) = sf.fit_profile(points).profile.segments
    assert np.array([line.start, line.end]) == pytest.approx(points[[0, -1]], abs=1e-9)


def test_a_tolerance_below_rounding_is_missed_with_a_warning():
    points = noisy_loop(np.random.default_rng(0))
    with pytest.warns(sf.FitWarning, match=r"not met: the deviation reaches .* at point \d+"):
        result = sf.fit_profile(points, tolerance=1e-15, splines=False)
    assert result.status is sf.Status.TOLERANCE_MISSED


def test_a_vast_tolerance_still_gives_the_outline():
    result = sf.fit_profile(smooth_loop(np.random.default_rng(0)), tolerance=1e200, closed=True)
    assert result.converged
    assert result.profile.length > np.ptp(result.points)


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ({"tolerance": 0}, "tolerance"),
        ({"tolerance": np.nan}, "tolerance"),
        ({"splines": "no"}, "splines"),
        ({"solver": "none"}, "solver"),
        ({"corners": [9]}, "corner"),
        ({"edges": "bent"}, "edges"),
    ],
)
def test_wrong_options_are_named(options, word):
    with pytest.raises(sf.SplinefitError, match=word):
        sf.fit_profile([(0, 0), (1, 0), (1, 1)], **options)
