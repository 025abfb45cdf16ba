"""Lines and arcs in every format, as other libraries read them back."""

import ezdxf
import numpy as np
import pytest
import svgelements
import trimesh
from measures import distances_to_polyline
from parts import FACE_DOWN, FRONT, HOLE, HOOK, KEY, LEVEL, PLATE, SIDE, TILTED, placed, ring
from scipy.spatial.transform import Rotation

import splinefit as sf

SHARES = np.array([0, 0.2, 0.5, 1])
PROFILES = {"plate": PLATE, "key": KEY, "hole": HOLE, "hook": HOOK}
PLANES = {"2D": None, "face-down": FACE_DOWN, "front": FRONT, "tilted": TILTED}


@pytest.fixture(params=[(a, b) for a in PROFILES for b in PLANES], ids="-".join)
def profile(request):
    flat, plane = PROFILES[request.param[0]], PLANES[request.param[1]]
    return flat if plane is None else placed(flat, plane)


def in_3d(points):
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


def named(segments, line, arc, spline):
    return [{sf.Line: line, sf.Arc: arc, sf.Curve: spline}[type(each)] for each in segments]


@pytest.mark.parametrize("extension", ["step", "iges"])
def test_opencascade_reads_lines_circles_and_splines(tmp_path, profile, extension):
    import cad

    sf.save(profile, path := tmp_path / f"part.{extension}", units="in")
    shape = cad.read(path)
    assert cad.kinds(shape, "Edge") == named(profile.segments, "Line", "Circle", "BSplineCurve")
    for edge, segment in zip(cad.parts(shape, "Edge"), profile.segments, strict=True):
        read = cad.points_on(edge, SHARES) / 25.4
        np.testing.assert_allclose(read, in_3d(segment(SHARES)), atol=1e-9)


def test_rhino_reads_one_joined_curve(tmp_path, profile):
    rhino3dm = pytest.importorskip("rhino3dm")
    sf.save(profile, path := tmp_path / "part.3dm")
    model = rhino3dm.File3dm.Read(str(path))
    (whole,) = (item.Geometry for item in model.Objects)
    assert whole.IsValid and whole.IsClosed == profile.closed
    curves = whole.Explode() if len(profile.segments) > 1 else [whole]
    kinds = [type(each).__name__ for each in curves]
    assert kinds == named(profile.segments, "LineCurve", "ArcCurve", "NurbsCurve")
    for curve, segment in zip(curves, profile.segments, strict=True):
        points = map(curve.PointAt, np.interp(SHARES, [0, 1], [curve.Domain.T0, curve.Domain.T1]))
        read = [(point.X, point.Y, point.Z) for point in points]
        np.testing.assert_allclose(read, in_3d(segment(SHARES)), atol=1e-9)


def drawn(tmp_path, shapes, **options):
    sf.save(shapes, tmp_path / "part.dxf", **options)
    document = ezdxf.readfile(tmp_path / "part.dxf")
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    return list(document.modelspace())


def assert_traces(entities, wire):
    """Each entity lies on the wire, in world coordinates, and together they are as long."""
    dense, length = in_3d(wire(np.union1d(wire.corners, np.linspace(0, 1, 600)))), 0
    for entity in entities:
        points = np.array([each.xyz for each in ezdxf.path.make_path(entity).flattening(1e-3)])
        assert distances_to_polyline(points, dense).max() < 0.01
        length += np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    assert length == pytest.approx(wire.length, rel=1e-3)


@pytest.mark.filterwarnings("error")
def test_dxf_holds_one_polyline_or_a_circle_unless_there_is_a_spline(tmp_path, profile):
    entities = drawn(tmp_path, profile, flat=False)
    kinds = named(profile.segments, "LINE", "ARC", "SPLINE")
    if "SPLINE" not in kinds:
        kinds = ["CIRCLE" if len(kinds) == 1 else "LWPOLYLINE"]
    assert [entity.dxftype() for entity in entities] == kinds
    if kinds == ["LWPOLYLINE"]:
        assert entities[0].closed == profile.closed
        assert len(entities[0]) == len(profile.segments) + (not profile.closed)
    assert_traces(entities, profile)


def test_dxf_bulges_are_exact(tmp_path):
    (outline,) = drawn(tmp_path, PLATE)
    arcs = [each for each in outline.virtual_entities() if each.dxftype() == "ARC"]
    read = [(*each.dxf.center.vec2, each.dxf.radius) for each in arcs]
    np.testing.assert_allclose(read, [(35, 5, 5), (20, 20, 4)], atol=1e-12)


