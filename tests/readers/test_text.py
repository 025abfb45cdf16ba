"""Text tables in the forms that people have, each checked against the points it was made from."""

import io
import json
import subprocess
import sys

import numpy as np
import pytest

import splinefit as sf
from splinefit.readers import ReadOptions, read

TURN = np.linspace(0.1, 5, 60)
POINTS = np.column_stack([1500 * np.cos(TURN), 3 * np.sin(TURN), TURN / 7]).round(4)
FLAT = POINTS[:, :2]


def rows(template, points=POINTS):
    """One line for each point; the template may use x, y, z, the index i and a time t."""
    return "".join(
        template.format(i=i, t=1.7e9 + i / 8, **dict(zip("xyz", point, strict=False))) + "\n"
        for i, point in enumerate(points.tolist(), 1)
    )


def reading(text, **options):
    return read(io.BytesIO(text.encode()), ReadOptions(**options))


CSV, SPACED, PAIRS = rows("{x},{y},{z}"), rows("{x} {y} {z}"), rows("{x} {y}")
GERMAN = rows("{x};{y};{z}").replace(".", ",")

SPATIAL = {
    "commas": CSV,
    "no last line end": CSV.rstrip(),
    "aligned": rows("  {x:12.4f}{y:12.4f}{z:12.4f} "),
    "tabs": rows("{x}\t{y}\t{z}"),
    "tabs to align": "x\ty\tz\n" + rows("{x}\t\t{y}\t\t{z}"),
    "tabs and spaces": rows("{x}\t{y} {z}"),
    "comma and tab": rows("{x},\t{y},\t{z}"),
    "comma and space in turn": rows("{x}, {y} {z}"),
    "markdown": "| x | y | z |\n|---|---|---|\n" + rows("| {x} | {y} | {z} |"),
    "trailing separators": "x,y,z,\n" + rows("{x},{y},{z},,") + ",,,\n,,,\n",
    "leading separator": ",x,y,z\n" + rows(",{x},{y},{z}"),
    "tuples": rows("({x}, {y}, {z}),"),
    "nested list": "[\n" + rows("  [{x}, {y}, {z}],") + "]\n",
    "matlab": "P = [\n" + rows("{x} {y} {z};") + "];\n",
    "matlab, from the first row": "P = [" + rows("{x} {y} {z};")[:-2] + "];",
    "python, from the first row": "p = [" + rows("({x}, {y}, {z}),")[:-2] + "]",
    "numpy's repr": repr(POINTS),
    "named tuples": rows("P{i} = ({x}, {y}, {z})"),
    "calls": rows("<Vector ({x}, {y}, {z})>"),
    "grasshopper": rows("{i}. {{{x}, {y}, {z}}}"),
    "tuples in one cell": "id,position\n" + rows('{i},"({x}, {y}, {z})"'),
    "whole rows in quotes": '"z,x,y"\n' + rows('"{z},{x},{y}"'),
    "apt": rows("GOTO/{x},{y},{z}"),
    "apt with spaces": rows("GOTO / {x}, {y}, {z}"),
    "label and colon": rows("Point {i}: {x}, {y}, {z}"),
    "label and space": rows("P{i} {x}, {y}, {z}"),
    "autocad script": rows("POINT {x},{y},{z}"),
    "label, then spaces": rows("P{i},{x} {y} {z}"),
    "remark after a space": rows("{x},{y},{z} kerb"),
    "remark in brackets": rows("{x},{y},{z} (P{i})"),
    "keys out of order": rows("Y={y} X={x} Z={z}"),
    "german surveyor's": "Nr;Hochwert;Rechtswert;Höhe\n" + rows("{i};{y};{x};{z}"),
    "surveyor's": "P,N,E,Z,D\n" + rows("{i},{y},{x},{z},kerb"),
    "keyed values": rows("x={x}, y={y}, z={z}"),
    "probe log": rows("PT{i} X {x} Y {y} Z {z}"),
    "decimal commas": GERMAN,
    "decimal commas and spaces": SPACED.replace(".", ","),
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas in quotes": rows('"{x}";"{y}";"{z}"').replace(".", ",").replace(";", ","),
    "thousands": rows('"{x:,}",{y},{z}'),
    "german thousands": rows("{x:,};{y};{z}").translate(str.maketrans(",.", ".,")),
    "french thousands": rows("{x:,};{y};{z}").replace(",", "\u202f").replace(".", ","),
    "fortran": rows("{x:.8E} {y:.8E} {z:.8E}").replace("E", "D"),
    "fortran's full fields": rows("{x:.4f}{y:7.4f}{z:7.4f}"),
    "signs as separators": rows("{x:+.4f}{y:+.4f}{z:+.4f}"),
    "units beside the numbers": rows("{x}mm {y}mm {z}mm"),
    "line breaks in the header": '"Z\n(mm)","X\n(mm)","Y\n(mm)"\n' + rows("{z},{x},{y}"),
    "names of two words": "Z coord X coord Y coord\n" + rows("{z} {x} {y}"),
    "ansys": "#group point x y z\n" + rows("1 {i} {x} {y} {z}") + "1 0\n",
    "typeset minus": CSV.replace("-", "−"),
    "quotes": '"x","y","z"\n' + rows('"{x}", "{y}", "{z}"'),
    "excel's hint": "sep=;\nx;y;z\n" + GERMAN,
    "title and footer": "Part 7, scan 2\nDate,2024-05-01\nPoints,60\n\nx,y,z\n" + CSV + "\nEnd\n",
    "settings like rows": "Origin,0.0,0.0,0.0\nScale,1.0,1.0,1.0\nName,X,Y,Z\n"
    + rows("P{i},{x},{y},{z}"),
    "long preamble": "".join(f"setting {i}: on\n" for i in range(500)) + CSV,
    "very long comment": "# licence text\n" * 40_000 + CSV,
    "count": "60\n" + SPACED,
    "count and dimension": "60 3\n" + SPACED,
    "count in a full row": "60 0 0\n" + SPACED,
    "count below": SPACED + "60\n",
    "footer with a number": CSV + "Points: 60\nLength: 12.5 mm\n",
    "totals": "name,x,y,z\n" + rows("P{i},{x},{y},{z}") + "Total,1.5,2.5,3.5\nMean,1,2,3\n",
    "comments": "% first pass\n" + rows("{x} {y} {z} # point {i}\n// {i}"),
    "a row commented out": "n,x,y,z\n"
    + rows("P,{x},{y},{z}", POINTS[:20])
    + "#P,1,2,3\n"
    + rows("P,{x},{y},{z}", POINTS[20:]),
    "double spaced": CSV.replace("\n", "\r\r\n"),
    "any order and case": "Z,y,X\n" + rows("{z},{y},{x}"),
    "units row": "z,x,y\nmm,mm,mm\n" + rows("{z},{x},{y}"),
    "group row": "Time,Position,,\nt,x,y,z\n" + rows("{t},{x},{y},{z}"),
    "spaced units": "No  Z [mm] X [mm] Y [mm]\n" + rows("{i} {z} {x} {y}"),
    "names with spaces": "Point No  Pos Z  Pos X  Pos Y\n" + rows("{i} {z} {x} {y}"),
    "header parted otherwise": "# z, x, y\n" + rows("{z} {x} {y}"),
    "header with a lead-in": "# columns: z x y\n" + rows("{z} {x} {y}"),
    "header then more comments": "# z x y\n# made on Monday\n" + rows("{z} {x} {y}"),
    "tecplot": 'TITLE = "cut"\nVARIABLES = "P", "X", "Y", "Z"\nZONE I=60\n'
    + rows("7.5 {x} {y} {z}"),
    "pcd": "VERSION .7\nFIELDS x y z rgb\nSIZE 4 4 4 4\nCOUNT 1 1 1 1\nWIDTH 60\n"
    "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS 60\nDATA ascii\n" + rows("{x} {y} {z} 4.2e+06"),
    "cloudcompare": "//X Y Z Intensity\n60\n" + rows("{x} {y} {z} 0.5"),
    "creo": "open arclength\nbegin section ! 1\nbegin curve ! 1\n" + rows("{i} {x} {y} {z}"),
    "r": '"z" "x" "y"\n' + rows('"{i}" {z} {x} {y}'),
    "pandas without names": "0,1,2\n" + CSV,
    "ditto marks": "x,y,z,side\n" + rows('{x},{y},{z},"'),
    "inch marks in a remark": rows('{x},{y},{z},6" pipe'),
    "pandas with an index": ",0,1,2\n" + rows("{i},{x},{y},{z}"),
    "labels with separators": "label,x,y,z\n" + rows('"a, b; {i}",{x},{y},{z}'),
    "labels with numbers": rows("Pt {i}\t{x}\t{y}\t{z}"),
    "optional remarks": rows("{x},{y},{z}", POINTS[:50]) + rows("{x},{y},{z},kerb", POINTS[50:]),
    "dates": rows("2024-05-01 10:00:{i:02},{x},{y},{z}"),
    "dotted dates": rows("01.05.2024;10:00;{x};{y};{z}"),
    "gaps in other columns": "v,x,y,z,w\n" + rows("nan,{x},{y},{z},"),
    "index": rows("{i},{x},{y},{z}"),
    "curve and point numbers": rows("1 {i} {x} {y} {z}"),
    "normals": rows("{x} {y} {z} 0.6 0 0.8"),
    "colours": rows("{x} {y} {z} -1200 255 {i} 0"),
    "pose": rows("{t} {x} {y} {z} 0 0 0.6 0.8"),
    "pose matrix": rows("1 0 0 {x} 0 1 0 {y} 0 0 1 {z}"),
    "one line a coordinate": "\n".join(",".join(map(str, axis)) for axis in POINTS.T),
}
PLANAR = {
    "title with a number": "NACA 2412\n" + PAIRS,
    "title that starts with a number": "2032 AIRFOIL\n" + PAIRS,
    "title with a percentage": "12% JOUKOWSKI\n" + PAIRS,
    "title with a fraction": "EH 1.0/9.0\n" + PAIRS,
    "title with an axis": "Clark Y\n" + PAIRS,
    "bounding box": "Blade\n-2.0 3.0 -2.5 3.5\n" + PAIRS,
    "prose below": PAIRS + "\nThickness is 12.1 % at 30.5 % of the chord\nsee report 824\n",
    "decimal commas and spaces": PAIRS.replace(".", ","),
    "prose that starts with a number": PAIRS + "\n86 - the year of its design\n",
    "reference point": "! x/c y/c\n0.25 0\n! shape\n! x/c y/c\n" + PAIRS,
    "index": rows("{i} {x} {y}"),
    "labels with decimals": rows("Station {i}.5,{x},{y}"),
    "a number before a tuple": rows('7,"({x}, {y})"'),
    "labels with decimals, named": "name,x,y\n" + rows("Station {z},{x},{y}"),
    "times of day": rows("10:00:{i:02}.5,{x},{y}"),
    "clock": rows("{t},{x},{y}"),
    "named time": "time,a,b\n" + rows("{i}.5,{x},{y}"),
    "third column is no z": "x,y,speed\n" + CSV,
    "empty z": "x,y,z\n" + rows("{x},{y},"),
    "names first": "y,x,remark\n" + rows("{y},{x}"),
}


