"""Sections of meshes, against closed forms and trimesh's own."""

from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh
from trimesh.creation import annulus, box, cylinder, icosphere, torus

import splinefit as sf

pytestmark = pytest.mark.filterwarnings("error::splinefit.FitWarning")
FLANGE = Path(__file__).parents[2] / "data" / "flange.stl"


def areas(loops, normal=(0, 0, 1)):
    """Signed, as seen from the normal's tip."""
    assert all((loop[0] == loop[-1]).all() for loop in loops)
    normal = np.array(normal) / np.linalg.norm(normal)
    return [np.cross(loop[:-1], loop[1:]).sum(axis=0) @ normal / 2 for loop in loops]


def at(mesh, z):
    return sf.section(mesh, origin=(0, 0, z))


def block(low, high):
    return box(bounds=(low, high))


@pytest.mark.parametrize("seed", range(8))
def test_any_plane_agrees_with_trimesh(seed):
    rng, mesh = np.random.default_rng(seed), torus(3, 1)
    origin, normal = rng.normal(0, 0.3, 3), rng.normal(size=3)
    loops = sf.section(mesh, origin=origin, normal=normal)
    segments = trimesh.intersections.mesh_plane(mesh, normal / np.linalg.norm(normal), origin)
    length = sum(np.linalg.norm(np.diff(loop, axis=0), axis=1).sum() for loop in loops)
    assert length == pytest.approx(np.linalg.norm(segments[:, 0] - segments[:, 1], axis=1).sum())
    assert np.abs((np.concatenate(loops) - origin) @ normal).max() < 1e-13
    assert areas(loops, normal)[0] > 0


def test_outlines_come_before_their_holes_and_run_the_other_way():
    rings = annulus(4, 5, 2) + annulus(1, 2, 2) + block((7, 0, -1), (8, 1, 1))
    per_square = 16 * np.sin(2 * np.pi / 32)
    expected = [25 * per_square, -16 * per_square, 4 * per_square, -per_square, 1]
    assert areas(at(rings, 0.3)) == pytest.approx(expected)
    assert areas(sf.section(rings, normal=(0, 0, -2)), (0, 0, -1)) == pytest.approx(expected)
    assert all((loop[:, 2] == 0.3).all() for loop in at(rings, 0.3))


@pytest.mark.parametrize("z", [-1, 0, 1])
def test_a_box_is_a_rectangle_even_along_its_faces(z):
    (loop,) = at(box((4, 3, 2)), z)
    assert len(loop) == 5 and areas([loop]) == [12]


def test_planes_through_vertices_and_edges():
    assert areas(sf.section(box(), normal=(1, 1, 0)), (1, 1, 0)) == pytest.approx([2**0.5])
    through_corners = sf.section(box(), origin=(0.5, 0.5, -0.5), normal=(1, 1, 1))
    assert areas(through_corners, (1, 1, 1)) == pytest.approx([3**0.5 / 2])
    assert areas(at(icosphere(3), 0)) == pytest.approx([np.pi], rel=0.01)
    with pytest.raises(sf.SplinefitError, match="misses"):
        sf.section(box(), origin=(0.5, 0.5, 0), normal=(1, 1, 0))


def test_along_a_step_the_solid_on_both_sides_counts():
    with pytest.warns(sf.FitWarning, match="lies along the plane at z=6"):
        assert areas(at(FLANGE, 6)) == pytest.approx(areas(at(FLANGE, 3)))
    with pytest.warns(sf.FitWarning, match="lies along the plane"):
        shifted = block((0, 0, -1), (2, 1, 0)) + block((1, 0, 0), (3, 1, 1))
        assert areas(at(shifted, 0)) == pytest.approx([3])


@pytest.mark.parametrize("corner", [(1, 0, 0), (1, 1, 0), (0.5, 0.5, 0)])
def test_bodies_that_touch_or_overlap_stay_apart(corner):
    bodies = block((0, 0, 0), (1, 1, 1)) + block(corner, np.add(corner, 1))
    assert areas(at(bodies, 0.3)) == pytest.approx([1, 1])


@pytest.mark.parametrize("seed", range(3))
def test_a_soup_of_cracked_flipped_and_repeated_triangles(seed):
    rng, mesh = np.random.default_rng(seed), annulus(1, 2, 2)
    triangles = mesh.triangles + rng.normal(0, 1e-6, mesh.triangles.shape)
    triangles[::3] = triangles[::3, ::-1]
    triangles = rng.permutation(np.concatenate([triangles, triangles[:40]]))
    soup = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles), process=False)
    assert areas(at(soup, 0.2)) == pytest.approx(areas(at(mesh, 0.2)), rel=1e-5)


