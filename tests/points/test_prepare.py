"""Closure, straight edges and notes, as every kind of fit receives them."""

from pathlib import Path

import numpy as np
import point_shapes as shapes
import pytest
from point_shapes import L_SHAPE, noisy, parameters
from random_plates import plate, vertices_of

import splinefit as sf
from splinefit.errors import InputError
from splinefit.points.prepare import prepare

DATA = Path(__file__).parents[2] / "data"
CIRCLE = shapes.ellipse(parameters(120))


def looped(points):
    return np.vstack([points, points[:1]])


def lines(points, **options):
    straight = prepare(points, **options).track.straight
    return None if straight is None else np.flatnonzero(straight).tolist()


@pytest.mark.parametrize(
    ("points", "closed"),
    [
        (CIRCLE, True),
        (looped(CIRCLE), True),
        (np.repeat(CIRCLE, 2, axis=0), True),
        (looped(L_SHAPE), True),
        (noisy(shapes.ellipse(parameters(2000)), 0.01, np.random.default_rng(0)), True),
        (CIRCLE[:-10], False),
        (L_SHAPE, False),
        (shapes.spiral(parameters(300)), False),
        (shapes.airfoil(80)[4:-3], False),
        (CIRCLE[:2], False),
    ],
)
def test_a_curve_closes_if_its_ends_meet(points, closed):
    found, told = prepare(points, closed="auto"), prepare(points, closed=closed)
    assert found.closed is closed
    assert np.array_equal(found.track.parameters, told.track.parameters)


@pytest.mark.parametrize(("count", "closed"), [(120, True), (80, False)])
def test_shuffled_points_close_if_they_form_a_loop(count, closed):
    points = np.random.default_rng(0).permutation(CIRCLE[:count])
    prepared = prepare(points, closed="auto", order="auto")
    assert prepared.closed is closed and prepared.notes == []


def test_only_a_sharp_seam_becomes_a_corner():
    assert prepare(looped(shapes.airfoil(60)), closed="auto").track.corners.tolist() == [0]
    assert prepare(looped(CIRCLE), closed="auto").track.corners.tolist() == []
    assert prepare(looped(L_SHAPE), closed="auto", corners=[2]).track.corners.tolist() == [0, 2]


def test_straight_edges_find_corners_unless_they_are_given():
    hexagon = shapes.ellipse(parameters(6))
    for given, corners in [(None, [0, 1, 2, 3, 4, 5]), ([], []), ([2], [2])]:
        track = prepare(hexagon, closed=True, edges="straight", corners=given).track
        assert track.corners.tolist() == corners and track.straight.all()


@pytest.mark.parametrize("option", [{"closed": "yes"}, {"edges": "sharp"}])
def test_an_unknown_choice_is_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        prepare(CIRCLE, **option)


@pytest.mark.parametrize("seed", range(15))
def test_the_lines_that_fillets_join_are_straight_and_no_arc_is(seed):
    points, corners, drawn = shapes.plate(np.random.default_rng(seed), facet=4, rounded=0.7)
    joined = [row for row in drawn if not {row, (row + 1) % len(points)} <= set(corners)]
    assert (lines(points.round(4), closed=True, corners="auto") or []) == joined


def test_a_straight_edge_leaves_the_last_of_repeated_points():
    points, _, drawn = shapes.plate(np.random.default_rng(0), facet=4, rounded=1)
    assert lines(np.repeat(points, 2, axis=0), closed=True) == [2 * row + 1 for row in drawn]


@pytest.mark.parametrize("sigma", [0, 1e-3])
def test_a_gap_is_straight_in_a_line_but_not_in_an_arc(sigma):
    t = np.delete(parameters(400), range(150, 210))
    rng = np.random.default_rng(0)
    assert lines(noisy(np.outer(t, [3, 1]), sigma, rng)) == [149]
    for points in (shapes.ellipse(t), shapes.ellipse(t / 4), shapes.wave(t), shapes.helix(t, 1)):
        assert lines(noisy(points, sigma, rng)) is None


@pytest.mark.parametrize("count", [14, 20, 35])
def test_a_sparse_airfoil_has_no_straight_edge(count):
    assert lines(looped(shapes.airfoil(count))) is None


@pytest.mark.parametrize("points", [CIRCLE, looped(CIRCLE)])
def test_ends_that_meet_get_a_note(points):
    (note,) = prepare(points).notes
    assert 'closed="auto" (--close-loops)' in note
    assert prepare(points, closed="auto").notes == []


