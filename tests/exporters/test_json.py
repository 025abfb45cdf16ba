"""The curve file: lossless, open to geomdl, and firm with damaged files."""

import json
from pathlib import Path

import numpy as np
import pytest
from geomdl import exchange
from measures import U, points_of
from parts import KEY, TILTED, blade, placed
from shapes import random_curve

import splinefit as sf

VERSION_1 = Path(__file__).parent / "fixtures" / "version_1.json"
VERSION_2 = VERSION_1.with_name("version_2.json")


def test_reloads_bit_for_bit(tmp_path, curve):
    sf.save(curve, path := tmp_path / "curve.json", units="ft")
    loaded = sf.load(path)
    assert loaded.control_points.tobytes() == curve.control_points.tobytes()
    assert loaded.knots.tobytes() == curve.knots.tobytes()
    assert (loaded.degree, loaded.closed) == (curve.degree, curve.closed)
    assert (loaded.name, loaded.units) == (None, "ft")
    sf.save(loaded, again := tmp_path / "again.json")
    assert again.read_bytes() == path.read_bytes()


def test_geomdl_sees_the_same_geometry(tmp_path, curve):
    sf.save(curve, path := tmp_path / "curve.json")
    (twin,) = exchange.import_json(str(path))
    expected = points_of(curve)[:, : curve.dimension]
    np.testing.assert_allclose(twin.evaluate_list(U.tolist()), expected, atol=1e-12)


def test_opens_what_geomdl_wrote(tmp_path):
    curve = random_curve(0)
    exchange.export_json(curve.to_geomdl(), str(tmp_path / "theirs.json"))
    np.testing.assert_allclose(sf.load(tmp_path / "theirs.json")(U), curve(U), atol=1e-12)


def test_names_are_kept_exactly(tmp_path, name):
    names = [name[0], "[\n 1,  2\n]"]
    sf.save([random_curve(0)] * 2, path := tmp_path / "curves.json", name=names)
    assert [curve.name for curve in sf.load_all(path)] == names
    with pytest.raises(sf.SplinefitError, match=r"2 curves.*load_all"):
        sf.load(path)


def test_every_release_opens_version_1():
    arch, ring = sf.load_all(VERSION_1)
    assert (arch.name, arch.units, arch.closed, ring.name, ring.closed) == (
        ("arch", "in", False, "ring", True)
    )
    assert arch(0.5).tolist() == [1, 1, 0.5]
    assert ring([0, 0.125]).tolist() == [[1, 0], [1.75, 0.25]]


def test_version_1_opens_whole_and_plain_curves_stay_in_it(tmp_path):
    sf.save(sf.load_all(VERSION_1), path := tmp_path / "again.json")
    assert json.loads(path.read_text()) == json.loads(VERSION_1.read_text())


def test_every_later_release_opens_version_2(tmp_path):
    dome, hole, edge, arch, duct = shapes = sf.load_all(VERSION_2)
    assert [each.name for each in shapes] == ["dome", "hole", None, "arch", "duct"]
    assert {each.units for each in shapes} == {"cm"}
    assert dome.closed and [type(each) for each in dome.segments] == [sf.Line, sf.Arc, sf.Curve]
    assert (hole.length, edge.length) == (np.pi, 5)
    assert hole(0.25) == pytest.approx([1, 2, 3.5]) and arch(0.5).tolist() == [1, 1]
    assert duct.closed and duct(0, 0.5).tolist() == [1, 0, 2]
    assert duct.stations.tolist() == [0, 0.25, 1]
    sf.save(shapes, path := tmp_path / "again.json")
    assert json.loads(path.read_text()) == json.loads(VERSION_2.read_text())


def bits(shape):
    if isinstance(shape, tuple):
        return [bits(each) for each in shape]
    if isinstance(shape, np.ndarray):
        return shape.tobytes()
    return (type(shape), bits(shape._arguments())) if hasattr(shape, "_arguments") else shape


def test_every_kind_reloads_bit_for_bit(tmp_path):
    tilted = placed(KEY, TILTED)
    shapes = (KEY, tilted, *tilted.segments, blade(), blade().clamped(), random_curve(0))
    sf.save(shapes, path := tmp_path / "all.json")
    assert bits(tuple(sf.load_all(path))) == bits(shapes)


