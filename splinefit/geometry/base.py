"""The interface through which exporters and figures take any geometry.

Members with an underscore are for the package, and not for its users.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, finite_array, whole_number
from splinefit.bspline.knots import checked_parameters
from splinefit.errors import InputError
from splinefit.geometry import occ
from splinefit.geometry.measure import ArcLength
from splinefit.limits import MAX_POINTS
from splinefit.units import checked_units


class Geometry(ABC):
    """Immutable. `name` and `units` are labels that files keep; units never rescale anything."""

    closed: bool
    name: str | None = None
    units: str | None = None

    @property
    @abstractmethod
    def _hull(self) -> Floats:
        """Points whose convex hull holds all of it."""

    @abstractmethod
    def _arguments(self) -> tuple[Any, ...]:
        """What the constructor takes to make it again."""

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self._hull.shape[1]

    def _checked(self, u: ArrayLike) -> Floats:
        if self.closed:
            turns = finite_array(u, "parameters")
            u = np.where(turns == 1, 1.0, turns % 1)
        return checked_parameters(u)

    def _label(self, name: str | None, units: str | None) -> None:
        if name is not None and not isinstance(name, str):
            raise InputError(f"a name must be text, not {name!r}.")
        vars(self).update(name=name, units=None if units is None else checked_units(units))

    def _labelled(self, name: str | None, units: str | None) -> Self:
        copy = type(self)(*self._arguments())
        copy._label(name, units)
        return copy

    @abstractmethod
    def _scaled(self, factor: float) -> "Geometry":
        """Larger by `factor`, about the origin, and without labels."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{self!r} is immutable. Make a new one to change its {name}.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments(), {"name": self.name, "units": self.units}


class Wire(Geometry):
    """Geometry that one parameter traces, from 0 to 1."""

    @abstractmethod
    def _evaluate(self, u: Floats, order: int) -> Floats:
        """A row for each of some checked parameters."""

    @property
    @abstractmethod
    def _edges(self) -> Floats:
        """Parameters from 0 to 1, between which it is smooth and simple."""

    @property
    def _segments(self) -> Sequence[Any]:
        """The lines, arcs and splines that it is made of, in order."""
        return [self]

    @property
    def _sides(self) -> Sequence[Any]:
        """Its segments, with splines clamped and cut at their corners."""
        return [self]

    @property
    def _is_loop(self) -> bool:
        """Whether its ends meet, periodic or not."""
        return self.closed or np.array_equal(*self._evaluate(np.array([0.0, 1.0]), 0))

    @property
    def corners(self) -> Floats:
        """The parameters at which its direction may jump."""
        return np.empty(0)

    def __call__(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """The points, or their derivatives, at `u`. A closed curve wraps any parameter."""
        order = whole_number(derivative, "derivative", 0)
        parameters = self._checked(u)
        return self._evaluate(parameters.ravel(), order).reshape(*parameters.shape, self.dimension)

    def curvature(self, u: ArrayLike) -> Floats:
        """One over the radius of curvature at `u`: never negative, and 0 where the speed is."""
        velocity, acceleration = self(u, derivative=1), self(u, derivative=2)
        speed = np.linalg.norm(velocity, axis=-1)
        speed = np.where(speed > 0, speed, np.inf)
        tangent = velocity / speed[..., None]
        across = acceleration - tangent * np.sum(acceleration * tangent, axis=-1, keepdims=True)
        return np.linalg.norm(across, axis=-1) / speed**2

    @cached_property
    def _arc_length(self) -> ArcLength:
        return ArcLength(lambda u: self(u, derivative=1), self._edges)

    @property
    def length(self) -> float:
        """The arc length."""
        return self._arc_length.total

    def even_parameters(self, count: int) -> Floats:
        """`count` parameters evenly spaced by arc length, from 0 to 1 inclusive."""
        count = whole_number(count, "the number of samples", 2, MAX_POINTS)
        return self._arc_length.even_parameters(count)

    def sample(self, count: int) -> Floats:
        """`count` points evenly spaced by arc length. A closed curve ends on its first."""
        return self(self.even_parameters(count))

    def to_occ_wire(self) -> Any:
        """An OpenCASCADE `TopoDS_Wire` with an edge for each smooth stretch. Extra: `occ`.

        Unlike one edge with corners in it, this can be offset and filleted.
        """
        occ.require("to_occ_wire")
        return occ.wire([side._occ_curve() for side in self._sides], self._is_loop)
