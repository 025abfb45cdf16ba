"""Unordered points, sampled from known curves, come back as those curves."""

import warnings

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

import splinefit as sf

pytestmark = pytest.mark.filterwarnings("error::splinefit.FitWarning")
SHARES = np.linspace(0, 1, 4001)
ANGLES = 2 * np.pi * SHARES


def flat(z):
    return np.column_stack([z.real, z.imag])


def circle(radius=1.0, centre=0j, share=1.0):
    return flat(centre + radius * np.exp(1j * share * ANGLES))


def polyline(*corners):
    stations = np.append(0, np.cumsum(np.abs(np.diff(corners))))
    return flat(np.interp(SHARES * stations[-1], stations, np.array(corners, complex)))


def teardrop():
    return np.column_stack([np.cos(ANGLES), 0.2 * np.sin(ANGLES) * np.sin(ANGLES / 2)])


def stations_of(curve):
    return np.append(0, np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1)))


def is_loop(curve):
    return np.allclose(curve[0], curve[-1], rtol=0, atol=1e-12)


def sample(curve, rng, density, noise=0.0, even=False, uneven=False, gap=0.0):
    stations = stations_of(curve)
    count = int(density * stations[-1])
    shares = (np.arange(count) + 0.5) / count if even else rng.random(count)
    if uneven:
        shares = shares[rng.random(count) < 0.15 ** np.sin(np.pi * shares) ** 2]
    shares = shares[np.abs(shares - 0.3) >= gap * is_loop(curve) / 2]
    points = np.column_stack([np.interp(shares * stations[-1], stations, x) for x in curve.T])
    return points + rng.normal(0, noise, points.shape)


def assert_follows(found, truth, reach):
    """On the curve, open or closed like it, and all along it without turning back."""
    assert is_loop(found) == is_loop(truth)
    distances, nearest = KDTree(truth).query(found)
    assert distances.max() < reach
    stations = stations_of(truth)
    travel = stations[nearest]
    if is_loop(truth):
        travel = np.unwrap(travel, period=stations[-1])
    travel *= np.sign(travel[-1] - travel[0])
    assert travel[-1] - travel[0] > 0.9 * stations[-1]
    assert (np.maximum.accumulate(travel) - travel).max() < 4 * reach


SCENES = {  # In the order in which they are due.
    "plate": [polyline(0, 3, 3 + 2j, 2j, 0), circle(0.4, 2 + 1j), circle(0.25, 0.8 + 1j)],
    "neighbours": [circle(), circle(0.86)],
    "open and closed": [circle(0.4), circle(share=0.8)],
    "parallel lines": [polyline(0, 3), polyline(0.3j, 3 + 0.3j)],
    "spiral": [flat((0.3 + SHARES) * np.exp(3j * ANGLES))],
    "linked rings": [
        np.insert(circle(1.2), 2, 0, axis=1),
        np.insert(circle(1, 1.2), 1, 0, axis=1),
    ],
}
SAMPLINGS = {
    "clean and sparse": {"density": 20, "even": True},
    "random": {"density": 100, "noise": 0.002},
    "band": {"density": 500, "noise": 0.01},
    "uneven with a gap": {"density": 500, "noise": 0.005, "uneven": True, "gap": 0.03},
}


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.parametrize("seed", range(2))
def test_each_curve_comes_back_whole_and_in_order(scene, sampling, seed):
    rng, options = np.random.default_rng(seed), SAMPLINGS[sampling]
    points = rng.permutation(np.concatenate([sample(c, rng, **options) for c in SCENES[scene]]))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* as strays")
        curves = sf.separate(points)
    assert len(curves) == len(SCENES[scene])
    assert sum(map(len, curves)) > 0.99 * len(points)
    for found, truth in zip(curves, SCENES[scene], strict=True):
        assert_follows(found, truth, 5 * options.get("noise", 0) + 0.005)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("options", [SAMPLINGS["band"], {"density": 40, "even": True}])
