"""Files of blade design, profilometers, scanners, surveys and digitisers; and advice that works."""

import ast
import io
import re
import shlex
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

import splinefit as sf
from splinefit.cli.flags.reading import reading as from_flags
from splinefit.readers import ReadOptions, in_units, read

X = np.linspace(0, 10, 21)
ARCH = np.column_stack([X, X * (10 - X) / 10]).round(4)
ARCHES = [ARCH, ARCH[:15] + np.array([0.5, 3]), ARCH[:18] + np.array([0.25, 6])]
TURN = np.linspace(0, 2 * np.pi, 13)
LOOPS = [np.column_stack([20 * np.cos(TURN), 4 * np.sin(TURN), 0 * TURN + z]) for z in (5, 6, 7)]
LOOPS = [loop.round(4) + 0 for loop in LOOPS]


def rows(points, template=None):
    template = template or " ".join(["{}"] * len(points[0]))
    return "".join(template.format(*point) + "\n" for point in np.asarray(points).tolist())


def reading(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read(io.BytesIO(content), ReadOptions(**options))


def check(content, expected, **options):
    found = reading(content, **options)
    assert [each.points.tolist() for each in found.sets] == [each.tolist() for each in expected]
    return found


def headed(headings, curves):
    return "".join(f"{text}\n{rows(curve)}" for text, curve in zip(headings, curves, strict=True))


@pytest.mark.parametrize("curves", [ARCHES, LOOPS])
@pytest.mark.parametrize(
    "headings",
    [
        ["# Profile 1", "# Profile 2", "# Profile 3"],
        ["## Long vane\n#Profile 1", "#Profile 2", "#Profile 3"],
        ["% hub", "% mean", "% tip"],
        ["", "! next", "! next"],
        ["#", "#", "#"],
        ["", "999.0 999.0 999.0", "999.0 999.0 999.0"],
        ["", "1e30 1e30 1e30", "1e30 1e30 1e30"],
    ],
)
def test_what_parts_curves(headings, curves):
    if curves is ARCHES:
        headings = [re.sub(r" (999.0|1e30)$", "", text) for text in headings]
    assert check(headed(headings, curves), curves).columns[0] == "column 1"


def test_headings_name_their_curves_and_a_remark_parts_nothing():
    pieces = [ARCH[:9], ARCH[9:], ARCHES[1]]
    found = check(headed(["# Rib 1", "# probe changed", "# Rib 2"], pieces), ARCHES[:2])
    assert [each.name for each in found.sets] == ["Rib 1", "Rib 2"]


@pytest.mark.parametrize(
    "comments", [["", "# pause", ""], ["# scan", "# pause", "# pause"], ["# t=0", "# t=1", "# t=2"]]
)
def test_comments_within_one_curve(comments):
    assert not check(headed(comments, np.split(ARCH, 3)).replace("\n\n", "\n"), [ARCH]).notes


def test_a_comment_at_a_gap_and_a_far_corner_part_nothing():
    check(headed(["# scan", "# glare"], [ARCH[:8], ARCH[12:]]), [np.delete(ARCH, range(8, 12), 0)])
    spike = np.insert(ARCH, 9, [30, 30], axis=0)
    check(rows(spike), [spike])


def test_an_empty_row_under_a_heading_cuts_off_no_point():
    first = rows(ARCH[:1]) + "\n" + rows(ARCH[1:])
    check(f"Curve 1\n{first}\nCurve 2\n{rows(ARCHES[1])}", ARCHES[:2])


def test_codes_part_a_survey():
    strings = [np.column_stack([arch * 10 + 5000, arch[:, 0] / 8]) for arch in ARCHES]
    codes = np.repeat(["KERB", "FENCE", "KERB"], list(map(len, strings))).tolist()
    codes[0] = "KERB START"
    shots = zip(np.vstack(strings).tolist(), codes, strict=True)
    text = "".join(f"{i},{x},{y},{z},{code}\n" for i, ((x, y, z), code) in enumerate(shots, 1))
    for header in ("", "Point,Easting,Northing,Elevation,Description\n"):
        found = check(header + text, strings)
        assert [each.name for each in found.sets] == ["KERB 1", "FENCE", "KERB 2"]


@pytest.mark.parametrize(("header", "code"), [("", "{}0"), ("", "EP{}"), ("N,X,Y,Z,Note\n", "T{}")])
def test_numbers_with_gaps_and_other_codes(header, code):
    strings = [np.column_stack([arch + 5000, arch[:, 0] / 8]) for arch in ARCHES]
    text = "".join(
        f"{100 * k + i},{x},{y},{z},{code.format(k)}\n"
        for k, string in enumerate(strings, 1)
        for i, (x, y, z) in enumerate(string.tolist())
    )
    check(header + text, strings, columns=[1, 2, 3] if code == "{}0" else None)


def test_counts_and_headers_between_curves():
    check(headed(["# x y", "# x y"], ARCHES[:2]), ARCHES[:2])
    check(headed([f"{len(arch)} 1" for arch in ARCHES], ARCHES), ARCHES)
    check(headed(["t Curve1", "t Curve2", "t Curve3"], ARCHES).replace(" ", ","), ARCHES)
    check(headed(["; Rib 1", "; Rib 2", "; Rib 3"], ARCHES), ARCHES)


def test_codes_that_take_turns_across_a_road():
    text = "".join(f"{x},{y},LEFT\n{x},{y + 0.5},RIGHT\n" for x, y in ARCH.tolist())
    check(text, [ARCH, ARCH + np.array([0, 0.5])])


@pytest.mark.parametrize("gap", ["nan nan\n", "NEXT\n", "Level 2.5\n", "pen up\n0.5\n"])
def test_skipping_welds_no_curves_and_parts_none(gap):
    check(gap.join(map(rows, ARCHES)), ARCHES, skip_bad_rows=True)
    check(rows(ARCH[:9]) + gap + rows(ARCH[10:]), [np.delete(ARCH, 9, 0)], skip_bad_rows=True)


def test_skipping_parts_outlines_that_lie_close_and_do_not_repeat_their_start():
    turn = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    rings = [np.column_stack([np.cos(turn), np.sin(turn)]) * radius for radius in (10, 13, 17)]
    check("NaN NaN\n".join(map(rows, rings)), rings, skip_bad_rows=True)
    spiral = np.vstack([rings[0]] * 2) * np.linspace(1, 1.1, 80)[:, None]
    lost = rows(spiral[:40]) + "NaN NaN\n" + rows(spiral[41:])
    check(lost, [np.delete(spiral, 40, 0)], skip_bad_rows=True)


def test_nan_between_the_curves_of_an_array():
    stream = io.BytesIO()
    np.save(stream, np.vstack([ARCH, [[np.nan] * 2], ARCHES[1]]))
    check(stream.getvalue(), ARCHES[:2], skip_bad_rows=True)


def xlsx_with_errors():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet("Scan")
    for row in [*ARCH[:9].tolist(), ["#N/A", "#DIV/0!"], *ARCH[9:].tolist()]:
        sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def xls_with_errors():
    book, stream = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Empty")
    sheet = book.add_sheet("Scan")
    for (row, column), value in np.ndenumerate(ARCH):
        sheet.write(row + (row > 8), column, value)
    for column in (0, 1):
        sheet.row(9).set_cell_error(column, "#N/A!")
    book.save(stream)
    return stream.getvalue()


def ods_with_errors():
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'
    lines = rows(ARCH, f"<table:table-row>{number * 2}</table:table-row>").splitlines()
    lines.insert(
        9,
        '<table:table-row><table:table-cell table:number-columns-repeated="2" office:value-type='
        '"string" office:string-value="" calcext:value-type="error"/></table:table-row>',
    )
    stream, oasis = io.BytesIO(), "urn:oasis:names:tc:opendocument:xmlns"
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content xmlns:office="{oasis}:office:1.0" xmlns:table="{oasis}:'
            'table:1.0" xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:'
            f'calcext:1.0"><table:table table:name="Scan">{"".join(lines)}</table:table>'
            "</office:document-content>",
        )
    return stream.getvalue()