def test_holes_are_bridged_but_sheets_and_cups_stay_open():
    whole, torn = icosphere(3), icosphere(3)
    torn.update_faces(np.random.default_rng(0).random(len(torn.faces)) > 0.05)
    with pytest.warns(sf.FitWarning, match="The mesh has holes at z=0.1"):
        assert areas(at(torn, 0.1)) == pytest.approx(areas(at(whole, 0.1)), rel=1e-3)
    cup, trough = cylinder(1, 20), cylinder(1, 2)
    cup.update_faces(cup.face_normals[:, 2] < 0.5)
    trough.update_faces((trough.triangles_center[:, 0] < 0.9) & (trough.face_normals[:, 2] == 0))
    for (curve,) in (sf.section(cup, origin=(0.1, 0, 0), normal=(1, 0, 0)), at(trough, 0.1)):
        assert np.linalg.norm(curve[0] - curve[-1]) > 0.5


def test_a_flat_sheet_in_the_plane_gives_its_rim():
    sheet = trimesh.Trimesh([(0, 0, 0), (2, 0, 0), (2, 1, 0), (0, 1, 0)], [(0, 1, 2), (0, 2, 3)])
    assert areas(at(sheet, 0)) == [2]


@pytest.mark.parametrize("kind", ["stl", "stl_ascii", "obj", "ply", "off", "3mf", "glb"])
@pytest.mark.parametrize("has_suffix", [True, False])
def test_every_format(kind, has_suffix, tmp_path):
    mesh = annulus(1, 2, 2)
    content = mesh.export(file_type=kind)
    path = tmp_path / (f"part.{kind[:3]}" if has_suffix else "part")
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    assert areas(at(path, 0.2)) == pytest.approx(areas(at(mesh, 0.2)), rel=1e-6)


@pytest.mark.parametrize("kind", ["glb", "3mf"])
def test_a_scene_s_bodies_are_cut_where_they_stand(kind, tmp_path):
    scene = trimesh.Scene()
    for x in (0, 5):
        scene.add_geometry(box(), transform=trimesh.transformations.translation_matrix((x, 0, 9)))
    scene.export(tmp_path / f"two.{kind}")
    for source in (scene, tmp_path / f"two.{kind}"):
        assert [shapely.Polygon(loop).centroid.x for loop in at(source, 9)] == [0, 5]


def test_empty_planes():
    with pytest.raises(sf.SplinefitError, match=r"misses the part at z=30\..*z from 0 to 22"):
        at(FLANGE, 30)
    with pytest.raises(sf.SplinefitError, match=r"between the part's bodies at z=2\..*z from -0.5"):
        at(box() + box().apply_translation((0, 0, 4)), 2)
    with pytest.warns(sf.FitWarning, match="No curve at z=30"):
        assert len(sf.section(FLANGE, origin=[(0, 0, 10), (0, 0, 20), (0, 0, 30)])) == 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"normal": (0, 0, 0)}, "not all zero"),
        ({"origin": (1, 2)}, "origin must be a point"),
        ({"origin": (0, 0, np.nan)}, "NaN"),
        ({"thickness": -1}, "positive"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(sf.SplinefitError, match=cause):
        sf.section(box(), **options)


@pytest.mark.parametrize("kind", ["stl", "off", "3mf", "glb"])
@pytest.mark.parametrize("share", [0, 0.6])
def test_a_file_that_is_cut_short_is_refused(kind, share, tmp_path):
    content = icosphere(1).export(file_type=kind)
    path = tmp_path / f"part.{kind}"
    content = content.encode() if isinstance(content, str) else content
    path.write_bytes(content[: int(share * len(content))])
    with pytest.raises(sf.SplinefitError, match="Export it again"):
        at(path, 0)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "change", [("\n", "\r"), (".", ","), ("solid", "solid Gehäuse, vertex normal ")]
)
def test_a_text_stl_however_it_was_saved(tmp_path, encoding, change):
    text = box((3, 1, 1)).export(file_type="stl_ascii").replace(*change)
    (tmp_path / "box.stl").write_bytes(text.encode(encoding))
    assert areas(sf.section(tmp_path / "box.stl")) == [3]


def test_a_ply_in_utf16_keeps_its_faces(tmp_path):
    text = box((3, 1, 1)).export(file_type="ply", encoding="ascii").decode()
    (tmp_path / "box.ply").write_bytes(text.encode("utf-16"))
    assert areas(sf.section(tmp_path / "box.ply")) == [3]


def test_a_plane_between_a_clouds_points_is_not_said_to_miss_it():
    with pytest.raises(sf.SplinefitError, match=r"too few points of a wall near z=0.*--thickness"):
        sf.section(box().vertices)
