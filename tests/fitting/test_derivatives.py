"""The gradient and matrix of a Gauss-Newton step, against finite differences.

The kernels run as plain Python here, so nothing is compiled for these tests.
"""

import inspect

import numpy as np
import pytest
from scipy.interpolate import BSpline

from splinefit.bspline import polynomials
from splinefit.fitting.free_knots import objective, projection
from splinefit.fitting.free_knots.objective import Model, Objective
from splinefit.fitting.free_knots.side import Problem, Side, State
from splinefit.fitting.free_knots.windows import end_tangents, newton, window

SPANS, POINTS = 6, 25
TERMS = {
    "power": Objective(doublings=2, scale=0.01, squares=0.0, roughness=0.0),
    "squares": Objective(doublings=1, scale=np.inf, squares=0.7, roughness=0.0),
    "roughness": Objective(doublings=1, scale=np.inf, squares=0.0, roughness=0.3),
}


@pytest.fixture(autouse=True)
def _interpreted(monkeypatch):
    monkeypatch.setattr(objective, "_NEGLIGIBLE", 0.0)  # Skipping makes the gradient jump.
    for module in (polynomials, end_tangents, newton, objective, projection, window):
        for name, value in list(vars(module).items()):
            if hasattr(value, "py_func"):  # An unrolled kernel encloses the one that is written.
                kernel = inspect.getclosurevars(value.py_func).nonlocals.get("body", value)
                monkeypatch.setattr(module, name, kernel.py_func)


class Case:
    """A whole side as one window, with points `distance` from its curve."""

    def __init__(self, term, degree, dimension, closed, distance):
        rng, axes = np.random.default_rng(degree), np.arange(3) < dimension
        angles = np.linspace(0, 2 * np.pi if closed else 4, SPANS + degree * (not closed), False)
        control = 100 * np.c_[np.cos(angles), np.sin(angles), np.sin(2 * angles)] * axes
        breaks = np.append(0, np.arange(1, SPANS) + rng.uniform(-0.1, 0.1, SPANS - 1)) / SPANS
        feet = np.r_[0, (np.arange(POINTS - 1) + 0.5) / (POINTS - 1), 1]
        problem = Problem(
            degree, dimension, closed, (False, False), np.zeros((2, 3)), 1e-8, 1.0,
            None, rng.uniform(0.5, 2, len(feet)), np.zeros((len(feet), 2)), 0.0,
            np.c_[np.linspace(0.8, 1, len(feet)), np.full(len(feet), 0.25)],
        )  # fmt: skip
        side = Side(problem, State(breaks, control, feet, np.zeros(SPANS)))
        points = BSpline(side.knots(), side.stored_control(), degree)(feet)
        points += distance * rng.normal(size=points.shape) * axes
        side = side._replace(problem=problem._replace(points=points))

        bounds = np.array([0, SPANS, 0, 0, len(points)])
        _, knots, control, self.unknowns = window.cut_curve(side, bounds, None)
        feet, self.samples = window.cut_points(side, bounds, 1, 0.0, 1.0)
        self.start, self.objective = window.Iterate(knots, control, feet), TERMS[term]
        self.degree, self.size = degree, self.unknowns.size
        self.is_knot = np.isin(np.arange(self.size), self.unknowns.knot_slots)

    def at(self, step):
        """Half the cost after a step, and the gradient and matrix there."""
        moved = window.Iterate(*map(np.empty_like, self.start))
        assert newton.advance(self.start, self.unknowns, step, 1.0, moved)
        found = projection.empty_projection(SPANS, self.degree, len(moved.feet))
        projection.project(moved, self.samples, found, 0.0, False)
        found.residuals[len(moved.feet) :, projection.SQUARED] = 0  # Probes ride with the knots.

        size = (self.degree + 1) * self.unknowns.dimension
        model = Model(np.empty((SPANS, size)), np.empty((SPANS, size, size)), np.empty(SPANS))
        edges, weights = projection.edges_of(moved), self.samples.weights
        cost = objective.evaluate(edges, weights, found, self.objective, model, True)
        lower, downhill = np.empty((self.size, self.size)), np.empty(self.size)
        newton.assemble(moved, found, self.unknowns, model, 0.0, 0.0, lower, downhill)
        return cost / 2, -downhill, lower + np.tril(lower, -1).T

    def directions(self, with_knots):
        """One in the control points, and perhaps one in the knots and one in both."""
        is_knot = self.is_knot
        mixed = np.random.default_rng(0).normal(size=self.size) * np.where(is_knot, 1e-3, 1)
        return [mixed * ~is_knot] + [mixed * is_knot, mixed] * bool(with_knots and is_knot.any())


SHAPES = [(1, 2, False), (2, 3, True), (3, 2, True), (3, 3, False), (4, 2, False), (5, 3, True)]


@pytest.mark.parametrize("term", TERMS)
@pytest.mark.parametrize(("degree", "dimension", "closed"), SHAPES)
def test_gradient(term, degree, dimension, closed):
    case, h = Case(term, degree, dimension, closed, distance=0.5), 1e-4
    gradient = case.at(np.zeros(case.size))[1]
    # At degree 2, C″ jumps at a knot, and the roughness term leaves out what moving the jump does.
    for direction in case.directions(with_knots=term != "roughness" or degree > 2):
        slope = (case.at(h * direction)[0] - case.at(-h * direction)[0]) / (2 * h)
        assert gradient @ direction == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize("term", TERMS)
@pytest.mark.parametrize(("degree", "dimension", "closed"), SHAPES)
def test_matrix(term, degree, dimension, closed):
    """Gauss-Newton's matrix is the Hessian where the residuals are small, or the term quadratic."""
    case, h = Case(term, degree, dimension, closed, distance=0.003), 1e-5
    matrix = case.at(np.zeros(case.size))[2]
    with_knots = term != "roughness"  # Which is quadratic in the control points alone.
    scales = np.where(case.is_knot & (not with_knots), np.inf, np.sqrt(np.diag(matrix)))
    for direction in case.directions(with_knots):
        change = (case.at(h * direction)[1] - case.at(-h * direction)[1]) / (2 * h)
        error, size = (np.linalg.norm(v / scales) for v in (matrix @ direction - change, change))
        assert error < 0.01 * size
