"""The curve file: lossless, open to geomdl, and firm with damaged files."""

import json
from pathlib import Path

import numpy as np
import pytest
from geomdl import exchange
from measures import U, points_of
from shapes import random_curve

import splinefit as sf

VERSION_1 = Path(__file__).parent / "fixtures" / "version_1.json"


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


def first_curve(document):
    return document["shape"]["data"][0]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda d: d.update(version=2, shape=None), "format version 2.*Upgrade"),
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


def test_any_replaced_value_gives_sound_curves_or_a_refusal(tmp_path):
    rng = np.random.default_rng(0)
    strays = [None, True, -1, 0, 7, 1e308, 10**400, np.nan, "", "1", [], [[]], [None], {}, [1, "a"]]
    refusals = 0
    for _ in range(600):
        node = document = json.loads(VERSION_1.read_text())
        while True:
            keys = list(node) if isinstance(node, dict) else range(len(node))
            nested = [key for key in keys if isinstance(node[key], dict | list)]
            if not nested or rng.random() < 0.15:
                break
            node = node[nested[rng.integers(len(nested))]]
        node[keys[rng.integers(len(keys))]] = strays[rng.integers(len(strays))]
        (path := tmp_path / "edited.json").write_text(json.dumps(document))
        try:
            assert all(np.isfinite(curve(U)).all() for curve in sf.load_all(path))
        except sf.SplinefitError:
            refusals += 1
    assert 400 < refusals < 600
