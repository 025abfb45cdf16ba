"""The fit's own check of the rules must be able to fail."""

import numpy as np
import pytest
from shapes import flower

import splinefit as sf
from splinefit.fitting.free_knots.rules import keeps_promises
from splinefit.fitting.free_knots.side import Problem, Side, State

STRAIGHT = [(0, 0), (4, 0), (8, 0), (12, 0)]


def cubic(control, points, feet, turning=0.0, share=0.25, rise=0.0):
    """One span, in tolerances, over data that are said to turn by so much."""
    control, points = (
        np.pad(np.array(rows, float), ((0, 0), (0, 1))) for rows in (control, points)
    )
    problem = Problem(
        3, 2, False, (True, True), np.zeros((2, 3)), 1e-8, 1.0,
        points, np.ones(len(points)), np.tile([0.0, turning], (len(points), 1)), 0.0,
        np.tile([1.0, share], (len(points), 1)), rise,
    )  # fmt: skip
    return Side(problem, State(np.zeros(1), control, np.array(feet, float), np.zeros(1)))


@pytest.mark.parametrize(
    ("control", "points", "feet", "is_faithful"),
    [
        (STRAIGHT, [(0, 0), (6, 0.99), (12, 0)], [0, 0.5, 1], True),
        (STRAIGHT, [(0, 0), (6, 1.01), (12, 0)], [0, 0.5, 1], False),
        (STRAIGHT, [(0, 0), (6.6, 0), (5.4, 0), (12, 0)], [0, 0.55, 0.45, 1], True),
        (STRAIGHT, [(0, 0), (9, 0), (3, 0), (12, 0)], [0, 0.75, 0.25, 1], False),
        ([(0, 0), (24, 0.1), (-12, 0.1), (12, 0)], [(0, 0), (12, 0)], [0, 1], False),
        ([(0, 0), (0.01, 0), (8, 0), (12, 0)], [(0, 0), (12, 0)], [0, 1], False),
    ],
    ids=["near", "far", "jitter", "out of order", "doubles back", "stalls"],
)
def test_each_rule_is_inspected(control, points, feet, is_faithful):
    assert keeps_promises(cubic(control, points, feet)) == is_faithful


@pytest.mark.parametrize(("bulge", "is_faithful"), [(3.99, True), (4.01, False)])
def test_straying_is_found_between_the_points(bulge, is_faithful):
    control = [(0, 0), (4, bulge / 0.75), (8, bulge / 0.75), (12, 0)]
    assert keeps_promises(cubic(control, [(0, 0), (12, 0)], [0, 1], turning=3.0)) == is_faithful


def test_a_curve_that_fails_the_last_inspection_gives_way_to_the_plain_one(monkeypatch):
    light = sf.fit(flower(), tolerance=0.01).curve.n_control
    monkeypatch.setattr(
        "splinefit.fitting.free_knots.search.keeps_promises",
        lambda side: len(side.state.control) > light,
    )
    result = sf.fit(flower(), tolerance=0.01)
    assert result.converged
    assert result.max_deviation <= 0.01
    assert result.curve.n_control > light
    assert "plainer" in result.notes[0]


@pytest.mark.parametrize(("bulge", "is_faithful"), [(0.99, True), (1.01, False)])
def test_a_straight_edge_has_no_leeway(bulge, is_faithful):
    control = [(0, 0), (4, bulge / 0.75), (8, bulge / 0.75), (12, 0)]
    assert keeps_promises(cubic(control, [(0, 0), (12, 0)], [0, 1], share=0.0)) == is_faithful


@pytest.mark.parametrize(("rise", "is_faithful"), [(0.0, True), (1e-3, False)])
def test_a_graph_may_not_run_backwards(rise, is_faithful):
    control = [(0, 0), (-0.5, 4), (1, 8), (1, 12)]
    assert keeps_promises(cubic(control, [(0, 0), (1, 12)], [0, 1], rise=rise)) == is_faithful


@pytest.mark.parametrize(
    ("start", "is_faithful"), [((1, 0), True), ((-1, 0), False), ((0.8, 0.6), False)]
)
def test_tangents_are_inspected(start, is_faithful):
    problem, state = cubic(STRAIGHT, [(0, 0), (12, 0)], [0, 1])
    problem.tangents[0, :2] = start
    assert keeps_promises(Side(problem, state)) == is_faithful
