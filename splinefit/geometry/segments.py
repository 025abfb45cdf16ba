"""Exact lines and circular arcs."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, finite_array, in_space, positive_number, read_only
from splinefit.errors import InputError
from splinefit.geometry import occ
from splinefit.geometry.base import Wire

_ROUNDING = 1e-9  # How far given axes may be from orthonormal, and a sweep beyond a full turn.


class Line(Wire):
    """The straight segment from `start` to `end`, in 2D or 3D.

    >>> Line((0, 0), (3, 4)).length
    5.0
    """

    start: Floats
    end: Floats
    closed = False

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        start, end = _point(start, "start"), _point(end, "end")
        if start.shape != end.shape or np.array_equal(start, end):
            raise InputError("a line needs two different points, both in 2D or both in 3D.")
        vars(self).update(start=start, end=end)

    def _arguments(self) -> tuple[Any, ...]:
        return self.start, self.end

    def _scaled(self, factor: float) -> "Line":
        return Line(factor * self.start, factor * self.end)

    def __repr__(self) -> str:
        return f"<Line: from {_spelt(self.start)} to {_spelt(self.end)}>"

    @property
    def length(self) -> float:
        """The distance between its ends."""
        return math.dist(self.start, self.end)

    @property
    def _edges(self) -> Floats:
        return np.array([0.0, 1.0])

    @property
    def _hull(self) -> Floats:
        return np.array([self.start, self.end])

    def _evaluate(self, u: Floats, order: int) -> Floats:
        step = self.end - self.start
        if order:
            return np.tile(step * (order == 1), (len(u), 1))
        shares = u[:, None]  # From the nearer end, so that both are exact.
        return np.where(shares < 0.5, self.start + shares * step, self.end - (1 - shares) * step)

    def _occ_curve(self) -> Any:
        return occ.line(self.start, self.end)


class Arc(Wire):
    """Part of a circle, or all of it. Angles are in radians.

    It runs from `start_angle` through `sweep`, which is positive from the first of `axes` towards
    the second. Those are orthonormal, and in 2D always x and y: positive is anticlockwise.

    >>> Arc((0, 0), 2, 0, np.pi / 2).end.round(9).tolist()
    [0.0, 2.0]
    """

    center: Floats
    radius: float
    start_angle: float
    sweep: float
    axes: Floats

    def __init__(
        self,
        center: ArrayLike,
        radius: float,
        start_angle: float = 0.0,
        sweep: float = math.tau,
        axes: ArrayLike | None = None,
    ) -> None:
        center = _point(center, "center")
        angles = finite_array([start_angle, sweep], "an arc's angles")
        if angles.shape != (2,) or not 0 < abs(angles[1]) <= math.tau + _ROUNDING:
            raise InputError(f"an arc's sweep must be within ±2π and not 0, but is {sweep!r}.")
        frame = np.eye(2, len(center)) if axes is None else finite_array(axes, "an arc's axes")
        if frame.shape != (2, len(center)) or np.abs(frame @ frame.T - np.eye(2)).max() > _ROUNDING:
            raise InputError("an arc's axes must be two unit vectors at right angles.")
        if len(center) == 2 and not np.array_equal(frame, np.eye(2)):
            raise InputError("an arc in 2D takes no axes. Turn it by its start_angle instead.")
        vars(self).update(
            center=center,
            radius=positive_number(radius, "an arc's radius"),
            start_angle=float(angles[0]),
            sweep=float(np.clip(angles[1], -math.tau, math.tau)),
            axes=read_only(frame),
            closed=bool(abs(angles[1]) >= math.tau),
        )

    def _arguments(self) -> tuple[Any, ...]:
        return self.center, self.radius, self.start_angle, self.sweep, self.axes

    def _scaled(self, factor: float) -> "Arc":
        return Arc(factor * self.center, factor * self.radius, *self._arguments()[2:])

    def __repr__(self) -> str:
        turn = math.degrees(self.sweep)
        return f"<Arc: radius {self.radius:g} about {_spelt(self.center)}, through {turn:g}°>"

    @property
    def start(self) -> Floats:
        """Its first point."""
        return self(0.0)

    @property
    def end(self) -> Floats:
        """Its last point."""
        return self(1.0)

    @property
    def length(self) -> float:
        """The arc length."""
        return self.radius * abs(self.sweep)

    @cached_property
    def _edges(self) -> Floats:
        """Of equal parts of at most 30°."""
        return np.linspace(0, 1, math.ceil(abs(self.sweep) / (math.pi / 6)) + 1)

    @cached_property
    def _hull(self) -> Floats:
        """The ends, and where the tangents at neighbouring edges meet."""
        step = self._edges[1]
        reach = math.tan(self.sweep * step / 2) / self.sweep
        apexes = self._evaluate(self._edges[:-1], 0) + reach * self._evaluate(self._edges[:-1], 1)
        return np.vstack([self._evaluate(self._edges[[0, -1]], 0), apexes])

    def _evaluate(self, u: Floats, order: int) -> Floats:
        angles = self.start_angle + self.sweep * (u % 1 if self.closed else u)
        spokes = self.radius * (1j * self.sweep) ** order * np.exp(1j * angles)
        offsets = spokes.real[:, None] * self.axes[0] + spokes.imag[:, None] * self.axes[1]
        return offsets if order else self.center + offsets

    @property
    def _frame(self) -> Floats:
        """In 3D: the centre, then right-handed axes in which it turns from x towards y."""
        cosine, sine = math.cos(self.start_angle), math.sin(self.start_angle)
        center, *axes = in_space(np.vstack([self.center, self.axes]))
        spoke, ahead = np.array([(cosine, sine), (-sine, cosine)]) @ axes
        ahead *= math.copysign(1, self.sweep)
        return np.array([center, spoke, ahead, np.cross(spoke, ahead)]) + 0.0

    def _occ_curve(self) -> Any:
        return occ.arc(self._frame, self.radius, abs(self.sweep))


def _point(values: ArrayLike, what: str) -> Floats:
    point = finite_array(values, f"the coordinates of {what}")
    if point.shape not in ((2,), (3,)):
        raise InputError(f"{what} must be x, y or x, y, z, not of shape {point.shape}.")
    return read_only(point)


def _spelt(point: Floats) -> str:
    return f"({', '.join(f'{value:g}' for value in point)})"
