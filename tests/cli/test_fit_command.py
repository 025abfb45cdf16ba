"""`splinefit fit`: its flags, reports and refusals."""

import inspect
import io
import json
import os
import socket
import sys
from pathlib import Path

import numpy as np
import pytest
import shapes
from PIL import Image

import splinefit as sf
from splinefit.cli import fit_run
from splinefit.cli.commands.fit import fit as fit_command

HELIX = shapes.helix(100, noise=0.01)


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--tolerance 0.1 --max-control 40", {"tolerance": 0.1, "max_control": 40}),
        ("", {}),
        ("--knots 0.2,0.5,0.7 --degree 4", {"knots": [0.2, 0.5, 0.7], "degree": 4}),
        ("-n 12 --closed --smoothing 0.1", {"n_control": 12, "closed": True, "smoothing": 0.1}),
        ("-n 12 --optimize", {"n_control": 12, "optimize": True}),
        (
            "-n 14 --corners 31,61 --no-pin-ends",
            {"n_control": 14, "corners": [30, 60], "pin_ends": False},
        ),
        (
            "-n 9 --start-tangent -1,0,0 --end-tangent 0,1,1 --parameterization uniform",
            {
                "n_control": 9,
                "start_tangent": (-1, 0, 0),
                "end_tangent": (0, 1, 1),
                "parameterization": "uniform",
            },
        ),
        (
            "-n 9 --solver mfdbk --form column --alpha 0.7 --beta 0.2 --theta 0.1 --rtol 1e-3",
            {
                "n_control": 9,
                "solver": sf.Solver("mfdbk", alpha=0.7, beta=0.2, theta=0.1, rtol=1e-3),
            },
        ),
    ],
)
def test_flags_give_what_keywords_give(run, flags, keywords):
    report = json.loads(run(f"fit helix.csv {flags} -o curve.json --json").out)
    expected, (reported,) = sf.fit(HELIX, **keywords), report["curves"]
    assert np.array_equal(sf.load("curve.json").control_points, expected.curve.control_points)
    assert reported["n_control"] == expected.curve.n_control
    assert reported["tolerance"] == expected.tolerance
    assert reported["max_deviation"] == expected.max_deviation
    assert reported["worst_line"] == reported["worst_point"] + 1 == expected.deviations.argmax() + 2
    assert report["inputs"][0]["columns"] == ["x", "y", "z"] and report["outputs"] == ["curve.json"]


@pytest.mark.parametrize("function", [sf.fit, sf.read_points, sf.save, sf.Solver])
def test_every_keyword_has_its_flag(function):
    parameters = inspect.signature(function).parameters.values()
    keywords = {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}
    flags = set(inspect.signature(fit_command).parameters)
    assert keywords - flags <= {"n_control", "callback"}  # --control-points and --animate.


def test_the_text_report(run):
    printed = run("fit flower.csv --closed -n 30 -o part.step -o part.dxf")
    worst = sf.fit(shapes.flower(100), n_control=30, closed=True).max_deviation
    for fact in ("x [in], y [in]", "line 1 (header)", "100 in 2D", "closed, degree 3, 30 control"):
        assert fact in printed.out
    assert f"max {worst:.4g} in" in printed.out
    assert printed.out.endswith("wrote part.step\nwrote part.dxf\n")
    assert "INCH" in Path("part.step").read_text()


def test_positions_count_from_one(run):
    weights = np.linspace(1, 9, 100)
    np.savetxt("wide.txt", np.column_stack([weights, HELIX]))
    run("fit wide.txt --columns 4,2 --weights 1 -n 8 -o curve.json")
    expected = sf.fit(HELIX[:, [2, 0]], n_control=8, weights=weights).curve
    assert np.array_equal(sf.load("curve.json").control_points, expected.control_points)


def test_messy_points_from_standard_input(run, monkeypatch):
    points = np.random.default_rng(0).permutation(shapes.helix(300, noise=0.01))
    points[7] = (40, 40, 40)
    monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{x} {y} {z}\n" for x, y, z in points)))
    printed = run("fit - -n 20 --order auto --outliers reject -o curve.json")
    assert "outliers   1: line 8" in printed.out
    assert sf.load("curve.json").length == pytest.approx(4 * np.pi * np.hypot(10, 2), rel=0.01)


def test_a_miss_exits_with_3_and_keeps_the_best_curve(run):
    printed = run("fit helix.csv -n 9 --solver mwrk --max-iter 2 -o curve.json", status=3)
    assert "iteration limit" in printed.out and printed.err.count("Raise --max-iter") == 1
    printed = run("fit helix.csv -t 0.05 --max-control 6 -o curve.json", status=3)
    assert "tolerance missed" in printed.out and sf.load("curve.json").n_control <= 6


def test_figures(run):
    figures = "--plot a.png --plot b.pdf --plot-comb c.svg --plot-curvature d.svg"
    run(f"fit flower.csv --closed -n 20 {figures} --plot-convergence e.svg --animate f.gif")
    assert Image.open("a.png").format == "PNG" and Image.open("f.gif").n_frames > 1
    assert Path("b.pdf").read_bytes().startswith(b"%PDF")
    for stem, axis in {"c": "y (in)", "d": "curvature (1/in)", "e": "residual"}.items():
        assert axis in Path(f"{stem}.svg").read_text("utf-8")


