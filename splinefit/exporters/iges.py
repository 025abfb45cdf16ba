"""IGES 5.3: one rational B-spline curve (entity 126) with unit weights for each curve."""

from datetime import UTC, datetime

import numpy as np

from splinefit.arrays import in_space
from splinefit.errors import InputError
from splinefit.exporters.export import Export
from splinefit.exporters.text import label, real
from splinefit.geometry import Curve
from splinefit.geometry.planes import plane_normal
from splinefit.geometry.splitting import ends_meet
from splinefit.units import MILLIMETRES
from splinefit.version import __version__

_UNITS = {"in": (1, "INCH"), "mm": (2, "MM"), "ft": (4, "FT"), "m": (6, "M"), "cm": (10, "CM")}
_RESOLUTION_MM = 1e-7
_MOST_RECORDS = 9_999_999  # They are numbered in seven columns.
_CURVE, _PROPERTY, _NAME_FORM = 126, 406, 15

Field = int | float | str | None


def encode(export: Export) -> bytes:
    directory: list[str] = []
    parameters: list[str] = []

    def add(kind: int, form: int, fields: list[Field]) -> int:
        """Append an entity, and return the pointer to it."""
        pointer, records = len(directory) + 1, _records([kind, *fields], width=64)
        directory.append(_columns(kind, len(parameters) + 1, 0, 0, 0, 0, 0, 0, "00000000"))
        directory.append(_columns(kind, 0, 0, len(records), form, "", "", "", 0))
        parameters.extend(f"{record:64} {pointer:7}" for record in records)
        return pointer

    for curve in export.curves:
        fields = _curve_fields(curve)
        if curve.name:  # No associativities follow, and one property.
            fields += [0, 1, add(_PROPERTY, _NAME_FORM, [1, curve.name])]
        add(_CURVE, 0, fields)
    if len(parameters) > _MOST_RECORDS:
        raise InputError("there are too many control points for one IGES file. Use STEP.")

    sections = {
        "S": ["B-spline curves written by splinefit"],
        "G": _records(_global_fields(export), width=72),
        "D": directory,
        "P": parameters,
    }
    sections["T"] = ["".join(f"{letter}{len(records):7}" for letter, records in sections.items())]
    return "".join(
        f"{record:72}{letter}{number:7}\n"
        for letter, records in sections.items()
        for number, record in enumerate(records, start=1)
    ).encode("ascii")


def _global_fields(export: Export) -> list[Field]:
    now, system = datetime.now(UTC).strftime("%Y%m%d.%H%M%S"), f"splinefit {__version__}"
    resolution = _RESOLUTION_MM / MILLIMETRES[export.units]
    return [
        *(",", ";"),  # The delimiters.
        *(export.title, export.title, system, system),  # Product, file, system, preprocessor.
        *(32, 38, 6, 308, 15),  # Bits of an integer; range and digits of a single and a double.
        *(export.title, 1.0, *_UNITS[export.units]),  # Product for the receiver, scale, units.
        *(1, 1.0),  # Gradations of line weight, and the widest.
        *(now, resolution, float(np.abs(export.hull).max())),
        *(None, None, 11, 0, now),  # Author, organisation, version 5.3, no drafting standard.
    ]


def _curve_fields(curve: Curve) -> list[Field]:
    clamped = curve.clamped()
    points = in_space(clamped.control_points)
    normal = plane_normal(points)
    planar, closed, polynomial, periodic = int(normal is not None), int(ends_meet(curve)), 1, 0
    return [
        *(len(points) - 1, curve.degree, planar, closed, polynomial, periodic),
        *clamped.knots.tolist(),
        *[1.0] * len(points),
        *points.ravel().tolist(),
        *(0.0, 1.0),
        *(np.zeros(3) if normal is None else normal).tolist(),
    ]


def _columns(*fields: int | str) -> str:
    return "".join(f"{field:>8}" for field in fields)


def _records(fields: list[Field], width: int) -> list[str]:
    """Pack fields into records. Only a string too long for one record is ever split."""
    records = [""]
    for index, field in enumerate(fields, start=1):
        text = _constant(field) + (";" if index == len(fields) else ",")
        if len(records[-1]) + len(text) <= width:
            records[-1] += text
        else:
            records.extend(text[start : start + width] for start in range(0, len(text), width))
    return records


def _constant(field: Field) -> str:
    if isinstance(field, str):  # A Hollerith string, in ASCII: IGES knows nothing else.
        text = label(field).encode("ascii", "backslashreplace").decode()
        return f"{len(text)}H{text}"
    if isinstance(field, float):
        return real(field)
    return "" if field is None else str(field)
