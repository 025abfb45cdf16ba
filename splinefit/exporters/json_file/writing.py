"""Geometry as JSON."""

import json
import re
from typing import Any

from splinefit.exporters.export import Export
from splinefit.geometry import Arc, Curve, Geometry, Line, Profile, Surface

FORMAT, NEWEST_VERSION = "splinefit", 2


def encode(export: Export) -> bytes:
    entries = [_entry(shape) for shape in export.shapes]
    kinds = {entry["kind"] for entry in entries}
    is_plain = kinds == {"curve"}
    if is_plain:
        for entry in entries:
            del entry["kind"]
    held = kinds.pop() if len(kinds) == 1 else "mixed"
    document = {
        "format": FORMAT,
        "version": 1 if is_plain else NEWEST_VERSION,
        "units": export.units,
        "shape": {"type": held, "count": len(entries), "data": entries},
    }
    text = json.dumps(document, indent=2)
    # Put each list of numbers on one line. No name can match, as its line breaks are escaped.
    text = re.sub(r"\[\n[-+.,e\d\s]+\]", lambda row: f"[{' '.join(row[0][1:-1].split())}]", text)
    return f"{text}\n".encode("ascii")


def _entry(shape: Geometry) -> dict[str, Any]:
    entry: dict[str, Any] = {} if shape.name is None else {"name": shape.name}
    match shape:
        case Line():
            entry |= {"kind": "line", "start": shape.start.tolist(), "end": shape.end.tolist()}
        case Arc():
            entry |= {"kind": "arc", "center": shape.center.tolist(), "radius": shape.radius}
            entry |= {"start_angle": shape.start_angle, "sweep": shape.sweep}
            entry |= {"axes": shape.axes.tolist()}
        case Profile():
            entry |= {"kind": "profile", "closed": shape.closed}
            entry |= {"segments": [_entry(segment) for segment in shape.segments]}
        case Curve():
            entry |= {"kind": "curve", "closed": shape.closed, "degree": shape.degree}
            entry |= _both_forms(shape, [shape.knots])
        case Surface():
            entry |= {"kind": "surface", "closed": shape.closed}
            entry |= {"degree_u": shape.degrees[0], "degree_v": shape.degrees[1]}
            entry |= {"stations": shape.stations.tolist(), **_both_forms(shape, shape.knots)}
    return entry


def _both_forms(spline: Curve | Surface, vectors: Any) -> dict[str, Any]:
    if not spline.closed and all(knots[0] == 0 and knots[-1] == 1 for knots in vectors):
        return _arrays(spline)
    return _arrays(spline.clamped()) | {"unclamped": _arrays(spline)}


def _arrays(spline: Curve | Surface) -> dict[str, Any]:
    control = spline.control_points
    points = {"control_points": {"points": control.reshape(-1, spline.dimension).tolist()}}
    if isinstance(spline, Curve):
        return {"knotvector": spline.knots.tolist(), **points}
    knots = {"knotvector_u": spline.knots[0].tolist(), "knotvector_v": spline.knots[1].tolist()}
    return {"size_u": control.shape[0], "size_v": control.shape[1], **knots, **points}
