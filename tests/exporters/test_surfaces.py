"""Surfaces in files and in other libraries, open and capped."""

import re

import ezdxf
import numpy as np
import pytest
import trimesh
from parts import HOLE, TILTED, blade, foil, l_curve, loop, ring
from scipy.interpolate import NdBSpline
from scipy.spatial import KDTree
from shapes import random_curve

import splinefit as sf


def remade(surface, change):
    net = change(surface.control_points.copy())
    return sf.Surface(net, surface.knots, surface.degrees, surface.closed, surface.stations)


# With the number of faces round the solid, and of flat ends. A trailing edge parts two faces.
SOLIDS = {
    "blade": (blade(), 2, 2),
    "duct": (blade(ring()), 1, 2),
    "beam": (blade(l_curve()), 6, 2),
    "mirrored": (remade(blade(), lambda net: net * (1, 1, -1)), 2, 2),
    "tilted": (remade(blade(l_curve()), lambda n: n @ [*TILTED[1:], -np.cross(*TILTED[1:])]), 6, 2),
    "ends-meet": (blade().clamped(), 2, 2),
    "creased": (blade(ring(), (1, 0.5, 1), degree=1), 2, 2),
    "cone": (blade(l_curve(), (1, 0), degree=1), 6, 1),
    "spindle": (blade(ring(), (0, 1, 0), degree=2), 1, 0),
}
SHEET = blade(random_curve(1, dimension=2, spans=3), height=5)
every_solid = pytest.mark.parametrize(("surface", "patches", "caps"), SOLIDS.values(), ids=SOLIDS)
U, V = np.random.default_rng(0).random((2, 30))


def scipy_twin(surface):
    return NdBSpline(
        tuple(map(np.array, surface.knots)), surface.control_points.copy(), surface.degrees
    )


