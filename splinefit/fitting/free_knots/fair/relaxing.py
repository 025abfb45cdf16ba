"""Damped Newton steps on all control points of a side at once. Its knots stay where they are."""

import math
from copy import deepcopy
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbsv

from splinefit.arrays import Floats, Ints
from splinefit.compiled import vector_kernel
from splinefit.fitting.free_knots.fair.unfairness import Fairness, unfairness
from splinefit.fitting.free_knots.objective import Model, Objective, evaluate
from splinefit.fitting.free_knots.projection import Projection, edges_of, project
from splinefit.fitting.free_knots.rules import projected
from splinefit.fitting.free_knots.side import Side
from splinefit.fitting.free_knots.windows.window import ANCHORED, Iterate

_SLOW_GAIN = 0.005  # A gain in the comb's variation that is none.
_FIRST_DAMPING, _LEAST_DAMPING = 0.1, 1e-4  # It holds the motion along the curve, which is free.
_RELAXING, _TIGHTENING = 0.3, 3.0  # The damping's factor at each step, and at each shorter try.
_BACKTRACK, _TRIES = 0.4, 6
_SHORT_TRY = 2  # From this try on, a small gain is the step's fault, and no sign of the end.
_MOST_STRAIN = 0.3  # Of a leg of the control polygon, in one step. More could fold it.
_CLAMP = 1e8  # Times the matrix's own entries: what holds a control point that may not move.
_FOOT_PRECISION = 1e-3


class _Freedom(NamedTuple):
    """For each stored control point, its place in the step, and the projection onto its moves."""

    slots: Ints
    moves: Floats
    unknowns: int
    bandwidth: int


def _freedom(side: Side) -> _Freedom:
    problem, count = side.problem, len(side.state.control)
    ids, dimension = np.arange(len(side.stored_control())) % count, problem.dimension
    moves = np.tile(np.eye(dimension), (len(ids), 1, 1))
    if problem.closed:  # Going both ways from the seam in turn makes the cyclic matrix banded.
        ids = np.minimum(2 * ids, 2 * (count - ids) - 1)
    for end, inner in () if problem.closed else ((0, 1), (-1, -2)):
        tangent = problem.tangents[end, :dimension]
        if tangent.any():
            moves[inner] = np.outer(tangent, tangent)
        if tangent.any() or problem.pinned[end]:
            moves[end] = 0
    reach = min((problem.degree + 1) * (1 + problem.closed), count)
    return _Freedom(ids * dimension, moves, count * dimension, reach * dimension)


@vector_kernel
def _cost(
    iterate: Iterate, weights: Floats, projection: Projection,
    wall: Objective, fairness: Fairness, model: Model, derive: bool,
) -> float:  # fmt: skip
    total = evaluate(edges_of(iterate), weights, projection, wall, model, derive)
    return total + unfairness(projection.pieces, fairness, model, derive)


@vector_kernel
def _assemble(basis: Floats, model: Model, slots: Ints, band: Floats, step: Floats) -> None:
    """The chain rule from pieces to control points. `band[j, k]` is the entry (j + k, j)."""
    order, size = basis.shape[1], model.gradient.shape[1]
    partial = np.empty(size)
    for span in range(len(basis)):
        for a in range(size // order):
            for i in range(order):
                row = slots[span + i] + a
                partial.fill(0.0)
                for k in range(order):
                    entry, share = a * order + k, basis[span, i, k]
                    step[row] -= share * model.gradient[span, entry]
                    for m in range(size):
                        partial[m] += share * model.hessian[span, max(entry, m), min(entry, m)]
                for b in range(size // order):
                    for j in range(order):
                        column = slots[span + j] + b
                        for m in range(order if column <= row else 0):
                            band[column, row - column] += partial[b * order + m] * basis[span, j, m]


@vector_kernel
def _clamp(freedom: _Freedom, band: Floats) -> None:
    """Make the moves that are not allowed dear."""
    slots, moves, dimension = freedom.slots, freedom.moves, freedom.moves.shape[1]
    for index in range(len(slots)):
        stiffness = 0.0
        for a in range(dimension):
            stiffness = max(stiffness, _CLAMP * band[slots[index] + a, 0])
        for a in range(dimension):
            for b in range(a, dimension):
                band[slots[index] + a, b - a] += stiffness * ((a == b) - moves[index, a, b])


@vector_kernel
def _spread(step: Floats, freedom: _Freedom, control: Floats, change: Floats) -> float:
    """Fill in each stored control point's `change`, and return the largest strain of a leg."""
    slots, moves, strain = freedom.slots, freedom.moves, 0.0
    for index in range(len(slots)):
        leg, stretch = 1e-18, 0.0
        for a in range(moves.shape[1]):
            for b in range(moves.shape[1]):
                change[index, a] += moves[index, a, b] * step[slots[index] + b]
            leg += (control[index, a] - control[max(index - 1, 0), a]) ** 2
            stretch += (change[index, a] - change[max(index - 1, 0), a]) ** 2
        strain = max(strain, stretch / leg)
    return math.sqrt(strain)


def _newton_step(
    control: Floats, basis: Floats, model: Model, freedom: _Freedom, damping: float
) -> Floats | None:
    """The change of each stored control point, if there is one to be had."""
    band, step = np.zeros((freedom.unknowns, freedom.bandwidth)), np.zeros(freedom.unknowns)
    _assemble(basis, model, freedom.slots, band, step)
    band[:, 0] += damping
    _clamp(freedom, band)
    _, step, failed = dpbsv(band.T, step, lower=1, overwrite_ab=1)
    if failed or not math.isfinite(step @ step):
        return None
    change = np.zeros(control.shape)
    strain = _spread(step, freedom, control, change)
    return change / max(strain / _MOST_STRAIN, 1)


def relaxed(side: Side, wall: Objective, fairness: Fairness, steps: int) -> Side:
    """The side after a descent on the sum of the two."""
    freedom, spans, rise = _freedom(side), len(side.state.breaks), side.problem.rise
    iterate, samples, projection = projected(side, ANCHORED, _FOOT_PRECISION, True)
    tried = deepcopy(projection)
    size = (side.problem.degree + 1) * side.problem.dimension
    model = Model(np.empty((spans, size)), np.empty((spans, size, size)), np.empty(spans))
    damping, slow_gain = _FIRST_DAMPING, _SLOW_GAIN * fairness.weights.mean()
    for _ in range(steps):
        before = _cost(iterate, samples.weights, projection, wall, fairness, model, True)
        change = _newton_step(iterate.control, projection.basis, model, freedom, damping)
        if change is None:
            break
        for tries in range(_TRIES):
            control = iterate.control + change * _BACKTRACK**tries
            if rise:
                control = side.with_state(control=control).rising().state.control
            trial = Iterate(iterate.knots, control, iterate.feet.copy())
            worst = project(trial, samples, tried, _FOOT_PRECISION, True)
            after = _cost(trial, samples.weights, tried, wall, fairness, model, False)
            if after < before and worst < np.inf:
                iterate, projection, tried = trial, tried, projection
                break
        damping = max(damping * _RELAXING * _TIGHTENING**tries, _LEAST_DAMPING)
        if tries < _SHORT_TRY and before - after < slow_gain:
            break
    return side.with_state(control=iterate.control[: len(side.state.control)], feet=iterate.feet)
