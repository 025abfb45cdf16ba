"""Lists of points: CSV with a header, and the bare forms that SolidWorks and Fusion import."""

import csv
import io
import math

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.errors import InputError
from splinefit.exporters.export import Export, ExportOptions
from splinefit.exporters.text import one_line
from splinefit.geometry import Arc, Curve, Wire
from splinefit.geometry.flattening import chained, polyline
from splinefit.units import MILLIMETRES

_LEAST_SAMPLES, _SAMPLES_A_CONTROL_POINT = 200, 4


def encode_csv(export: Export) -> bytes:
    """Several curves are told apart by a last column, of their names if those will do."""
    dimension = max(curve.dimension for curve in export.wires)
    several = len(export.wires) > 1
    names = [_inert(curve.name or "") for curve in export.wires]
    if not all(names) or len(set(names)) < len(names):
        names = [f"{number} {name}".strip() for number, name in enumerate(names, start=1)]
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(
        [f"{axis} [{export.units}]" for axis in "xyz"[:dimension]] + ["curve"] * several
    )
    for curve, name in zip(export.wires, names, strict=True):
        rows = _points(curve, export.options)[:, :dimension].tolist()
        writer.writerows(row + [name] * several for row in rows)
    return stream.getvalue().encode()


def encode_xyz(export: Export) -> bytes:
    """A blank line lies between curves."""
    return "\n".join(_bare(_points(wire, export.options), " ") for wire in export.wires).encode()


def encode_fusion(export: Export) -> bytes:
    """Fusion's ImportSplineCSV script reads centimetres, whatever the document's units.

    It takes every line for a point, and passes one spline through them all.
    """
    if len(export.wires) > 1:
        raise InputError(
            f"Fusion's script reads one curve a file, and there are {len(export.wires)}. Save "
            "each to its own file (put {name} in -o), or all of them as STEP."
        )
    scale = MILLIMETRES[export.units] / MILLIMETRES["cm"]
    points = scale * _points(export.wires[0], export.options)
    return _bare(points[np.append(True, np.diff(points, axis=0).any(axis=1))], ",").encode()


def _bare(points: Floats, separator: str) -> str:
    """Three columns and no header."""
    return "".join(separator.join(map(repr, row)) + "\n" for row in points.tolist())


def _points(wire: Wire, options: ExportOptions) -> Floats:
    if options.control_polygon:
        return in_space(_control_polygon(wire))
    if options.chord_error:
        return in_space(polyline(wire, options.chord_error))
    if options.samples:
        runs = [wire.sample(options.samples)]
    else:  # Segment by segment, so that every joint is among them.
        length = wire.length
        runs = [each.sample(_default_count(each, length)) for each in wire._segments]
    return in_space(chained(runs, wire._is_loop))  # To the last digit, or CAD leaves a loop open.


def _default_count(segment: Wire, whole_length: float) -> int:
    share = segment.length / whole_length if whole_length else 1
    detail = segment.n_control if isinstance(segment, Curve) else len(segment._edges) - 1
    return max(math.ceil(share * (_LEAST_SAMPLES - 1)) + 1, _SAMPLES_A_CONTROL_POINT * detail)


def _control_polygon(wire: Wire) -> Floats:
    if isinstance(wire, Curve):
        return wire.control_points[: wire.n_control]
    if any(isinstance(each, Arc) for each in wire._segments):
        raise InputError("an arc has no control points. Give samples or chord_error instead.")
    points = chained([each._hull for each in wire._segments], wire._is_loop)
    return points[:-1] if wire._is_loop else points


def _inert(name: str) -> str:
    """`name` as a cell that no spreadsheet takes for a formula.

    Where lists are separated by semicolons, a spreadsheet starts a new cell at each.
    """
    cells = one_line(name).split(";")
    starts = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
    return ";".join("'" + cell if cell.lstrip(' "').startswith(starts) else cell for cell in cells)
