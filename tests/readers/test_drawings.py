"""Lines, arcs and splines in DXF become outlines. Shapes are checked against closed forms."""

import io
import random

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.math import Vec3

import splinefit as sf
from splinefit.readers import ReadOptions, read

SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]


def drawn(draw, units=4):
    drawing = ezdxf.new()
    drawing.header["$INSUNITS"] = units
    draw(drawing.modelspace())
    stream = io.StringIO()
    drawing.write(stream)
    return io.BytesIO(stream.getvalue().encode())


def reading(draw, **options):
    return read(drawn(draw), ReadOptions(**options))


def add_lines(space, corners, **attributes):
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        space.add_line(start, end, dxfattribs=attributes)


def distances(points, each):
    path = shapely.LinearRing(each.points) if each.closed else shapely.LineString(each.points)
    return shapely.distance(shapely.points(points), path)


def circle(centre, radius, start=0, end=360):
    turn = np.radians(np.linspace(start, end, 1999))
    return np.add(centre, radius * np.column_stack([np.cos(turn), np.sin(turn)]))


@pytest.mark.parametrize("seed", range(8))
def test_a_plate_drawn_in_any_order_and_placed_anyhow(seed):
    rng = random.Random(seed)
    width, height, radius = rng.uniform(50, 90), rng.uniform(30, 40), rng.uniform(1, 9)
    centre = width - radius, radius
    corners = [(width, radius), (width, height), (0, height), (0, 0), (width - radius, 0)]
    scale, turn = np.array([rng.choice([-3, 1, 2]), rng.choice([0.5, 1])]), rng.uniform(0, 6)
    matrix = scale[:, None] * [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]

    def draw(space):
        block = space.doc.blocks.new("plate")
        steps = [
            lambda ends=corners[k : k + 2][:: rng.choice([1, -1])]: block.add_line(*ends)  # noqa: B008
            for k in (0, 1, 2, 3, 3)
        ]
        steps += [lambda: block.add_arc(centre, radius, 270, 0)]
        for step in rng.sample(steps, len(steps)):
            step()
        block.add_circle((20, 15), 5)
        stretched = space.doc.blocks.new("stretched")
        stretched.add_blockref("plate", (0, 0), {"xscale": scale[0], "yscale": scale[1]})
        space.add_blockref("stretched", (7, 8), {"rotation": np.degrees(turn)})

    plate, hole = reading(draw, chord_error=1e-4).sets
    assert plate.closed and hole.closed and plate.straight and len(hole.corners) == 0
    sharp = np.array(corners[1:4]) @ matrix + [7, 8]
    np.testing.assert_allclose(np.sort(plate.points[plate.corners], 0), np.sort(sharp, 0))
    for each, truth in [(plate, circle(centre, radius, 270)), (hole, circle((20, 15), 5))]:
        farthest = distances(truth @ matrix + [7, 8], each).max()
        assert each.sag / 3 < farthest - 1e-12 <= each.sag <= 1e-4
    area = (width * height - (1 - np.pi / 4) * radius**2) * abs(scale.prod())
    assert shapely.Polygon(plate.points).area == pytest.approx(area, rel=1e-5)


def test_a_polylines_arc_in_a_stretched_block():
    def draw(space):
        corners = [(0, 0, 0), (10, 0, 1), (10, 10, 0), (0, 10, 0)]
        space.doc.blocks.new("slot").add_lwpolyline(corners, format="xyb", close=True)
        space.add_blockref("slot", (0, 0), {"xscale": 2})

    (slot,) = reading(draw, chord_error=1e-4).sets
    assert distances(circle((10, 5), 5, -90, 90) * [2, 1], slot).max() <= slot.sag <= 1e-4
    assert slot.points[slot.corners].tolist() == [[0, 0], [0, 10]]


def test_ellipses_and_splines_join_lines():
    control = [(-20, 0), (-20, -5), (-9, -9), (0, -4), (4, -15), (20, -9), (20, -2)]

    def draw(space):
        space.add_ellipse((0, 0), (20, 0), 0.25, 0, np.pi)
        space.add_open_spline(control, knots=[0] * 4 + [1] * 3 + [2] * 4)
        space.add_line((20, 0), (20, -2))
        quarter = [(60, 0), (60, 10), (50, 10)]
        space.add_rational_spline(quarter, [1, 0.5**0.5, 1], degree=2)

    loop, arc = reading(draw, chord_error=1e-4).sets
    np.testing.assert_allclose(loop.points[loop.corners], [[0, -4]], atol=1e-12)
    u = np.linspace(0, 1, 999)[:, None]
    bernstein = np.hstack([(1 - u) ** 3, 3 * u * (1 - u) ** 2, 3 * u**2 * (1 - u), u**3])
    truth = [circle((0, 0), 1, 0, 180) * [20, 5], bernstein @ control[:4], bernstein @ control[3:]]
    assert loop.closed and distances(np.vstack(truth), loop).max() <= loop.sag <= 1e-4
    np.testing.assert_allclose(np.hypot(*(arc.points - [50, 0]).T), 10)
    assert not arc.closed and distances(circle((50, 0), 10, 0, 90), arc).max() <= arc.sag


@pytest.mark.parametrize("closed", [False, True])
def test_a_spline_of_fit_points_passes_through_them(closed):
    through = [(0, 0), (4, 3), (9, 1), (12, -6)]

    def draw(space):
        space.add_spline(through).closed = closed

    (only,) = reading(draw, chord_error=1e-3).sets
    assert distances(through, only).max() < 1e-3 and only.closed == closed and not len(only.corners)


