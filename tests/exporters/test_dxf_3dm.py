"""DXF, read back and audited by ezdxf, and 3DM, read back by rhino3dm."""

import ezdxf
import numpy as np
import pytest
from measures import U, distances_to_polyline, points_of
from shapes import random_curve

import splinefit as sf


def audited(tmp_path, curves, **options):
    sf.save(curves, tmp_path / "part.dxf", **options)
    document = ezdxf.readfile(tmp_path / "part.dxf")
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    return document


def points_of_spline(spline):
    tool = spline.construction_tool()
    return np.array([point.xyz for point in tool.points(U * tool.max_t)])


@pytest.mark.filterwarnings("ignore:LibreCAD")
def test_dxf_holds_one_exact_spline(tmp_path, curve):
    (spline,) = audited(tmp_path, curve, split_corners=False).modelspace()
    np.testing.assert_allclose(points_of_spline(spline), points_of(curve), atol=1e-8)
    assert not spline.closed and not spline.fit_point_count()


def test_dxf_states_its_units_and_looks_at_the_curve(tmp_path, unit):
    line = sf.Curve([(100, 200), (110, 220)], [0, 0, 1, 1], 1)
    document = audited(tmp_path, line, units=unit[0])
    spelt = {"um": "Microns", "usft": "USSurveyFeet"}.get(unit[0])
    if spelt:
        assert ezdxf.enums.InsertUnits(document.units).name == spelt
    else:
        assert ezdxf.units.decode(document.units) == unit[0]
    assert document.header["$MEASUREMENT"] == unit[0].endswith("m")
    assert document.viewports.get("*Active")[0].dxf.center.isclose((105, 210))
    assert document.header["$EXTMAX"] == (110, 220, 0)


@pytest.mark.filterwarnings("ignore:LibreCAD")
@pytest.mark.parametrize("options", [{}, {"split_corners": True}])
def test_dxf_split_at_corners(tmp_path, curve, options):
    splines = audited(tmp_path, curve, **options).modelspace()
    cuts = np.union1d(curve.corners, [0, 1])
    for spline, start, end in zip(splines, cuts[:-1], cuts[1:], strict=True):
        expected = points_of(curve, start + U * (end - start))
        np.testing.assert_allclose(points_of_spline(spline), expected, atol=1e-8)


def test_a_smooth_seam_is_no_place_to_split(tmp_path):
    breaks = np.array([0, 0.2, 0.4, 0.4, 0.4, 0.7, 0.9])
    knots = np.concatenate([breaks[-3:] - 1, breaks, breaks[:4] + 1])
    control = np.random.default_rng(0).normal(size=(7, 2))
    drop = sf.Curve(np.vstack([control, control[:3]]), knots, closed=True)
    (spline,) = audited(tmp_path, drop, split_corners=True).modelspace()
    np.testing.assert_allclose(points_of_spline(spline), points_of(drop, U + 0.4), atol=1e-8)


def test_dxf_polyline_keeps_its_chord_error(tmp_path, curve):
    (line,) = audited(tmp_path, curve, chord_error=1e-3).modelspace()
    assert line.dxftype() == ("LWPOLYLINE" if curve.dimension == 2 else "POLYLINE")
    assert line.is_closed == curve.closed
    vertices = [p.xyz for p in (line.vertices_in_wcs if curve.dimension == 2 else line.points)()]
    vertices = np.array(vertices + vertices[:1] * curve.closed)
    worst = distances_to_polyline(points_of(curve, np.linspace(0, 1, 2000)), vertices).max()
    assert worst <= 1e-3
    assert curve.degree == 1 or worst > 4e-4  # No finer than it need be.


def test_dxf_names(tmp_path, name):
    splines = audited(tmp_path, [random_curve(0)] * 2, name=[name[0], "EOF"]).modelspace()
    assert [spline.get_xdata("SPLINEFIT")[0].value for spline in splines] == [name[1], "EOF"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("closed", [False, True])
def test_dxf_raises_a_quadratic_to_the_same_cubic(tmp_path, closed):
    curve = random_curve(1, degree=2, closed=closed, dimension=2)
    (spline,) = audited(tmp_path, curve).modelspace()
    assert spline.dxf.degree == 3
    assert np.unique(spline.knots, return_counts=True)[1][1:-1].max() == 2
    np.testing.assert_allclose(points_of_spline(spline), points_of(curve), atol=1e-8)


@pytest.mark.parametrize(
    ("curve", "options", "message"),
    [
        (random_curve(0, degree=4), {}, "LibreCAD draws nothing.*degree 4.*--chord-error"),
        (random_curve(0, corner=True), {"split_corners": False}, "LibreCAD.*corners"),
    ],
)
def test_dxf_says_once_what_librecad_cannot_draw(tmp_path, curve, options, message):
    with pytest.warns(UserWarning, match=message) as caught:
        sf.save([curve, curve], tmp_path / "part.dxf", **options)
    assert [each.filename for each in caught] == [__file__]


def rhino_model(tmp_path, curves, **options):
    rhino3dm = pytest.importorskip("rhino3dm")
    sf.save(curves, tmp_path / "part.3dm", **options)
    return rhino3dm.File3dm.Read(str(tmp_path / "part.3dm"))


def test_3dm_holds_one_exact_curve(tmp_path, curve):
    model = rhino_model(tmp_path, curve)
    (nurbs,) = (item.Geometry for item in model.Objects)
    assert nurbs.IsValid and nurbs.IsClosed == curve.closed and nurbs.Degree == curve.degree
    read = [(point.X, point.Y, point.Z) for point in map(nurbs.PointAt, U)]
    np.testing.assert_allclose(read, points_of(curve), atol=1e-12)


def test_3dm_units(tmp_path, unit):
    model = rhino_model(tmp_path, curve := random_curve(0), units=unit[0])
    system = model.Settings.ModelUnitSystem
    scale = type(system).UnitScale(system, type(system).Millimeters)
    assert scale == pytest.approx(304.8 if unit[0] == "usft" else unit[1])
    start = model.Objects[0].Geometry.PointAtStart.X
    assert start * scale == pytest.approx(curve(0)[0] * unit[1], rel=1e-12)


def test_3dm_names(tmp_path, name):
    model = rhino_model(tmp_path, [random_curve(0)] * 2, name=[name[0], "other"])
    assert [item.Attributes.Name for item in model.Objects] == [name[1].strip(), "other"]
