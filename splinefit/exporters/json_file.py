"""splinefit's own file: JSON that keeps a curve bit for bit, laid out so that geomdl opens it.

geomdl reads "shape" and ignores keys that it does not know. It has no periodic curves, so it gets
the clamped form, and a curve that is not clamped keeps its own arrays under "unclamped".
"""

import json
import re
from typing import Any

import numpy as np

from splinefit.arrays import finite_array, whole_number
from splinefit.errors import InputError
from splinefit.exporters.export import Export
from splinefit.geometry import Curve
from splinefit.version import __version__

_FORMAT, _VERSION = "splinefit", 1
_KINDS = {dict: "an object", list: "a list", str: "text", bool: "true or false", int: "an integer"}


def encode(export: Export) -> bytes:
    entries = [_entry(curve) for curve in export.wires]
    document = {
        "format": _FORMAT,
        "version": _VERSION,
        "units": export.units,
        "shape": {"type": "curve", "count": len(entries), "data": entries},
    }
    text = json.dumps(document, indent=2)
    # Put each list of numbers on one line. No name can match, as its line breaks are escaped.
    text = re.sub(r"\[\n[-+.,e\d\s]+\]", lambda row: f"[{' '.join(row[0][1:-1].split())}]", text)
    return f"{text}\n".encode("ascii")


def _entry(curve: Curve) -> dict[str, Any]:
    is_clamped = not curve.closed and curve.knots[0] == 0 and curve.knots[-1] == 1
    entry: dict[str, Any] = {} if curve.name is None else {"name": curve.name}
    entry |= {"closed": curve.closed, "degree": curve.degree}
    if is_clamped:
        return entry | _arrays(curve)
    return entry | _arrays(curve.clamped()) | {"unclamped": _arrays(curve)}


def _arrays(curve: Curve) -> dict[str, Any]:
    return {
        "knotvector": curve.knots.tolist(),
        "control_points": {"points": curve.control_points.tolist()},
    }


def decode(data: bytes) -> list[Curve]:
    """The curves of a file from splinefit, or the non-rational curves of one from geomdl."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"it is not JSON, or is cut short ({error}). Give a curve that splinefit saved as "
            ".json; a file of points must be fitted first."
        ) from None
    if isinstance(document, dict) and ("format" in document or "version" in document):
        _check_version(document)
    shape = _member(document, "shape", dict)
    if _member(shape, "type", str) != "curve":
        raise InputError(f"it holds a {shape['type']!r}, and splinefit reads curves only.")
    entries = _member(shape, "data", list)
    if not entries:
        raise InputError("it holds no curve. Save the curve again.")
    return [_curve(entry, document.get("units")) for entry in entries]


def _check_version(document: dict[str, Any]) -> None:
    if _member(document, "format", str) != _FORMAT:
        raise InputError(f"its format is {document['format']!r}, not {_FORMAT!r}.")
    version = whole_number(document.get("version"), "its format version", 1)
    if version > _VERSION:
        raise InputError(
            f"it has format version {version}, and splinefit {__version__} reads up to version "
            f"{_VERSION}. Upgrade splinefit."
        )


def _curve(entry: Any, units: Any) -> Curve:
    degree = _member(entry, "degree", int)
    closed = "closed" in entry and _member(entry, "closed", bool)

    def built(arrays: Any, closed: bool) -> Curve:
        control = _member(arrays, "control_points", dict)
        weights = finite_array(control.get("weights", []), "weights")
        if weights.size and np.ptp(weights):
            raise InputError("it holds a rational curve, and splinefit's curves have no weights.")
        points, knots = _member(control, "points", list), _member(arrays, "knotvector", list)
        return Curve(points, knots, degree, closed, name=entry.get("name"), units=units)

    shown = built(entry, closed=False)
    if not closed and "unclamped" not in entry:
        return shown
    curve = built(_member(entry, "unclamped", dict), closed)
    if not _alike(curve.clamped(), shown):
        raise InputError(
            'a curve differs from its "unclamped" form, so only one of them was edited. To keep '
            'the clamped one as an open curve, remove "unclamped" and "closed".'
        )
    return curve


def _alike(one: Curve, other: Curve) -> bool:
    return all(
        a.shape == b.shape and np.abs(a - b).max() <= 1e-12 * np.abs(a).max()
        for a, b in ((one.knots, other.knots), (one.control_points, other.control_points))
    )


def _member(parent: Any, key: str, kind: type) -> Any:
    if not isinstance(parent, dict) or not isinstance(parent.get(key), kind):
        raise InputError(
            f'"{key}" is missing or is not {_KINDS[kind]}. Give a curve that splinefit saved, '
            "or save it again."
        )
    return parent[key]
