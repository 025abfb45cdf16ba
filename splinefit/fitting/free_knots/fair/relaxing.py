"""Damped Newton steps on all control points of a side at once. Its knots stay where they are."""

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
from splinefit.points.polyline import norm

_STEPS, _SLOW_GAIN = 12, 0.005  # Behind one wall; and a gain in the comb's variation that is none.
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
    held: list[int]  # Those that may not move every way.


def _freedom(side: Side) -> _Freedom:
    problem, count = side.problem, len(side.state.control)
    ids, dimension = np.arange(len(side.stored_control())) % count, problem.dimension
    moves = np.tile(np.eye(dimension), (len(ids), 1, 1))
    if problem.closed:  # Going both ways from the seam in turn makes the cyclic matrix banded.
        return _Freedom(np.minimum(2 * ids, 2 * (count - ids) - 1) * dimension, moves, [])
    held = []
    for end, inner in ((0, 1), (-1, -2)):
        tangent = problem.tangents[end, :dimension]
        if tangent.any():
            moves[inner] = np.outer(tangent, tangent)
            held.append(inner)
        if tangent.any() or problem.pinned[end]:
            moves[end] = 0
            held.append(end)
    return _Freedom(ids * dimension, moves, held)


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


def _newton_step(basis: Floats, model: Model, freedom: _Freedom, damping: float) -> Floats:
    """The change of each stored control point. NaN if there is none to be had."""
    slots, moves, held = freedom
    dimension, order = moves.shape[1], basis.shape[1]
    unknowns, reach = slots.max() + dimension, np.abs(np.diff(slots)).max()
    band, step = np.zeros((unknowns, min(order * reach, unknowns))), np.zeros(unknowns)
    _assemble(basis, model, slots, band, step)
    band[:, 0] += damping
    places = slots[:, None] + np.arange(dimension)
    for index in held:
        clamp = _CLAMP * band[places[index], 0].max() * (np.eye(dimension) - moves[index])
        for axis, place in enumerate(places[index]):
            band[place, : dimension - axis] += clamp[axis, axis:]
    _, step, failed = dpbsv(band.T, step, lower=1, overwrite_ab=1)
    change = np.zeros((len(slots), 3))
    change[:, :dimension] = np.nan if failed else (moves @ step[places, None])[..., 0]
    return change


def relaxed(side: Side, wall: Objective, fairness: Fairness) -> Side:
    """The side after a descent on the sum of the two."""
    freedom, spans, rise = _freedom(side), len(side.state.breaks), side.problem.rise
    iterate, samples, projection = projected(side, ANCHORED, _FOOT_PRECISION, True)
    tried = deepcopy(projection)
    size = (side.problem.degree + 1) * side.problem.dimension
    model = Model(np.empty((spans, size)), np.empty((spans, size, size)), np.empty(spans))
    damping = _FIRST_DAMPING
    for _ in range(_STEPS):
        before = _cost(iterate, samples.weights, projection, wall, fairness, model, True)
        change = _newton_step(projection.basis, model, freedom, damping)
        legs, strains = (norm(np.diff(each, axis=0)) for each in (iterate.control, change))
        strain = np.max(strains / (_MOST_STRAIN * legs + 1e-9))
        if not strain < np.inf:
            break
        for tries in range(_TRIES):
            control = iterate.control + change * (_BACKTRACK**tries / max(strain, 1))
            if rise:
                control = side.with_state(control=control).rising().state.control
            trial = Iterate(iterate.knots, control, iterate.feet.copy())
            worst = project(trial, samples, tried, _FOOT_PRECISION, True)
            after = _cost(trial, samples.weights, tried, wall, fairness, model, False)
            if after < before and worst < np.inf:
                iterate, projection, tried = trial, tried, projection
                break
        damping = max(damping * _RELAXING * _TIGHTENING**tries, _LEAST_DAMPING)
        if tries < _SHORT_TRY and before - after < _SLOW_GAIN * fairness.weights.mean():
            break
    return side.with_state(control=iterate.control[: len(side.state.control)], feet=iterate.feet)
