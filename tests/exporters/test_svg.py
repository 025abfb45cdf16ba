"""SVG, read back by svgelements."""

from xml.etree import ElementTree

import numpy as np
import pytest
import svgelements
from measures import distances_to_polyline, points_of
from shapes import random_curve

import splinefit as sf

PIXELS_A_MM = 96 / 25.4


def paths_of(tmp_path, curves, **options):
    sf.save(curves, tmp_path / "part.svg", **options)
    drawing = svgelements.SVG.parse(str(tmp_path / "part.svg"), reify=False)
    paths = [each for each in drawing.elements() if isinstance(each, svgelements.Path)]
    for path in paths:
        left, top, right, bottom = path.bbox()
        assert 0 < left <= right < drawing.width and 0 < top <= bottom < drawing.height
    return paths


def traced(path, shares=(0, 0.3, 0.5, 1)):
    """Points of each Bézier segment in mm, with y up, measured from the path's start."""
    segments = [each for each in path if isinstance(each, svgelements.CubicBezier)]
    points = np.vstack([segment.npoint(shares) for segment in segments])
    return (points - points[0]) * (1, -1) / PIXELS_A_MM


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("closed", [False, True])
def test_each_span_is_one_exact_segment(tmp_path, degree, closed):
    curve = random_curve(degree, degree, closed, dimension=2, corner=True)
    (path,) = paths_of(tmp_path, curve)
    edges = np.unique(np.clip(curve.knots, 0, 1))
    u = edges[:-1, None] + np.diff(edges)[:, None] * (0, 0.3, 0.5, 1)
    expected = points_of(curve, u.ravel())[:, :2]
    np.testing.assert_allclose(traced(path), expected - expected[0], atol=1e-10)
    assert isinstance(path[-1], svgelements.Close) == closed


@pytest.mark.parametrize("degree", [4, 5])
def test_higher_degrees_keep_the_stated_error(tmp_path, degree):
    curve = random_curve(0, degree, dimension=2, spans=3)
    points = traced(paths_of(tmp_path, curve)[0]) + curve(0)
    stated = float((tmp_path / "part.svg").read_text().split("within ")[1].split()[0])
    worst = np.linalg.norm(curve(curve.closest(points)) - points, axis=1).max()
    assert worst <= stated <= 1e-8 * np.linalg.norm(np.ptp(curve.control_points, axis=0))


def test_true_size(tmp_path, unit):
    line = sf.Curve([(1e7, 5), (1e7 + 3, 9)], [0, 0, 1, 1], 1)
    (path,) = paths_of(tmp_path, line, units=unit[0])
    assert traced(path)[-1] == pytest.approx([3 * unit[1], 4 * unit[1]])
    root = ElementTree.parse(tmp_path / "part.svg").getroot()
    box = [float(value) for value in root.get("viewBox").split()]
    page = [float(root.get(side).removesuffix("mm")) * PIXELS_A_MM for side in ("width", "height")]
    assert box == pytest.approx([0, 0, *page])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("up", [(0, 1, 0), (0, 0, 1), (0, 0.6, 0.8)])
def test_a_flat_curve_is_drawn_in_its_own_plane(tmp_path, up):
    flat = random_curve(0, dimension=2)
    placed = sf.Curve(flat.control_points @ [(1, 0, 0), up] + 5, flat.knots)
    drawn, expected = (traced(paths_of(tmp_path, each)[0]) for each in (placed, flat))
    np.testing.assert_allclose(drawn, expected, atol=1e-10)


def test_a_projection_is_stated(tmp_path):
    curve = random_curve(0)
    with pytest.warns(UserWarning, match="projected onto the xy plane") as caught:
        (top,) = paths_of(tmp_path, curve)
    assert caught[0].filename == __file__
    (side,) = paths_of(tmp_path, curve, plane="yz")
    assert "yz plane" in (tmp_path / "part.svg").read_text()
    assert traced(top)[-1] == pytest.approx((curve(1) - curve(0))[:2])
    assert traced(side)[-1] == pytest.approx((curve(1) - curve(0))[1:])


def test_straight_segments_for_cutters(tmp_path):
    curve = random_curve(0, dimension=2)
    (path,) = paths_of(tmp_path, curve, chord_error=0.01)
    assert all(isinstance(segment, svgelements.Line) for segment in path[1:])
    vertices = np.array([tuple(segment.end) for segment in path]) * (1, -1) / PIXELS_A_MM
    assert (
        distances_to_polyline(points_of(curve)[:, :2] - curve(0), vertices - vertices[0]).max()
        < 0.01
    )


def test_names(tmp_path, name):
    assert len(paths_of(tmp_path, [random_curve(0, dimension=2)] * 2, name=[name[0], "b"])) == 2
    titles = ElementTree.parse(tmp_path / "part.svg").findall(".//{*}title")
    assert [title.text for title in titles] == [name[1], "b"]