@pytest.mark.parametrize("book", [xlsx_with_errors, xls_with_errors, ods_with_errors])
def test_error_cells_make_a_bad_row(book):
    with pytest.raises(sf.SplinefitError, match="line 10, column 1"):
        reading(book())
    check(book(), [ARCH], skip_bad_rows=True)


@pytest.mark.parametrize(
    "title", ["Sample blade outline", "## Long vane", "Rotor Blade Tip", "# y versus x"]
)
def test_a_title_is_no_header(title):
    points = np.column_stack([ARCH, X**2])
    assert check(f"{title}\n{rows(points)}", [points]).columns[0] == "column 1"


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("X Position [mm],Y Position [mm],Z Range [mm]", [0, 1, 2]),
        ("Intensity,Z Range,X Position", [2, 1]),
        ("X,Y,Z Distance", [0, 1, 2]),
        ("X Position,Y Position,Z Error", [0, 1]),
    ],
)
def test_names_that_belong_together(header, columns):
    check(f"{header}\n{rows(LOOPS[0], '{},{},{}')}", [LOOPS[0][:, columns]])


def side_by_side(curves, empty=",", delimiter=","):
    cells = [rows(curve, "{},{}").split() for curve in curves]
    lines = (
        ",".join(each[row] if row < len(each) else empty for each in cells).rstrip(",")
        for row in range(max(map(len, cells)))
    )
    return "\n".join(lines).replace(",", delimiter)


