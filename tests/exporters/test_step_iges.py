"""STEP and IGES, read back by OpenCASCADE and by strict parsers of their syntax."""

import re
from itertools import chain

import numpy as np
import pytest
from measures import U, points_of
from parts import KEY, TILTED, placed
from shapes import random_curve

import splinefit as sf

pytest.importorskip("OCP")
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

both = pytest.mark.parametrize("extension", ["step", "iges"])

STEP_STRING = r"'(?:[ -&(-\[\]-~]|''|\\\\|\\X2\\(?:[0-9A-F]{4})+\\X0\\|\\X4\\[0-9A-F]{8}\\X0\\)*'"
STEP_VALUE = rf"{STEP_STRING}|-?\d+\.\d*(?:E[-+]?\d+)?|\d+|#\d+|\.[A-Z_]+\.|[$*]"


def step_strings(path):
    """Check the file against the grammar of ISO 10303-21, and return its strings, decoded."""
    text = path.read_text("ascii")
    body = re.fullmatch(r"ISO-10303-21;\n(.*)END-ISO-10303-21;\n", text, re.DOTALL)[1]
    strings = re.findall(STEP_STRING, body)
    bare = re.sub(STEP_STRING, "''", body)
    defined = re.findall(r"^(#\d+)=", bare, re.MULTILINE)
    assert sorted(set(re.findall(r"#\d+", bare))) == sorted(defined)
    for point in re.findall(r"CARTESIAN_POINT\('',\((.*?)\)", bare):
        assert point.count(".") == 3
    # Fold values to v, keywords to k and records to r, from the inside out.
    folded = re.sub(rf"([A-Z][A-Z_\d]*(?=\())|{STEP_VALUE}", lambda m: "k" if m[1] else "v", bare)
    folded, changes = re.sub(r"\s", "", folded), 1
    while changes:
        folded, changes = re.subn(
            r"(k?)\((?:[vr](?:,[vr])*)?\)", lambda m: "r" if m[1] else "v", folded
        )
    assert re.fullmatch(r"HEADER;r;r;r;ENDSEC;DATA;(v=(r|\(r+\));)+ENDSEC;", folded)
    escape = r"\\X[24]\\(\w+)\\X0\\|\\\\|''"
    return [
        re.sub(escape, lambda m: chr(int(m[1], 16)) if m[1] else m[0][0], s[1:-1]) for s in strings
    ]


def iges_fields(records):
    """Split free-format records into ints, floats and strings. Only a string may span two."""
    width, text, at, fields = len(records[0]), "".join(records), 0, []
    while True:
        if match := re.compile(r" *(\d+)H").match(text, at):
            at = match.end() + int(match[1])
            fields.append(text[match.end() : at])
        else:
            match = re.compile(r" *(-?\d+(\.\d*(E[-+]\d+)?)?)?").match(text, at)
            at = match.end()
            assert not match[1] or match.start(1) // width == at // width
            fields.append(match[1] and (float if match[2] else int)(match[1]))
        if text[at] == ";":
            assert not text[at + 1 :].strip()
            return fields
        assert text[at] == ","
        at += 1


def iges_entities(path):
    """Check the file's columns, counts and pointers, and return its entities' fields."""
    lines = path.read_text("ascii").splitlines()
    assert {len(line) for line in lines} == {80}
    assert re.fullmatch("S+G+(DD)+P+T", "".join(line[72] for line in lines))
    sections = {key: [line for line in lines if line[72] == key] for key in "SGDPT"}
    for section in sections.values():
        assert [int(line[73:]) for line in section] == list(range(1, len(section) + 1))
    assert lines[-1][:32] == "".join(f"{key}{len(sections[key]):7}" for key in "SGDP")
    assert len(iges_fields([line[:72] for line in sections["G"]])) == 25
    entities = {}
    for first, second in zip(sections["D"][::2], sections["D"][1::2], strict=True):
        records = sections["P"][int(first[8:16]) - 1 :][: int(second[24:32])]
        assert {int(record[64:72]) for record in records} == {int(first[73:])}
        fields = entities[int(first[73:])] = iges_fields([record[:64] for record in records])
        assert fields[0] == int(first[:8]) == int(second[:8])
    return entities


