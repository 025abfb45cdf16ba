"""Workbooks, arrays, meshes and drawings, written by other libraries."""

import contextlib
import io
import random

import ezdxf
import numpy as np
import pandas as pd
import pytest
import trimesh
import xlwt

import splinefit as sf
from splinefit.readers import ReadOptions, read

POINTS = np.random.default_rng(1).integers(-999, 999, (25, 3)) / 8  # Exact in single precision.
FRAME = pd.DataFrame(POINTS, columns=["X [mm]", "Y [mm]", "Z [mm]"])


def workbook(engine="openpyxl", **sheets):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine=engine) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, startrow=2, startcol=1)
    return stream.getvalue()


def xls():
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Scan")
    for (row, column), value in np.ndenumerate(POINTS):
        sheet.write(row, column, value)
    book.save(stream)
    return stream.getvalue()


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def dxf(draw, binary=False):
    drawing = ezdxf.new(units=4)
    draw(drawing.modelspace())
    stream = io.BytesIO() if binary else io.StringIO()
    drawing.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def obj():
    vertices = "".join(f"v {x} {y} {z}\n" for x, y, z in POINTS)
    return f"# model\no part\n{vertices}vn 0 0 1\nf 9//1 3//1 5//1\nl 1 2\n".encode()


FILES = {
    "xlsx": lambda: workbook(Notes=pd.DataFrame({"by": ["probe"]}), Scan=FRAME),
    "ods": lambda: workbook("odf", Scan=FRAME),
    "xls": xls,
    "xlsx of text": lambda: workbook(Scan=FRAME.map(lambda value: str(value).replace(".", ","))),
    "npy": lambda: npy(POINTS),
    "npy by columns": lambda: npy(np.asfortranarray(POINTS, ">f4")),
    "npy transposed": lambda: npy(POINTS.T),
    "npy of records": lambda: npy(np.rec.fromarrays(POINTS.T[::-1], names="z,y,x")),
    "binary ply": lambda: trimesh.PointCloud(POINTS).export(file_type="ply"),
    "text ply": lambda: trimesh.PointCloud(POINTS).export(file_type="ply", encoding="ascii"),
    "ply mesh": lambda: trimesh.Trimesh(POINTS, [[8, 2, 4]], process=False).export(file_type="ply"),
    "obj": obj,
    "dxf polyline": lambda: dxf(lambda space: space.add_polyline3d(POINTS)),
    "dxf points": lambda: dxf(lambda space: [space.add_point(point) for point in POINTS]),
    "binary dxf": lambda: dxf(lambda space: space.add_polyline3d(POINTS), binary=True),
}


def points_in(content, **options):
    return sf.read_points(io.BytesIO(content), **options)


@pytest.mark.parametrize("kind", FILES)
def test_formats_are_known_by_content(kind):
    points = points_in(FILES[kind]())
    np.testing.assert_array_equal(points, POINTS)
    assert points.dtype == np.float64 and points.flags.c_contiguous and points.flags.writeable


@pytest.mark.parametrize("kind", ["text ply", "obj", "dxf polyline"])
def test_text_formats_saved_again_on_windows(kind, tmp_path):
    path = tmp_path / f"part.{next(s for s in ('ply', 'obj', 'dxf') if s in kind).upper()}"
    path.write_bytes(FILES[kind]().decode().replace("\n", " \r\n").encode("utf-16"))
    np.testing.assert_array_equal(sf.read_points(path), POINTS)


@pytest.mark.parametrize("kind", [kind for kind in FILES if kind != "obj"])
def test_a_file_cut_short_is_refused(kind):
    content = FILES[kind]()
    for share in (0.1, 0.5, 0.9):
        # An xls ends in padding and tables that its cells do not need.
        with contextlib.suppress(sf.SplinefitError):
            np.testing.assert_array_equal(points_in(content[: int(share * len(content))]), POINTS)
            assert kind == "xls"