def test_a_corner_at_a_repeated_control_point():
    control = [(0, 0), (2, 3), (5, 0), (5, 0), (5, 0), (8, 3), (9, 0)]
    (only,) = reading(lambda space: space.add_open_spline(control)).sets
    np.testing.assert_allclose(only.points[only.corners], [[5, 0]], atol=1e-12)


def test_strokes_between_the_same_ends_are_not_the_same():
    def draw(space):
        space.add_open_spline([(0, 0), (1, 3), (2, -3), (3, 0)])
        space.add_line((0, 0), (3, 0))

    assert reading(draw).sets[0].closed


def test_mirrored_and_tilted_arcs():
    def draw(space):
        space.add_arc((5, 0), 1, 0, 90, dxfattribs={"extrusion": (0, 0, -1)})
        space.add_circle((1, 2, 3), 4, dxfattribs={"extrusion": (1, 1, 1)})

    mirrored, tilted = sf.read_point_sets(drawn(draw))
    np.testing.assert_allclose(mirrored[[0, -1]], [[-6, 0, 0], [-5, 1, 0]], atol=1e-12)
    centre = ezdxf.math.OCS((1, 1, 1)).to_wcs(Vec3(1, 2, 3))
    np.testing.assert_allclose(np.linalg.norm(tilted - centre.xyz, axis=1), 4)
    np.testing.assert_allclose(tilted.sum(axis=1), 3 * 3**0.5)


def test_a_slight_arc_keeps_points_enough_to_show_it():
    assert len(sf.read_points(drawn(lambda space: space.add_arc((0, 0), 9, 0, 1)))) == 5


def test_lines_that_touch_an_outline_do_not_break_it():
    def draw(space):
        space.add_line((0, 0), (-5, -5))
        space.add_line((0, 0), (10, 10), dxfattribs={"layer": "bend"})
        add_lines(space, SQUARE)
        add_lines(space, [(10, 10), (20, 10), (20, 20)])

    found = reading(draw)
    assert sorted(len(each.points) for each in found.sets if each.closed) == [4, 5]


def test_a_centre_line_does_not_prolong_an_open_profile():
    def draw(space):
        space.add_lwpolyline(SQUARE)
        space.doc.linetypes.add("CENTER", [2, 1, -1])
        space.add_line((0, 0), (-9, 0), dxfattribs={"linetype": "CENTER"})

    assert np.array_equal(sf.read_point_sets(drawn(draw)), [SQUARE])


def test_a_fork_gets_a_note():
    found = reading(lambda space: [add_lines(space, SQUARE), space.add_line((0, 0), (10, 10))])
    assert len(found.sets) == 3 and "another layer" in found.notes[0]


@pytest.mark.parametrize(("gap", "closed"), [(1e-3, True), (0.1, False)])
def test_a_gap_is_judged_by_its_own_outline(gap, closed):
    def draw(space):
        space.add_lwpolyline(SQUARE)
        space.add_line((0, 10), (0, gap))
        space.add_circle((3000, 0), 1)

    found = reading(draw)
    assert found.sets[0].closed == closed == any("0.001" in note for note in found.notes)


def test_what_is_not_of_the_part_is_left_out_and_listed():
    def draw(space):
        add_lines(space, SQUARE)
        space.doc.layers.add("old").freeze()
        space.add_circle((5, 5), 2, dxfattribs={"layer": "old"})
        space.doc.linetypes.add("CENTER", [2, 1, -1])
        space.add_line((5, -2), (5, 12), dxfattribs={"linetype": "CENTER"})
        space.add_point((0, 0))
        space.add_line((3, 3), (3, 3))

    found = reading(draw)
    assert len(found.sets) == 1
    assert all(word in found.notes[0] for word in ("hidden CIRCLE", "centre lines", "1 POINT"))


@pytest.mark.parametrize("add", [add_lines, lambda space, p: space.add_lwpolyline(p, close=True)])
def test_corners_are_not_known_among_facets(add):
    (faceted,) = reading(lambda space: add(space, circle((0, 0), 9)[:-1:54].tolist())).sets
    (square,) = reading(lambda space: add(space, SQUARE)).sets
    assert faceted.closed and faceted.corners is None and square.corners.tolist() == [0, 1, 2, 3]


def test_polylines_come_first_and_as_they_are(caplog):
    def draw(space):
        space.add_circle((5, 5), 1)
        space.add_lwpolyline(SQUARE, close=True)

    assert np.array_equal(sf.read_points(drawn(draw)), SQUARE) and "the rest" in caplog.text
    assert [len(points) for points in sf.read_point_sets(drawn(draw))] == [4, 181]
    halves = [SQUARE[:3], [*SQUARE[2:], SQUARE[0]]]
    found = sf.read_point_sets(drawn(lambda space: list(map(space.add_lwpolyline, halves))))
    assert np.array_equal(found, halves)


@pytest.mark.parametrize(
    ("code", "units", "unknown"),
    [(0, None, None), (7, "km", None), (13, "um", None), (21, "usft", None), (10, None, "yd")],
)
def test_units(code, units, unknown):
    found = read(drawn(lambda space: add_lines(space, SQUARE), code), ReadOptions())
    assert (found.units, found.unknown_units) == (units, unknown)