def true_volume(surface):
    """By the divergence theorem along the normal of the ends, to which the caps are parallel."""
    twin, (nodes, weights) = scipy_twin(surface), np.polynomial.legendre.leggauss(6)
    edges = [np.unique(np.clip(knots, 0, 1)) for knots in surface.knots]
    u, v = ((e[:-1, None] + np.diff(e)[:, None] * (nodes + 1) / 2).ravel() for e in edges)
    shares = np.outer(*(np.outer(np.diff(e), weights / 2) for e in edges))
    at = np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)
    middle = twin(at[:, len(v) // 2])
    sideways = np.linalg.svd(middle - middle.mean(axis=0))[2][0]
    normals = np.cross(twin(at, nu=(1, 0)), twin(at, nu=(0, 1)))
    return abs(np.sum(shares * (twin(at) @ sideways) * (normals @ sideways)))


@every_solid
def test_a_capped_mesh_is_watertight_and_outward(surface, patches, caps):
    mesh = surface.to_trimesh(cap=True, chord_error=0.05)
    assert mesh.is_volume and mesh.euler_number == 2 and mesh.area_faces.min() > 1e-9
    assert mesh.volume == pytest.approx(true_volume(surface), rel=5e-3)
    assert surface.to_trimesh(chord_error=0.05).euler_number == 2 - caps


@pytest.mark.parametrize("route", ["step", "to_occ"])
@every_solid
def test_a_capped_surface_is_a_valid_solid(tmp_path, surface, patches, caps, route):
    import cad

    sf.save(surface, path := tmp_path / "part.step", cap=True)
    (solid,) = cad.parts(cad.read(path) if route == "step" else surface.to_occ(cap=True), "Solid")
    assert cad.is_valid(solid)
    assert sorted(cad.kinds(solid, "Face")) == ["BSplineSurface"] * patches + ["Plane"] * caps
    assert cad.volume(solid) == pytest.approx(true_volume(surface), rel=1e-5)


@every_solid
def test_each_edge_of_a_step_solid_is_run_once_each_way(tmp_path, surface, patches, caps):
    sf.save(surface, path := tmp_path / "part.step", cap=True)
    uses = re.findall(r"ORIENTED_EDGE\('',\*,\*,(#\d+),\.(\w)\.", path.read_text())
    edges = re.findall(r"(#\d+)=EDGE_CURVE", path.read_text())
    assert sorted(uses) == sorted((edge, way) for edge in edges for way in "TF")


@pytest.mark.parametrize("route", ["step", "iges", "to_occ"])
@pytest.mark.parametrize(
    ("name", "patches"), [("blade", 1), ("beam", 6), ("creased", 2), ("open", 1)]
)
def test_opencascade_gets_the_same_surface_in_smooth_faces(tmp_path, name, patches, route):
    import cad

    surface = SOLIDS[name][0] if name in SOLIDS else SHEET
    if route == "to_occ":
        shape = surface.to_occ()
        assert type(shape).__name__ == ("TopoDS_Face" if patches == 1 else "TopoDS_Shell")
    else:
        sf.save(surface, path := tmp_path / f"part.{route}")
        shape = cad.read(path)
    faces = cad.parts(shape, "Face")
    assert cad.is_valid(shape) and len(faces) == patches
    # The first face starts at the first corner.
    u, v = (1 / 12 + U / 6, V) if name == "beam" else (U, V / patches)
    read = [cad.BRepAdaptor_Surface(faces[0]).Value(*each).Coord() for each in np.c_[U, V]]
    np.testing.assert_allclose(read, scipy_twin(surface)(np.c_[u, v]), atol=1e-9)


def test_a_trailing_edge_can_be_filleted(tmp_path):
    import cad

    sf.save(blade(twist=0.2), path := tmp_path / "part.step", cap=True)
    solid = cad.read(path)
    trailing = [e for e in cad.parts(solid, "Edge") if np.ptp(cad.points_on(e, [0, 1])[:, 2]) > 1]
    assert 0.99 < cad.volume(cad.filleted(solid, 0.3, trailing)) / cad.volume(solid) < 0.9999


def test_one_face_on_request(tmp_path):
    import cad

    sf.save(beam := SOLIDS["beam"][0], path := tmp_path / "part.step", split_corners=False)
    assert path.read_text().count("ADVANCED_FACE") == 1
    assert len(cad.parts(beam.to_occ(split_corners=False), "Face")) == 1


def test_rhino_and_geomdl_get_the_same_surface(tmp_path):
    expected = scipy_twin(surface := blade())(np.c_[U, V])
    np.testing.assert_allclose(surface.to_geomdl().evaluate_list(np.c_[U, V].tolist()), expected)
    rhino3dm = pytest.importorskip("rhino3dm")
    sf.save([surface, HOLE], path := tmp_path / "part.3dm", name=["blade", "hole"])
    model = rhino3dm.File3dm.Read(str(path))
    nurbs = {item.Attributes.Name: item.Geometry for item in model.Objects}["blade"]
    assert len(model.Objects) == 2 and nurbs.IsValid and nurbs.IsClosed(0)
    np.testing.assert_allclose([(p.X, p.Y, p.Z) for p in map(nurbs.PointAt, U, V)], expected)


@pytest.mark.parametrize(("extension", "cap"), [("step", False), ("step", True), ("iges", False)])
def test_curves_and_surfaces_share_a_file(tmp_path, extension, cap):
    import cad

    sf.save([HOLE, blade(), blade(ring())], path := tmp_path / f"part.{extension}", cap=cap)
    shape = cad.read(path)
    assert cad.kinds(shape, "Edge").count("Circle") == 1
    assert (len(cad.parts(shape, "Face")), len(cad.parts(shape, "Solid"))) == (2 + 5 * cap, 2 * cap)


@pytest.mark.parametrize("surface", [blade(), blade(l_curve(), (1, 1), 1, degree=1), SHEET])
def test_triangles_keep_their_chord_error(surface):
    error = 2e-3 * np.ptp(surface.control_points[:, 0])
    mesh, twin = surface.to_trimesh(chord_error=error), scipy_twin(surface)
    points = mesh.triangles[:, :2].mean(axis=1)[::3]
    points = np.vstack([points, mesh.triangles[:, ::2].mean(axis=1)[::3]])
    seeds = np.stack(np.meshgrid(*[np.linspace(0, 1, 300)] * 2), axis=-1).reshape(-1, 2)
    at = seeds[KDTree(twin(seeds)).query(points, k=1)[1]]
    for _ in range(5):  # Gauss-Newton, to each point's foot.
        slopes = np.stack([twin(at, nu=(1, 0)), twin(at, nu=(0, 1))], axis=-1)
        at = np.clip(at + (np.linalg.pinv(slopes) @ (points - twin(at))[..., None])[..., 0], 0, 1)
    distances = np.linalg.norm(twin(at) - points, axis=1)
    assert error / 10 < distances.max() <= error


@pytest.mark.parametrize("extension", ["stl", "obj", "ply", "glb"])
def test_mesh_files_stay_watertight_far_out(tmp_path, extension):
    offset = 1e7
    surface = remade(duct := blade(ring(), (1, 0.8), twist=0, degree=1), lambda net: net + offset)
    sf.save(surface, path := tmp_path / f"part.{extension}", cap=True)
    mesh = trimesh.load(path, force="mesh").apply_scale(1000 if extension == "glb" else 1)
    mesh.apply_translation([-offset] * 3)
    assert mesh.is_volume and mesh.volume == pytest.approx(true_volume(duct), rel=2e-3)


def test_a_cambered_knife_edge_is_capped():
    """Its sides arrive tangent and curve the same way, so their chords cross."""
    control = [(0, 0), (3, 0), (9, 2.4), (14, 9), (20, 0), (15, 1), (6, 0.9), (2, 0), (0, 0)]
    cusp = sf.Curve(control, [0, 0, 0, 0, 0.2, 0.4, 0.5, 0.6, 0.8, 1, 1, 1, 1])
    for error in (0.003, 0.01, 0.03):
        assert blade(cusp, (1, 1), 0, degree=1).to_trimesh(cap=True, chord_error=error).is_volume


def test_an_end_that_is_flat_but_for_rounding_is_capped():
    import cad

    tilted = SOLIDS["tilted"][0]
    rounded = remade(tilted, lambda net: net.round(4))
    assert cad.volume(rounded.to_occ(cap=True)) == pytest.approx(true_volume(tilted), rel=1e-4)


def warped(net):
    net[5, -1, 2] += 1
    return net


EIGHT = loop(np.array([(0, 0), (9, 5), (9, -5), (0, 0), (-4, 3), (-4, -3.0)]), np.arange(6) / 6)


@pytest.mark.parametrize("file", ["a.step", "a.stl"])
@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (SHEET, "sections are open.*--closed"),
        (remade(blade(), warped), r"last section is 0\.\d+ from flat"),
        (blade(EIGHT), "first section crosses itself"),
        (blade(height=0), "encloses nothing"),
        (blade(scales=(1, 1), twist=0, height=0, degree=1), "no area"),
        (foil(), "there is none"),
    ],
)
def test_what_cannot_be_capped_is_refused(tmp_path, file, shape, message):
    with pytest.raises(sf.SplinefitError, match=message):
        sf.save(shape, tmp_path / file, cap=True)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(("error", "message"), [(1e-300, "larger chord_error"), (0, "positive")])
