"""Rhino's 3DM: one NURBS curve for each curve."""

import base64
from typing import Any

from splinefit.arrays import in_space
from splinefit.exporters.export import Export
from splinefit.exporters.text import label

_UNIT_SYSTEMS = {
    "mm": "Millimeters",
    "cm": "Centimeters",
    "m": "Meters",
    "in": "Inches",
    "ft": "Feet",
}
_FILE_VERSION = 6  # Rhino opens older files, never newer ones.


def encode(export: Export) -> bytes:
    import rhino3dm

    rhino: Any = rhino3dm  # Its type stubs lack most of what is used here.
    model = rhino.File3dm()
    model.Settings.ModelUnitSystem = getattr(rhino.UnitSystem, _UNIT_SYSTEMS[export.units])
    attributes = rhino.ObjectAttributes()
    attributes.LayerIndex = model.Layers.AddLayer("Curves", (0, 0, 0, 255))
    for curve in export.curves:
        clamped = curve.clamped()
        nurbs = rhino.NurbsCurve(3, False, curve.degree + 1, clamped.n_control)
        for index, point in enumerate(in_space(clamped.control_points).tolist()):
            nurbs.Points[index] = rhino.Point4d(*point, 1.0)
        for index, knot in enumerate(clamped.knots[1:-1].tolist()):  # Rhino omits the outer two.
            nurbs.Knots[index] = knot
        attributes.Name = label(curve.name or "")
        model.Objects.AddCurve(nurbs, attributes)
    options = rhino.File3dmWriteOptions()
    options.Version = _FILE_VERSION
    return base64.b64decode(model.Encode(options))
