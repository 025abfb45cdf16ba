"""JSON as geometry, or a refusal that says what is wrong with it."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from splinefit.arrays import Floats, finite_array, whole_number
from splinefit.errors import InputError
from splinefit.exporters.json_file.writing import FORMAT, NEWEST_VERSION
from splinefit.geometry import Arc, Curve, Geometry, Line, Profile, Surface
from splinefit.version import __version__

_NUMBER = int | float
_TYPES = {
    dict: "an object",
    list: "a list",
    str: "text",
    bool: "true or false",
    int: "an integer",
    _NUMBER: "a number",
}


def decode(data: bytes) -> list[Geometry]:
    """All in a file from splinefit, or the non-rational curves or surfaces of one from geomdl."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"it is not JSON, or is cut short ({error}). Give a curve that splinefit saved as "
            ".json; a file of points must be fitted first."
        ) from None
    is_own = isinstance(document, dict) and ("format" in document or "version" in document)
    version = _version(document) if is_own else None
    shape = _member(document, "shape", dict)
    held = _member(shape, "type", str)
    if version == 1 and held != "curve":
        raise InputError(f"it holds a {held!r}, and format version 1 has curves only.")
    entries = _member(shape, "data", list)
    if not entries:
        raise InputError("it holds no curve. Save the curve again.")
    has_kinds = version is not None and version > 1
    return [
        _shape(entry, _member(entry, "kind", str) if has_kinds else held, document.get("units"))
        for entry in entries
    ]


def _version(document: dict[str, Any]) -> int:
    if _member(document, "format", str) != FORMAT:
        raise InputError(f"its format is {document['format']!r}, not {FORMAT!r}.")
    version = whole_number(document.get("version"), "its format version", 1)
    if version > NEWEST_VERSION:
        raise InputError(
            f"it has format version {version}, and splinefit {__version__} reads up to version "
            f"{NEWEST_VERSION}. Upgrade splinefit."
        )
    return version


def _shape(entry: Any, kind: str, units: Any = None) -> Any:
    if kind not in _READERS:
        raise InputError(f"it holds a {kind!r}, and splinefit reads only: {', '.join(_READERS)}.")
    shape = _READERS[kind](entry)
    shape._label(entry.get("name"), units)
    return shape


def _line(entry: Any) -> Line:
    return Line(_member(entry, "start", list), _member(entry, "end", list))


def _arc(entry: Any) -> Arc:
    numbers = [_member(entry, key, _NUMBER) for key in ("radius", "start_angle", "sweep")]
    radius, start_angle, sweep = finite_array(numbers, "an arc's radius and angles").tolist()
    center, axes = _member(entry, "center", list), _member(entry, "axes", list)
    return Arc(center, radius, start_angle, sweep, axes)


def _profile(entry: Any) -> Profile:
    segments = _member(entry, "segments", list)
    kinds = [_member(segment, "kind", str) for segment in segments]
    if "profile" in kinds:
        raise InputError("it holds a profile inside a profile. Save it again.")
    return Profile(map(_shape, segments, kinds), _member(entry, "closed", bool))


def _curve(entry: Any) -> Curve:
    degree = _member(entry, "degree", int)

    def built(arrays: Any, closed: bool) -> Curve:
        return Curve(_control_points(arrays), _member(arrays, "knotvector", list), degree, closed)

    return _own_form(entry, built)


def _surface(entry: Any) -> Surface:
    degrees = _member(entry, "degree_u", int), _member(entry, "degree_v", int)
    stations = _member(entry, "stations", list) if "stations" in entry else (0, 1)

    def built(arrays: Any, closed: bool) -> Surface:
        points = _control_points(arrays)
        along, across = _member(arrays, "size_u", int), _member(arrays, "size_v", int)
        if min(along, across) < 1 or points.shape != (along * across, 3):
            raise InputError('a surface needs "size_u" times "size_v" control points, in 3D.')
        knots = _member(arrays, "knotvector_u", list), _member(arrays, "knotvector_v", list)
        return Surface(points.reshape(along, across, 3), knots, degrees, closed, stations)

    return _own_form(entry, built)


_READERS: dict[str, Callable[[Any], Geometry]] = {
    "curve": _curve,
    "line": _line,
    "arc": _arc,
    "profile": _profile,
    "surface": _surface,
}


def _control_points(arrays: Any) -> Floats:
    control = _member(arrays, "control_points", dict)
    weights = finite_array(control.get("weights", []), "weights")
    if weights.size and np.ptp(weights):
        raise InputError("it holds a rational spline, and splinefit's have no weights.")
    return finite_array(_member(control, "points", list), "control points")


def _own_form(entry: Any, built: Callable[[Any, bool], Any]) -> Any:
    """The curve or surface as it was saved, which may not be the clamped one that geomdl sees."""
    closed = "closed" in entry and _member(entry, "closed", bool)
    shown = built(entry, False)
    if not closed and "unclamped" not in entry:
        return shown
    own = built(_member(entry, "unclamped", dict), closed)
    if not _alike(own.clamped(), shown):
        raise InputError(
            'a spline differs from its "unclamped" form, so only one of them was edited. To keep '
            'the clamped one, as an open one, remove "unclamped" and "closed".'
        )
    return own


def _alike(one: Curve | Surface, other: Curve | Surface) -> bool:
    knots = np.hstack(tuple(one.knots)), np.hstack(tuple(other.knots))
    return all(
        a.shape == b.shape and np.abs(a - b).max() <= 1e-12 * np.abs(a).max()
        for a, b in (knots, (one.control_points, other.control_points))
    )


def _member(parent: Any, key: str, kind: Any) -> Any:
    if not isinstance(parent, dict) or not isinstance(parent.get(key), kind):
        raise InputError(
            f'"{key}" is missing or is not {_TYPES[kind]}. Give a curve that splinefit saved, '
            "or save it again."
        )
    return parent[key]
