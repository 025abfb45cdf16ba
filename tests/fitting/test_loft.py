"""Lofts, measured against the shapes that their sections were taken from."""

import faithfulness
import lofted_parts as parts
import lofts
import numpy as np
import pytest

import splinefit as sf

U, V = np.linspace(0, 1, 41), np.linspace(0, 1, 201)
SPANS = np.linspace(0, 1, 5)


def ring(radius, z, count=60, phase=0.0):
    angles = phase + np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), np.full(count, z)])


def assert_sound(result, sections, tolerance, closed):
    """One knot vector, rules 1 and 2 by SciPy, and a surface through the curves."""
    assert result.converged and result.max_deviation <= tolerance
    stations = result.surface.stations
    for curve, points, v in zip(result.curves, sections, stations, strict=True):
        spline = curve.to_scipy()
        assert curve.closed == closed and np.array_equal(curve.knots, result.curves[0].knots)
        assert faithfulness.nearest_distances(spline, points, 30, 4).max() <= tolerance
        assert faithfulness.straying(spline, points, closed, tolerance) <= 1
        assert np.abs(result.surface(U, v) - spline(U)).max() <= 1e-6 * tolerance


def true_miss(patch, shape, closed):
    points = np.vstack(parts.sections_of(shape, np.linspace(0, 1, 21), 41))
    return lofts.distances(patch, points, closed).max()


@pytest.fixture(scope="module")
def twisted():
    sections = parts.sections_of(parts.blade(), np.linspace(0, 1, 11), 101)
    sections = parts.scrambled(sections, np.random.default_rng(0))
    return sections, sf.loft(sections, tolerance=0.01, closed=True, corners="auto")


def test_a_twisted_blade_is_light_and_true(twisted):
    sections, result = twisted
    assert_sound(result, sections, 0.01, closed=True)
    apart = sf.fit(sections[0], tolerance=0.01, closed=True, corners="auto").curve.n_control
    assert result.curves[0].n_control <= 1.5 * apart
    assert result.surface.degrees == (3, 3)
    assert true_miss(result.surface, parts.blade(), closed=True) <= 0.02
    trailing_edges = [parts.blade()(np.zeros(1), h)[0] for h in np.linspace(0, 1, 11)]
    assert np.allclose([curve(0) for curve in result.curves], trailing_edges)


def test_opencascade_lofts_the_curves_as_well(twisted):
    pytest.importorskip("OCP")
    assert true_miss(lofts.opencascade_loft(twisted[1].curves), parts.blade(), True) <= 0.02


@pytest.mark.parametrize("seed", range(6))
def test_any_blade_obeys_the_rules(seed):
    rng = np.random.default_rng(seed)
    shape = parts.blade(
        edge=("sharp", "blunt", "round")[seed % 3],
        camber=rng.uniform(0, 0.15, 2),
        thickness=rng.uniform(0.06, 0.2, 2),
        twist=rng.uniform(-0.9, 0.9),
        hub=rng.choice([None, 200]),
    )
    spans = SPANS + np.pad(rng.uniform(-0.1, 0.1, 3), 1)
    sections = [shape(np.linspace(0, 1, rng.integers(70, 200)), h) for h in spans]
    sections, tolerance = parts.scrambled(sections, rng), 10 ** rng.uniform(-1.7, -1)
    copies = [each.copy() for each in sections]
    corners = "auto" if seed < 3 else None
    result = sf.loft(sections, tolerance=tolerance, closed=True, corners=corners)
    assert_sound(result, sections, tolerance, closed=True)
    assert true_miss(result.surface, shape, closed=True) <= 2 * tolerance + 0.15
    assert all(map(np.array_equal, sections, copies))


def test_open_frames_run_one_way_and_keep_their_ends():
    frames = parts.sections_of(parts.hull, np.linspace(0, 1, 9), 41)
    given = [frame[:: (-1) ** index] for index, frame in enumerate(frames)]
    result = sf.loft(given, tolerance=0.05)
    assert_sound(result, given, 0.05, closed=False)
    assert np.array_equal([c([0, 1]) for c in result.curves], [f[[0, -1]] for f in frames])
    assert true_miss(result.surface, parts.hull, closed=False) <= 0.1


def test_like_circles_make_a_cylinder_with_no_twist():
    rings = [ring(5, z, 40 + 9 * z, phase=z) for z in range(4)]
    result = sf.loft(parts.scrambled(rings, np.random.default_rng(1)), tolerance=0.01, closed=True)
    x, y, _ = result.surface(U[:, None], V).T
    assert np.abs(np.hypot(x, y) - 5).max() <= 0.01
    assert np.ptp(x, axis=0).max() <= 0.02 and np.ptp(y, axis=0).max() <= 0.02


