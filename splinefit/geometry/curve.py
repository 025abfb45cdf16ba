"""The curve that every fit returns."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, finite_array, point_rows, read_only, whole_number
from splinefit.bspline.basis import differentiate, evaluate, restate
from splinefit.bspline.knots import (
    checked_degree,
    checked_knots,
    checked_parameters,
    control_count,
    span_edges,
    wrapped,
)
from splinefit.errors import InputError
from splinefit.geometry import handover
from splinefit.geometry.measure import ArcLength, closest_parameters
from splinefit.limits import MAX_POINTS
from splinefit.units import checked_units

if TYPE_CHECKING:
    from scipy.interpolate import BSpline
    from trimesh.path import Path2D, Path3D


class Curve:
    """An immutable, non-rational B-spline curve in 2D or 3D, over parameters in [0, 1].

    Knots over another interval are scaled to that one. A closed curve is periodic and is stored as
    SciPy stores it, with its first `degree` control points repeated at the end. `name` and `units`
    are labels that files keep; units never rescale the curve.

    >>> arch = Curve([(0, 0), (1, 2), (2, 0)], [0, 0, 0, 1, 1, 1], degree=2)
    >>> arch(0.5).tolist(), arch(0, derivative=1).tolist(), float(arch.curvature(0.5))
    ([1.0, 1.0], [2.0, 4.0], 2.0)
    """

    control_points: Floats
    knots: Floats
    degree: int
    closed: bool
    name: str | None
    units: str | None

    def __init__(
        self,
        control_points: ArrayLike,
        knots: ArrayLike,
        degree: int = 3,
        closed: bool = False,
        *,
        name: str | None = None,
        units: str | None = None,
    ) -> None:
        degree, closed = checked_degree(degree), bool(closed)
        control = finite_array(point_rows(control_points, "control points"), "control points")
        vector = checked_knots(knots, degree, closed)
        if len(vector) != len(control) + degree + 1:
            raise InputError(
                f"{len(control)} control points of degree {degree} need "
                f"{len(control) + degree + 1} knots, not {len(vector)}."
                + (f" A closed curve repeats its first {degree} at the end." if closed else "")
            )
        if closed:
            if np.abs(control[:degree] - control[-degree:]).max() > 1e-12 * np.abs(control).max():
                raise InputError(
                    f"a closed curve must repeat its first {degree} control points at the end. "
                    "Append them, or leave it open."
                )
            control = wrapped(control[:-degree], degree, closed)
        if name is not None and not isinstance(name, str):
            raise InputError(f"a curve's name must be text, not {name!r}.")
        self._fill(control, vector, degree, closed)
        vars(self).update(name=name, units=None if units is None else checked_units(units))

    def _fill(self, control: Floats, knots: Floats, degree: int, closed: bool) -> None:
        control.flags.writeable = knots.flags.writeable = False
        arrays = {"control_points": read_only(control), "knots": read_only(knots)}
        vars(self).update(arrays, degree=degree, closed=closed, name=None, units=None)

    @classmethod
    def _unchecked(cls, control: Floats, knots: Floats, degree: int, closed: bool) -> Self:
        """For arrays that the package built itself, where the checks would show in a fit's time."""
        curve = cls.__new__(cls)
        curve._fill(control.copy(), knots.copy(), degree, closed)
        return curve

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Curve is immutable. Make a new one to change its {name}.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        geometry = self.control_points, self.knots, self.degree, self.closed
        return type(self), geometry, {"name": self.name, "units": self.units}

    def __repr__(self) -> str:
        return (
            f"<Curve: {'closed' if self.closed else 'open'}, {self.dimension}D, "
            f"degree {self.degree}, {self.n_control} control points>"
        )

    @property
    def n_control(self) -> int:
        """The number of distinct control points."""
        return control_count(self.knots, self.degree, self.closed)

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self.control_points.shape[1]

    @property
    def corners(self) -> Floats:
        """The parameters at which the curve is only C⁰. A closed curve's seam is listed as 0."""
        values, repeats = np.unique(self.knots, return_counts=True)
        inside = (values >= 0 if self.closed else values > 0) & (values < 1)
        return values[inside & (repeats >= self.degree)]

    def __call__(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """The points, or their derivatives, at `u`. A closed curve wraps any parameter."""
        order = whole_number(derivative, "derivative", 0)
        if self.closed:
            turns = finite_array(u, "parameters")
            u = np.where(turns == 1, 1.0, turns % 1)
        parameters = checked_parameters(u)
        shape = (*parameters.shape, self.dimension)
        if order > self.degree:
            return np.zeros(shape)
        knots, coefficients = self.knots, self.control_points
        for taken in range(order):
            knots, coefficients = differentiate(knots, coefficients, self.degree - taken)
        return evaluate(knots, coefficients, self.degree - order, parameters.ravel()).reshape(shape)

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
        return ArcLength(lambda u: self(u, derivative=1), span_edges(self.knots))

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

    def closest(self, points: ArrayLike) -> Floats:
        """The parameter of the curve's closest point to one point, or to each of several."""
        array = finite_array(points, "points")
        if array.shape[-1:] != (self.dimension,):
            raise InputError(
                f"points must have {self.dimension} coordinates, as the curve has, "
                f"but their shape is {array.shape}."
            )
        found = closest_parameters(self, self._arc_length, array.reshape(-1, self.dimension))
        return found.reshape(array.shape[:-1])[()]

    def clamped(self) -> "Curve":
        """The same geometry and parameters as an open curve that ends on its control points."""
        ends = np.ones(self.degree + 1)
        knots = np.concatenate([0 * ends, self.knots[(self.knots > 0) & (self.knots < 1)], ends])
        control = restate(self.knots, self.control_points, self.degree, knots)
        if self.closed:
            control[-1] = control[0]
        return Curve(control, knots, self.degree, name=self.name, units=self.units)

    def to_scipy(self) -> "BSpline":
        """The curve as a `scipy.interpolate.BSpline`."""
        return handover.to_scipy(self)

    def to_geomdl(self) -> Any:
        """The curve, clamped, as a `geomdl.BSpline.Curve`."""
        return handover.to_geomdl(self.clamped())

    def to_trimesh(self) -> "Path2D | Path3D":
        """The curve, clamped, as a trimesh path of one B-spline."""
        return handover.to_trimesh(self.clamped())

    def to_occ(self) -> Any:
        """The curve as an OpenCASCADE `TopoDS_Edge`, for CadQuery or build123d. Extra: `occ`."""
        return handover.to_occ(self.clamped())
