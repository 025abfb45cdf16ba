"""DXF: one SPLINE for each curve, or for cutters its smooth stretches or a polyline."""

import io
from typing import Any

import numpy as np

from splinefit.arrays import in_space
from splinefit.exporters.export import Export
from splinefit.exporters.text import label
from splinefit.geometry import Curve
from splinefit.geometry.flattening import polyline
from splinefit.geometry.splitting import split_at_corners

_UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_APPLICATION = "SPLINEFIT"


def encode(export: Export) -> bytes:
    from ezdxf.filemanagement import new

    # R2000 opens in the most programs, but only from R2007 is text Unicode.
    is_ascii = all((curve.name or "").isascii() for curve in export.curves)
    document = new("R2000" if is_ascii else "R2007", units=_UNIT_CODES[export.units])
    document.header["$MEASUREMENT"] = int(export.units not in ("in", "ft"))
    document.appids.add(_APPLICATION)
    space, chord_error = document.modelspace(), export.options.chord_error
    for curve in export.curves:
        for piece in split_at_corners(curve) if export.options.split_corners else [curve]:
            if chord_error:
                entity = _add_polyline(space, piece, chord_error)
            else:
                entity = _add_spline(space, piece.clamped())
            if curve.name:
                entity.set_xdata(_APPLICATION, [(1000, label(curve.name))])

    low, high = export.hull.min(axis=0), export.hull.max(axis=0)
    space.reset_extents(low.tolist(), high.tolist())
    document.set_modelspace_vport(1.1 * export.size, center=((low + high) / 2)[:2].tolist())
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _add_spline(space: Any, clamped: Curve) -> Any:
    # A loop's ends coincide, but its closed flag stays off: LibreCAD misdraws clamped splines
    # that carry it.
    points = in_space(clamped.control_points)
    spline = space.add_open_spline(points.tolist(), clamped.degree, clamped.knots.tolist())
    if np.ptp(points[:, 2]) == 0:
        spline.set_flag_state(spline.PLANAR, True)
    return spline


def _add_polyline(space: Any, curve: Curve, chord_error: float) -> Any:
    vertices = in_space(polyline(curve, chord_error))
    is_loop = len(vertices) > 3 and np.array_equal(vertices[0], vertices[-1])
    if is_loop:
        vertices = vertices[:-1]
    if np.ptp(vertices[:, 2]) > 0:
        return space.add_polyline3d(vertices.tolist(), close=is_loop)
    flat = space.add_lwpolyline([], close=is_loop, dxfattribs={"elevation": vertices[0, 2]})
    # All at once, as x, y, two widths and a bulge: ezdxf copies the list for each point appended.
    flat.lwpoints.set(np.pad(vertices[:, :2], ((0, 0), (0, 3))))
    return flat
