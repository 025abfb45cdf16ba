import numpy as np
import point_shapes as shapes
import pytest
from point_shapes import noisy, parameters

from splinefit.points import find_order, looks_unordered


def reorder(points, closed):
    """Shuffle the points, and return their original rows in the order found."""
    rows = np.random.default_rng(0).permutation(len(points))
    ordering = find_order(points[rows], closed)
    assert sorted(ordering.indices) == list(range(len(points)))
    return rows[ordering.indices], ordering


def longest_skip(rows, count, is_loop):
    skips = np.abs(np.diff(rows))
    return (np.minimum(skips, count - skips) if is_loop else skips).max()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(
    ("points", "is_loop"),
    [
        (shapes.spiral(parameters(80)), False),
        (shapes.helix(parameters(6000), turns=12), False),
        (shapes.wave(parameters(200, "graded")), False),
        (shapes.trefoil(parameters(300, "random", np.random.default_rng(0))), True),
        (shapes.figure_eight(parameters(101)), True),
        (shapes.ellipse(parameters(5)), True),
        (shapes.airfoil(32, thickness=0.06, camber=0.06), True),
        (shapes.airfoil(121, thickness=0.03), True),
    ],
)
def test_clean_points_get_their_exact_order_back(points, is_loop, closed):
    rows, ordering = reorder(shapes.elsewhere(points, np.random.default_rng(0)), closed)
    assert longest_skip(rows, len(points), is_loop) == 1
    assert ordering.is_loop == is_loop
    assert ["closed=True" in note for note in ordering.notes] == [True] * (closed != is_loop)


def test_an_airfoil_sorted_by_x_is_opened_at_its_trailing_edge():
    outline = shapes.airfoil(60)[np.arange(61) % 60]
    points = outline[np.argsort(outline[:, 0])]
    found = points[find_order(points, False).indices]
    assert (found == outline).all() or (found == outline[::-1]).all()


@pytest.mark.parametrize("count", [1000, 30_000])
def test_a_thick_band_with_gaps_follows_its_centre_line(count):
    rng = np.random.default_rng(0)
    t = parameters(count, "random", rng)
    points = noisy(shapes.ellipse(t[t % 0.25 > 0.04]), 0.03, rng)
    rows, ordering = reorder(points, True)
    angles = np.unwrap(np.arctan2(*points[rows].T))
    assert abs(angles[-1] - angles[0]) == pytest.approx(2 * np.pi, abs=0.3)
    assert np.abs(np.sort(angles) - angles[:: int(np.sign(angles[-1] - angles[0]))]).max() < 0.05
    assert ordering.notes == []


def test_the_sides_of_a_noisy_hairpin_stay_apart():
    hairpin = shapes.outline([[0, 0], [1, 0], [1, 0.1], [0, 0.1]], parameters(2000), closed=False)
    rows, _ = reorder(noisy(hairpin, 0.01, np.random.default_rng(0)), False)
    assert longest_skip(rows, 2000, False) < 150


@pytest.mark.parametrize(
    ("points", "closed"),
    [
        (np.repeat(shapes.wave(parameters(100))[::-1], 2, axis=0), False),
        (np.roll(shapes.airfoil(50), 17, axis=0), False),
        (noisy(shapes.helix(parameters(3000)), 0.02, np.random.default_rng(0)), False),
        (shapes.ellipse(parameters(500) * 3.3), False),
        (shapes.star(6), True),
        (shapes.L_SHAPE, True),
    ],
)
def test_ordered_points_keep_their_order(points, closed):
    assert (find_order(points, closed).indices == np.arange(len(points))).all()


def test_misplaced_stretches_are_put_back():
    rows = np.r_[0:100, 200:300, 100:200, 301, 300, 302:400]
    assert (rows[find_order(shapes.wave(parameters(400))[rows], False).indices] == range(400)).all()


@pytest.mark.parametrize(("count", "sigma"), [(60, 0), (500, 0.01)])
@pytest.mark.parametrize("arms", [3, 4])
def test_a_junction_is_reported(arms, count, sigma):
    points = np.vstack([np.linspace(0, tip, count)[1:] for tip in shapes.ellipse(parameters(arms))])
    _, ordering = reorder(noisy(points, sigma, np.random.default_rng(0)), False)
    assert "branch" in ordering.notes[0]


def test_a_filled_area_and_separate_curves_are_reported():
    assert "area" in reorder(np.random.default_rng(0).random((300, 2)), False)[1].notes[0]
    circle = shapes.ellipse(parameters(100))
    assert "separate curves" in reorder(np.vstack([circle, circle + 3]), True)[1].notes[0]


@pytest.mark.parametrize("count", [40, 300, 20_000])
@pytest.mark.parametrize("sigma", [0, 0.003, 0.03])
@pytest.mark.parametrize("shape", [shapes.ellipse, shapes.helix, shapes.trefoil])
def test_a_glance_tells_shuffled_and_sorted_from_ordered(shape, sigma, count):
    rng = np.random.default_rng(0)
    points = noisy(shape(parameters(count)), sigma, rng)
    assert not looks_unordered(points)
    assert looks_unordered(rng.permutation(points))
    assert looks_unordered(points[np.argsort(points[:, 0])])


def test_points_shuffled_in_patches_look_unordered():
    rows = np.argsort(np.arange(800) + np.random.default_rng(0).uniform(0, 30, 800))
    assert looks_unordered(shapes.outline(shapes.L_SHAPE, parameters(800))[rows])


def test_stars_stops_and_noisy_graphs_look_ordered():
    rng = np.random.default_rng(0)
    travel = np.cumsum(np.repeat(rng.random(60) < 0.4, 50))
    assert not looks_unordered(noisy(shapes.helix(travel / travel[-1]), 0.003, rng))
    assert not looks_unordered(noisy(shapes.wave(parameters(2000)), [0, 0.02], rng))
    assert not any(looks_unordered(shapes.star(spikes)) for spikes in (5, 8, 20, 100))


def test_a_thick_band_sorted_by_x_is_not_taken_for_a_track():
    points = noisy(shapes.figure_eight(parameters(1000)), 0.03, np.random.default_rng(3))
    points = points[np.argsort(points[:, 0])]
    assert (find_order(points, False).indices != np.arange(1000)).any()
