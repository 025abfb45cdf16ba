"""Lists of points: CSV with a header, and the bare forms that SolidWorks and Fusion import."""

import csv
import io

from splinefit.arrays import Floats, in_space
from splinefit.exporters.export import Export, ExportOptions
from splinefit.exporters.text import one_line
from splinefit.geometry import Curve
from splinefit.geometry.flattening import polyline
from splinefit.units import MILLIMETRES

_LEAST_SAMPLES, _SAMPLES_A_CONTROL_POINT = 200, 4


def encode_csv(export: Export) -> bytes:
    """Several curves are told apart by a last column, of their names if those will do."""
    dimension = max(curve.dimension for curve in export.curves)
    several = len(export.curves) > 1
    names = [_inert(curve.name or "") for curve in export.curves]
    if not all(names) or len(set(names)) < len(names):
        names = [f"{number} {name}".strip() for number, name in enumerate(names, start=1)]
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(
        [f"{axis} [{export.units}]" for axis in "xyz"[:dimension]] + ["curve"] * several
    )
    for curve, name in zip(export.curves, names, strict=True):
        rows = _points(curve, export.options)[:, :dimension].tolist()
        writer.writerows(row + [name] * several for row in rows)
    return stream.getvalue().encode()


def encode_xyz(export: Export) -> bytes:
    return _bare(export, " ", 1.0)


def encode_fusion(export: Export) -> bytes:
    """Fusion's ImportSplineCSV script reads centimetres, whatever the document's units."""
    return _bare(export, ",", MILLIMETRES[export.units] / MILLIMETRES["cm"])


def _bare(export: Export, separator: str, scale: float) -> bytes:
    """Three columns and no header, with a blank line between curves."""
    tables = ((scale * _points(curve, export.options)).tolist() for curve in export.curves)
    blocks = ("".join(separator.join(map(repr, row)) + "\n" for row in rows) for rows in tables)
    return "\n".join(blocks).encode()


def _points(curve: Curve, options: ExportOptions) -> Floats:
    if options.control_polygon:
        return in_space(curve.control_points[: curve.n_control])
    if options.chord_error:
        return in_space(polyline(curve, options.chord_error))
    count = options.samples or max(_LEAST_SAMPLES, _SAMPLES_A_CONTROL_POINT * curve.n_control)
    points = in_space(curve.sample(count))
    if curve.closed:  # To the last digit, or CAD leaves the loop open.
        points[-1] = points[0]
    return points


def _inert(name: str) -> str:
    """`name` as a cell that no spreadsheet takes for a formula.

    Where lists are separated by semicolons, a spreadsheet starts a new cell at each.
    """
    cells = one_line(name).split(";")
    starts = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
    return ";".join("'" + cell if cell.lstrip(' "').startswith(starts) else cell for cell in cells)
