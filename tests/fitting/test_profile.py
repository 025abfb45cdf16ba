"""Lines and arcs: what is recovered. The drawings and their distances are in closed form."""

from pathlib import Path

import cut_parts
import drawings
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import splinefit as sf

DATA = Path(__file__).parents[2] / "data"
BRACKET = sf.read_points(DATA / "bracket.csv")


def kinds(result):
    """A letter for each segment."""
    letters = {sf.Line: "L", sf.Arc: "A", sf.Curve: "S"}
    return "".join(letters[type(segment)] for segment in result.profile.segments)


def radii(result):
    return sorted(s.radius for s in result.profile.segments if isinstance(s, sf.Arc))


def steps(result):
    return [s.end - s.start for s in result.profile.segments if isinstance(s, sf.Line)]


def assert_is_bracket(result, scale=1.0, error=1e-3):
    assert result.converged
    assert (kinds(result).count("L"), len(kinds(result)), len(result.profile.corners)) == (7, 10, 6)
    assert np.array(radii(result)) / scale == pytest.approx([8, 12, 18], abs=error)


def noisy(points, noise, seed=0):
    return points + np.random.default_rng(seed).normal(0, noise, np.shape(points))


def vertices(drawing, sag):
    """As a mesh has them: the ends of the lines, and of facets that sag by no more than this."""
    lengths, along = drawings.lengths(drawing), []
    for (_, turn), length, start in zip(drawing, lengths, lengths.cumsum() - lengths, strict=True):
        count = max(int(np.ceil(np.sqrt(abs(turn) * length / 8 / sag))), 2) if turn else 1
        along.extend(start + length * np.arange(count) / count)
    return drawings.trace(drawing, np.array(along))


@pytest.mark.parametrize("kind", drawings.KINDS, ids=lambda kind: kind.__name__)
def test_a_noisy_scan_gives_back_its_drawing(kind):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        drawing = kind(rng)
        points = drawings.scan(drawing, 0.2, rng, fewest=12)
        profile = sf.fit_profile(points, tolerance=1, closed=True, splines=bool(seed % 2)).profile
        # The flat arcs of `bowed` are known to no better than several percent.
        assert drawings.matches(profile, drawing, check_radii=kind is not drawings.bowed)
        assert drawings.distance(profile, drawing) < 1.5
        if kind is not drawings.bowed:
            assert len(profile.corners) == np.count_nonzero(np.abs(drawings.kinks(drawing)) > 1e-6)


@pytest.mark.parametrize("kind", cut_parts.KINDS, ids=lambda kind: kind.__name__)
def test_a_cut_part_gives_back_its_lines_and_arcs(kind):
    rng = np.random.default_rng(0)
    drawing = kind(rng)
    points = drawings.scan(drawing, 0.2, rng, fewest=16)
    profile = sf.fit_profile(points, tolerance=1, closed=True).profile
    assert drawings.matches(profile, drawing, check_radii=False)


@pytest.mark.parametrize("kind", [drawings.slot, drawings.plate, drawings.comb, cut_parts.joggle])
def test_rounded_coordinates_do_not_pass_for_free_form(kind):
    rng = np.random.default_rng(1)
    drawing = kind(rng)
    points = np.round(2 * drawings.scan(drawing, 0, rng)) / 2
    profile = sf.fit_profile(points, tolerance=1, closed=True).profile
    # This joggle's inner arcs are too short to show their radius within 2%.
    assert drawings.matches(profile, drawing, check_radii=kind is not cut_parts.joggle)


@pytest.mark.parametrize("kind", drawings.KINDS, ids=lambda kind: kind.__name__)
def test_facets_give_the_true_radii_despite_points_within_them(kind):
    drawing = kind(np.random.default_rng(5))
    ends = vertices(drawing, sag=0.8)
    points = np.stack([ends, 0.6 * ends + 0.4 * np.roll(ends, -1, axis=0)], axis=1).reshape(-1, 2)
    result = sf.fit_profile(np.roll(points, 3, axis=0), tolerance=1, closed=True, edges="straight")
    assert drawings.matches(result.profile, drawing)
    assert radii(result) == pytest.approx(sorted(filter(None, drawings.radii(drawing))), rel=1e-4)


