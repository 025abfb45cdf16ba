"""The surface of a loft."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, checked_flag, finite_array, positive_number, read_only
from splinefit.bspline.basis import basis_rows, evaluate
from splinefit.bspline.knots import checked_parameters
from splinefit.errors import InputError
from splinefit.geometry import handover, occ
from splinefit.geometry.base import Geometry
from splinefit.geometry.curve import Curve
from splinefit.geometry.skin import mesh, solid
from splinefit.geometry.skin.faces import Skin, skin_of
from splinefit.geometry.skin.patches import Patch, patches_of

if TYPE_CHECKING:
    from trimesh import Trimesh


class Surface(Geometry):
    """An immutable, non-rational B-spline surface in 3D, over parameters u and v in [0, 1].

    u runs along its sections and v across them. `knots` and `degrees` are pairs in that order, and
    `control_points` has the shape (along, across, 3). A closed surface is periodic in u, and stored
    as a closed `Curve` is. `stations` are the v of the sections that it was lofted through.

    >>> net = [[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 4)]]
    >>> Surface(net, ([0, 0, 1, 1], [0, 0, 1, 1]), (1, 1))(0.5, 0.5).tolist()
    [0.5, 0.5, 1.0]
    """

    control_points: Floats
    knots: tuple[Floats, Floats]
    degrees: tuple[int, int]
    stations: Floats

    def __init__(
        self,
        control_points: ArrayLike,
        knots: tuple[ArrayLike, ArrayLike],
        degrees: tuple[int, int] = (3, 3),
        closed: bool = False,
        stations: ArrayLike = (0.0, 1.0),
        *,
        name: str | None = None,
        units: str | None = None,
    ) -> None:
        net = finite_array(control_points, "control points")
        if net.ndim != 3 or net.shape[2] != 3 or not net.size:
            raise InputError(
                f"a surface's control points must have shape (along, across, 3), not {net.shape}."
            )
        if not all(hasattr(pair, "__len__") and len(pair) == 2 for pair in (knots, degrees)):
            raise InputError("a surface takes two knot vectors and two degrees: for u, then v.")
        rows = [Curve(row, knots[0], degrees[0], closed) for row in net.swapaxes(0, 1)]
        column = Curve(net[0], knots[1], degrees[1])
        vars(self).update(
            control_points=read_only(np.stack([row.control_points for row in rows], axis=1)),
            knots=(rows[0].knots, column.knots),
            degrees=(rows[0].degree, column.degree),
            closed=bool(closed),
            stations=read_only(checked_parameters(stations).ravel()),
        )
        if not self.stations.size:
            raise InputError("a surface needs at least one station. Leave them out for its ends.")
        self._label(name, units)

    def _arguments(self) -> tuple[Any, ...]:
        return self.control_points, self.knots, self.degrees, self.closed, self.stations

    def _scaled(self, factor: float) -> "Surface":
        return Surface(factor * self.control_points, *self._arguments()[1:])

    def __repr__(self) -> str:
        along, across = self._section(0).n_control, self.control_points.shape[1]
        return (
            f"<Surface: {'closed' if self.closed else 'open'}, degrees {self.degrees}, "
            f"{along} by {across} control points>"
        )

    def __call__(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The points at `u` and `v`, which broadcast. A closed surface wraps any u."""
        try:
            u, v = np.broadcast_arrays(self._checked(u), checked_parameters(v))
        except InputError:
            raise
        except ValueError:
            raise InputError(
                "u and v must have shapes that broadcast. For a grid, give u[:, None] and v."
            ) from None
        (first_u, along), (first_v, across) = (
            basis_rows(knots, degree, each.ravel())
            for knots, degree, each in zip(self.knots, self.degrees, (u, v), strict=True)
        )
        points = np.zeros((u.size, 3))
        for i, j in np.ndindex(along.shape[1], across.shape[1]):
            shares = along[:, i] * across[:, j]
            points += shares[:, None] * self.control_points[first_u + i, first_v + j]
        return points.reshape(*u.shape, 3)

    @cached_property
    def _hull(self) -> Floats:
        return self.control_points.reshape(-1, 3)

    @cached_property
    def _whole(self) -> Patch:
        return patches_of(Patch(self.control_points, self.knots, self.degrees), self.closed)[0][0]

    def clamped(self) -> "Surface":
        """The same geometry and parameters as an open surface, with no knots beyond its edges."""
        return Surface(*self._whole, stations=self.stations, name=self.name, units=self.units)

    def to_geomdl(self) -> Any:
        """The surface, clamped, as a `geomdl.BSpline.Surface`."""
        return handover.surface_to_geomdl(self._whole)

    def to_trimesh(self, *, chord_error: float | None = None, cap: bool = False) -> "Trimesh":
        """Triangles within `chord_error` of the surface: by default 1/5000 of a section's size.

        Those of a closed surface face outward. `cap` closes its flat ends, watertight.
        """
        from trimesh import Trimesh

        skin = self._skin(split=False, cap=cap)
        return Trimesh(*mesh.triangles(skin, self._chord_error(chord_error)), process=False)

    def to_occ(self, *, cap: bool = False, split_corners: bool = True) -> Any:
        """An OpenCASCADE `TopoDS_Face`, or with `cap` a `TopoDS_Solid`. Extra: `occ`.

        Creases within the surface make it a `TopoDS_Shell` of smooth faces, which can be offset and
        filleted, unless `split_corners` is False.
        """
        occ.require("Surface.to_occ")
        return solid.to_occ(self._skin(checked_flag(split_corners, "split_corners"), cap))

    def _chord_error(self, given: float | None) -> float:
        if given is not None:
            return positive_number(given, "chord_error")
        return mesh.CHORD_ERROR * self._whole.girth

    def _skin(self, split: bool, cap: bool = False) -> Skin:
        if min(self._whole.girth, self._whole.transposed.girth) <= self._whole.rounding:
            raise InputError("the surface has no area. Give sections that have length and differ.")
        own = Patch(self.control_points, self.knots, self.degrees)
        return skin_of(own, self.closed, split=split, cap=checked_flag(cap, "cap"))

    def _section(self, v: float) -> Curve:
        """The curve along the surface at `v`."""
        columns = self.control_points.swapaxes(0, 1).reshape(self.control_points.shape[1], -1)
        control = evaluate(self.knots[1], columns, self.degrees[1], np.array([float(v)]))
        arrays = control.reshape(-1, 3), self.knots[0]
        return Curve(*arrays, self.degrees[0], self.closed, units=self.units)
