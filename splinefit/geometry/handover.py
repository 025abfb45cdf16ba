"""A curve or a surface as other libraries hold it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from splinefit.bspline.basis import Spline
from splinefit.geometry.skin.patches import Patch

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


def surface_to_geomdl(clamped: Patch) -> Any:
    from geomdl import BSpline

    twin = BSpline.Surface()
    twin.degree_u, twin.degree_v = clamped.degrees
    twin.set_ctrlpts(clamped.net.reshape(-1, 3).tolist(), *clamped.net.shape[:2])
    twin.knotvector_u, twin.knotvector_v = (knots.tolist() for knots in clamped.knots)
    return twin


def to_trimesh(clamped: Spline) -> "Path2D | Path3D":
    from trimesh.path import Path2D, Path3D
    from trimesh.path.entities import BSpline

    vertices, indices = clamped.control_points.copy(), np.arange(len(clamped.control_points))
    if np.array_equal(vertices[0], vertices[-1]):  # trimesh tells a loop by its shared vertex.
        vertices, indices[-1] = vertices[:-1], 0
    path = Path2D if vertices.shape[1] == 2 else Path3D
    return path([BSpline(indices, clamped.knots.copy())], vertices, process=False)