@pytest.mark.parametrize("form", SPATIAL)
def test_spatial_forms(form):
    np.testing.assert_array_equal(sf.read_points(io.StringIO(SPATIAL[form])), POINTS)


@pytest.mark.parametrize("form", PLANAR)
def test_planar_forms(form):
    np.testing.assert_array_equal(sf.read_points(io.StringIO(PLANAR[form])), FLAT)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2", [[1, 2]]),
        ("x,y\n1,2\n", [[1, 2]]),
        (
            "0,1\n0.1,0.995\n0.2,0.98\n0.3,0.955\n",
            [[0, 1], [0.1, 0.995], [0.2, 0.98], [0.3, 0.955]],
        ),
        ("0,0,0\n1,0.5,0.1\n2,0.7,0.2\n", [[0, 0, 0], [1, 0.5, 0.1], [2, 0.7, 0.2]]),
        ("4,0\n0,0\n0,1\n1,1\n1,0\n", [[4, 0], [0, 0], [0, 1], [1, 1], [1, 0]]),
        ("1.25,2.25,0.5 kerb\n3.25,4.25,0.5 kerb\n", [[1.25, 2.25, 0.5], [3.25, 4.25, 0.5]]),
        ("y,4,5,6\nx,1,2,3\n", [[1, 4], [2, 5], [3, 6]]),
        ("1,5 2,5\n3,5 4\n", [[1.5, 2.5], [3.5, 4]]),
        ("12,345;20,500\n13,345;21,500\n", [[12.345, 20.5], [13.345, 21.5]]),
    ],
)
def test_small_tables(text, expected):
    np.testing.assert_array_equal(sf.read_points(io.StringIO(text)), expected)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("utf-8", "Maß 曲線"),
        ("utf-8-sig", "Maß"),
        ("utf-16", "Maß"),
        ("utf-16-le", "Maß"),
        ("utf-16-be", "Maß"),
        ("utf-32", "Maß"),
        ("cp1252", "Maß bei 20 °C"),
        ("cp1251", "Координаты точек профиля"),
        ("cp932", "測定データの一覧"),
    ],
)
def test_encodings_and_line_ends(encoding, title, line_end):
    text = f"{title}\nz,x,y\n{rows('{z},{x},{y}')}".replace("\n", line_end)
    np.testing.assert_array_equal(sf.read_points(io.BytesIO(text.encode(encoding))), POINTS)


