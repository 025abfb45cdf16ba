"""`splinefit profile` and `splinefit loft`."""

import inspect
import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import random_plates
import trimesh

import splinefit as sf
from splinefit.cli.commands.loft import loft
from splinefit.cli.commands.profile import profile


@pytest.fixture
def rings():
    t = np.linspace(0, 2 * np.pi, 50)
    sections = [
        np.column_stack([r * np.cos(t), r * np.sin(t) / 2, np.full(50, z)])
        for r, z in [(3, 0), (2.5, 2), (2.2, 4), (2.4, 6)]
    ]
    for number, points in enumerate(sections):
        np.savetxt(f"ring{number}.csv", points, delimiter=",")
    return sections


@pytest.mark.parametrize(("function", "command"), [(sf.fit_profile, profile), (sf.loft, loft)])
def test_every_keyword_has_its_flag(function, command):
    parameters = inspect.signature(function).parameters.values()
    keywords = {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}
    assert keywords - set(inspect.signature(command).parameters) <= {"n_control"}


def test_a_scanned_plate_is_listed_and_drawn(run):
    scan = random_plates.scan_of(random_plates.rectangle(0, 10, 0, 0), 0.7, 0.002)
    np.savetxt("plate.csv", scan, delimiter=",")
    printed = run("profile plate.csv --closed -t 0.02 -o a.dxf -o a.json --plot a.png")
    assert "closed, 4 lines, 1 arc, 3 corners" in printed.out and "radius" in printed.out
    (curve,) = json.loads(run("profile plate.csv --closed -t 0.02 --json").out)["curves"]
    assert (curve["lines"], curve["arcs"], curve["splines"]) == (4, 1, 0)
    (arc,) = (each for each in curve["segments"] if each["kind"] == "arc")
    assert [arc["radius"], *arc["center"]] == pytest.approx([10, 90, 50], abs=0.02)
    assert [each.dxftype() for each in ezdxf.readfile("a.dxf").modelspace()] == ["LWPOLYLINE"]
    run("convert a.json -o b.step")
    run("render a.json -o b.svg")
    assert "CIRCLE" in Path("b.step").read_text()


def test_no_splines(run):
    counts = [
        json.loads(run(f"profile flower.csv --closed -t 0.002 --json {flag}").out)["curves"][0]
        for flag in ("", "--no-splines")
    ]
    assert counts[0]["splines"] > 0 == counts[1]["splines"] < counts[1]["arcs"]


def test_an_outline_in_no_plane_does_not_lose_the_others(run):
    printed = run("profile helix.csv ell.csv -t 0.05 -o a.json", status=2)
    assert "helix.csv" in printed.err and "fit" in printed.err
    assert sf.load("a.json").name == "ell"


def test_a_loft_of_files_is_that_of_their_points(run, rings):
    files = " ".join(f"ring{number}.csv" for number in range(4))
    printed = run(f"loft {files} --closed -t 0.01 -o a.json -o a.step --plot a.png --json")
    report, expected = json.loads(printed.out), sf.loft(rings, tolerance=0.01, closed=True)
    assert np.array_equal(sf.load("a.json").control_points, expected.surface.control_points)
    assert [curve["name"] for curve in report["curves"]] == [f"ring{k}" for k in range(4)]
    assert report["surface"]["max_deviation"] == expected.max_deviation
    assert "degree 3 × 3, 9 ×" in run(f"loft {files} --closed -n 9").out


def test_from_a_mesh_to_a_watertight_loft(run):
    trimesh.creation.cone(10, 30, sections=64).export("cone.stl")
    run("loft cone.stl --section z=2:22:5 -o a.stl --cap")
    solid = trimesh.load("a.stl")
    frustum = np.pi / 3 * (28**3 - 8**3) / 9
    assert solid.is_watertight and solid.volume == pytest.approx(frustum, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("ring0.csv", "two sections"),
        ("ring0.csv absent.csv ring2.csv", "absent.csv"),
        ("ring0.csv ring2.csv ring1.csv ring3.csv", "ring"),
        ("ring0.csv ring1.csv ring1.csv", "ring1 (3)"),
        ("tube.stl --section z=-2,2", "z=-2 has 2 separate curves"),
    ],
)
def test_a_loft_is_refused_whole(run, rings, arguments, message):
    trimesh.creation.annulus(5, 20, 10).export("tube.stl")
    printed = run(f"loft {arguments} --closed -o a.step", status=2)
    assert message in printed.err and not printed.out and not Path("a.step").exists()
