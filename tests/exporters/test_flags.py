"""The flags that choose how a file is written."""

import ezdxf
import pytest
import trimesh
from parts import SIDE, blade, l_curve, placed

import splinefit as sf
from splinefit.cli import main


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sf.save(placed(l_curve(), SIDE), "ell.json")
    sf.save(blade(), "blade.json")

    def convert(arguments, status=0):
        with pytest.raises(SystemExit) as end:
            main(["convert", *arguments.split()])
        assert end.value.code == status
        return capsys.readouterr().err

    return convert


@pytest.mark.parametrize(
    ("flag", "count"), [("", 6), ("--split-corners", 6), ("--no-split-corners", 1)]
)
def test_corners_are_split_unless_told_otherwise(convert, tmp_path, flag, count):
    notes = convert(f"ell.json -o a.step -o a.dxf -o a.svg {flag}")
    assert (tmp_path / "a.step").read_text().count("B_SPLINE_CURVE") == count
    assert len(ezdxf.readfile("a.dxf").modelspace()) == count
    assert ("note: LibreCAD draws the corners" in notes) == (count == 1)


@pytest.mark.parametrize(("flag", "extent"), [("--flat", (40, 30, 0)), ("--no-flat", (5, 40, 30))])
def test_a_drawing_is_flat_or_in_space_as_asked(convert, flag, extent):
    assert convert(f"ell.json -o a.dxf {flag}") == ""
    assert ezdxf.readfile("a.dxf").header["$EXTMAX"] == pytest.approx(extent)


def test_a_switch_cannot_be_on_and_off(convert):
    assert "contradict" in convert("ell.json -o a.dxf --flat --no-flat", status=2)


def test_caps_go_to_the_formats_that_hold_them(convert):
    convert("blade.json -o a.stl -o a.iges --cap --chord-error 0.1")
    assert trimesh.load("a.stl").is_volume


def test_a_page_comes_from_save_and_from_plot_but_not_from_output(convert, tmp_path):
    sf.save(l_curve(), "a.html", name="bent bracket")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.startswith("<!DOCTYPE html>") and "bent bracket" in page
    assert "--plot" in convert("ell.json -o b.html", status=2)
