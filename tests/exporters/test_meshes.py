"""Tubes, read back by trimesh."""

import numpy as np
import pytest
import trimesh
from measures import distances_to_polyline, points_of
from shapes import L_VERTICES, random_curve

import splinefit as sf
from splinefit.geometry.tube import tube

every_format = pytest.mark.parametrize("extension", ["stl", "obj", "ply", "glb"])


def solid(path, curves, **options):
    """The file's mesh in the curves' units, which must be watertight with its faces outward."""
    sf.save(curves, path, **options)
    mesh = trimesh.load(path, force="mesh")
    if path.suffix == ".glb":
        mesh.apply_scale(1000)
    mesh.merge_vertices()
    assert mesh.is_watertight and mesh.is_winding_consistent
    assert mesh.copy().apply_translation(-mesh.vertices[0]).volume > 0
    return mesh


def trefoil(count=60):
    t = np.arange(count) * 2 * np.pi / count
    xy = (2 + np.cos(3 * t)) * np.array([np.cos(2 * t), np.sin(2 * t)])
    control = np.column_stack([*xy, np.sin(3 * t)])
    return sf.Curve(np.vstack([control, control[:3]]), np.arange(count + 7), closed=True)


def test_any_curve_gives_a_ring_or_a_capped_tube(tmp_path, curve):
    assert solid(tmp_path / "part.stl", curve).euler_number == (0 if curve.closed else 2)


@every_format
@pytest.mark.parametrize("offset", [0, 1e7])
def test_the_tube_follows_the_curve_at_its_radius(tmp_path, extension, offset):
    knot = trefoil()
    moved = sf.Curve(knot.control_points + offset, knot.knots, closed=True)
    mesh = solid(tmp_path / f"part.{extension}", moved, radius=0.2).apply_translation([-offset] * 3)
    dense = points_of(knot, np.linspace(0, 1, 1000))
    np.testing.assert_allclose(distances_to_polyline(mesh.vertices[::17], dense), 0.2, rtol=0.01)
    assert mesh.volume == pytest.approx(np.pi * 0.2**2 * knot.length, rel=0.02)


def test_no_twist_gathers_at_the_seam():
    path = points_of(trefoil(), np.linspace(0, 1, 401))
    path[-1] = path[0]
    spokes = tube(path, 0.01)[0].reshape(400, -1, 3)[:, 0] - path[:-1]
    chords = np.diff(path, axis=0)
    turns = np.sum(np.cross(spokes, np.roll(spokes, -1, axis=0)) * chords, axis=1)
    rates = turns / 0.01**2 / np.sum(chords**2, axis=1)
    assert abs(rates.mean()) > 0.01  # This knot has a twist to spread.
    np.testing.assert_allclose(rates, rates.mean(), rtol=0.05)


def test_corners_are_mitred(tmp_path):
    outline = sf.Curve(np.vstack([L_VERTICES, L_VERTICES[:1]]), np.arange(9), 1, closed=True)
    mesh = solid(tmp_path / "part.stl", outline, radius=1)
    assert mesh.volume == pytest.approx(12 * np.sin(np.pi / 12) * 140)
    np.testing.assert_allclose(mesh.bounds, [(-1, -1, -1), (41, 31, 1)], atol=0.02)


def test_knots_close_together_and_a_reversal(tmp_path):
    control = [(0, 0), (5, 0), (5 + 1e-9, 0), (9, 0), (7, 0)]
    solid(tmp_path / "part.stl", sf.Curve(control, [0, 0, 1, 2, 3, 4, 4], 1))


@pytest.mark.parametrize("extension", ["stl", "ply"])
def test_a_bend_as_tight_as_the_tube(tmp_path, extension):
    angles = np.linspace(0, 3, 200)
    arc = 100 + np.column_stack([np.cos(angles), np.sin(angles)])
    curve = sf.Curve(arc, [0, *range(200), 199], 1)
    solid(tmp_path / f"part.{extension}", curve, radius=0.9999)


def test_glb_is_in_metres(tmp_path, unit):
    sf.save(sf.Curve([(1, 0), (3, 0)], [0, 0, 1, 1], 1), tmp_path / "part.glb", units=unit[0])
    bounds = trimesh.load(tmp_path / "part.glb").bounds
    assert bounds[:, 0] == pytest.approx([unit[1] / 1000, 3 * unit[1] / 1000])


@every_format
def test_several_named_curves(tmp_path, name, extension):
    curves = [random_curve(seed, spans=1) for seed in range(3)]
    path = tmp_path / f"part.{extension}"
    assert solid(path, curves, name=[name[0], name[0], "world"]).body_count == 3
    if extension == "glb":
        assert name[1].strip() in trimesh.load(path).geometry
    if extension == "obj":
        assert "o " + name[1].strip().replace("\\", "/") in path.read_text("utf-8").split("\n")


def test_a_point_has_no_tube(tmp_path):
    with pytest.raises(sf.SplinefitError, match="no length"):
        sf.save(sf.Curve([(1, 1), (1, 1)], [0, 0, 1, 1], 1), tmp_path / "part.stl")