def test_a_circle_stays_smooth_where_a_square_has_corners():
    square, circle = ring(10, 0, 4), ring(8, 10, 100, phase=0.3)
    result = sf.loft([square, circle], tolerance=0.01, closed=True, corners=[range(4), None])
    corners = result.curves[0].corners
    assert np.allclose(result.curves[0](corners), square)
    before, after = (result.curves[1](corners + s, derivative=1) for s in (-1e-9, 1e-9))
    assert np.abs(np.cross(before, after)).max() <= 1e-6 * np.abs(after).max() ** 2
    assert result.surface.degrees == (3, 1)


def test_straight_edges_hold_between_their_ends():
    hexagons = [ring(10 - z, 3 * z, 6, phase=0.1 * z) for z in range(3)]
    result = sf.loft([*hexagons, ring(6, 9, 4)], tolerance=0.01, closed=True, edges="straight")
    assert result.converged and max(each.max_bulge for each in result.sections) <= 0.01


def test_the_facets_of_a_round_edge_leave_no_crease():
    shape = parts.blade(edge="round")
    counts = (161, 641, 641, 641, 161)  # The coarse sections have corners at the trailing edge.
    sections = [shape(np.linspace(0, 1, m), h) for m, h in zip(counts, SPANS, strict=True)]
    options = {"tolerance": 0.05, "closed": True, "edges": "straight"}
    assert sf.fit(sections[-1], **options).curve.corners.size
    result = sf.loft(sections, **options)
    assert result.converged and not result.curves[0].corners.size


def test_an_unmarked_sharp_edge_stays_light_and_true():
    sections = parts.sections_of(parts.blade(), np.linspace(0, 1, 7), 81)
    result = sf.loft(sections, tolerance=0.02, closed=True)
    assert result.converged and result.curves[0].n_control <= 14
    assert true_miss(result.surface, parts.blade(), closed=True) <= 0.04


def test_few_points_make_no_dent():
    result = sf.loft([ring(10, 0, 5), ring(9, 4, 200), ring(10, 9, 7)], tolerance=0.01, closed=True)
    assert max(faithfulness.turning(curve.to_scipy()) for curve in result.curves) < 1.03 * 2 * np.pi


def test_shuffled_noisy_sections_with_outliers():
    rng = np.random.default_rng(2)
    clouds = [
        rng.permutation(ring(10, 5 * z, 400) + rng.normal(0, 0.01, (400, 3))) for z in range(3)
    ]
    clouds[1][7] *= 1.3
    result = sf.loft(clouds, closed="auto", order="auto", outliers="reject")
    assert result.converged and np.flatnonzero(result.sections[1].outliers).tolist() == [7]
    assert np.abs(np.hypot(*result.surface(U[:, None], V).T[:2]) - 10).max() <= result.tolerance
    assert any(
        note.startswith("In section 2 (counting from 1): Rejected 1") for note in result.notes
    )


def test_a_thin_tail_does_not_cross_itself():
    from shapely import LinearRing

    shape = parts.blade(camber=(0.1, 0.02), thickness=(0.02, 0.01))
    result = sf.loft(parts.sections_of(shape, SPANS[::2], 81), tolerance=0.3, closed=True)
    u = np.linspace(0, 1, 3000, endpoint=False)
    assert result.converged and all(LinearRing(c(u)[:, :2]).is_simple for c in result.curves)


@pytest.mark.parametrize(
    ("radii", "heights"),
    [
        ((1, 1, 2, 2), (0, 10, 11, 21)),
        ((1, 2, 2, 1), (0, 1, 10, 11)),
        ((3, 2, 1, 1), (0, 1, 10, 11)),
        ((1, 1, 1.5, 3), (0, 3, 4, 5)),
        ((1, 1, 2), (0, 10, 11)),
        ((1, 1.5, 1.8), (0, 10, 11.2)),
        ((1, 1, 1, 2, 2, 2), range(6)),
    ],
)
def test_no_gap_overshoots_its_sections(radii, heights):
    result = sf.loft(list(map(ring, radii, heights)), tolerance=0.003, closed=True)
    stations = result.surface.stations
    for gap in range(len(radii) - 1):
        x, y, z = result.surface(U[:, None], np.linspace(*stations[gap : gap + 2], 50)).T
        low, high = sorted(radii[gap : gap + 2])
        assert low - 0.007 <= np.hypot(x, y).min() and np.hypot(x, y).max() <= high + 0.007
        assert np.diff(z, axis=0).min() > 0


def test_a_bend_keeps_its_bulge_at_uneven_spacing():
    x, z, _ = ring(1, 0).T
    angles = (0, 0.1, 0.5, 0.7, 1.1, 1.3, 1.7)
    sections = [np.column_stack([(5 + x) * np.cos(a), (5 + x) * np.sin(a), z]) for a in angles]
    x, y, z = sf.loft(sections, tolerance=0.005, closed=True).surface(U[:, None], V).T
    assert np.abs(np.hypot(np.hypot(x, y) - 5, z) - 1).max() <= 0.01