def test_a_fit_without_steps_is_animated_as_one_frame(run):
    Path("two.csv").write_text("0,0\n1,1\n")
    run("fit two.csv --degree 1 -n 2 --animate a.gif")
    assert Image.open("a.gif").n_frames == 1


@pytest.mark.parametrize(
    "source", ["timed.csv --parameterization T", "timed.npy --parameterization 2"]
)
def test_parameters_from_a_column(run, source):
    times, weights = np.linspace(3, 4, 100) ** 3, np.linspace(1, 9, 100)
    table = np.column_stack([weights, times, HELIX])
    np.savetxt("timed.csv", table, delimiter=",", header="w,t,x,y,z")
    np.save("timed.npy", table)
    for flags, points in {"": HELIX, "--columns 2,3": table[:, 1:3]}.items():
        run(f"fit {source} {flags} --weights 1 -n 8 -o curve.json")
        expected = sf.fit(points, n_control=8, weights=weights, parameterization=times).curve
        np.testing.assert_allclose(sf.load("curve.json").control_points, expected.control_points)


def test_one_bad_input_does_not_lose_the_others(run):
    Path("dot.csv").write_text("1,1\n" * 20)
    command = "fit helix.csv absent.csv dot.csv ell.csv -n 9 -o all.json -o {name}.dxf"
    printed = run(command, status=2)
    assert [curve.name for curve in sf.load_all("all.json")] == ["helix", "ell"]
    assert sorted(path.name for path in Path().glob("*.dxf")) == ["ell.dxf", "helix.dxf"]
    assert "absent.csv" in printed.err and "error: dot.csv" in printed.err
    report = json.loads(run(f"{command} --json", status=2).out)
    assert [curve["status"] for curve in report["curves"]] == ["converged", "error", "converged"]
    assert [each["file"] for each in report["inputs"] if "error" in each] == ["absent.csv"]


def test_names_from_a_file_stay_text_and_stay_in_the_folder(run, folder):
    names = ["../up", "[red]a[/]", "A b", "a_B", "\x1b]0;t", "nul"]
    rows = (f"{name},{x},{x * x}\n" for name in names for x in range(6))
    Path("ribs.csv").write_text("rib,x,y\n" + "".join(rows))
    (folder / "out").mkdir()
    printed = run("fit ribs.csv --group-by rib -n 4 -o out/{name}.json")
    assert sorted(sf.load(path).name for path in Path("out").iterdir()) == sorted(names)
    assert "[red]a[/]" in printed.out and "\x1b" not in printed.out + printed.err
    assert Path("out/_nul.json").exists()


def test_one_failed_output_does_not_lose_the_others(run):
    printed = run("fit helix.csv -n 9 -o a.dxf --chord-error 1e-30 -o a.json", status=2)
    assert "a.dxf" in printed.err and "larger --chord-error" in printed.err
    assert Path("a.json").exists() and not Path("a.dxf").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o a.dwg", "unknown extension"),
        ("-o absent/a.dxf", "does not exist"),
        ("-o absent/{name}.dxf", "does not exist"),
        ("-o a.3dm", "pip install"),
        ("-o ./helix.csv", "also an input"),
        ("-o {name}.csv", "also an input"),
        ("-o link.csv", "also an input"),
        ("-o a.svg --plot a.svg", "written twice"),
        ("-o a.svg --split-corners", "--split-corners applies only to"),
        ("-o a.csv -o b.dxf --format fusion", "exactly one -o"),
        ("-o - --format csv", "standard output"),
        ("--plot a.bmp", ".png"),
        ("--animate a.png", ".gif"),
        ("ell.csv --animate a.gif", "one curve"),
        ("--units yd", "unknown units"),
        ("-n 9 -t 1", "--control-points and tolerance"),
        ("-t nan", "positive"),
        ("--solver magic", "unknown solver"),
        ("--solver mfdbk --alpha 2", "(0, 2)"),
        ("--columns 0,1", "counts from 1"),
        ("--corners some", "point numbers"),
        ("--knots a,b", "numbers between commas"),
        ("-n many", "--control-points"),
    ],
)
def test_refused_before_the_fit_starts(run, monkeypatch, folder, flags, message):
    monkeypatch.setattr(fit_run, "run_fits", lambda *_: pytest.fail("the fit started"))
    monkeypatch.setitem(sys.modules, "rhino3dm", None)
    os.link("helix.csv", "link.csv")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    printed = run(f"fit helix.csv {flags}", status=2)
    assert message in printed.err and not printed.out
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.csv", "cannot read absent.csv"),
        ("helix.csv -n 101", "helix.csv: 101 control points"),
        ("helix.csv --corners 101", "point 101, but there are only 100"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, message):
    printed = run(f"fit {arguments} -o a.json", status=2)
    assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
    assert not Path("a.json").exists()


def test_an_absent_scheduler(run):
    pytest.importorskip("distributed")
    import dask

    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        printed = run(f"fit helix.csv --scheduler 127.0.0.1:{deaf.getsockname()[1]}", status=2)
    assert "cannot reach a Dask scheduler" in printed.err