def test_surfaces_go_to_geomdl_and_come_back(tmp_path):
    sf.save(surface := blade(), path := tmp_path / "blade.json")
    (twin,) = exchange.import_json(str(path))
    u, v = np.random.default_rng(0).random((2, 20))
    np.testing.assert_allclose(twin.evaluate_list(np.c_[u, v].tolist()), surface(u, v), atol=1e-12)
    exchange.export_json(twin, str(path))
    np.testing.assert_allclose(sf.load(path)(u, v), surface(u, v), atol=1e-12)


def first_curve(document):
    return document["shape"]["data"][0]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda d: d.update(version=3, shape=None), "format version 3.*Upgrade"),
        (lambda d: d.update(version="1"), "format version must be a whole number"),
        (lambda d: d.update(format="other"), "'other'"),
        (lambda d: d.update(units="yd"), "unknown units"),
        (lambda d: d["shape"].update(type="surface"), "curves only"),
        (lambda d: d["shape"].update(data=[]), "no curve"),
        (lambda d: first_curve(d).pop("knotvector"), '"knotvector" is missing'),
        (lambda d: first_curve(d).update(closed="no"), '"closed".*true or false'),
        (lambda d: first_curve(d).update(closed=True), '"unclamped" is missing'),
        (lambda d: first_curve(d)["control_points"].update(weights=[1, 2, 1]), "rational"),
        (lambda d: first_curve(d)["control_points"]["points"][1].__setitem__(0, np.nan), "NaN"),
        (lambda d: d["shape"]["data"][1]["control_points"]["points"].reverse(), "edited"),
    ],
)
def test_a_wrong_file_is_refused_with_the_reason(tmp_path, edit, message):
    edit(document := json.loads(VERSION_1.read_text()))
    (path := tmp_path / "wrong.json").write_text(json.dumps(document))
    with pytest.raises(sf.SplinefitError, match=rf"wrong\.json.*{message}"):
        sf.load_all(path)


@pytest.mark.parametrize(
    "junk", [b"", b"x,y\n1,2", b"\xff\xfe\0", b"[" * 10**5, b"9" * 9999, b"[]"], ids=range(6)
)
def test_junk_is_refused(tmp_path, junk):
    (path := tmp_path / "junk.json").write_bytes(junk)
    with pytest.raises(sf.SplinefitError, match="splinefit saved"):
        sf.load(path)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(sf.SplinefitError, match=r"cannot read .*absent\.json"):
        sf.load(tmp_path / "absent.json")


def test_a_truncated_file_is_always_refused(tmp_path):
    whole = VERSION_1.read_bytes().rstrip()
    for length in range(0, len(whole), 7):
        (path := tmp_path / "cut.json").write_bytes(whole[:length])
        with pytest.raises(sf.SplinefitError, match="cut short"):
            sf.load_all(path)


@pytest.mark.parametrize("fixture", [VERSION_1, VERSION_2], ids=["1", "2"])
def test_any_replaced_value_gives_sound_curves_or_a_refusal(tmp_path, fixture):
    rng = np.random.default_rng(0)
    strays = [None, True, -1, 0, 7, 1e308, 10**400, np.nan, "", "1", [], [[]], [None], {}, [1, "a"]]
    refusals = 0
    for _ in range(600):
        node = document = json.loads(fixture.read_text())
        while True:
            keys = list(node) if isinstance(node, dict) else range(len(node))
            nested = [key for key in keys if isinstance(node[key], dict | list)]
            if not nested or rng.random() < 0.15:
                break
            node = node[nested[rng.integers(len(nested))]]
        node[keys[rng.integers(len(keys))]] = strays[rng.integers(len(strays))]
        (path := tmp_path / "edited.json").write_text(json.dumps(document))
        try:
            for shape in sf.load_all(path):
                assert np.isfinite(shape(U, U) if isinstance(shape, sf.Surface) else shape(U)).all()
        except sf.SplinefitError:
            refusals += 1
    assert 400 < refusals < 600
