"""Every iterative method in both forms, on any matrix, for one right-hand side.

The kernel picks rows of a matrix B, and K of `rule.py` is BBᴴ. In the row form B is A. In the
column form it is Aᴴ, scaled to rows of unit length.
"""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import inline_kernel, inner_kernel, variable, vector_kernel
from splinefit.solvers.general.lines import Lines, combine
from splinefit.solvers.iteration import Numbers
from splinefit.solvers.rule import Rule, as_bits, from_bits, greedy_threshold, step_sizes

CHUNK = 128  # The largest loss of each chunk of rows is kept, so the selection can skip most.
ENERGY, BEST_ERROR = range(2)


class Method(NamedTuple):
    """What all right-hand sides share."""

    rule: Rule
    single_row: bool
    rows: Lines  # Of B, conjugated.
    width: int  # Of B.
    columns: Lines  # Of B, or of K if `by_gram`.
    by_gram: bool
    weights: Floats  # 1 / ‖Bᵢ‖², or 0 for a zero row.
    trace: float  # Of K.
    column_scales: Floats  # Empty in the row form.


class SideState(NamedTuple):
    """What changes as one right-hand side is solved."""

    x: Numbers
    step: Numbers
    best: Numbers
    reference: Numbers  # Empty if the residual is the measure.
    residual: Numbers
    change: Numbers
    memory: Floats  # ENERGY and BEST_ERROR.
    weight: float  # From a squared norm to this side's share of the error.


@inline_kernel
def _squared(value: complex) -> float:
    return (value * np.conj(value)).real


@vector_kernel
def advance(method: Method, state: SideState, errors: Floats, goal: float) -> int:
    """Fill `errors` step by step, until one is within `goal`. Return the steps taken."""
    rule, single_row, rows, width, columns, by_gram, weights, trace, column_scales = method
    x, step, best, reference, residual, change, memory, weight = state
    row_form = len(column_scales) == 0
    chosen, eta = np.empty(len(residual), np.int64), np.empty(len(residual), x.dtype)
    reached, factors = np.empty(width, np.int64), np.empty(width, x.dtype)
    direction, image = np.zeros(width, x.dtype), np.zeros(len(residual), x.dtype)
    peaks = np.empty(-(-len(residual) // CHUNK), np.int64)
    squared, largest = _update_residual(residual, change, image, 0.0, 1.0, 0.0, weights, peaks)

    for now in range(len(errors)):
        threshold = greedy_threshold(rule, largest, squared / trace)
        count = _choose(residual, weights, peaks, threshold, single_row, chosen)
        pull = noise = overlap = curvature = 0.0
        for place in range(count):
            row = chosen[place]
            eta[place] = residual[row]
            pull += _squared(residual[row])
            noise += 1e-15 * _squared(residual[row]) / weights[row]
            overlap += np.conj(change[row]) * residual[row]

        if row_form or not by_gram:
            for j in range(width):
                direction[j] = 0
            combine(rows, chosen, eta, count, direction)  # Bᴴη
        if by_gram:
            combine(columns, chosen, eta, count, image)  # Kη
            for place in range(count):
                curvature += (np.conj(eta[place]) * image[chosen[place]]).real
        else:
            nonzero = variable(0)
            for j in range(width):
                reached[nonzero], factors[nonzero] = j, direction[j]
                nonzero += direction[j] != 0
                curvature += _squared(direction[j])
            combine(columns, reached, factors, nonzero, image)

        gain, momentum, memory[ENERGY] = step_sizes(
            rule, pull, curvature, noise, overlap, memory[ENERGY]
        )
        squared, largest = _update_residual(
            residual, change, image, gain, momentum, 1.0, weights, peaks
        )
        if row_form:
            for j in range(len(x)):
                step[j] = gain * direction[j] + momentum * step[j]
        else:
            for j in range(len(x)):
                step[j] *= momentum
            for place in range(count):
                step[chosen[place]] += gain * column_scales[chosen[place]] * eta[place]
        for j in range(len(x)):
            x[j] += step[j]

        distance = 0.0
        for j in range(len(reference)):
            distance += _squared(x[j] - reference[j])
        errors[now] = weight * (distance if len(reference) else squared)
        if errors[now] <= memory[BEST_ERROR]:
            memory[BEST_ERROR] = errors[now]
            for j in range(len(x)):
                best[j] = x[j]
        if errors[now] <= goal:
            return now + 1
    return len(errors)


@inline_kernel
def _choose(
    residual: Numbers, weights: Floats, peaks: Ints, threshold: float, single: bool, chosen: Ints
) -> int:
    """List the rows whose loss ψ reaches the threshold, or only the first. Return their number."""
    count = 0
    for chunk in range(len(peaks) if threshold > 0 else 0):
        if from_bits(peaks[chunk]) >= threshold:
            for i in _rows_of(chunk, len(residual)):
                chosen[count] = i
                count += _squared(residual[i]) * weights[i] >= threshold
            if single and count:
                return 1
    return count


@inner_kernel
def _update_residual(
    residual: Numbers,
    change: Numbers,
    image: Numbers,
    gain: float,
    momentum: complex,
    taken: float,
    weights: Floats,
    peaks: Ints,
) -> tuple[float, float]:
    """Apply a step whose Kη is `image`, and clear that. Return ‖r‖² and the largest loss.

    With a `taken` of 0 the residual is only measured.
    """
    squared, largest = 0.0, 0
    for chunk in range(len(peaks)):
        peak = 0
        for i in _rows_of(chunk, len(residual)):
            changed = gain * image[i] + momentum * change[i]
            value = residual[i] - taken * changed
            change[i], residual[i], image[i] = changed, value, 0
            squared += _squared(value)
            peak = max(peak, as_bits(_squared(value) * weights[i]))
        peaks[chunk] = peak
        largest = max(largest, peak)
    return squared, from_bits(largest)


@inline_kernel
def _rows_of(chunk: int, rows: int) -> range:
    return range(np.uint64(chunk * CHUNK), np.uint64(min((chunk + 1) * CHUNK, rows)))
