"""A drawing's curve is within the tolerance of its true lines and arcs, and they of it."""

import ezdxf
import pytest
from random_plates import both_distances, plate, vertices_of

import splinefit as sf


@pytest.mark.parametrize("seed", range(20, 26))
def test_a_drawn_plate_comes_back_closed_and_within_the_tolerance_both_ways(seed, run):
    outline, tolerance = plate(seed), (0.01, 0.05, 0.3)[seed % 3]
    drawing = ezdxf.new()
    drawing.modelspace().add_lwpolyline(outline.tolist(), format="xyb", close=True)
    drawing.saveas("plate.dxf")
    report = run(f"fit plate.dxf -t {tolerance} -o plate.json")
    curve = sf.load("plate.json")
    assert curve.closed
    assert max(both_distances(curve, vertices_of(outline, tolerance / 200))) <= 1.01 * tolerance
    assert curve.n_control <= 5 * len(outline)
    assert report.err == ""
