"""Lines, arcs and splines, end to end."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.geometry.base import Wire
from splinefit.geometry.curve import Curve
from splinefit.geometry.segments import Arc, Line

Segment = Line | Arc | Curve

_WIDEST_GAP = 1e-9  # Between segments, as a share of the length and the largest coordinate.
_LEAST_CORNER = 1e-6  # Radians. A joint that turns less is tangent but for rounding.


class Profile(Wire):
    """An immutable chain of `Line`, `Arc` and `Curve` segments, each starting where the last ends.

    Each segment has a share of the parameters from 0 to 1, in proportion to its length.

    >>> dome = Profile([Line((-1, 0), (1, 0)), Arc((0, 0), 1, 0, np.pi)], closed=True)
    >>> round(dome.length, 4), dome.corners.round(4).tolist()
    (5.1416, [0.0, 0.389])
    """

    segments: tuple[Segment, ...]

    def __init__(
        self,
        segments: Iterable[Segment],
        closed: bool = False,
        *,
        name: str | None = None,
        units: str | None = None,
    ) -> None:
        chain = tuple(segments) if isinstance(segments, Iterable) else ()
        if not chain or not all(isinstance(each, Segment) for each in chain):
            raise InputError("a profile takes a list of one or more Line, Arc and Curve segments.")
        if len({each.dimension for each in chain}) > 1:
            raise InputError("a profile's segments must be all in 2D or all in 3D.")
        vars(self).update(segments=chain, closed=bool(closed))
        self._label(name, units)
        arriving, leaving = self._at_joints(0)
        gaps = np.linalg.norm(leaving - arriving, axis=1)
        if gaps.size and gaps.max() > _WIDEST_GAP * (self.length + np.abs(leaving).max()):
            index = int(gaps.argmax()) + (not closed)
            raise InputError(
                f"segment {index} starts {gaps.max():g} from the end of the one before it. "
                "Make them meet."
            )

    def _arguments(self) -> tuple[Any, ...]:
        return self.segments, self.closed

    def _scaled(self, factor: float) -> "Profile":
        return Profile([each._scaled(factor) for each in self.segments], self.closed)

    def __repr__(self) -> str:
        counts = ", ".join(f"{kind}: {count}" for kind, count in self._counts.items())
        return f"<Profile: {'closed' if self.closed else 'open'}, {self.dimension}D, {counts}>"

    @property
    def length(self) -> float:
        """The sum of the segments' lengths."""
        return sum(each.length for each in self.segments)

    @property
    def corners(self) -> Floats:
        """The parameters of the joints that are not tangent. A closed profile's seam is 0."""
        arriving, leaving = (
            each / np.linalg.norm(each, axis=1, keepdims=True).clip(1e-300)
            for each in self._at_joints(1)
        )
        turns = np.linalg.norm(leaving - arriving, axis=1)
        return self._bounds[int(not self.closed) : -1][turns > _LEAST_CORNER]

    @property
    def _segments(self) -> tuple[Segment, ...]:
        return self.segments

    @property
    def _sides(self) -> list[Segment]:
        return [side for each in self.segments for side in each._sides]

    @property
    def _counts(self) -> dict[str, int]:
        kinds = {"lines": Line, "arcs": Arc, "splines": Curve}
        return {key: sum(isinstance(s, kind) for s in self.segments) for key, kind in kinds.items()}

    @cached_property
    def _bounds(self) -> Floats:
        """The parameter at which each segment starts, and 1."""
        along = np.cumsum([0, *(each.length for each in self.segments)])
        return along / along[-1]

    @cached_property
    def _edges(self) -> Floats:
        spans = zip(self.segments, self._bounds[:-1], np.diff(self._bounds), strict=True)
        return np.concatenate([*(low + width * s._edges[:-1] for s, low, width in spans), [1]])

    @cached_property
    def _hull(self) -> Floats:
        return np.vstack([each._hull for each in self.segments])

    def _at_joints(self, order: int) -> tuple[Floats, Floats]:
        """The points or derivatives with which segments arrive at each joint, and leave it."""
        ends = np.array([each._evaluate(np.array([0.0, 1.0]), order) for each in self.segments])
        first = int(not self.closed)
        return np.roll(ends[:, 1], 1, axis=0)[first:], ends[first:, 0]

    def _evaluate(self, u: Floats, order: int) -> Floats:
        values, ranks = np.empty((len(u), self.dimension)), np.argsort(u)
        parts = np.split(ranks, np.searchsorted(u[ranks], self._bounds[1:-1]))
        for index, rows in enumerate(parts):
            if rows.size:
                low, high = self._bounds[index : index + 2]
                own = self.segments[index]._evaluate((u[rows] - low) / (high - low), order)
                values[rows] = own / (high - low) ** order
        if self.closed and not order:  # To the last bit.
            values[u == 1] = self.segments[0]._evaluate(np.zeros(1), 0)
        return values
