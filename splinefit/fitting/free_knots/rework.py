"""Change a side window by window, and keep only the changes that keep the rules."""

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.compiled import CORES, in_parallel, inline_kernel, variable, vector_kernel
from splinefit.fitting.free_knots.descent import Effort, descend
from splinefit.fitting.free_knots.newton import seat_on_rails
from splinefit.fitting.free_knots.rules import WORKING, inspect
from splinefit.fitting.free_knots.side import Side
from splinefit.fitting.free_knots.window import (
    END_POINT,
    END_SPAN,
    FIRST_POINT,
    FIRST_SPAN,
    SLIDING,
    Shape,
    bounds_of,
    cut_curve,
    cut_points,
    paste,
)

_POINTS_A_SPAN = 10  # Denser points are thinned to about this for a first try.
_THINNING = 6  # Very dense points then join in by this factor, so that most failures are cheap.
_AFTER_THINNING = 3  # The doublings of the power at which they do.
_WORTHWHILE = 0.97  # Tension costs closeness, so it must leave no more than this of the turning.
NOTHING_MERGED = np.empty((0, 0, 3))


def rework(side: Side, spans: Ints, merged: Floats, effort: Effort) -> tuple[Side, Mask]:
    """Work on windows that do not overlap. Returns the new side, and which windows it took.

    Every window reads the old side, so the outcome does not depend on the number of cores.
    """
    bounds = bounds_of(side, spans)
    new = side._replace(
        breaks=side.breaks.copy(),
        control=side.control.copy(),
        feet=side.feet.copy(),
        turns=side.turns.copy(),
    )
    spare_turning = max(side.turning_budget - side.turns.sum(), 0.0) / len(spans) + 1e-9
    taken = np.empty(len(spans), dtype=bool)

    def work(part: slice) -> None:
        _rework(side, new, bounds[part], merged, effort, spare_turning, taken[part])

    size = -(-len(spans) // (3 * CORES)) if len(spans) > 2 else 2
    in_parallel(work, [slice(start, start + size) for start in range(0, len(spans), size)])
    return new, taken


@vector_kernel
def _rework(
    side: Side,
    new: Side,
    all_bounds: Ints,
    merged: Floats,
    effort: Effort,
    spare_turning: float,
    taken: Mask,
) -> None:
    for index in range(len(all_bounds)):
        bounds, taken[index] = all_bounds[index], False
        ids, knots, control, freedom = cut_curve(side, bounds, merged)
        if not seat_on_rails(control, freedom.rails):
            continue
        start, end = knots[side.degree], knots[len(control)]
        stride, doublings = 1 if effort.polish else _first_stride(bounds, len(control)), variable(1)
        feet, samples = cut_points(side, bounds, stride, start, end)
        while True:
            shape, contact, worst = descend(
                Shape(knots, control, feet), samples, freedom, effort, doublings
            )
            if stride == 1 or not worst <= WORKING.reach:
                break
            knots, control, doublings = shape.knots, shape.control, _AFTER_THINNING
            finer = stride // _THINNING if stride >= _THINNING**2 else 1
            feet, samples = cut_points(side, bounds, finer, start, end)
            _follow(shape.feet, stride // finer, samples.roles, start, end, feet)
            stride = finer
        if not (effort.polish or worst <= WORKING.reach):
            continue
        faults, turns = inspect(shape, samples, contact, WORKING)
        broken, old_turning, new_turning = 0, 0.0, 0.0
        for span in range(len(turns)):
            broken, new_turning = broken | faults[span], new_turning + turns[span]
        for span in range(bounds[FIRST_SPAN], bounds[END_SPAN]):
            old_turning += side.turns[span % len(side.turns)]
        allowed = _WORTHWHILE * old_turning if effort.tension else old_turning + spare_turning
        if not broken and new_turning <= allowed:
            paste(new, bounds, ids, shape, samples.roles, freedom, turns)
            taken[index] = True


@inline_kernel
def _first_stride(bounds: Ints, controls: int) -> int:
    """A stride that `_THINNING` divides for as long as it is large."""
    stride, factor = (bounds[END_POINT] - bounds[FIRST_POINT]) // (_POINTS_A_SPAN * controls), 1
    while stride >= _THINNING**2:
        stride, factor = stride // _THINNING, factor * _THINNING
    return max(stride, 1) * factor


@inline_kernel
def _follow(
    thinned: Floats, stride: int, roles: Ints, start: float, end: float, feet: Floats
) -> None:
    """Guess all the feet from those of every `stride`-th point."""
    for i in range(len(feet) - 1):
        if roles[i] == SLIDING:
            low = i // stride
            share = (i - low * stride) / min(stride, len(feet) - 1 - low * stride)
            guess = thinned[low] + share * (thinned[low + 1] - thinned[low])
            feet[i] = min(max(guess, start), end)
