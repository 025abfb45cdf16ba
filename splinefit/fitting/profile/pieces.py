"""A line or an arc while it is being fitted. Places are complex numbers."""

import cmath
import math
from typing import Any, NamedTuple, Self

import numpy as np

from splinefit.fitting.profile.kernels.breaks import ARC_PARAMETERS, LINE_PARAMETERS
from splinefit.fitting.profile.kernels.layout import CORNER, CURVATURE, TANGENT

_ROUND = 4.0  # No circle fits points whose distances from a rough centre differ by more.


class Piece(NamedTuple):
    """It leaves (x, y) at `heading`, and bends left by `curvature`.

    Attributes:
        first: Its first point.
        joint: The kind of joint at its start.
        pin: The point that a pinned joint stays near.
        held: A bit for each unknown that may not change.
        squares: The sum of its points' squared distances.
        size: How many points it has.
        free: Whether it only approximates a free-form stretch.
        pending: Whether the current sweep has yet to visit it.
    """

    x: float
    y: float
    heading: float
    curvature: float
    length: float
    first: float = 0
    joint: float = CORNER
    pin: float = 0
    held: float = 0
    squares: float = 0.0
    size: float = 0
    free: float = False
    pending: float = True

    @property
    def start(self) -> complex:
        return complex(self.x, self.y)

    @property
    def end(self) -> complex:
        return self.at(self.length)

    @property
    def sweep(self) -> float:
        return self.curvature * self.length

    @property
    def sag(self) -> float:
        """About how far it is from its chord."""
        return abs(self.sweep) * self.length / 8

    @property
    def scatter(self) -> float:
        """The deviation of its points, given that it has bent to them."""
        return math.sqrt(self.squares / max(self.size - self.parameters, 1))

    @property
    def is_line(self) -> bool:
        return self.curvature == 0 and bool(int(self.held) >> CURVATURE & 1)

    @property
    def parameters(self) -> int:
        """Its own, less the one that a tangent start ties to the piece before."""
        return (LINE_PARAMETERS if self.is_line else ARC_PARAMETERS) - (self.joint == TANGENT)

    def at(self, along: float) -> complex:
        half = self.curvature * along / 2
        chord = along * math.sin(half) / half if half else along
        return self.start + cmath.rect(chord, self.heading + half)

    def distance(self, point: Any) -> Any:
        """Of a point or an array of them, from its whole line or circle."""
        local = (point - self.start) * cmath.rect(1, -self.heading)
        power = 2 * local.imag - self.curvature * abs(local) ** 2
        return abs(power) / (1 + abs(1 + 1j * self.curvature * local))

    def kink_to(self, after: "Piece") -> float:
        return math.remainder(after.heading - self.heading - self.sweep, math.tau)

    def between(self, low: float, high: float) -> Self:
        """The part between two lengths along it, which may lie beyond its ends."""
        start, heading = self.at(low), self.heading + self.curvature * low
        return self._replace(x=start.real, y=start.imag, heading=heading, length=high - low)

    def spanning(self, start: complex, end: complex, sweep: float | None) -> Self:
        """This piece reshaped as an arc that turns through `sweep`, or given None, as a line."""
        chord, slant = cmath.polar(end - start)
        half = (sweep or 0.0) / 2
        length = max(chord * half / math.sin(half) if half else chord, 1e-9)
        held = 1 << CURVATURE if sweep is None else 0
        return self._replace(
            x=start.real,
            y=start.imag,
            heading=slant - half,
            curvature=2 * half / length,
            length=length,
            held=held,
        )


def rough_circle(places: np.ndarray) -> tuple[complex, float] | None:
    """The centre and radius by Kåsa's method, if a circle might keep the tolerance."""
    offsets = places - places.mean()
    terms = np.column_stack([offsets.real, offsets.imag, np.ones(len(places))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(offsets) ** 2 / 2, rcond=None)[0]
    distances = np.abs(offsets - complex(x, y))
    is_round = np.ptp(distances) < min(_ROUND, distances.mean())
    return (places.mean() + complex(x, y), float(distances.mean())) if is_round else None


def sweep_through(start: complex, middle: complex, end: complex) -> float:
    """That of the arc through three points: twice the turn at the middle one."""
    return 2 * cmath.phase((end - middle) * (middle - start).conjugate())
