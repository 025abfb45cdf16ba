"""The iterates of a fit: keeping few of a long run, and choosing those worth showing."""

from collections.abc import Iterable

import numpy as np

from splinefit.errors import InputError
from splinefit.geometry import Curve
from splinefit.render.style import counted

Frame = tuple[int, Curve]  # An iteration, counted from 1, and its curve.

MOST_FRAMES = 60
_VISIBLE = 5e-4  # The smallest move that earns a frame, as a share of the curve's size.


class Recorder:
    """A callback for `fit` that keeps about 60 iterates of each tenfold stretch.

    Most of the movement comes early, so the gaps widen as the run goes on.
    """

    def __init__(self) -> None:
        self._kept: list[Frame] = []
        self._latest: list[Frame] = []
        self._count = 0

    def __call__(self, curve: Curve) -> None:
        self._count += 1
        self._latest = [(self._count, curve)]
        if not self._kept or self._count >= 1.04 * self._kept[-1][0]:
            self._kept.append(self._latest.pop())

    @property
    def frames(self) -> list[Frame]:
        """Those kept, from the first iterate to the latest."""
        return self._kept + self._latest


Iterates = Iterable[Curve] | Recorder


def recorded(iterates: Iterates) -> list[Frame]:
    if isinstance(iterates, Recorder):
        return iterates.frames
    recorder = Recorder()
    for curve in iterates if isinstance(iterates, Iterable) else [None]:
        if not isinstance(curve, Curve):
            raise InputError(
                "the iterates are not a list of curves. Collect them with "
                "fit(..., callback=iterates.append)."
            )
        recorder(curve)
    return recorder.frames


def chosen(frames: list[Frame], most: int = MOST_FRAMES) -> list[Frame]:
    """The first, the last, and an even choice of those in which something has moved."""
    least = _VISIBLE * min(np.ptp(frames[end][1].control_points, axis=0).max() for end in (0, -1))
    moved = frames[:1]
    for each in frames[1:]:
        now, before = each[1].control_points, moved[-1][1].control_points
        if each is frames[-1] or now.shape != before.shape or np.abs(now - before).max() > least:
            moved.append(each)
    count = min(len(moved), most)
    return [moved[round(place)] for place in np.linspace(0, len(moved) - 1, count)]


def captions(frames: list[Frame]) -> list[str]:
    return [
        f"Iteration {iteration:,} of {frames[-1][0]:,}, {counted(curve.n_control, 'control point')}"
        for iteration, curve in frames
    ]