@pytest.mark.parametrize("empty", [",", "NaN,NaN"])
@pytest.mark.parametrize(
    "header",
    [
        "a,,b,,c,\nX,Y,X,Y,X,Y",
        "Run A,,Run B,,Run C,\nX,Y,X,Y,X,Y",
        "A_x,A_y,B_x,B_y,C_x,C_y",
        "x,y,x_fit,y_fit,x2,y2",
    ],
)
@pytest.mark.parametrize("curves", [ARCHES, ARCHES[::-1], [ARCH, ARCH[:3] + 1, ARCH[:4] + 2]])
def test_every_set_of_columns_to_its_own_length(header, curves, empty):
    text = f"{header}\n{side_by_side(curves, empty)}"
    check(text, curves, columns="all")
    check(text, curves[1:2], columns=[2, 3])


def test_a_set_that_is_no_position_is_left_out_with_a_note():
    found = check(f"Force,,Lift,\nX,Y,X,Y\n{side_by_side([ARCH, -ARCH])}", [-ARCH], columns="all")
    assert any("Left out Force X, Force Y" in note for note in found.notes)


def test_every_set_without_paired_names():
    text = "x,y_upper,y_lower\n" + "".join(f"{x},{y},{-y}\n" for x, y in ARCH.tolist())
    found = check(text, [ARCH, ARCH * [1, -1]], columns="all")
    assert [each.name for each in found.sets] == ["upper", "lower"]
    check(side_by_side(ARCHES[:2], "nan,nan"), ARCHES[:2], columns="all")
    with pytest.raises(sf.SplinefitError, match="nothing says"):  # Pairs or triples?
        reading(side_by_side([ARCH, ARCH + 1, ARCH + 2]), columns="all")


def test_a_hole_in_one_of_several_curves_is_a_bad_row():
    lines = side_by_side(ARCHES).splitlines()
    lines[5] = ",," + lines[5].split(",", 2)[2]
    with pytest.raises(sf.SplinefitError, match="line 7, column 1"):
        reading("\n".join(["x1,y1,x2,y2,x3,y3", *lines]), columns="all")


PROFILE = ARCH + np.array([-5, 40])
LOST = [0, 1, 7, 8, 9, 20]


