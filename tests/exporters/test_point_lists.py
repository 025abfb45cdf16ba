"""CSV and XYZ, read back by NumPy and the csv module."""

import csv

import numpy as np
import pytest
from measures import distances_to_polyline, points_of
from shapes import random_curve

import splinefit as sf

LINE = sf.Curve([(0, 0), (1, 0), (8, 0)], [0, 0, 0, 1, 1, 1], degree=2)


def test_samples_are_even_in_length_not_in_parameter(tmp_path):
    sf.save(LINE, path := tmp_path / "part.csv", samples=5, units="in")
    assert path.read_text().startswith("x [in],y [in]\n")
    read = np.loadtxt(path, delimiter=",", skiprows=1)
    np.testing.assert_allclose(read, [(x, 0) for x in (0, 2, 4, 6, 8)], atol=1e-9)


def test_solidworks_gets_three_bare_columns_on_the_curve(tmp_path, curve):
    sf.save(curve, path := tmp_path / "part.xyz")
    read = np.loadtxt(path)
    assert read.shape == (200, 3)
    dense = points_of(curve, np.union1d(np.linspace(0, 1, 3001), curve.corners))
    assert distances_to_polyline(read, dense).max() < 1e-4
    assert np.array_equal(read[0], read[-1]) == curve.closed


def test_fusion_gets_centimetres(tmp_path, unit):
    sf.save(LINE, path := tmp_path / "part.csv", format="fusion", units=unit[0], samples=2)
    np.testing.assert_allclose(np.loadtxt(path, delimiter=","), [(0, 0, 0), (0.8 * unit[1], 0, 0)])


def test_fusion_gets_one_curve_and_no_point_twice(tmp_path):
    path = tmp_path / "part.csv"
    with pytest.raises(sf.SplinefitError, match=r"one curve a file.*\{name\}"):
        sf.save([LINE, LINE], path, format="fusion")
    doubled = sf.Curve([(0, 0), (0, 0), (10, 0)], LINE.knots, degree=2)
    sf.save(doubled, path, format="fusion", control_polygon=True)
    assert path.read_text() == "0.0,0.0,0.0\n1.0,0.0,0.0\n"


def test_control_points_are_exact_and_distinct(tmp_path, curve):
    sf.save(curve, path := tmp_path / "part.csv", control_polygon=True)
    read = np.loadtxt(path, delimiter=",", skiprows=1)
    assert np.array_equal(read, curve.control_points[: curve.n_control])


def test_a_polyline_keeps_the_corners(tmp_path):
    curve = random_curve(0, corner=True)
    sf.save(curve, path := tmp_path / "part.txt", chord_error=0.05)
    assert np.abs(np.loadtxt(path) - points_of(curve, curve.corners)).sum(axis=1).min() < 1e-12


def test_a_blank_line_separates_bare_curves(tmp_path):
    sf.save([LINE, LINE], path := tmp_path / "part.xyz", samples=2)
    assert path.read_text() == "0.0 0.0 0.0\n8.0 0.0 0.0\n\n0.0 0.0 0.0\n8.0 0.0 0.0\n"


def curve_column(tmp_path, names):
    sf.save([LINE, random_curve(0)], path := tmp_path / "part.csv", name=names, samples=2)
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 4 and float(rows[1]["z [mm]"]) == 0
    return [row["curve"] for row in rows[::2]]


def test_names(tmp_path, name):
    assert curve_column(tmp_path, [name[0], "b"]) == [name[1], "b"]


def test_curves_stay_apart_whatever_their_names(tmp_path):
    assert curve_column(tmp_path, None) == ["1", "2"]
    assert curve_column(tmp_path, ["rib", "rib"]) == ["1 rib", "2 rib"]


@pytest.mark.parametrize("formula", ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", "\r=A1", "a;=A1"])
def test_a_name_cannot_become_a_formula(tmp_path, formula):
    cell = curve_column(tmp_path, [formula, "b"])[0]
    assert cell.split(";")[-1].startswith("'") and cell.endswith(formula[-3:])