def test_facets_beyond_the_tolerance_stay_lines_and_a_note_gives_the_remedy():
    points = vertices(drawings.slot(np.random.default_rng(0)), sag=1.9)
    result = sf.fit_profile(points, tolerance=0.5, closed=True, edges="straight")
    assert kinds(result) == "L" * len(points)
    advised = float(result.notes[0].split("(-t ")[1].rstrip(")."))
    again = sf.fit_profile(points, tolerance=advised, closed=True, edges="straight")
    assert sorted(kinds(again)) == list("AALL")
    assert again.notes == ()


@pytest.mark.parametrize("tolerance", [None, 1e-3, 0.01, 1])
def test_the_bracket_at_any_tolerance(tolerance):
    assert_is_bracket(sf.fit_profile(BRACKET, tolerance=tolerance, closed=True))


def test_the_seam_may_fall_anywhere_and_joints_on_points_stay_tangent():
    for seed in range(12):
        points = np.roll(noisy(BRACKET, 0.002, seed), 49 * seed, axis=0)[:: (-1) ** seed]
        assert_is_bracket(sf.fit_profile(points, tolerance=0.01, closed=True), error=5e-3)


def test_origin_units_and_repeats_change_nothing():
    far = np.repeat(BRACKET, 2, axis=0) + np.array([5e6, -4e7])
    assert_is_bracket(sf.fit_profile(np.vstack([far, far[:1]]), tolerance=0.01, closed="auto"))
    assert_is_bracket(sf.fit_profile(BRACKET * 1e-9, tolerance=1e-11, closed=True), scale=1e-9)


def test_a_tilted_plane_with_noise_across_it():
    turn = Rotation.from_rotvec([0.3, -0.8, 0.5])
    points = noisy(turn.apply(np.pad(BRACKET, ((0, 0), (0, 1)))) + 100, 0.002)
    result = sf.fit_profile(points, tolerance=0.01, closed=True)
    assert_is_bracket(result, error=5e-3)
    assert np.abs(turn.inv().apply(result.profile.sample(200) - 100)[:, 2]).max() < 1e-3


def test_a_plane_that_is_level_within_the_noise_is_exactly_level():
    points = noisy(np.pad(BRACKET, ((0, 0), (0, 1)), constant_values=7), 0.002)
    heights = sf.fit_profile(points, tolerance=0.01, closed=True).profile.sample(50)[:, 2]
    assert np.ptp(heights) == 0
    assert heights[0] == pytest.approx(7, abs=1e-3)


def test_shuffled_points_with_outliers():
    points = noisy(BRACKET, 0.002)
    points[[20, 400]] += 2
    order = np.random.default_rng(0).permutation(len(points))
    result = sf.fit_profile(
        points[order], tolerance=0.01, closed=True, order="auto", outliers="reject"
    )
    assert_is_bracket(result, error=5e-3)
    assert sorted(order[result.outliers]) == [20, 400]
    assert result.deviations[result.outliers].min() > 1


def test_a_few_points_make_one_circle():
    for seed in range(30):
        angles = np.arange(8) * np.pi / 4 * (-1) ** seed + seed
        points = noisy(50 * np.column_stack([np.cos(angles), np.sin(angles)]), 0.2, seed)
        (arc,) = sf.fit_profile(points, tolerance=1, closed=True).profile.segments
        assert arc.sweep == 2 * np.pi * (-1) ** seed
        assert arc.radius == pytest.approx(50, abs=0.3)


def test_a_corner_lies_where_its_sides_meet():
    along = np.arange(1.5, 20, 2)[:, None]
    points = np.vstack([along[::-1] * [1, 0], along * [np.cos(0.5), np.sin(0.5)]])
    first, second = sf.fit_profile(points, tolerance=0.01).profile.segments
    assert first.end == pytest.approx([0, 0], abs=1e-6)
    assert (first.start, second.end) == (pytest.approx(points[0]), pytest.approx(points[-1]))


@pytest.mark.parametrize("edges", ["smooth", "straight"])
def test_a_rectangle_from_its_four_corners(edges):
    box = [(0, 0), (4, 0), (4, 2), (0, 2)]
    segments = sf.fit_profile(box, closed=True, edges=edges).profile.segments
    assert sorted(tuple(line.start.round(9)) for line in segments) == sorted(box)


