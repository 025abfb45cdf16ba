"""Rhino's 3DM: one curve for each curve or profile, and a surface for each smooth patch."""

import base64
from itertools import chain
from typing import Any

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.exporters.export import Export
from splinefit.exporters.text import label
from splinefit.geometry import Arc, Line, Segment, Wire
from splinefit.geometry.skin.patches import Patch

_UNIT_SYSTEMS = {
    "um": "Microns",
    "mm": "Millimeters",
    "cm": "Centimeters",
    "m": "Meters",
    "km": "Kilometers",
    "in": "Inches",
    "ft": "Feet",
}
_BLACK = (0, 0, 0, 255)
_FILE_VERSION = 6  # Rhino opens older files, never newer ones.


def encode(export: Export) -> bytes:
    import rhino3dm

    rhino: Any = rhino3dm  # Its type stubs lack most of what is used here.
    export = export.without_survey_feet()
    model = rhino.File3dm()
    model.Settings.ModelUnitSystem = getattr(rhino.UnitSystem, _UNIT_SYSTEMS[export.units])
    attributes = rhino.ObjectAttributes()
    if export.wires:
        attributes.LayerIndex = model.Layers.AddLayer("Curves", _BLACK)
    for wire in export.wires:
        attributes.Name = label(wire.name or "")
        model.Objects.AddCurve(_joined(rhino, wire), attributes)
    if export.surfaces:
        attributes.LayerIndex = model.Layers.AddLayer("Surfaces", _BLACK)
    for surface in export.surfaces:
        attributes.Name = label(surface.name or "")
        for patch in chain(*export.skin_of(surface).patches):
            model.Objects.AddSurface(_surface(rhino, patch), attributes)
    options = rhino.File3dmWriteOptions()
    options.Version = _FILE_VERSION
    return base64.b64decode(model.Encode(options))


def _joined(rhino: Any, wire: Wire) -> Any:
    curves = [_curve(rhino, segment) for segment in wire._segments]
    if len(curves) == 1:
        return curves[0]
    whole = rhino.PolyCurve()
    for curve in curves:
        whole.AppendSegment(curve)
    return whole


def _curve(rhino: Any, segment: Segment) -> Any:
    if isinstance(segment, Line):
        return rhino.LineCurve(*(rhino.Point3d(*end) for end in in_space(segment([0, 1]))))
    if isinstance(segment, Arc):
        center, *axes = segment._frame
        arc = rhino.Arc(rhino.Point3d(0, 0, 0), segment.radius, abs(segment.sweep))
        curve, placement = rhino.ArcCurve.CreateFromArc(arc), rhino.Transform(1.0)
        for (row, column), value in np.ndenumerate(np.column_stack([*axes, center])):
            setattr(placement, f"M{row}{column}", value)
        curve.Transform(placement)
        return curve
    clamped = segment.clamped()
    nurbs = rhino.NurbsCurve(3, False, clamped.degree + 1, clamped.n_control)
    for index, point in enumerate(in_space(clamped.control_points).tolist()):
        nurbs.Points[index] = rhino.Point4d(*point, 1.0)
    _fill_knots(nurbs.Knots, clamped.knots)
    return nurbs


def _surface(rhino: Any, patch: Patch) -> Any:
    orders = (degree + 1 for degree in patch.degrees)
    nurbs = rhino.NurbsSurface.Create(3, False, *orders, *patch.net.shape[:2])
    for index in np.ndindex(patch.net.shape[:2]):
        nurbs.Points[index] = rhino.Point4d(*patch.net[index], 1.0)
    _fill_knots(nurbs.KnotsU, patch.knots[0])
    _fill_knots(nurbs.KnotsV, patch.knots[1])
    return nurbs


def _fill_knots(theirs: Any, knots: Floats) -> None:
    for index, knot in enumerate(knots[1:-1].tolist()):  # Rhino omits the outer two.
        theirs[index] = knot
