"""The curve that every fit returns."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, finite_array, point_rows, read_only
from splinefit.bspline.basis import differentiate, evaluate, restate
from splinefit.bspline.knots import (
    checked_degree,
    checked_knots,
    control_count,
    span_edges,
    wrapped,
)
from splinefit.errors import InputError
from splinefit.geometry import handover, occ
from splinefit.geometry.base import Wire
from splinefit.geometry.measure import closest_parameters
from splinefit.geometry.splitting import corners_of, cut

if TYPE_CHECKING:
    from scipy.interpolate import BSpline
    from trimesh.path import Path2D, Path3D


class Curve(Wire):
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
        self._fill(control, vector, degree, closed)
        self._label(name, units)

    def _fill(self, control: Floats, knots: Floats, degree: int, closed: bool) -> None:
        control.flags.writeable = knots.flags.writeable = False
        arrays = {"control_points": read_only(control), "knots": read_only(knots)}
        vars(self).update(arrays, degree=degree, closed=closed)

    @classmethod
    def _unchecked(cls, control: Floats, knots: Floats, degree: int, closed: bool) -> Self:
        """For arrays that the package built itself, where the checks would show in a fit's time."""
        curve = cls.__new__(cls)
        curve._fill(control.copy(), knots.copy(), degree, closed)
        return curve

    def _arguments(self) -> tuple[Any, ...]:
        return self.control_points, self.knots, self.degree, self.closed

    def _scaled(self, factor: float) -> "Curve":
        return Curve(factor * self.control_points, *self._arguments()[1:])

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
        return corners_of(self.knots, self.degree, self.closed)

    @property
    def _sides(self) -> list["Curve"]:
        sides = cut(self.control_points, self.knots, self.degree, self.closed, self.corners)
        return [Curve._unchecked(*arrays, self.degree, False) for arrays in sides]

    @property
    def _edges(self) -> Floats:
        return span_edges(self.knots)

    @cached_property
    def _hull(self) -> Floats:
        return self.clamped().control_points

    def _evaluate(self, u: Floats, order: int) -> Floats:
        if order > self.degree:
            return np.zeros((len(u), self.dimension))
        knots, coefficients = self.knots, self.control_points
        for taken in range(order):
            knots, coefficients = differentiate(knots, coefficients, self.degree - taken)
        return evaluate(knots, coefficients, self.degree - order, u)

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
        occ.require("Curve.to_occ")
        return occ.edge(self._occ_curve())

    def _occ_curve(self) -> Any:
        clamped = self.clamped()
        return occ.spline(clamped.control_points, clamped.knots, self.degree)
