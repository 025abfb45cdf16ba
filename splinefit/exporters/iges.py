"""IGES 5.3: lines, circular arcs, and rational B-splines with unit weights."""

from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import chain

import numpy as np

from splinefit.arrays import in_space
from splinefit.errors import InputError
from splinefit.exporters.export import Export
from splinefit.exporters.text import label, real
from splinefit.geometry import Arc, Curve, Line, Segment
from splinefit.geometry.planes import plane_normal
from splinefit.geometry.skin.patches import Patch
from splinefit.units import MILLIMETRES
from splinefit.version import __version__

_UNITS = {
    "in": (1, "INCH"),
    "mm": (2, "MM"),
    "ft": (4, "FT"),
    "m": (6, "M"),
    "km": (7, "KM"),
    "um": (9, "UM"),
    "cm": (10, "CM"),
}
_RESOLUTION_MM = 1e-7
_MOST_RECORDS = 9_999_999  # They are numbered in seven columns.
_ARC, _LINE, _MATRIX, _CURVE, _SURFACE, _PROPERTY = 100, 110, 124, 126, 128, 406
_NAME_FORM = 15

Field = int | float | str | None


class _Entities:
    """The directory and parameter sections."""

    def __init__(self) -> None:
        self.directory: list[str] = []
        self.parameters: list[str] = []

    def add(
        self,
        kind: int,
        fields: Sequence[Field],
        name: str | None = None,
        form: int = 0,
        matrix: int = 0,
    ) -> int:
        """Append an entity, and return the pointer to it."""
        if name:  # No associativities follow, and one property.
            fields = [*fields, 0, 1, self.add(_PROPERTY, [1, name], form=_NAME_FORM)]
        pointer, records = len(self.directory) + 1, _records([kind, *fields], width=64)
        self.directory += [
            _columns(kind, len(self.parameters) + 1, 0, 0, 0, 0, matrix, 0, "00000000"),
            _columns(kind, 0, 0, len(records), form, "", "", "", 0),
        ]
        self.parameters += [f"{record:64} {pointer:7}" for record in records]
        return pointer


def encode(export: Export) -> bytes:
    export, entities = export.without_survey_feet(), _Entities()
    for wire in export.wires:
        for segment in wire._segments:
            _add_segment(entities, segment, wire.name)
    for surface in export.surfaces:
        for patch in chain(*export.skin_of(surface).patches):
            entities.add(_SURFACE, _surface_fields(patch), surface.name)
    if len(entities.parameters) > _MOST_RECORDS:
        raise InputError("there are too many control points for one IGES file. Use STEP.")

    sections = {
        "S": ["Geometry written by splinefit"],
        "G": _records(_global_fields(export), width=72),
        "D": entities.directory,
        "P": entities.parameters,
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


def _add_segment(entities: _Entities, segment: Segment, name: str | None) -> None:
    if isinstance(segment, Line):
        entities.add(_LINE, in_space(segment._hull).ravel().tolist(), name)
    elif isinstance(segment, Arc):  # It turns anticlockwise in axes of its own.
        center, *axes = segment._frame
        matrix = entities.add(_MATRIX, np.column_stack([*axes, center]).ravel().tolist())
        ends = Arc((0, 0), segment.radius, 0, abs(segment.sweep))([0, 1])
        entities.add(_ARC, [0.0, 0.0, 0.0, *ends.ravel().tolist()], name, matrix=matrix)
    else:
        entities.add(_CURVE, _curve_fields(segment), name)


def _curve_fields(curve: Curve) -> list[Field]:
    clamped = curve.clamped()
    points = in_space(clamped.control_points)
    normal = plane_normal(points)
    planar, closed, polynomial, periodic = int(normal is not None), int(curve._is_loop), 1, 0
    return [
        *(len(points) - 1, curve.degree, planar, closed, polynomial, periodic),
        *clamped.knots.tolist(),
        *[1.0] * len(points),
        *points.ravel().tolist(),
        *(0.0, 1.0),
        *(np.zeros(3) if normal is None else normal).tolist(),
    ]


def _surface_fields(patch: Patch) -> list[Field]:
    along, across, _ = patch.net.shape
    closed, polynomial, periodic = (int(patch.is_loop), 0), 1, (0, 0)
    return [
        *(along - 1, across - 1, *patch.degrees, *closed, polynomial, *periodic),
        *np.concatenate(patch.knots).tolist(),
        *[1.0] * (along * across),
        *patch.transposed.net.ravel().tolist(),  # u runs fastest.
        *(0.0, 1.0, 0.0, 1.0),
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