@pytest.mark.parametrize("kind", ["xlsx", "npy", "binary ply", "text ply", "obj", "dxf points"])
def test_damaged_bytes_give_finite_points_or_a_refusal(kind):
    content, rng = FILES[kind](), random.Random(0)
    for _ in range(25):
        damaged = bytearray(content)
        damaged[rng.randrange(len(damaged))] = rng.randrange(256)
        with contextlib.suppress(sf.SplinefitError):
            assert np.isfinite(points_in(damaged)).all()


def test_choice_of_sheet():
    content = workbook(First=FRAME, Second=FRAME + 1)
    with pytest.raises(sf.SplinefitError, match=r"'First', 'Second'.*--sheet"):
        points_in(content)
    with pytest.raises(sf.SplinefitError, match="The sheets are 'First', 'Second'"):
        points_in(content, sheet=2)
    for sheet in (1, "Second", "second"):
        np.testing.assert_array_equal(points_in(content, sheet=sheet), POINTS + 1)


def test_a_bad_cell_is_placed_by_the_sheets_own_rows_and_columns():
    frame = FRAME.astype(object)
    frame.iloc[4, 1] = "lost"
    with pytest.raises(sf.SplinefitError, match=r"sheet 'Scan': line 8, column 4 \(Y \[mm\]\)"):
        points_in(workbook(Scan=frame))


def test_npy_is_never_unpickled():
    with pytest.raises(sf.SplinefitError, match="pickled"):
        points_in(npy(POINTS.astype(object)))


def test_npy_with_several_curves_weights_and_bad_values():
    stacked = np.stack([POINTS, POINTS + 1])
    np.testing.assert_array_equal(sf.read_point_sets(io.BytesIO(npy(stacked))), stacked)

    table = np.column_stack([np.arange(25) % 2 * -5, POINTS, np.arange(25)])
    table[2, 1] = np.nan
    with pytest.raises(sf.SplinefitError, match=r"point 3 \(index 2 in Python\) has nan"):
        points_in(npy(table), columns=[1, 2])
    options = ReadOptions(group_by=0, weights=4, skip_bad_rows=True)
    even, odd = read(io.BytesIO(npy(table)), options).sets
    np.testing.assert_array_equal(odd.points, POINTS[1::2])
    assert (even.name, odd.name, even.weights[:2].tolist()) == ("0", "-5", [0, 4])


def test_each_obj_object_is_a_curve():
    sets = sf.read_point_sets(io.BytesIO(obj() + b"o next\nv 1 2 3\nv 4 5 6\n"))
    assert [points.tolist() for points in sets] == [POINTS.tolist(), [[1, 2, 3], [4, 5, 6]]]


def test_dxf_arcs_blocks_and_units():
    def draw(space):
        space.add_lwpolyline([(1, 0, 1), (-1, 0, 0), (0, -3, 0)], format="xyb", close=True)
        space.doc.blocks.new("rib").add_polyline2d([(0, 0), (1, 2)])
        space.add_blockref("rib", (10, 0))
        space.add_lwpolyline([(1, 1), (2, 1)], dxfattribs={"extrusion": (0, 0, -1)})
        space.add_circle((0, 0), 1)

    found = read(io.BytesIO(dxf(draw)), ReadOptions())
    arc, rib, mirrored, circle = (each.points for each in found.sets)
    np.testing.assert_allclose(np.hypot(*arc[:-1].T), 1)
    assert len(arc) > 50 and arc[:-1, 1].min() >= 0
    assert rib.tolist() == [[10, 0], [11, 2]] and mirrored.tolist() == [[-1, 1], [-2, 1]]
    assert found.units == "mm"
    np.testing.assert_allclose(np.hypot(*circle.T), 1)
    assert [each.closed for each in found.sets] == [True, False, False, True]


def test_dxf_without_points():
    with pytest.raises(sf.SplinefitError, match="no points, lines or curves, only 1 TEXT"):
        points_in(dxf(lambda space: space.add_text("Plate")))
