"""What the command line asks for, and is given."""

from pathlib import Path

import numpy as np
import pytest
import trimesh

import splinefit as sf
from splinefit.cli.flags.cutting import cutting
from splinefit.readers import ReadOptions, read
from splinefit.readers.sections import read_cut

FLANGE = Path(__file__).parents[2] / "data" / "flange.stl"


def cut(path, *planes, progress=lambda done, total: None, **flags):
    return read_cut(path, ReadOptions(), cutting(list(planes), **flags), progress)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Z = 12.5", ["z=12.5"]),
        ("x=-1,4", ["x=-1", "x=4"]),
        ("y=0:0.3:0.1", ["y=0", "y=0.1", "y=0.2", "y=0.3"]),
        ("z=90:45:20", ["z=90", "z=70", "z=50"]),
        ("3,4,0=1:2:1", ["3,4,0=1", "3,4,0=2"]),
        ("3,4,0@3,4,7", ["3,4,0=5"]),
    ],
)
def test_spellings(text, names):
    assert [plane.name for plane in cutting([text]).planes] == names


@pytest.mark.parametrize(
    "text", ["z", "w=1", "z=1:2", "z=nan", "0,0,0=1", "z@1,2", "z=0:9:0", "z=0:9:-1", "z=0:1:1e-9"]
)
def test_bad_spellings(text):
    with pytest.raises(sf.SplinefitError, match="--section"):
        cutting([text])


def test_thickness_needs_a_section():
    assert cutting() is None
    with pytest.raises(sf.SplinefitError, match="Give --section too"):
        cutting(thickness=1.0)


def test_a_stack_of_a_mesh():
    steps = []
    reading = cut(FLANGE, "z=3:25:11", progress=lambda *step: steps.append(step))
    holes = [f"z=3 hole {number}" for number in range(1, 6)]
    assert [s.name for s in reading.sets] == ["z=3 outline", *holes, "z=14 outline", "z=14 hole"]
    assert [s.plane for s in reading.sets] == ["z=3"] * 6 + ["z=14"] * 2
    assert all(s.closed and s.straight for s in reading.sets)
    assert steps[-1] == (3, 3) and reading.part.shape[1:] == (3, 3)
    assert reading.notes[0].startswith("No curve at z=25")
    sags = [10 * (1 - np.cos(np.pi / 48))] * 2 + [3.3 * (1 - np.cos(np.pi / 24))]
    for each, sag in zip(reading.sets, sags, strict=False):
        assert sag < each.least_tolerance < 2 * sag


def test_a_polygon_by_design_has_no_sag(tmp_path):
    trimesh.creation.cylinder(5, 2, sections=8).export(tmp_path / "nut.stl")
    assert cut(tmp_path / "nut.stl", "z=0").sets[0].least_tolerance == 0


def test_a_mesh_without_a_section_names_the_flag():
    reading = read(FLANGE, ReadOptions())
    assert len(reading.sets[0].points) == len(trimesh.load(FLANGE).vertices)
    assert "--section" in reading.notes[0]


def test_separate_curves_keep_their_lines(tmp_path):
    ring = np.exp(2j * np.pi * np.arange(60) / 60)
    flat = np.random.default_rng(0).permutation(np.concatenate([ring, 3 * ring, [9]]))
    points = np.column_stack([flat.real, flat.imag])
    np.savetxt(tmp_path / "rings.csv", points, delimiter=",", header="x,y", comments="")
    reading = cut(tmp_path / "rings.csv", separate=True)
    assert [(s.name, s.closed) for s in reading.sets] == [("outline", True), ("hole", True)]
    assert "Left out 1 of 121 points as strays, on no curve." in reading.notes
    for each in reading.sets:
        np.testing.assert_array_equal(points[each.lines - 2], each.points)
