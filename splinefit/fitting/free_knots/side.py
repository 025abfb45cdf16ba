"""One smooth side of the curve, between corners or ends, or a whole smooth loop."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import restate
from splinefit.bspline.knots import knot_vector, wrapped
from splinefit.fitting.free_knots.rising import keep_rising

LEEWAY = 0.25  # The share of a chord's length by which the curve may leave it, to bridge a gap.
# The columns of `Problem.room`: a point's own tolerance, at most 1, and the share of the next
# chord's length that the curve may use beyond that, which is 0 along a straight edge.
RADIUS, SHARE = 0, 1


class Problem(NamedTuple):
    """What a side's curve must meet. Vectors have three coordinates."""

    degree: int
    dimension: int
    closed: bool
    pinned: tuple[bool, bool]
    tangents: Floats  # Unit vectors at the start and the end, or zero where an end may turn.
    least_gap: float  # Between knots.
    unit: float  # The tolerance, in the caller's units.
    points: Floats  # Those of a loop end on their first.
    weights: Floats
    data_turning: Floats  # The guide's, point by point.
    lap_turning: float
    room: Floats
    rise: float = 0.0  # The least step in x between control points, signed; 0 if x is free.
    turning_budget: float = 0.0  # How far the whole curve may turn.


class State(NamedTuple):
    """What the search changes. The first foot stays at 0, and the last at 1."""

    breaks: Floats
    control: Floats  # Distinct control points.
    feet: Floats
    turning: Floats  # The curve's, on each span.


class Side(NamedTuple):
    problem: Problem
    state: State

    def knots(self) -> Floats:
        return knot_vector(self.state.breaks, self.problem.degree, self.problem.closed)

    def edges(self) -> Floats:
        return np.concatenate([self.state.breaks, [1.0]])

    def stored_control(self) -> Floats:
        return wrapped(self.state.control, self.problem.degree, self.problem.closed)

    def with_state(self, **changes: Floats) -> "Side":
        return Side(self.problem, self.state._replace(**changes))

    def in_unit(self, unit: float) -> "Side":
        """The side for another tolerance."""
        factor = self.problem.unit / unit
        problem = self.problem._replace(unit=unit, points=self.problem.points * factor)
        return Side(problem, self.state._replace(control=self.state.control * factor))

    def with_points(self, points: Floats) -> "Side":
        """The side for slightly different points. Its ends follow them, and keep their tangents."""
        problem, state = self
        first, last = points[0] - problem.points[0], points[-1] - problem.points[-1]
        places, (head, tail) = np.arange(len(state.control)), map(np.ndarray.any, problem.tangents)
        shares = np.interp(places, [head, places[-1] - tail], [0, 1])[:, None]
        control = state.control + first + shares * (last - first)
        return Side(problem._replace(points=points), state._replace(control=control)).rising()

    def rising(self) -> "Side":
        """The side with its control points in order of x, if its points are."""
        if not self.problem.rise:
            return self
        problem, control = self.problem, self.state.control.copy()
        head, tail = np.maximum(problem.pinned, 2 * problem.tangents.any(axis=1))
        slots = np.full(len(control), -1)
        slots[head : len(control) - tail] = 0
        keep_rising(control, slots, problem.rise)
        return self.with_state(control=control)

    def with_breaks(self, added: Floats) -> "Side":
        """The same curve with more knots."""
        problem, state = self
        places = np.searchsorted(state.breaks, added)
        breaks = np.insert(state.breaks, places, added)
        turning = np.insert(state.turning, places, 0.0)
        finer = knot_vector(breaks, problem.degree, problem.closed)
        control = restate(self.knots(), self.stored_control(), problem.degree, finer)
        distinct = control[: len(state.control) + len(added)]
        return self.with_state(breaks=breaks, control=distinct, turning=turning)
