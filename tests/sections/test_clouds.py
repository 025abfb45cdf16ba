"""Clouds sampled from solids, with noise, give the solids' loops."""

import logging
from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh

import splinefit as sf

pytestmark = pytest.mark.filterwarnings("error::splinefit.FitWarning")
DATA = Path(__file__).parents[2] / "data"
FLANGE = trimesh.load(DATA / "flange.stl")
NOISE = 0.02


def scan(mesh, count, seed):
    points = trimesh.sample.sample_surface(mesh, count, seed=seed)[0]
    return points + np.random.default_rng(seed).normal(0, NOISE, points.shape)


def revolved(radius_at, heights, seed=1):
    rng = np.random.default_rng(seed)
    flat = radius_at(heights) * np.exp(2j * np.pi * rng.random(len(heights)))
    return np.column_stack([flat.real, flat.imag, heights]) + rng.normal(0, NOISE, (len(flat), 3))


def assert_same_loops(found, truths, reach, columns=(0, 1)):
    assert len(found) == len(truths)
    for loop, truth in zip(found, truths, strict=True):
        assert (loop[0] == loop[-1]).all()
        ours, true = (shapely.LinearRing(each[:, columns]) for each in (loop, truth))
        assert shapely.distance(shapely.points(ours.coords), true).max() < reach
        signed = [np.cross(each[:-1], each[1:]).sum(axis=0) for each in (loop, truth)]
        np.testing.assert_allclose(*signed, atol=0.02 * np.abs(signed[1]).max())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("origin", "normal", "columns"),
    [
        ((0, 0, 3), (0, 0, 1), (0, 1)),
        ((0, 0, 14), (0, 0, 1), (0, 1)),
        ((0, 1, 0), (0, 1, 0), (0, 2)),
    ],
)
def test_a_scanned_flange(seed, origin, normal, columns):
    found = sf.section(scan(FLANGE, 60_000, seed), origin=origin, normal=normal)
    assert_same_loops(found, sf.section(FLANGE, origin=origin, normal=normal), 7 * NOISE, columns)
    assert all((loop @ normal == np.dot(origin, normal)).all() for loop in found)


@pytest.mark.parametrize("seed", range(3))
def test_an_oblique_plane_through_a_torus(seed):
    mesh, plane = trimesh.creation.torus(20, 6, 96, 48), {"normal": (0.3, 0.2, 0.25)}
    found = sf.section(scan(mesh, 60_000, seed), **plane)
    assert_same_loops(found, sf.section(mesh, **plane), 10 * NOISE)
    assert np.abs(np.concatenate(found) @ plane["normal"]).max() < 1e-13


@pytest.mark.parametrize("thickness", [None, 4])
@pytest.mark.parametrize(
    "radius_at", [lambda z: 20 - 1.5 * z, lambda z: np.sqrt(125 - z**2)], ids=["cone", "dome"]
)
def test_a_sloping_wall_scanned_unevenly_gives_no_bias(radius_at, thickness):
    heights = 10 * np.random.default_rng(0).random(40_000) ** 3
    (loop,) = sf.section(revolved(radius_at, heights), origin=(0, 0, 5), thickness=thickness)
    misses = np.hypot(*loop.T[:2]) - radius_at(5)
    assert abs(misses.mean()) < NOISE and misses.std() < 4 * NOISE


def test_the_chosen_thickness_and_the_strays_are_stated(caplog):
    strays = np.random.default_rng(0).uniform(*FLANGE.bounds, (1000, 3))
    cloud = np.concatenate([scan(FLANGE, 60_000, 0), strays])
    with caplog.at_level(logging.WARNING, "splinefit"):
        found = sf.section(cloud, origin=(0, 0, 14))
    assert_same_loops(found, sf.section(FLANGE, origin=(0, 0, 14)), 8 * NOISE)
    assert "Chose a slab thickness of 1." in caplog.text and "as strays" in caplog.text


@pytest.mark.parametrize(("z", "like"), [(22, 22), (6.4, 6.4), (0, 3)])
def test_a_face_in_the_slab_is_left_out_with_the_walls_that_end_at_it(z, like):
    with pytest.warns(sf.FitWarning, match="lies along the plane"):
        found = sf.section(scan(FLANGE, 100_000, 0), origin=(0, 0, z))
    assert_same_loops(found, sf.section(FLANGE, origin=(0, 0, like)), 15 * NOISE)


def test_a_cloud_of_flat_sections_gives_the_one_in_the_plane():
    (loop,) = sf.section(DATA / "blade.csv", origin=(0, 0, 50))
    truth = sf.read_point_sets(DATA / "blade.csv")[2]
    np.testing.assert_array_equal(loop, np.concatenate([truth[30:], truth[:31]]))


def test_default_fits_are_compact():
    outline, bore, *_ = sf.section(scan(FLANGE, 100_000, 0), origin=(0, 0, 3))
    assert sf.fit(outline, closed=True).curve.n_control <= 20
    (circle,) = sf.fit_profile(bore, closed=True).profile.segments
    assert circle.radius == pytest.approx(10, abs=NOISE)


@pytest.mark.parametrize("suffix", [".las", ".laz"])
def test_las_far_from_the_origin(suffix, tmp_path):
    laspy = pytest.importorskip("laspy")
    corner = np.array([500_000, 4_000_000, 100])
    file = laspy.create(point_format=3)
    file.header.offsets, file.header.scales = corner, [1e-3] * 3
    file.x, file.y, file.z = (revolved(lambda z: 5, np.linspace(0, 9, 9000)) + corner).T
    file.write(path := tmp_path / f"scan{suffix}")
    (loop,) = sf.section(path, origin=(0, 0, 104))
    assert np.abs(np.hypot(*(loop - corner).T[:2]) - 5).max() < 5 * NOISE
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(sf.SplinefitError, match="Export it again"):
        sf.read_points(path)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (np.random.default_rng(0).random((50, 2)), "needs points with x, y and z"),
        (np.random.default_rng(0).random((50, 3)) + 2, "misses the part at z=0.*z from 2"),
        (np.random.default_rng(0).uniform(-1, 1, (20_000, 3)), "form no curve.*fill an area"),
        (np.zeros((40, 3)), "form no curve"),
        ([[0, 0, np.inf]], "infinity"),
    ],
)
def test_refusals(points, cause):
    with pytest.raises(sf.SplinefitError, match=cause):
        sf.section(points)


def test_a_thin_blade_is_one_loop_out_to_its_trailing_edge():
    rng = np.random.default_rng(0)
    x, z = rng.random((2, 60_000))
    y = 0.16 * x * (1 - x) + rng.choice([-0.05, 0.05], len(x)) * np.sqrt(x) * (1 - x)
    flat = 40 * (x + 1j * y) * np.exp(0.4j * z)
    cloud = np.column_stack([flat.real, flat.imag, 60 * z]) + rng.normal(0, NOISE, (len(x), 3))
    loops = sf.section(cloud, origin=[(0, 0, height) for height in range(15, 34, 6)])
    assert len(loops) == 4
    assert all((loop[0] == loop[-1]).all() for loop in loops)
    assert min(np.hypot(*loop.T[:2]).max() for loop in loops) > 39.5
