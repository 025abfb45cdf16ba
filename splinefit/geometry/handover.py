"""A curve as other libraries hold it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from splinefit.arrays import in_space
from splinefit.bspline.basis import Spline
from splinefit.errors import MissingExtraError

if TYPE_CHECKING:
    from scipy.interpolate import BSpline
    from trimesh.path import Path2D, Path3D


def to_scipy(curve: Spline) -> "BSpline":
    from scipy.interpolate import BSpline

    beyond = "periodic" if curve.closed else True
    return BSpline(curve.knots.copy(), curve.control_points.copy(), curve.degree, beyond)


def to_geomdl(clamped: Spline) -> Any:
    from geomdl import BSpline

    twin = BSpline.Curve()
    twin.degree = clamped.degree
    twin.ctrlpts = clamped.control_points.tolist()
    twin.knotvector = clamped.knots.tolist()
    return twin


def to_trimesh(clamped: Spline) -> "Path2D | Path3D":
    from trimesh.path import Path2D, Path3D
    from trimesh.path.entities import BSpline

    vertices, indices = clamped.control_points.copy(), np.arange(len(clamped.control_points))
    if np.array_equal(vertices[0], vertices[-1]):  # trimesh tells a loop by its shared vertex.
        vertices, indices[-1] = vertices[:-1], 0
    path = Path2D if vertices.shape[1] == 2 else Path3D
    return path([BSpline(indices, clamped.knots.copy())], vertices, process=False)


def to_occ(clamped: Spline) -> Any:
    try:
        from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
        from OCP.Geom import Geom_BSplineCurve
        from OCP.gp import gp_Pnt
    except ImportError:
        raise MissingExtraError.needed_for("Curve.to_occ", "occ") from None
    try:
        from OCP.collections import Array1_double, Array1_gp_Pnt, Array1_int
    except ImportError:  # OCP 7, which an installed CadQuery or build123d may have brought.
        from OCP.TColgp import TColgp_Array1OfPnt as Array1_gp_Pnt
        from OCP.TColStd import TColStd_Array1OfInteger as Array1_int
        from OCP.TColStd import TColStd_Array1OfReal as Array1_double

    def filled(kind: Any, values: list[Any]) -> Any:
        array = kind(1, len(values))
        for index, value in enumerate(values, start=1):
            array.SetValue(index, value)
        return array

    knots, repeats = np.unique(clamped.knots, return_counts=True)
    geometry = Geom_BSplineCurve(
        filled(Array1_gp_Pnt, [gp_Pnt(*point) for point in in_space(clamped.control_points)]),
        filled(Array1_double, knots.tolist()),
        filled(Array1_int, repeats.tolist()),
        clamped.degree,
    )
    return BRepBuilderAPI_MakeEdge(geometry).Edge()