def test_a_mesh_too_fine_is_refused(error, message):
    with pytest.raises(sf.SplinefitError, match=message):
        blade().to_trimesh(chord_error=error)


def sections_in_dxf(tmp_path, subject, **options):
    sf.save(subject, tmp_path / "part.dxf", **options)
    splines = ezdxf.readfile(tmp_path / "part.dxf").modelspace()
    return {s.get_xdata("SPLINEFIT")[0].value: round(s.control_points[0][2], 9) for s in splines}


def test_formats_of_curves_get_the_sections(tmp_path):
    surface = blade(ring(), (1, 2, 1), degree=2)
    assert sections_in_dxf(tmp_path, surface) == {f"section {i + 1}": 100 * i for i in range(3)}
    fits = [sf.fit([(0, 0, z), (1, 0, z)], n_control=2, degree=1) for z in (0, 100, 200)]
    fits = [f._labelled(name, None) for f, name in zip(fits, ["root", None, "tip"], strict=True)]
    outcome = {"tolerance": None, "status": sf.Status.CONVERGED, "notes": ()}
    result = sf.LoftResult(surface=surface, sections=tuple(fits), **outcome)
    assert sections_in_dxf(tmp_path, result) == {"root": 0, "section 2": 100, "tip": 200}
    assert list(sections_in_dxf(tmp_path, result, name="rib")) == ["rib 1", "rib 2", "rib 3"]
    sf.save(result, tmp_path / "part.json")
    assert isinstance(sf.load(tmp_path / "part.json"), sf.Surface)
