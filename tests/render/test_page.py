"""What a page holds, read from its file."""

import base64
import json
from dataclasses import replace

import lxml.html
import numpy as np
import pytest
import shapes
from figure_subjects import cone, plate, scanned
from scipy.spatial import KDTree

import splinefit as sf
from splinefit.render import Extras, write_figure


def unpacked(value):
    if "packed" not in value:
        return value
    array = np.frombuffer(base64.b64decode(value["bytes"]), "<" + value["packed"]).astype(float)
    array *= value.get("times", 1)
    return array.reshape(-1, 3) + value["plus"] if "plus" in value else array


def content_of(path):
    text = lxml.html.parse(path).getroot().get_element_by_id("content").text
    return json.loads(text, object_hook=unpacked)


def layer(content, key):
    (found,) = (each["points"] for each in content["above"] if each.get("key") == key)
    return found[~np.isnan(found[:, 0])]


def test_a_million_points_keep_their_worst_in_under_ten_megabytes(tmp_path):
    points, lone = shapes.helix(1_000_000, noise=0.01), [777, 500_001, 999_000]
    points[lone] += [0.3, 0, 0.3]
    result = sf.fit(points[::500], n_control=60, parameterization="uniform")
    result = replace(
        result,
        _points=points,
        parameters=np.linspace(0, 1, len(points)),
        outliers=np.zeros(len(points), bool),
        _on_feet=True,
    )
    extras = Extras(lines=[range(3, 1_000_003)], part=points, iterates=[result.curve] * 2)
    write_figure([result], tmp_path / "a.html", extras=extras)
    assert (tmp_path / "a.html").stat().st_size < 10e6
    held = content_of(tmp_path / "a.html")["points"]
    rows = held["rows"].astype(int) - 1
    assert {*lone, *np.argsort(result.deviations)[-1000:]} <= set(rows)
    assert rows[held["worst"]] == result.worst_index
    assert np.array_equal(held["lines"], rows + 3)
    assert np.array_equal(held["places"].reshape(-1, 3), points[rows])
    assert held["deviations"] == pytest.approx(result.deviations[rows], rel=1e-6)
    assert KDTree(points[rows]).query(points[::97])[0].max() < 0.2


def test_hundreds_of_curves_stay_light_and_true(tmp_path):
    curves = [shapes.random_curve(seed, spans=40, corner=True) for seed in range(400)]
    sf.plot(curves, tmp_path / "a.html")
    assert (tmp_path / "a.html").stat().st_size < 10e6
    content = content_of(tmp_path / "a.html")
    assert len(content["above"]) < 5
    ends = np.vstack([curve([0, 1]) for curve in curves])
    assert KDTree(layer(content, "curve")).query(ends)[0].max() < 1e-5


def test_far_off_coordinates_keep_their_precision(tmp_path):
    centre = np.array([512_345.678, 9_876_543.21])
    sf.plot(sf.Arc(centre, 0.01), tmp_path / "a.html")
    content = content_of(tmp_path / "a.html")
    assert np.hypot(*(layer(content, "arcs")[:, :2] - centre).T) == pytest.approx(0.01, abs=1e-8)
    assert np.abs(content["views"][0]["ranges"]).max() < 1


def test_each_section_of_a_loft_has_its_own_lines(tmp_path):
    lines = [range(1, 61), None, np.arange(300, 240, -1), range(401, 461)]
    write_figure([cone()], tmp_path / "a.html", extras=Extras(lines=lines))
    held = content_of(tmp_path / "a.html")["points"]
    assert held["lines"][::60].tolist() == [1, 0, 300, 401]
    assert held["names"][int(held["owners"][130])] == "section 3"


def test_python_gets_a_report_and_a_long_one_is_cut(tmp_path):
    assert sf.plot(scanned(plate()), tmp_path / "a.HTML") is None
    report = content_of(tmp_path / "a.HTML")["report"]
    assert "  arc        length 12.5664, radius 8, centre (52, 8)" in report
    write_figure([plate()], tmp_path / "b.html", extras=Extras(report=["é" * 90] * 50_000))
    assert content_of(tmp_path / "b.html")["report"][-1].endswith("more lines")
    assert (tmp_path / "b.html").stat().st_size < 6e6


@pytest.mark.parametrize("seed", range(5))
def test_any_curve_makes_a_page(seed, tmp_path):
    curve = shapes.random_curve(seed, seed + 1, seed % 2, 2 + seed % 2, corner=seed > 2)
    control = curve.control_points * [1e-30, 1, 1e60, 0, 1e-6][seed]
    sf.plot(sf.Curve(control, curve.knots, curve.degree, curve.closed), tmp_path / "a.html")
    assert np.isfinite(layer(content_of(tmp_path / "a.html"), "curve")).all()


@pytest.mark.parametrize(
    ("subject", "options", "cause"),
    [
        (plate(), {"kind": "deviation"}, "no points"),
        (plate(), {"kind": "convergence"}, "no convergence history"),
        (plate(), {"iterates": [shapes.random_curve(0)]}, "one fit"),
        (shapes.random_curve(0), {"iterates": [1]}, "not a list of curves"),
        (sf.Solution(np.zeros(1), 0, sf.Status.CONVERGED), {"kind": "convergence"}, "picture"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(subject, options, cause, tmp_path):
    with pytest.raises(sf.SplinefitError, match=cause):
        sf.plot(subject, tmp_path / "a.html", **options)
    assert not list(tmp_path.iterdir())