def edges_of(path):
    """The file's edges, in millimetres, once its syntax has been checked."""
    is_step = path.suffix == ".step"
    (step_strings if is_step else iges_entities)(path)
    reader = STEPControl_Reader() if is_step else IGESControl_Reader()
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    reader.TransferRoots()
    explorer, edges = TopExp_Explorer(reader.OneShape(), TopAbs_EDGE), []
    while explorer.More():
        edges.append(BRepAdaptor_Curve(TopoDS.Edge(explorer.Current())))
        explorer.Next()
    return edges


def assert_edges_are(edges, curve, scale=1):
    """OpenCASCADE may split a curve at its corners, but keeps its parameters."""
    assert sum(edge.LastParameter() - edge.FirstParameter() for edge in edges) == pytest.approx(1)
    for edge in edges:
        u = edge.FirstParameter() + U * (edge.LastParameter() - edge.FirstParameter())
        read = np.array([edge.Value(each).Coord() for each in u]) / scale
        assert edge.Degree() == curve.degree
        np.testing.assert_allclose(read, points_of(curve, u), rtol=1e-15, atol=1e-10)


@both
def test_geometry_is_exact(tmp_path, curve, extension):
    sf.save(curve, path := tmp_path / f"part.{extension}", split_corners=False)
    edges = edges_of(path)
    assert_edges_are(edges, curve)
    assert len(edges) == 1 or (extension == "iges" and curve.corners.size)


def test_step_is_split_at_corners(tmp_path, curve):
    sf.save(curve, path := tmp_path / "part.step")
    cuts = np.union1d(curve.corners, [0, 1])
    for edge, start, end in zip(edges_of(path), cuts[:-1], cuts[1:], strict=True):
        read = [edge.Value(u).Coord() for u in U]
        np.testing.assert_allclose(read, points_of(curve, start + U * (end - start)), atol=1e-10)


@both
def test_profiles_keep_the_syntax_and_their_names(tmp_path, extension):
    sf.save(placed(KEY, TILTED), path := tmp_path / f"part.{extension}", name="key")
    assert len(edges_of(path)) == len(KEY.segments)
    names = step_strings(path) if extension == "step" else [*chain(*iges_entities(path).values())]
    assert names.count("key") >= len(KEY.segments)


@both
def test_units_give_the_true_size(tmp_path, unit, extension):
    sf.save(curve := random_curve(0), path := tmp_path / f"part.{extension}", units=unit[0])
    assert_edges_are(edges_of(path), curve, scale=unit[1])


@both
@pytest.mark.parametrize(("scale", "offset"), [(1e-4, 0), (100, 1e7)])
def test_tiny_and_distant_curves(tmp_path, extension, scale, offset):
    base = random_curve(0)
    curve = sf.Curve(scale * base.control_points + offset, base.knots)
    sf.save(curve, path := tmp_path / f"part.{extension}")
    assert_edges_are(edges_of(path), curve)


@both
def test_several_named_curves(tmp_path, name, extension):
    curves = [random_curve(0), random_curve(1, closed=True, dimension=2)]
    sf.save(curves, path := tmp_path / f"翼's.{extension}", name=[name[0], "other"])
    for edge, curve in zip(edges_of(path), curves, strict=True):
        assert_edges_are([edge], curve)
    if extension == "step":
        assert {name[1], "other", "翼's"} <= set(step_strings(path))
    else:
        entities = iges_entities(path)
        shown = [entities[fields[-1]][2] for fields in entities.values() if fields[0] == 126]
        assert shown == [name[1].encode("ascii", "backslashreplace").decode(), "other"]


def test_iges_states_the_plane_and_closure(tmp_path):
    flat = random_curve(0, closed=True, dimension=2)
    tilted = sf.Curve(flat.control_points @ [(1, 0, 0), (0, 0.8, -0.6)], flat.knots, closed=True)
    sf.save([tilted, random_curve(0)], path := tmp_path / "part.igs")
    loop, spatial = iges_entities(path).values()
    assert loop[:7] == [126, flat.clamped().n_control - 1, 3, 1, 1, 1, 0]
    assert loop[-3:] == pytest.approx([0, 0.6, 0.8])
    assert spatial[3:5] == [0, 0]