def test_names_in_a_code_page():
    content = ("Länge;Höhe;Wärme\n" + GERMAN).encode("cp1252")
    np.testing.assert_array_equal(
        sf.read_points(io.BytesIO(content), columns=["länge", "Höhe"]), FLAT
    )
    content = ("я;ю;э\n" + GERMAN).encode("koi8-r")
    found = sf.read_points(io.BytesIO(content), columns=["я", "ю"], encoding="koi8-r")
    np.testing.assert_array_equal(found, FLAT)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_blocks_join_without_a_seam(encoding, monkeypatch):
    monkeypatch.setattr("splinefit.readers.source.BLOCK_BYTES", 37)
    points = np.tile(POINTS, (30, 1))
    text = ("n,x,y,z\n" + rows("é{i},{x},{y},{z}", points) + "Sum,1,2,3\n").replace("\n", "\r\n")
    (found,) = read(io.BytesIO(text.encode(encoding)), ReadOptions()).sets
    np.testing.assert_array_equal(found.points, points)
    np.testing.assert_array_equal(found.lines, np.arange(len(points)) + 2)


@pytest.mark.parametrize("block_bytes", [37, 2**17])
def test_line_breaks_in_quoted_cells(block_bytes, monkeypatch):
    monkeypatch.setattr("splinefit.readers.source.BLOCK_BYTES", block_bytes)
    found = reading("x,remark,y,z\n" + rows('{x},"a ""b""\n\n1,2,3,4\nc",{y},{z}'))
    (only,) = found.sets
    np.testing.assert_array_equal(only.points, POINTS)
    assert only.line_of(1) == 9 and str(found.skipped[1]) == "lines 2-4 (line break in a cell)"