@pytest.mark.parametrize(("pieces", "sigma"), [(1, 0), (10, 0), (3000, 0), (500, 0.004)])
def test_corners_get_a_note_that_names_one(pieces, sigma):
    points = noisy(shapes.subdivided(L_SHAPE, pieces), sigma, np.random.default_rng(0))
    (note,) = prepare(points, closed=True).notes
    row = int(note.split("point ")[1].split()[0]) - 1
    assert np.linalg.norm(L_SHAPE - points[row], axis=1).min() <= 5 * sigma
    assert 'corners="auto"' in note
    for option in ({"corners": "auto"}, {"corners": []}, {"note_corners": False}):
        assert prepare(points, closed=True, **option).notes == []


@pytest.mark.parametrize("count", [20, 5000])
def test_a_jump_gets_a_note_that_names_its_row(count):
    side = shapes.ellipse(np.linspace(0.1, 0.4, count))
    points = np.vstack([side, side * (1, 1.2)])
    (note,) = prepare(points).notes
    assert f"jump at point {count + 1} (counting from 1)" in note and "--separate" in note
    assert prepare(points, edges="straight").notes == []


@pytest.mark.parametrize(("count", "sigma"), [(150, 0), (150, 0.003), (20_000, 0), (20_000, 0.01)])
def test_ordinary_curves_get_no_note(count, sigma):
    rng = np.random.default_rng(count)
    t = parameters(count, "jittered", rng)
    gapped = shapes.ellipse(t[(t < 0.3) | (t > 0.4)])
    for points, closed in [
        (shapes.wave(t), False),
        (shapes.helix(t), False),
        (shapes.blob(t, rng), True),
        (gapped, True),
    ]:
        assert prepare(noisy(points, sigma, rng), closed=closed).notes == []


@pytest.mark.parametrize("name", ["airfoil.dat", "helix.csv", "scan.csv"])
def test_the_open_examples_get_no_note(name):
    assert prepare(sf.read_points(DATA / name)).notes == []


def test_coarse_airfoils_get_no_note_and_no_straight_edge():
    for seed in range(40):
        prepared = prepare(shapes.tabulated_airfoil(np.random.default_rng(seed)))
        assert prepared.notes == [] and prepared.track.straight is None


def test_a_slight_kink_at_the_tip_or_in_the_nose_gets_no_note():
    blunted = looped(shapes.airfoil(96))
    blunted[1:-1, 1] += 8e-4 * np.sign(np.arange(47, -48, -1))
    pointed = looped(shapes.airfoil(300, camber=0))
    pointed[150, 0] -= 5e-4
    for points in (blunted, pointed):
        assert prepare(points, corners="auto").track.corners.size
        assert prepare(points).notes == []


@pytest.mark.parametrize(("gap", "closed"), [(0, True), (2e-5, True), (5e-4, False), (2e-3, False)])
def test_a_sharp_trailing_edge_closes_in_a_corner_and_a_blunt_one_stays_open(gap, closed):
    points = shapes.tabulated_airfoil(np.random.default_rng(0))
    points[0, 1] += gap
    prepared = prepare(points, closed="auto")
    assert prepared.closed is closed and len(prepared.track.corners) == closed


@pytest.mark.parametrize(("count", "sigma"), [(2000, 0.1), (10_000, 0.03)])
def test_dense_noisy_scans_get_a_note_only_if_they_have_corners(count, sigma):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        vertices, corners, _ = shapes.plate(rng, facet=3, rounded=1 if seed % 3 == 0 else 0.4)
        points = noisy(shapes.outline(vertices, parameters(count)), sigma, rng)
        assert len(prepare(points, closed=True).notes) == bool(corners)


@pytest.mark.parametrize("seed", range(6))
def test_a_side_that_leaves_a_fillet_is_no_jump(seed):
    notes = prepare(vertices_of(plate(seed), 0.01), closed=True).notes
    assert not any("jump" in note for note in notes)


@pytest.mark.parametrize("count", [40, 300])
def test_a_loop_closes_though_noise_turns_its_last_step(count):
    rng, loop = np.random.default_rng(0), shapes.outline(L_SHAPE, parameters(count))
    for _ in range(100):
        assert prepare(noisy(loop, 0.2 * 14 / count, rng), closed="auto", corners=[]).closed
