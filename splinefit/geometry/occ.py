"""Geometry as OpenCASCADE holds it."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.errors import MissingExtraError

CONFUSION = 1e-7  # OpenCASCADE's own least tolerance.


def require(purpose: str) -> None:
    if find_spec("OCP") is None:
        raise MissingExtraError.needed_for(purpose, "occ")


def line(start: Floats, end: Floats) -> Any:
    from OCP.Geom import Geom_Line, Geom_TrimmedCurve
    from OCP.gp import gp_Dir, gp_Pnt

    origin, step = in_space(np.array([start, end - start]))
    whole = Geom_Line(gp_Pnt(*origin), gp_Dir(*step))
    return Geom_TrimmedCurve(whole, 0, float(np.linalg.norm(step)))


def arc(frame: Floats, radius: float, angle: float) -> Any:
    """`frame` is that of `Arc._frame`."""
    from OCP.Geom import Geom_Circle, Geom_TrimmedCurve
    from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt

    center, spoke, _, normal = frame
    axes = gp_Ax2(gp_Pnt(*center), gp_Dir(*normal), gp_Dir(*spoke))
    return Geom_TrimmedCurve(Geom_Circle(axes, radius), 0, angle)


def spline(control: Floats, knots: Floats, degree: int) -> Any:
    """Of a clamped curve."""
    from OCP.Geom import Geom_BSplineCurve
    from OCP.gp import gp_Pnt

    poles = [gp_Pnt(*point) for point in in_space(control)]
    return Geom_BSplineCurve(_array("gp_Pnt", poles), *_knots(knots), degree)


def surface(net: Floats, knots: tuple[Floats, Floats], degrees: tuple[int, int]) -> Any:
    """Of a clamped surface."""
    from OCP.Geom import Geom_BSplineSurface
    from OCP.gp import gp_Pnt

    poles = _array_type(2, "gp_Pnt")(1, net.shape[0], 1, net.shape[1])
    for i, j in np.ndindex(net.shape[:2]):
        poles.SetValue(i + 1, j + 1, gp_Pnt(*net[i, j]))
    values, repeats = zip(*map(_knots, knots), strict=True)
    return Geom_BSplineSurface(poles, *values, *repeats, *degrees)


def edge(curve: Any) -> Any:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge

    return BRepBuilderAPI_MakeEdge(curve).Edge()


def wire(curves: Sequence[Any], is_loop: bool) -> Any:
    """Neighbours share a vertex, wide enough for the rounding between them however far out."""
    from OCP.BRep import BRep_Builder
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
    from OCP.TopoDS import TopoDS_Vertex, TopoDS_Wire

    builder, whole = BRep_Builder(), TopoDS_Wire()
    starts, ends = [each.StartPoint() for each in curves], [each.EndPoint() for each in curves]
    joints = [(ends[-1] if is_loop else starts[0], starts[0])]
    joints += zip(ends, starts[1:] if is_loop else [*starts[1:], ends[-1]], strict=False)
    vertices = [TopoDS_Vertex() for _ in joints]
    for vertex, (arriving, leaving) in zip(vertices, joints, strict=True):
        builder.MakeVertex(vertex, leaving, max(CONFUSION, 2 * arriving.Distance(leaving)))
    builder.MakeWire(whole)
    for index, curve in enumerate(curves):
        between = vertices[index], vertices[(index + 1) % len(vertices)]
        made = BRepBuilderAPI_MakeEdge(
            curve, *between, curve.FirstParameter(), curve.LastParameter()
        )
        builder.Add(whole, made.Edge())
    whole.Closed(is_loop)
    return whole


def _knots(knots: Floats) -> tuple[Any, Any]:
    values, repeats = np.unique(knots, return_counts=True)
    return _array("double", values.tolist()), _array("int", repeats.tolist())


def _array_type(rank: int, kind: str) -> Any:
    try:
        from OCP import collections

        return getattr(collections, f"Array{rank}_{kind}")
    except ImportError:  # OCP 7, which an installed CadQuery or build123d may have brought.
        from OCP import TColgp, TColStd

        if kind == "gp_Pnt":
            return getattr(TColgp, f"TColgp_Array{rank}OfPnt")
        return TColStd.TColStd_Array1OfInteger if kind == "int" else TColStd.TColStd_Array1OfReal


def _array(kind: str, values: list[Any]) -> Any:
    array = _array_type(1, kind)(1, len(values))
    for index, value in enumerate(values, start=1):
        array.SetValue(index, value)
    return array