def test_strays_are_left_out_and_counted(seed, options):
    rng, truths = np.random.default_rng(seed), [circle(), circle(0.4)]
    points = np.concatenate([sample(truth, rng, **options) for truth in truths])
    strays = rng.uniform(-1.5, 1.5, (len(points) // 15, 2))
    strays = strays[KDTree(points).query(strays)[0] > 0.1]
    with pytest.warns(sf.FitWarning, match=f"Left out {len(strays)} of .* as strays"):
        curves = sf.separate(rng.permutation(np.concatenate([points, strays])))
    for found, truth in zip(curves, truths, strict=True):
        assert_follows(found, truth, 0.05)


@pytest.mark.parametrize("seed", range(3))
def test_sides_that_merge_at_a_trailing_edge_close(seed):
    (found,) = sf.separate(sample(teardrop(), np.random.default_rng(seed), 400, 0.004))
    assert is_loop(found) and found[:, 0].max() > 0.99
    assert shapely.Polygon(found).area == pytest.approx(shapely.Polygon(teardrop()).area, rel=0.02)


def test_direction_start_and_order_do_not_depend_on_the_rows():
    rings = [circle(3)[:-1:20], circle(2)[:-1:20], circle(1)[:-1:20], circle(1, 6)[:-1:20]]
    first, second = (
        sf.separate(np.random.default_rng(seed).permutation(np.concatenate(rings)))
        for seed in range(2)
    )
    assert [shapely.LinearRing(loop).is_ccw for loop in first] == [True, False, True, True]
    for a, b in zip(first, second, strict=True):
        np.testing.assert_array_equal(a, b)


def test_nearly_flat_loops_in_space_are_nested():
    rng = np.random.default_rng(0)
    rings = [sample(np.insert(circle(r), 2, 7, axis=1), rng, 200, 0.004) for r in (1, 0.5)]
    loops = sf.separate(np.concatenate(rings))
    assert [shapely.LinearRing(loop).is_ccw for loop in loops] == [True, False]


@pytest.mark.parametrize("width", [0.5, 1.7])
def test_a_ring_of_pixels_is_one_loop(width):
    pixels = np.mgrid[-45:46, -45:46].reshape(2, -1).T
    (found,) = sf.separate(pixels[np.abs(np.hypot(*pixels.T) - 40) < width])
    assert_follows(found, circle(40), width + 0.1)


def test_clumps_along_a_curve_are_one_loop():
    clumps = np.repeat(circle()[:-1:80], 20, axis=0)
    (found,) = sf.separate(clumps + np.random.default_rng(0).normal(0, 0.003, clumps.shape))
    assert_follows(found, circle(), 0.015)


@pytest.mark.parametrize("options", [SAMPLINGS["band"], {"density": 40, "even": True}])
def test_a_fork_is_reported_and_gives_its_arms(options):
    rng = np.random.default_rng(0)
    arms = [sample(polyline(0, np.exp(2j * np.pi * k / 3)), rng, **options) for k in range(3)]
    with pytest.warns(sf.FitWarning, match="branch or cross near"):
        curves = sf.separate(np.concatenate(arms))
    assert [round(np.linalg.norm(curve[-1] - curve[0])) for curve in curves] == [1, 1, 1]


def test_a_crossing_is_reported():
    eight = np.column_stack([np.sin(ANGLES), np.sin(2 * ANGLES) / 2])
    with pytest.warns(sf.FitWarning, match="branch or cross"):
        sf.separate(sample(eight, np.random.default_rng(0), 300, 0.008))


@pytest.mark.parametrize(
    "area", [np.random.default_rng(0).random((1500, 2)), np.mgrid[:30, :30].reshape(2, -1).T / 30]
)
def test_a_filled_area_is_reported_and_gives_no_curve(area):
    with pytest.warns(sf.FitWarning, match=f"{len(area):,} points that fill an area"):
        (found,) = sf.separate(np.concatenate([area, circle(1, 3)[:-1:20]]))
    assert_follows(found, circle(1, 3), 1e-9)


def test_few_repeated_and_bad_points():
    square = np.array([[0.0, 0], [1, 1], [1, 0], [0, 1]])
    assert sf.separate(square)[0].tolist() == [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
    assert len(sf.separate(np.repeat(circle()[:-1:100], 3, axis=0))[0]) == 121
    with pytest.warns(sf.FitWarning, match="5 of 5"):
        assert sf.separate(np.ones((5, 3))) == []
    with pytest.raises(sf.SplinefitError, match="NaN at index 1"):
        sf.separate([[0, 0], [np.nan, 1]])


@pytest.mark.parametrize("seed", range(4, 10))
def test_no_point_hops_to_the_other_side_of_a_thin_tip(seed):
    rng = np.random.default_rng(seed)
    x, sides = rng.random(900), rng.choice([-1, 1], 900)
    points = 40 * np.column_stack([x, 0.08 * sides * np.sqrt(x) * (1 - x)])
    (loop,) = sf.separate(points + rng.normal(0, 0.02, points.shape))
    clear = loop[(np.abs(loop[:, 1]) > 0.03) & (loop[:, 0] > 20), 1]
    assert np.count_nonzero(np.diff(np.sign(clear))) == 1


@pytest.mark.parametrize(("width", "noise", "seed"), [(1.5, 0.05, 0), (2, 0.1, 1), (1, 0.05, 3)])
def test_an_outline_goes_round_each_rib_and_slot(width, noise, seed):
    ribs = [shapely.box(x, 0, x + width, 28) for x in range(10, 90, 10)]
    slots = shapely.union_all([shapely.box(x, 0, x + width, 8) for x in range(15, 90, 10)])
    part = shapely.union_all([shapely.box(0, 0, 100, 20), *ribs]) - slots
    truth = shapely.get_coordinates(part.exterior.segmentize(0.05))
    (found,) = sf.separate(sample(truth, np.random.default_rng(seed), 12, noise))
    assert_follows(found, truth, 6 * noise)
