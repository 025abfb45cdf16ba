"""What `save` does and refuses, whatever the format."""

import sys
from types import SimpleNamespace

import pytest
from shapes import random_curve

import splinefit as sf

CURVE = random_curve(0, dimension=2)


def in_units(units):
    return sf.Curve(CURVE.control_points, CURVE.knots, units=units)


def test_the_format_comes_from_the_extension_unless_named(tmp_path):
    sf.save(CURVE, tmp_path / "A.STP")
    sf.save(CURVE, tmp_path / "b.dxf", format="STEP")
    assert all(path.read_text().startswith("ISO-10303") for path in tmp_path.iterdir())


def test_takes_results_and_any_iterable(tmp_path):
    results = (SimpleNamespace(curve=CURVE) for _ in range(2))
    sf.save(results, tmp_path / "a.json", name="rib")
    assert [curve.name for curve in sf.load_all(tmp_path / "a.json")] == ["rib 1", "rib 2"]


@pytest.mark.parametrize(
    ("own", "given", "written"), [(None, None, "mm"), ("in", None, "in"), ("in", "m", "m")]
)
def test_units_label_and_never_rescale(tmp_path, own, given, written):
    sf.save(in_units(own), tmp_path / "a.json", units=given)
    loaded = sf.load(tmp_path / "a.json")
    assert loaded.units == written and (loaded.control_points == CURVE.control_points).all()


@pytest.mark.parametrize(
    ("curves", "file", "options", "message"),
    [
        (CURVE, "a.dwg", {}, r"unknown extension '\.dwg'.*\.step"),
        (CURVE, "a", {}, "no extension"),
        (CURVE, "a.dxf", {"format": "dwg"}, "unknown format"),
        (CURVE, "a.dxf", {"units": "yd"}, "unknown units"),
        (CURVE, "a.step", {"chord_error": 0.1}, "chord_error applies only to.*dxf"),
        (CURVE, "a.dxf", {"chord_error": 0}, "positive"),
        (CURVE, "a.dxf", {"chord_error": 1e-300}, "larger chord_error"),
        (CURVE, "a.stl", {"radius": float("nan")}, "positive"),
        (CURVE, "a.csv", {"samples": 1}, "samples must be"),
        (CURVE, "a.csv", {"samples": 9, "control_polygon": True}, "only one"),
        (CURVE, "a.svg", {"plane": "top"}, "unknown plane"),
        (CURVE, "a.dxf", {"name": ["a", "b"]}, "one for each"),
        (CURVE, "a.dxf", {"name": 5}, "must be text"),
        (CURVE, "a.svg", {"split_corners": True}, "split_corners applies only to.*step, dxf"),
        (CURVE, "a.dxf", {"flat": "yes"}, "True or False"),
        (CURVE, "a.html", {"samples": 5}, "samples applies only to"),
        (sf.Arc((0, 0), 1), "a.csv", {"control_polygon": True}, "arc has no control points"),
        (sf.Arc((0, 0), 1), "a.csv", {"chord_error": 1e-300}, "larger chord_error"),
        (sf.Line((0, 0, 0), (0, 0, 1)), "a.svg", {"plane": "xy"}, "seen from its end"),
        ([], "a.dxf", {}, "no curves"),
        (CURVE.control_points, "a.dxf", {}, "fitted first"),
        ([CURVE, sf.SplinefitError("too few")], "a.dxf", {}, "item 1 is a failed fit"),
        ([in_units("m"), in_units("in")], "a.dxf", {}, "different units"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, curves, file, options, message):
    (path := tmp_path / file).write_text("old")
    with pytest.raises(sf.SplinefitError, match=message):
        sf.save(curves, path, **options)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_switching_off_what_a_format_never_does_is_no_fault(tmp_path):
    sf.save(CURVE, path := tmp_path / "a.svg", split_corners=False, flat=False)
    assert path.read_text().count("<path") == 1


def test_a_missing_extra_names_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rhino3dm", None)
    with pytest.raises(ImportError, match=r"pip install .*\[rhino\]"):
        sf.save(CURVE, tmp_path / "a.3dm")