def test_numbered_columns_above_a_whole_coordinate():
    points = sf.read_points(io.StringIO("0,1,2\n" + rows("{x},{y},0")))
    np.testing.assert_array_equal(points, POINTS * (1, 1, 0))


def test_report_names_columns_lines_and_units():
    found = reading("Scan\n# by probe\nN,X [mm],Y [mm]\n1,0.5,1\n# pause\n2,1.5,2\n\nThe end\n")
    assert (found.columns, found.units) == (("X [mm]", "Y [mm]"), "mm")
    assert list(map(str, found.skipped)) == [
        "line 1 (title)",
        "line 2 (comment)",
        "line 3 (header)",
        "line 5 (comment)",
        "line 8 (footer)",
    ]
    assert found.sets[0].line_of(1) == 6


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("x_m,y_m,z_m", "m"),
        ("X (inch),Y (inch),Z (inch)", "in"),
        ("x/mm,y/mm,z/mm", "mm"),
        ("x,y,z\n[cm],[cm],[cm]", "cm"),
        ("Units: feet\nx,y,z", "ft"),
        ("x_km,y_km,z_km", "km"),
        ("x [mm],y [mm],z [m]", None),
        ("x,y,z", None),
    ],
)
def test_units(header, units):
    assert reading(f"{header}\n{CSV}").units == units


