"""Change a side window by window, and keep only the changes that keep the rules."""

from functools import cache

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.compiled import (
    CORES,
    compile_aside,
    in_parallel,
    inline_kernel,
    variable,
    vector_kernel,
)
from splinefit.fitting.free_knots.rising import keep_window_rising
from splinefit.fitting.free_knots.rules import WORKING, inspect, inspect_side
from splinefit.fitting.free_knots.side import Problem, Side, State
from splinefit.fitting.free_knots.windows.descent import Effort, descend
from splinefit.fitting.free_knots.windows.end_tangents import align_end_legs
from splinefit.fitting.free_knots.windows.window import (
    END_POINT,
    END_SPAN,
    FIRST_POINT,
    FIRST_SPAN,
    SLIDING,
    Iterate,
    cut_curve,
    cut_points,
    find_points,
    paste,
)  # fmt: skip

_POINTS_A_SPAN = 7  # Denser points are thinned to about this for a first try.
_THINNING = 6  # Very dense points then join in by this factor, so that most failures are cheap.
_AFTER_THINNING = 3  # The doublings of the power at which they do.
_WORTHWHILE = 0.97  # Tension costs closeness, so it must leave no more than this of the turning.
_TASKS_A_CORE = 3  # Windows differ in cost, so one task a core would leave some idle.
NOTHING_MERGED = np.empty((0, 0, 3))


@cache
def expect_windows() -> None:
    """Their kernel is half of all that a first fit compiles, and the last that it needs."""
    if compile_aside(_optimize, _rehearse):
        inspect_side(_line())  # It calls these kernels, so they are compiled meanwhile.


def _rehearse() -> None:
    optimize_windows(_line(), np.array([[0, 1, 0, 0, 0]]), NOTHING_MERGED, Effort(0, 0.0))


def _line() -> Side:
    ends, ones, free = np.eye(2, 3), np.ones((2, 2)), np.zeros((2, 3))
    problem = Problem(1, 3, False, (True, True), free, 0.0, 1.0, ends, ones[0], ones, 0.0, ones)
    return Side(problem, State(np.zeros(1), ends, np.arange(2.0), np.zeros(1)))


def optimize_windows(side: Side, bounds: Ints, merged: Floats, effort: Effort) -> tuple[Side, Mask]:
    """Work on windows that do not overlap. Returns the new side, and which windows it took.

    Every window reads the old side, and writes only what is its own, so the result does not
    depend on the number of cores.
    """
    problem, state = side
    find_points(state.breaks, state.feet, problem.closed, bounds)
    new = State(*map(np.ndarray.copy, state))
    spare_turning = max(problem.turning_budget - state.turning.sum(), 0.0) / len(bounds) + 1e-9
    taken = np.empty(len(bounds), dtype=bool)

    def work(part: slice) -> None:
        _optimize(side, new, bounds[part], merged, effort, spare_turning, taken[part])

    size = max(-(-len(bounds) // (_TASKS_A_CORE * CORES)), effort.least_task)
    in_parallel(work, [slice(start, start + size) for start in range(0, len(bounds), size)])
    return Side(problem, new), taken


@vector_kernel
def _optimize(
    side: Side, new: State, all_bounds: Ints, merged: Floats,
    effort: Effort, spare_turning: float, taken: Mask,
) -> None:  # fmt: skip
    problem, state = side
    for index in range(len(all_bounds)):
        bounds, taken[index] = all_bounds[index], False
        ids, knots, control, unknowns = cut_curve(side, bounds, merged)
        keep_window_rising(control, unknowns.control_slots, unknowns.rise)
        if not align_end_legs(control, unknowns):
            continue
        start, end = knots[problem.degree], knots[len(control)]
        stride, doublings = 1 if effort.polish else _first_stride(bounds, len(control)), variable(1)
        feet, samples = cut_points(side, bounds, stride, start, end)
        while True:
            iterate, projection, worst = descend(
                Iterate(knots, control, feet), samples, unknowns, effort, doublings
            )
            if stride == 1 or not worst <= WORKING.usable:
                break
            knots, control, doublings = iterate.knots, iterate.control, _AFTER_THINNING
            finer = stride // _THINNING if stride >= _THINNING**2 else 1
            feet, samples = cut_points(side, bounds, finer, start, end)
            _follow(iterate.feet, stride // finer, samples.roles, start, end, feet)
            stride = finer
        if not (effort.polish or worst <= WORKING.usable):
            continue
        faults, turning = inspect(iterate, samples, projection, WORKING)
        broken, old_turning, new_turning = 0, 0.0, 0.0
        for span in range(len(turning)):
            broken, new_turning = broken | faults[span], new_turning + turning[span]
        for span in range(bounds[FIRST_SPAN], bounds[END_SPAN]):
            old_turning += state.turning[span % len(state.turning)]
        allowed = _WORTHWHILE * old_turning if effort.tension else old_turning + spare_turning
        if not broken and new_turning <= allowed:
            paste(new, bounds, ids, iterate, samples.roles, unknowns, turning)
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
