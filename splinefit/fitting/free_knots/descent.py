"""Levenberg-Marquardt descent on a window's control points, knots and feet.

The constants were tuned for the fewest control points in a given time, on fifty real and generated
curves. The optimum is flat: halving or doubling one changes the count by about one per cent.
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import inline_kernel, inner_kernel, variable
from splinefit.fitting.free_knots.contact import Contact, edges_of, empty_contact, touch
from splinefit.fitting.free_knots.envelope import solve_in_place
from splinefit.fitting.free_knots.newton import Restraint, advance, assemble
from splinefit.fitting.free_knots.objective import MOMENT_COLUMNS, Objective, cost, sum_moments
from splinefit.fitting.free_knots.rules import WORKING
from splinefit.fitting.free_knots.window import Freedom, Samples, Shape

_FIRST_DAMPING, _MOST_DAMPING = 0.03, 3.0
_KNOT_DAMPING = 100.0  # Undamped knots do worse than fixed ones.
_COMFORTABLE = 0.9  # A miss that leaves the next window some room.
_LAST_DOUBLING, _WALL = 5, 6  # The highest power, and that in a polish.
_FOOT_PRECISION = 1e-3


class Effort(NamedTuple):
    """How hard a window is worked, and to what end: into the tolerance, or else a polish."""

    steps: int
    slow_gain: float  # A step that gains a smaller share than this is slow.
    patience: int = 1  # The slow steps in a row that end the work at one power.
    hope: float = 0.0  # Give up if least squares ends farther than this beyond the tolerance.
    # What doubling the roughness costs, as a share of the misses' cost. Without it the speed can
    # vary a thousandfold along the curve, and OpenCASCADE then fails to sweep it.
    evenness: float = 0.4
    polish: bool = False  # Go towards least squares, within the tolerance.
    fairing: float = 0.0  # In a polish, the weight of the roughness integral.
    tension: float = 0.0  # More of that, in proportion to the misses whatever the roughness.


@inline_kernel
def _first_objective(edges: Floats, weights: Floats, contact: Contact, effort: Effort) -> Objective:
    """In a polish, least squares behind a wall at the tolerance, scaled so that the wall holds."""
    total, wall, spans = 1e-300, variable(_WALL), len(contact.terms)
    rough = abs(cost(edges, weights, contact, Objective(wall, math.inf, 0.0, 1.0))) + 1e-12
    evenness = effort.evenness / rough if contact.terms.shape[1] > 2 else 0.0
    if not effort.polish:
        return Objective(wall, 1.0, 0.0, evenness * spans)
    for weight in weights:
        total += weight
    squares = cost(edges, weights, contact, Objective(wall, math.inf, 1.0, effort.fairing))
    pull = spans / math.sqrt(total * (squares + total / 10))
    fairing = effort.fairing + effort.tension * math.sqrt(total / rough)
    return Objective(wall, 1.0, pull, pull * (fairing + evenness * squares))


@inner_kernel
def descend(
    shape: Shape, samples: Samples, freedom: Freedom, effort: Effort, doublings: int
) -> tuple[Shape, Contact, float]:
    """The improved shape, its contact, and its largest miss.

    But for a polish, the power starts at 2**doublings and doubles whenever progress slows.
    """
    degree, weights = len(shape.knots) - len(shape.control) - 1, samples.weights
    spans, unknowns = len(shape.control) - degree, freedom.unknowns
    trial = Shape(np.empty(len(shape.knots)), np.empty((spans + degree, 3)), np.empty(len(weights)))
    contact = empty_contact(spans, degree, len(weights))
    tried = empty_contact(spans, degree, len(weights))
    moments = np.empty((spans, 2 * degree + 1, MOMENT_COLUMNS))
    matrix, step = np.empty((unknowns, unknowns)), np.empty(unknowns)

    push = bool(variable(1))
    worst = touch(shape, samples, contact, _FOOT_PRECISION, push)
    objective = _first_objective(edges_of(shape), weights, contact, effort)
    damping, slow_steps = _FIRST_DAMPING, 0
    for _ in range(effort.steps):
        if not effort.polish:
            if worst <= _COMFORTABLE:
                break
            objective = Objective(doublings, worst, 0.0, objective.fairing)
        before = cost(edges_of(shape), weights, contact, objective)
        sum_moments(weights, contact, objective, moments)
        on_motion = damping * (2**doublings - 1)
        restraint = Restraint(objective.fairing, on_motion, _KNOT_DAMPING * on_motion * worst**2)
        assemble(shape, contact, freedom, moments, restraint, matrix, step)

        gain, share, reached = 0.0, 1.0, math.inf
        ceiling = max(worst, WORKING.reach) if effort.polish else math.inf
        for _ in range((4 if effort.polish else 2) * solve_in_place(matrix, step)):
            if advance(shape, freedom, step, share, trial):
                reached = touch(trial, samples, tried, _FOOT_PRECISION, push)
                ratio = cost(edges_of(trial), weights, tried, objective) / before
                if ratio < 1 and reached < ceiling:
                    gain = (1 - ratio ** (0.5**doublings)) / 0.7 ** (doublings - 1)
                    break
            damping, share = 2 * damping, 0.35 * share
        if gain > 0:
            shape, trial, contact, tried = trial, shape, tried, contact
            worst, damping = reached, 0.3 * damping
            slow_steps = slow_steps + 1 if gain < effort.slow_gain else 0
        else:
            damping *= 2
        if slow_steps >= effort.patience or damping > _MOST_DAMPING:
            hopeless = worst > 1 + effort.hope / 2 ** (doublings - 1)
            if effort.polish or hopeless or worst <= WORKING.reach or doublings == _LAST_DOUBLING:
                break
            doublings, damping, slow_steps = doublings + 1, min(damping, _FIRST_DAMPING), 0
    return shape, contact, worst
