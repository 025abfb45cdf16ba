"""What the commands take from a drawing or a mesh unasked, and the lines that notes name."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import random_plates
import trimesh

import splinefit as sf


def draw(outline):
    drawing = ezdxf.new()
    drawing.modelspace().add_lwpolyline(outline, format="xyb", close=True)
    drawing.saveas("plate.dxf")


@pytest.mark.parametrize(("seed", "tolerance"), [(0, 0.01), (1, 0.3), (2, 1e-4), (3, 0.05)])
def test_a_drawing_is_held_to_its_true_arcs_both_ways(run, seed, tolerance):
    draw(outline := random_plates.plate(seed))
    printed = run(f"fit plate.dxf -t {tolerance} -o a.json --json")
    (curve,) = json.loads(printed.out)["curves"]
    assert not printed.err and (curve["n_control"] <= 5 * len(outline) or tolerance < 0.01)
    assert curve["closed"] and curve["tolerance"] == tolerance >= curve["max_bulge"]
    truth = random_plates.vertices_of(outline, tolerance / 200)
    assert max(random_plates.both_distances(sf.load("a.json"), truth)) <= tolerance


def test_a_drawings_default_tolerance_holds_too(run):
    draw(outline := random_plates.rectangle(0, 10, 0, 0))
    (curve,) = json.loads(run("fit plate.dxf -o a.json --json").out)["curves"]
    distances = random_plates.both_distances(
        sf.load("a.json"), random_plates.vertices_of(outline, 1e-5)
    )
    assert curve["corners"] == 3 and max(distances) <= curve["tolerance"] < 0.2


@pytest.mark.parametrize(
    ("flags", "count", "corners", "closed"),
    [
        ("-n 8", 8, 0, True),
        ("-n 30", 30, 3, True),
        ("--knots 0.3,0.6", 6, 0, False),
        ("-n 8 --start-tangent 0,1", 8, 0, False),
    ],
)
def test_a_drawing_does_not_overrule_the_flags(run, flags, count, corners, closed):
    draw(random_plates.rectangle(0, 10, 0, 0))
    (curve,) = json.loads(run(f"fit plate.dxf {flags} --json").out)["curves"]
    assert (curve["n_control"], curve["corners"], curve["closed"]) == (count, corners, closed)


def test_notes_name_the_line_once(run):
    x = np.linspace(0, 10, 20)
    rows = np.vstack([np.column_stack([x, sign * np.sin(x / 4)]) for sign in (1, -2)])
    np.savetxt("sides.csv", rows, delimiter=",", header="A title\nx,y", comments="")
    printed = run("fit sides.csv -t 0.01")
    assert "jump at point 21 (line 23)" in printed.err and "counting from 1" not in printed.err
    assert "bulge" in printed.out


def test_close_loops_closes_only_loops(run):
    t = np.linspace(0, 2 * np.pi, 60)
    np.savetxt("oval.csv", np.column_stack([2 * np.cos(t), np.sin(t)]), delimiter=",")
    np.savetxt("wave.csv", np.column_stack([t, np.sin(t)]), delimiter=",")
    assert "--close-loops" in run("fit oval.csv -t 0.01").err
    printed = run("fit oval.csv wave.csv -t 0.01 --close-loops --json")
    assert [curve["closed"] for curve in json.loads(printed.out)["curves"]] == [True, False]
    assert not printed.err


def test_the_section_of_a_mesh_lies_flat_and_ignores_the_facets(run):
    trimesh.creation.annulus(5, 20, 10, sections=32).apply_transform(
        trimesh.transformations.rotation_matrix(np.pi / 2, (0, 1, 0))
    ).export("ring.stl")
    report = json.loads(run("fit ring.stl --section x=1 -o a.dxf --plot a.png --json").out)
    for curve, radius in zip(report["curves"], (20, 5), strict=True):
        assert curve["closed"] and curve["tolerance"] > radius * (1 - np.cos(np.pi / 32))
        assert curve["n_control"] < 12 and not curve["corners"]
    splines = ezdxf.readfile("a.dxf").modelspace().query("SPLINE")
    assert len(splines) == 2 and all(
        np.ptp(each.control_points, axis=0)[2] == 0 for each in splines
    )


def test_a_page_holds_the_report_and_its_notes(run):
    run("fit helix.csv --plot a.html")
    page = Path("a.html").read_text("utf-8")
    assert "100 in 3D" in page and "Chose a tolerance" in page


def test_many_notes_of_one_kind_are_told_once(run):
    t = np.linspace(0, 3, 30)
    for size in range(1, 6):
        np.savetxt(f"{size}.csv", 3**size * np.column_stack([t, np.sin(t)]), delimiter=",")
    printed = run("fit 1.csv 2.csv 3.csv 4.csv 5.csv --json")
    assert printed.err.count("Chose") == 1 and "2.csv, 3.csv, 4.csv and 1 more" in printed.err
    assert printed.out.count("Chose") == 5