def with_dropouts(value, columns=1):
    points = PROFILE.copy()
    points[LOST, columns] = value
    return rows(points)


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (90, 0), (94, 1), (97, 3), (99, 6), (100, 10), (100, 60), (0, 60)],
        [*PROFILE, (5, 0), (0, 0), (-5, 0)],
        [(0, 0), *PROFILE, (0, 0)],
        np.column_stack([X, 5 * (X > 5)]),
        np.column_stack([X, ARCH[:, 1].clip(1, 2)]),
    ],
)
def test_flats_and_corners_are_not_taken_for_no_data(points):
    assert not reading(rows(points)).notes


def test_no_data_in_single_precision_and_throughout():
    stream = io.BytesIO()
    np.save(stream, np.loadtxt(io.StringIO(with_dropouts(-32.768)), np.float32))
    assert "--no-data -32.768 " in reading(stream.getvalue()).notes[0]
    check(stream.getvalue(), [np.delete(PROFILE, LOST, 0).astype(np.float32)], no_data=-32.768)
    for value in (7, np.nan, "7"):
        with pytest.raises(sf.SplinefitError, match=r"no.data"):
            reading("7 7\n7 7\n", no_data=value)


MARKERS = "Frame#\tTime\tL.Hip\t\t\tV.Back\t\t\n\t\tX1\tY1\tZ1\tX2\tY2\tZ2\n\n" + "".join(
    "\t".join(map(str, [i, i / 50, *a, *b])) + "\n"
    for i, (a, b) in enumerate(zip(LOOPS[0].tolist(), LOOPS[1].tolist(), strict=True))
)
INDEX = np.arange(1.0, 22)
CHANNELS = "\tRaw\tLevel\tRough\tWavy\n" + rows(
    np.column_stack([INDEX, ARCH[:, 1], X, X / 2, -X]), "{:.0f}\t{}\t{}\t{}\t{}"
)
NEURON = "# Shared as is, with no promise, support, repair, refund, credit\n" + "".join(
    f"{i} 2 {x} {y} {z} 0.4 {i - 1}\n" for i, (x, y, z) in enumerate(LOOPS[0].tolist(), 1)
)
SIDES = "ZR\n+2\n0.5 2.0\n1.5 2.0\nsuction\n" + headed(["XYZ\n+13"] * 3, LOOPS)
KEPT = [np.delete(PROFILE, LOST, 0)]
# For each file, what every flag in its refusal or its note has to give.
ADVISED = {
    "pairs": ("X,Y,X,Y,X,Y\n" + side_by_side(ARCHES[::-1]), [ARCHES[2:], ARCHES[::-1]]),
    "markers": (MARKERS, [LOOPS[:1], LOOPS[:2]]),
    "channels": (
        CHANNELS,
        [
            [np.column_stack([INDEX, ARCH[:, 1]])],
            [np.column_stack([INDEX, each]) for each in (ARCH[:, 1], X, X / 2, -X)],
        ],
    ),
    "neuron": (NEURON, [LOOPS[:1]]),
    "sides": (SIDES, [LOOPS]),
    "error cells": (xlsx_with_errors(), [[ARCH]]),
    "thousands": (
        "987\t1\n1,020\t2\n",
        [[np.array([[x, 2], [987, 1]])[::-1]] for x in (1.02, 1020)],
    ),
    "limit of an integer": (with_dropouts(-32.768), [KEPT]),
    "nines": (with_dropouts(99.9999), [KEPT]),
    "zero, which is also an x": (with_dropouts(0), [KEPT]),
    "several marks": (with_dropouts([-99.9999] * 3 + [-99.9997, 99.9999, 99.9999]), [KEPT]),
    "an odd separator": (rows(ARCH, "{}:{}"), [[ARCH]]),
    "rows of zeros": (with_dropouts(0, slice(None)), [KEPT]),
    "rows of nines": (with_dropouts(-9999, slice(None)), [KEPT]),
}