def test_a_given_corner_breaks_a_line():
    points = np.column_stack([np.arange(21.0), np.zeros(21)])
    assert kinds(sf.fit_profile(points, tolerance=0.01)) == "L"
    first, _ = sf.fit_profile(points, tolerance=0.01, corners=[7]).profile.segments
    assert first.end == pytest.approx([7, 0], abs=0.01)


def rounded_plate(turn):
    box = np.array([0, 900, 900 + 500j, 500j]) * np.exp(1j * turn)
    return drawings.scan(drawings.rounded(box, np.full(4, 40.0)), 0.2, np.random.default_rng(1))


def test_lines_come_out_along_the_axes_and_radii_equal():
    result = sf.fit_profile(rounded_plate(0), tolerance=1, closed=True)
    assert [np.count_nonzero(step) for step in steps(result)] == [1] * 4
    assert len(radii(result)) == 4
    assert len(set(radii(result))) == 1


@pytest.mark.parametrize("turn", [0.002, 0.7])
def test_a_turned_plate_is_square_and_stays_turned(turn):
    angles = np.angle(
        np.array(steps(sf.fit_profile(rounded_plate(turn), tolerance=1, closed=True))) @ (1, 1j)
    )
    assert np.ptp(angles % (np.pi / 2)) < 1e-12
    assert angles[0] % (np.pi / 2) == pytest.approx(turn, abs=2e-4)


def test_waves_within_the_tolerance_leave_a_side_flat():
    box = drawings.rounded(np.array([0, 900, 900 + 500j, 500j]), np.full(4, 40.0))
    along = np.linspace(0, drawings.lengths(box).sum(), 1400, endpoint=False)
    waves = 0.25 * np.column_stack([np.sin(along / 23), np.cos(along / 31)])
    result = sf.fit_profile(drawings.trace(box, along) + waves, tolerance=1, closed=True)
    assert drawings.matches(result.profile, box)


@pytest.mark.parametrize("noise", [0, 0.002])
def test_a_free_form_stretch_is_one_spline(noise):
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    ellipse = np.column_stack([30 * np.cos(angles), 18 * np.sin(angles)])
    assert kinds(sf.fit_profile(noisy(ellipse, noise), tolerance=0.01, closed=True)) == "S"
    x = np.linspace(0, 60, 600)
    rise = np.clip((x - 20) / 20, 0, 1)
    ramp = np.column_stack([x, 5 * rise**2 * (3 - 2 * rise)])
    result = sf.fit_profile(noisy(ramp, noise), tolerance=0.01)
    assert (kinds(result), len(result.profile.corners)) == ("LSL", 0)


def test_a_gear_has_a_spline_for_each_flank_between_exact_arcs():
    teeth, base, tip = 8, 10.0, 13.0
    unrolled = np.linspace(0, np.sqrt((tip / base) ** 2 - 1), 25)
    flank = base * (1 - 1j * unrolled) * np.exp(1j * (unrolled - 0.26))
    top = tip * np.exp(1j * np.angle(flank[-1]) * np.linspace(1, -1, 12)[1:-1])
    root = base * np.exp(1j * np.linspace(0.26, 2 * np.pi / teeth - 0.26, 12)[1:-1])
    tooth = np.concatenate([flank, top, flank[::-1].conj(), root])
    places = np.outer(np.exp(2j * np.pi * np.arange(teeth) / teeth), tooth).ravel()
    result = sf.fit_profile(
        np.column_stack([places.real, places.imag]), tolerance=0.005, closed=True
    )
    assert kinds(result) in ("AS" * 2 * teeth, "SA" * 2 * teeth)
    assert radii(result) == pytest.approx([base] * teeth + [tip] * teeth, rel=1e-3)


def test_tangent_arcs_come_near_the_fewest_possible():
    along = np.linspace(0, 20, 4001)
    rate, tolerance = 0.03, 1e-3
    headings = rate * (along[1:] + along[:-1]) ** 2 / 8
    spiral = np.cumsum(np.column_stack([np.cos(headings), np.sin(headings)]) * along[1], axis=0)
    result = sf.fit_profile(spiral[::4], tolerance=tolerance, splines=False)
    longest = (72 * np.sqrt(3) * tolerance / rate) ** (1 / 3)  # For an endless tangent chain.
    assert len(result.profile.corners) == 0
    assert len(result.profile.segments) <= 1.2 * along[-1] / longest