def test_the_swing_of_a_swept_blade_is_no_overshoot():
    shape = parts.blade(sweep=25)
    sections = parts.sections_of(shape, (0, 1 / 3, 1), 81)
    result = sf.loft(sections, tolerance=0.01, closed=True, corners="auto")
    plain = lofts.lofted([curve.to_scipy() for curve in result.curves])
    assert true_miss(result.surface, shape, True) <= 1.05 * true_miss(plain, shape, True)


def test_more_control_points_come_closer():
    sections = np.array(parts.sections_of(parts.blade(), SPANS[:3], 81))
    results = [sf.loft(sections, n_control=count, closed="auto") for count in (6, 12, 30)]
    assert [each.curves[0].n_control for each in results] == [6, 12, 30]
    assert all(each.converged and each.tolerance is None for each in results)
    deviations = [each.max_deviation for each in results]
    assert deviations[0] > 2 * deviations[1] > 4 * deviations[2]


@pytest.mark.parametrize("degree", [1, 2, 5])
def test_other_degrees(degree):
    sections = parts.sections_of(parts.hull, SPANS[:3], 41)
    result = sf.loft(sections, tolerance=0.05, degree=degree)
    assert_sound(result, sections, 0.05, closed=False)
    assert result.surface.degrees[0] == degree


def test_the_chosen_solver_runs_the_linear_stages():
    sections = parts.sections_of(parts.hull, SPANS[:4], 41)
    direct, greedy = (sf.loft(sections, tolerance=0.05, solver=s) for s in ("direct", "mfdbk"))
    assert_sound(greedy, sections, 0.05, closed=False)
    assert greedy.sections[0].iterations > 5 * direct.sections[0].iterations


def test_curves_carry_the_names_and_flat_sections_stay_flat():
    result = sf.loft({"root": ring(2, 0.1), "tip": ring(1, 0.7)}, tolerance=0.01, closed=True)
    assert [curve.name for curve in result.curves] == ["root", "tip"]
    assert [set(curve.control_points[:, 2]) for curve in result.curves] == [{0.1}, {0.7}]


def test_a_miss_names_its_section():
    far = {"a": ring(1, 0, 8) + 1e12, "b": ring(1, 1, 8) + 1e12}
    with pytest.warns(sf.FitWarning, match="fails at section '[ab]'"):
        assert not sf.loft(far, tolerance=1e-6, closed=True).converged


def test_sections_that_pass_through_each_other_are_noted():
    tilted = ring(1, 0) @ [[1, 0, 0], [0, 0.8, 0.6], [0, -0.6, 0.8]] + (0, 0, 0.2)
    assert "folds" in sf.loft([ring(1, 0), tilted], tolerance=0.01, closed=True).notes[0]


LOOP = np.vstack([ring(1, 0), ring(1, 0)[:1]])


@pytest.mark.parametrize(
    ("sections", "options", "message"),
    [
        ([], {}, "at least two sections"),
        ({"a": LOOP}, {}, "only section 'a'"),
        (LOOP, {}, "not one set of points"),
        ([LOOP[:, :2]] * 2, {}, "section 1 .* two coordinates"),
        ([LOOP, LOOP * np.nan], {}, "section 2 .*: points must be finite"),
        ([LOOP, ring(1, 0, 47, 1), ring(1, 1)], {}, "section 2 .* coincides with section 1"),
        ([ring(1, z) for z in (0, 2, 1, 3)], {}, "section 3 .* is out of order"),
        ([ring(1, z)[:20] for z in (0, 2, 1)], {"closed": False}, "section 3 .* is out of order"),
        (
            {"a": LOOP, "b": 2 * LOOP, "c": LOOP + 1},
            {},
            "'b' lies in the same plane as section 'a'",
        ),
        (
            [LOOP, LOOP[:30] + 1, LOOP + 2],
            {"closed": "auto"},
            "section 2 .* is open, but section 1",
        ),
        ([LOOP, LOOP + 1], {"corners": [None] * 3}, "3 entries for 2 sections"),
        ([LOOP, LOOP + 1], {"corners": {"a": [1]}}, "'a', which is no section"),
        ([LOOP, LOOP + 1], {"corners": [0, 20, 40], "n_control": 8}, "at least 9 control points"),
        ([LOOP, LOOP + 1], {"n_control": 8, "tolerance": 1}, "Give only one"),
    ],
)
def test_refusals(sections, options, message):
    with pytest.raises(sf.SplinefitError, match=message):
        sf.loft(sections, **{"closed": True} | options)