@pytest.mark.parametrize("kind", ADVISED)
def test_advice_leads_to_the_right_reading(kind):
    content, results = ADVISED[kind]
    content = content.encode() if isinstance(content, str) else content
    try:
        message = " ".join(reading(content).notes)
    except sf.SplinefitError as error:
        message = str(error)
    flags = re.findall(r'--(skip-bad-rows|[a-z-]+ (?:"[^"]*"|[^\s(]+))', message)
    keywords = re.findall(r"(\w+)=(\[.*?\]|'.*?'|True|[-\d.]+)", message)
    for flag, (keyword, value), expected in zip(flags, keywords, results, strict=True):
        name, text = [*shlex.split(flag), True][:2]
        options = from_flags(**{name.replace("-", "_"): text})
        by_flag = [each.points for each in read(io.BytesIO(content), options).sets]
        by_keyword = sf.read_point_sets(io.BytesIO(content), **{keyword: ast.literal_eval(value)})
        for found in (by_flag, by_keyword):
            assert [each.tolist() for each in found] == [each.tolist() for each in expected]


@pytest.mark.parametrize(
    ("header", "units", "unknown"),
    [
        ("X [µm],Z [µm]", "um", None),
        ("x_um,z_um", "um", None),
        ("Easting (US survey feet),Northing (US survey feet)", "usft", None),
        ("E_ftUS,N_ftUS", "usft", None),
        ("x_us_ft,y_us_ft", "usft", None),
        ("Units: US Survey Feet (NAD83)\nx,y", "usft", None),
        ("# All dimensions are in microns\nx,y", "um", None),
        ("Angle units: grad\nLength unit = inch\nx,y", "in", None),
        ("Unit 7, bay 3\nUnits: none\nx,y", None, None),
        ("x [nm],y [nm]", None, "nm"),
        ("x,y\nmil,mil", None, "mil"),
        ("Units: furlongs\nx,y", None, "furlongs"),
        ("x [mm],z [µm]", None, "mm and um"),
        ("X unit: mm\nZ unit: nm\nx,z", None, "mm and nm"),
        ("Rate,Units,Frames\nfast,m,all\nx,y", "m", None),
    ],
)
def test_a_unit_is_known_or_asked_for(header, units, unknown):
    found = reading(f"{header}\n{rows(ARCH, '{},{}')}")
    assert (found.units, found.unknown_units) == (units, unknown)
    assert in_units(found, None, is_written=False) is found
    if unknown:
        with pytest.raises(sf.SplinefitError, match=rf"in {unknown},.*--units"):
            in_units(found, None, is_written=True)


def test_axes_in_different_units_are_converted_on_request():
    for header in ("x [mm],z [nm]", "X unit: mm\nZ unit: nm"):
        found = in_units(reading(f"{header}\n{rows(ARCH, '{},{}')}"), "um", is_written=True)
        np.testing.assert_allclose(found.sets[0].points, ARCH * [1e3, 1e-3])


def test_degrees_never_become_a_length():
    with pytest.raises(sf.SplinefitError, match="degrees"):
        in_units(reading(f"x [deg],y [°]\n{rows(ARCH, '{},{}')}"), "m", is_written=False)


def test_a_unit_of_something_else_gets_a_note():
    found = reading(f"x [V],y [V]\n{rows(ARCH, '{},{}')}")
    assert not found.notes and "'V'" in in_units(found, None, is_written=True).notes[0]


def test_degrees_are_projected_when_a_length_is_asked_for():
    found = reading("lat,lon\n45,9\n45,9.001\n0,9\n", columns=["lat", "lon"])
    with pytest.raises(sf.SplinefitError, match="--units m"):
        in_units(found, None, is_written=True)
    grid = in_units(found, "m", is_written=False)
    assert grid.units == "m" and "zone 32N" in grid.notes[-1]
    # On WGS 84, the meridian is 4,984,944.378 m long to 45°, and a degree east is 78,846.8 m there.
    expected = 0.9996 * np.array([[0, 4984944.378], [78.8468, 4984944.378], [0, 0]]) + [5e5, 0]
    np.testing.assert_allclose(grid.sets[0].points, expected, atol=2e-3, rtol=0)
    with pytest.raises(sf.SplinefitError, match="one UTM zone"):
        in_units(reading("lat,lon\n45,9\n45,60\n"), "m", is_written=False)