def test_columns_by_name_or_position():
    text = "a,B [mm],c,d\n" + rows("{z},{y},7,{x}")
    for columns in (["d", "b", "a"], [3, 1, 0], np.array([3, 1, 0]), "d,B [mm],a", ("d", 1, "A")):
        np.testing.assert_array_equal(sf.read_points(io.StringIO(text), columns=columns), POINTS)


def test_stated_delimiter_and_decimal():
    np.testing.assert_array_equal(
        sf.read_points(io.StringIO(rows("{x}:{y}:{z}")), delimiter=":"), POINTS
    )
    text = "987\t1\n1,020\t2\n"
    assert sf.read_points(io.StringIO(text), decimal=".")[1, 0] == 1020
    assert sf.read_points(io.StringIO(text), decimal=",", delimiter="tab")[1, 0] == 1.02


def test_point_cloud_files_start_with_the_coordinates(tmp_path):
    (tmp_path / "scan.XYZ").write_text(rows("{x} {y} {z} 0.25"))
    np.testing.assert_array_equal(sf.read_points(tmp_path / "scan.XYZ"), POINTS)


def test_weights():
    (found,) = reading(rows("{x},{i},{y}"), weights=1).sets
    np.testing.assert_array_equal(found.points, FLAT)
    np.testing.assert_array_equal(found.weights, np.arange(1, 61))


def test_a_first_column_that_may_be_a_time_gets_a_note():
    found = reading(rows("{i}.5,{x},{y}"))
    assert found.sets[0].points.shape == (60, 3) and "rises evenly" in found.notes[0]
    assert not reading(CSV).notes


@pytest.mark.parametrize("name", ["H", "depth", "Z meas"])
def test_a_column_that_may_be_z_gets_a_note(name):
    found = reading(f"X,Y,{name}\n{CSV}")
    assert found.columns == ("X", "Y") and name in found.notes[0]


def test_curves_that_may_be_one_get_a_note():
    found = reading("\n".join(rows("{x},{y}", part) for part in np.split(POINTS, 3)))
    assert len(found.sets) == 3 and "--group-by none" in found.notes[0]


@pytest.mark.parametrize("indent", [None, 1])
def test_a_nested_list_is_refused_as_such(indent):
    with pytest.raises(sf.SplinefitError, match="nested list"):
        reading(json.dumps(POINTS.tolist(), indent=indent))


def test_a_number_after_a_tuple_is_no_coordinate():
    with pytest.raises(sf.SplinefitError):
        reading("shape,id\n" + rows('"POINT ({x} {y})",{i}'))


def test_result_is_an_ordinary_array(tmp_path):
    (tmp_path / "p.csv").write_text(rows("P{i},{x},{y},{z}"))
    points = sf.read_points(tmp_path / "p.csv")
    assert points.dtype == np.float64 and points.flags.c_contiguous and points.flags.writeable


def test_standard_input_needs_no_heavy_library():
    script = (
        "import sys, splinefit as sf; print(sf.read_points('-').tolist());"
        "print({'scipy', 'numba', 'pandas', 'charset_normalizer'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], input="Maß\n1;2\n3;4".encode(), capture_output=True
    )
    assert done.stdout.splitlines() == [b"[[1.0, 2.0], [3.0, 4.0]]", b"set()"]