@pytest.mark.filterwarnings("ignore:The DXF keeps")
def test_dxf_of_lines_in_no_plane(tmp_path):
    corners = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)])
    bent = sf.Profile(map(sf.Line, corners[:-1], corners[1:]))
    assert [each.dxf.end.xyz for each in drawn(tmp_path, bent)] == list(map(tuple, corners[1:]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plane", [LEVEL, FACE_DOWN])
def test_a_level_dxf_keeps_its_height_and_is_never_seen_from_below(tmp_path, plane):
    entities = drawn(tmp_path, [placed(each, plane) for each in (PLATE, HOLE, KEY)])
    assert {each.dxf.extrusion.xyz for each in entities} == {(0, 0, 1)}
    assert entities[0].dxf.elevation == entities[1].dxf.center.z == 6.7


@pytest.mark.parametrize("plane", [SIDE, FRONT, TILTED], ids=["side", "front", "tilted"])
def test_all_loops_of_a_section_are_laid_flat_together(tmp_path, plane):
    plane = plane - [plane[0] @ plane[1:].T @ plane[1:], (0, 0, 0), (0, 0, 0)]
    loops = [PLATE, HOLE, ring()]
    with pytest.warns(UserWarning, match="drawn flat.*flat=False"):
        entities = drawn(tmp_path, [placed(each, plane) for each in loops])
    assert {each.dxf.extrusion.xyz for each in entities} == {(0, 0, 1)}
    for entity, wire in zip(entities, loops, strict=True):
        assert_traces([entity], wire)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("plane", [LEVEL, FRONT], ids=["level", "front"])
def test_noise_in_the_loops_planes_neither_turns_the_drawing_nor_spoils_arcs(tmp_path, plane, seed):
    turns = Rotation.from_rotvec(np.random.default_rng(seed).normal(0, 2e-4, (2, 3)))
    loops = [PLATE, HOLE]
    askew = [placed(wire, plane @ m) for wire, m in zip(loops, turns.as_matrix(), strict=True)]
    entities = drawn(tmp_path, askew, flat=True)
    assert [each.dxftype() for each in entities] == ["LWPOLYLINE", "CIRCLE"]
    np.testing.assert_allclose(entities[0].get_points("xy")[3], (40, 20), atol=0.03)
    assert entities[1].dxf.center.isclose((10, 8, 0), abs_tol=0.03)


def test_a_plain_curve_is_laid_flat_only_when_asked(tmp_path):
    upright = placed(ring(), SIDE)
    with pytest.warns(UserWarning, match="only x and y.*flat=True"):
        assert_traces(drawn(tmp_path, upright), upright)
    assert_traces(drawn(tmp_path, upright, flat=True), ring())


def test_a_stack_of_planes_is_not_one_sheet(tmp_path):
    stack = [placed(HOLE, SIDE), placed(HOLE, SIDE * [[2], [1], [1]])]
    with pytest.warns(UserWarning, match="one plane a file"):
        for entity, wire in zip(drawn(tmp_path, stack, flat=True), stack, strict=True):
            assert_traces([entity], wire)
    with pytest.warns(UserWarning, match="projected onto the yz plane"):
        assert svg_segments(tmp_path, stack)[0].rx == pytest.approx(3 * 96 / 25.4)


def svg_segments(tmp_path, shapes, **options):
    sf.save(shapes, tmp_path / "part.svg", **options)
    drawing = svgelements.SVG.parse(str(tmp_path / "part.svg"), reify=False)
    path = next(each for each in drawing.elements() if isinstance(each, svgelements.Path))
    left, top, right, bottom = path.bbox()
    assert 0 < left < right < drawing.width and 0 < top < bottom < drawing.height
    return [each for each in path[1:] if not isinstance(each, svgelements.Close)]


def on_paper(segments):
    """In mm with y up, from the start."""
    points = np.vstack([each.npoint(SHARES) for each in segments])
    return (points - points[0]) * (1, -1) * 25.4 / 96


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("flat", [KEY, HOOK], ids=["key", "hook"])
@pytest.mark.parametrize("plane", [LEVEL, FACE_DOWN, SIDE, FRONT, TILTED], ids=range(5))
def test_svg_holds_true_arcs_in_their_own_plane(tmp_path, flat, plane):
    segments = svg_segments(tmp_path, placed(flat, plane))
    kinds = [type(each).__name__ for each in segments]
    assert kinds == named(flat.segments, "Line", "Arc", "CubicBezier")
    expected = np.vstack([each(SHARES) for each in flat.segments]) - flat(0)
    expected[:, 1] *= -1 if plane is FACE_DOWN else 1
    np.testing.assert_allclose(on_paper(segments), expected, atol=1e-6)


def test_svg_draws_a_circle_as_halves_and_a_slanted_one_as_an_ellipse(tmp_path):
    halves = on_paper(svg_segments(tmp_path, HOLE))
    np.testing.assert_allclose(halves, HOLE(np.r_[SHARES, SHARES + 1] / 2) - HOLE(0), atol=1e-6)
    slanted = sf.Arc((0, 0, 0), 5, axes=[(1, 0, 0), (0, 0.6, 0.8)])
    x, y = on_paper(svg_segments(tmp_path, slanted, plane="xy")).T
    np.testing.assert_allclose(np.hypot((x + 5) / 5, y / 3), 1, atol=1e-8)


@pytest.mark.parametrize("options", [{}, {"chord_error": 0.01}], ids=["default", "chords"])
def test_point_lists_hold_every_joint(tmp_path, profile, options):
    sf.save(profile, path := tmp_path / "part.xyz", **options)
    read = np.loadtxt(path)
    assert np.array_equal(read[0], read[-1]) == profile.closed
    assert distances_to_polyline(in_3d(profile.sample(300)), read).max() <= 0.01
    for segment in profile.segments:
        assert np.abs(read - in_3d(segment([0]))).sum(axis=1).min() < 1e-12


def test_the_control_polygon_of_lines_and_splines(tmp_path):
    bow = sf.Profile([KEY.segments[-1], sf.Line((0, 0), (0, 20))], closed=True)
    sf.save(bow, path := tmp_path / "part.csv", control_polygon=True)
    assert path.read_text().split()[-3:] == ["0.0,20.0", "-6.0,10.0", "0.0,0.0"]


@pytest.mark.parametrize("flat", [KEY, HOLE, HOOK], ids=["key", "hole", "hook"])
def test_tubes(tmp_path, flat):
    sf.save(placed(flat, TILTED), path := tmp_path / "part.stl", radius=0.2)
    mesh = trimesh.load(path)
    assert mesh.is_volume and mesh.euler_number == (0 if flat.closed else 2)
    assert mesh.volume == pytest.approx(np.pi * 0.2**2 * flat.length, rel=0.02)