def ply(form, vertices, body, faces=0, comment="scan"):
    header = f"ply\nformat {form} 1.0\ncomment {comment}\nelement vertex {len(vertices)}\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz")
    header += f"element face {faces}\nproperty list uchar int vertex_indices\nend_header\n"
    return header.encode("latin-1") + body


def test_text_ply_keeps_every_digit():
    points = LOOPS[0] + [500000.123, 5400000.456, 0]
    body = (rows(points) + "3 0 1 2\n4 1 2 3 4\n").encode()
    found = check(ply("ascii", points, body, 2, "Units: m"), [points])
    assert found.units == "m" and "--section" in found.notes[0]


@pytest.mark.parametrize(("form", "order"), [("little", "<"), ("big", ">")])
@pytest.mark.parametrize("tail", [b"", b"\r\n"])
def test_ordinary_binary_ply(form, order, tail):
    points = LOOPS[0].astype(f"{order}f4")
    body = points.tobytes() + struct.pack(f"{order}B4iB3i", 4, 0, 1, 2, 3, 3, 3, 4, 5) + tail
    check(ply(f"binary_{form}_endian", points, body, 2, "Maß"), [points])
    for wrong in (body[:-5], body + b"more"):
        with pytest.raises(sf.SplinefitError, match="damaged"):
            reading(ply(f"binary_{form}_endian", points, wrong, 2))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("G21 G90\nG0 X0 Y0\nG1 X2.0 Y0.2\n", "G-code"),
        ("%\nO12\n(1.5 2.5)\nN10G01X1.5Y2.\n", "G-code"),
        ("0 BEGIN PGM 1 MM\n1 L X+10 Y+5 R0\n", "G-code"),
        ("ISO-10303-21;\n", "STEP"),
        (" " * 72 + "S      1\n", "IGES"),
        ("ncols 3\nnrows 2\n1 2 3\n4 5 6\n", "Esri grid"),
        ("AC1027\0\0", "DWG"),
        ("IN;SP1;PU0,0;PD10,20;\n", "HPGL"),
    ],
)
def test_a_format_that_is_not_read_is_named(content, name):
    with pytest.raises(sf.SplinefitError, match=name):
        reading(content)


@pytest.mark.parametrize("seed", range(20))
def test_a_remark_does_not_part_points_that_often_turn_back(seed):
    rng = np.random.default_rng(seed)
    zigzag = np.column_stack([np.arange(12), np.arange(12) % 2 * rng.uniform(2, 6, 12)])
    for points in (zigzag, rng.normal(size=(30, 2)).cumsum(axis=0)):
        pieces = np.split(points, [rng.integers(3, 10)])
        check(headed(["# my part", "# check this"], pieces), [points])
        check("probe changed\n".join(map(rows, pieces)), [points], skip_bad_rows=True)


@pytest.mark.parametrize("headings", [["# left", "# right"], ["", "next part"]])
def test_a_doubtful_step_between_polygons_gets_a_note(headings):
    square = np.array([(0, 0), (4, 0), (4, 4), (0, 4)], float)
    squares = [square, square + np.array([9, 0])]
    found = check(headed(headings, squares), [np.vstack(squares)], skip_bad_rows=True)
    assert "put a blank line before it" in found.notes[-1]
    check(headed([headings[0], "\n" + headings[1]], squares), squares, skip_bad_rows=True)


@pytest.mark.parametrize(
    "remark", ["0.5 0.47 -> 0.5 0.475\n1.5 1.27 -> 1.5 1.275", "0.5 0.47->0.475", "2.5 mm thick"]
)
def test_remarks_below_the_table_may_quote_rows(remark):
    found = check(f"{rows(ARCH)}\nChanged by hand\n{remark}\n", [ARCH])
    assert [each.reason for each in found.skipped] == ["footer"]


def test_a_short_last_curve_is_no_remark():
    check(
        f"{rows(ARCH)}\nTab\n0.5 7.5 start\n1.5 7.5 end\n",
        [ARCH, np.array([(0.5, 7.5), (1.5, 7.5)])],
    )
