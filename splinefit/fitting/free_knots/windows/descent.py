"""Levenberg-Marquardt descent on a window's control points, knots and feet.

The constants were tuned for the fewest control points in a given time, on fifty real and generated
curves. The optimum is flat: a tenth more time buys about one per cent of the count.
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import inline_kernel, inner_kernel, variable
from splinefit.fitting.free_knots.objective import Model, Objective, evaluate
from splinefit.fitting.free_knots.projection import Projection, edges_of, empty_projection, project
from splinefit.fitting.free_knots.rules import WORKING
from splinefit.fitting.free_knots.windows.cholesky import solve_in_place
from splinefit.fitting.free_knots.windows.newton import advance, assemble
from splinefit.fitting.free_knots.windows.window import Iterate, Samples, Unknowns

_FIRST_DAMPING, _MOST_DAMPING = 0.006, 3.0  # Beyond the most, steps are too short to be worth it.
_LEAST_DAMPING = 1e-5  # From less, it takes many failures to climb back.
_RELAXING, _TIGHTENING = 0.3, 2.0  # The damping's factor after a whole step, and after a failure.
_BACKTRACK, _TRIES, _POLISH_TRIES = 0.35, 2, 4  # A shorter step is cheaper than a new matrix.
_KNOT_DAMPING = 2000.0  # Undamped knots do worse than fixed ones.
_COMFORTABLE = 0.95  # A residual that leaves the next window some room.
_LAST_DOUBLING, _BARRIER = 5, 6  # The highest power, and that which holds a polish in tolerance.
_GAIN_DECAY = 0.7  # Steps gain less at each higher power, and would all count as slow.
_MOST_EXCESS = 0.7  # Of the tolerance: what higher powers can still take off least squares.
_LEAST_MEAN_SQUARE = 0.1  # Keeps an exact fit's least squares from outweighing the barrier.
_FOOT_PRECISION = 1e-3  # Closer feet cost time, and hardly change a distance.


class Effort(NamedTuple):
    """How hard a window is worked, and to what end: into the tolerance, or else a polish."""

    steps: int
    slow_gain: float  # A step that gains a smaller share than this is slow.
    patience: int = 1  # The slow steps in a row that end the work at one power.
    least_task: int = 1  # Fewer windows are done before another thread has woken up.
    # What doubling the roughness costs, as a share of the residuals' cost. Without it the speed can
    # vary a thousandfold along the curve, and OpenCASCADE then fails to sweep it.
    evenness: float = 0.4
    polish: bool = False  # Go towards least squares, within the tolerance.
    smoothing: float = 0.0  # In a polish, the weight of the roughness integral.
    tension: float = 0.0  # More of that, in proportion to the residuals whatever the roughness.


@inline_kernel
def _first_objective(
    edges: Floats, weights: Floats, projection: Projection, model: Model, effort: Effort
) -> Objective:
    """In a polish, least squares behind a barrier at the tolerance, scaled so that it holds."""
    total, spans = 1e-300, len(projection.pieces)
    barrier, derive = variable(_BARRIER), bool(variable(0))
    only_roughness = Objective(barrier, math.inf, 0.0, 1.0)
    rough = abs(evaluate(edges, weights, projection, only_roughness, model, derive)) + 1e-12
    evenness = effort.evenness / rough if projection.pieces.shape[1] > 2 else 0.0
    if not effort.polish:
        return Objective(barrier, 1.0, 0.0, evenness * spans)
    for weight in weights:
        total += weight
    no_barrier = Objective(barrier, math.inf, 1.0, effort.smoothing)
    squares = evaluate(edges, weights, projection, no_barrier, model, derive)
    factor = spans / math.sqrt(total * (squares + _LEAST_MEAN_SQUARE * total))
    smoothing = effort.smoothing + effort.tension * math.sqrt(total / rough)
    return Objective(barrier, 1.0, factor, factor * (smoothing + evenness * squares))


@inner_kernel
def descend(
    iterate: Iterate, samples: Samples, unknowns: Unknowns, effort: Effort, doublings: int
) -> tuple[Iterate, Projection, float]:
    """The improved iterate, its projection, and its largest residual.

    But for a polish, the power starts at 2**doublings and doubles whenever progress slows.
    """
    degree, weights = len(iterate.knots) - len(iterate.control) - 1, samples.weights
    spans, size = len(iterate.control) - degree, (degree + 1) * unknowns.dimension
    knots, feet = np.empty(len(iterate.knots)), np.empty(len(weights))
    trial = Iterate(knots, np.empty((spans + degree, 3)), feet)
    projection = empty_projection(spans, degree, len(weights))
    tried = empty_projection(spans, degree, len(weights))
    model = Model(np.empty((spans, size)), np.empty((spans, size, size)), np.empty(spans))
    matrix, step = np.empty((unknowns.size, unknowns.size)), np.empty(unknowns.size)

    yes, no = bool(variable(1)), bool(variable(0))
    worst = project(iterate, samples, projection, _FOOT_PRECISION, yes)
    objective = _first_objective(edges_of(iterate), weights, projection, model, effort)
    damping, slow_steps = _FIRST_DAMPING, 0
    for _ in range(effort.steps):
        if not effort.polish:
            if worst <= _COMFORTABLE:
                break
            objective = Objective(doublings, worst, 0.0, objective.roughness)
        before = evaluate(edges_of(iterate), weights, projection, objective, model, yes)
        on_curve = damping * (2**doublings - 1)
        on_knots = _KNOT_DAMPING * on_curve * worst**2
        assemble(iterate, projection, unknowns, model, on_curve, on_knots, matrix, step)

        gain, share, new_worst = 0.0, 1.0, math.inf
        ceiling = max(worst, WORKING.usable) if effort.polish else math.inf
        for _ in range((_POLISH_TRIES if effort.polish else _TRIES) * solve_in_place(matrix, step)):
            if advance(iterate, unknowns, step, share, trial):
                new_worst = project(trial, samples, tried, _FOOT_PRECISION, yes)
                ratio = evaluate(edges_of(trial), weights, tried, objective, model, no) / before
                if ratio < 1 and new_worst < ceiling:
                    gain = (1 - ratio ** (0.5**doublings)) / _GAIN_DECAY ** (doublings - 1)
                    break
            damping, share = _TIGHTENING * damping, _BACKTRACK * share
        if gain > 0:
            iterate, trial, projection, tried, worst = trial, iterate, tried, projection, new_worst
            damping = max(_RELAXING * damping, _LEAST_DAMPING) if share == 1 else damping
            slow_steps = slow_steps + 1 if gain < effort.slow_gain else 0
        else:
            damping *= _TIGHTENING
        if slow_steps >= effort.patience or damping > _MOST_DAMPING:
            is_open = WORKING.usable < worst <= 1 + _MOST_EXCESS / 2 ** (doublings - 1)
            if effort.polish or not is_open or doublings == _LAST_DOUBLING:
                break
            doublings, damping, slow_steps = doublings + 1, min(damping, _FIRST_DAMPING), 0
    return iterate, projection, worst
