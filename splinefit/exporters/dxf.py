"""DXF: splines, lines and arcs; for cutters, polylines with or without bulges."""

import io
import math
from typing import Any

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.exporters.export import Export
from splinefit.exporters.text import label
from splinefit.geometry import Arc, Curve, Line, Segment, Wire
from splinefit.geometry.flattening import as_cubic, between_ends, polyline
from splinefit.geometry.planes import plane_normal
from splinefit.geometry.projection import laid_flat, projected, shared_normal

_UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "km": 7, "um": 13, "usft": 21}
_APPLICATION = "SPLINEFIT"
_UP = np.array([0.0, 0.0, 1.0])
_POLYLINE = "a polyline with chord_error=E (--chord-error E)"


def encode(export: Export) -> bytes:
    from ezdxf.filemanagement import new

    export = _on_the_sheet(export)
    # R2000 opens in the most programs, but only from R2007 is text Unicode.
    is_ascii = all((wire.name or "").isascii() for wire in export.wires)
    document = new("R2000" if is_ascii else "R2007", units=_UNIT_CODES[export.units])
    document.header["$MEASUREMENT"] = int(export.units not in ("in", "ft", "usft"))
    document.appids.add(_APPLICATION)
    space = document.modelspace()
    for wire in export.wires:
        for entity in _add_wire(space, wire, export):
            if wire.name:
                entity.set_xdata(_APPLICATION, [(1000, label(wire.name))])

    low, high = export.hull.min(axis=0), export.hull.max(axis=0)
    space.reset_extents(low.tolist(), high.tolist())
    # ezdxf would not copy them to the header for a drawing that starts at the origin.
    document.header["$EXTMIN"], document.header["$EXTMAX"] = low.tolist(), high.tolist()
    document.set_modelspace_vport(1.1 * export.size, center=((low + high) / 2)[:2].tolist())
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _on_the_sheet(export: Export) -> Export:
    """Cutters and sketch imports read only x and y, so lay a drawing flat or say that it is not."""
    flat, facing = export.options.flat, shared_normal(export.wires)
    if flat is False or (facing is not None and np.array_equal(facing, _UP)):
        return export
    is_sketch = flat or not all(isinstance(each, Curve) for each in export.wires)
    sheet = laid_flat(export.wires) if is_sketch or facing is not None else None
    if sheet and is_sketch:
        if not flat:
            export.note(
                f"The DXF is drawn flat, in the profile's {sheet[1]} plane. To keep the "
                "coordinates in space, give flat=False (--no-flat)."
            )
        return export.holding(sheet[0])
    if is_sketch or facing is not None:
        remedy = "Lay it flat with flat=True (--flat)" if sheet else "Save one plane a file"
        export.note(
            "The DXF keeps the coordinates in space, of which LibreCAD and cutters draw only x "
            f"and y. {remedy}, or accept that with flat=False (--no-flat)."
        )
    return export


def _add_wire(space: Any, wire: Wire, export: Export) -> list[Any]:
    chord_error, split = export.options.chord_error, export.options.split_corners
    if chord_error:  # A polyline has its corners already, and a cutter wants it in one piece.
        parts = wire._sides if split else [wire]
        return [_add_chords(space, polyline(part, chord_error)) for part in parts]
    if outline := _add_outline(space, wire):
        return [outline]
    segments = export.entities_of(wire)
    for curve in (each for each in segments if isinstance(each, Curve)):
        if curve.degree > 3:
            export.note(
                f"LibreCAD draws nothing for a spline of degree {curve.degree}. For it, fit with "
                f"degree=3 (--degree 3), or write {_POLYLINE}."
            )
        elif curve.corners.size:
            export.note(
                "LibreCAD draws the corners inside a spline cut off. For it, leave out "
                f"split_corners=False (--no-split-corners), or write {_POLYLINE}."
            )
    return [_add_segment(space, segment) for segment in segments]


def _add_outline(space: Any, wire: Wire) -> Any:
    """Lines and arcs in a plane, as one polyline. None for a circle, and for all else."""
    if any(isinstance(each, Curve) for each in wire._segments):
        return None
    normal = plane_normal(hull := in_space(wire._hull))
    if normal is None or (wire._is_loop and len(wire._segments) == 1):
        return None
    flat = projected(wire, _object_axes(normal))
    parts = [part for each in flat._segments for part in between_ends(each)]
    if any(isinstance(part, Curve) for part in parts):
        return None
    rows = [(*p(0), math.tan(p.sweep / 4) if isinstance(p, Arc) else 0) for p in parts]
    rows += [] if wire._is_loop else [(*flat(1), 0)]
    return _add_polyline(space, np.array(rows), wire._is_loop, hull[0] @ normal, normal)


def _add_segment(space: Any, segment: Segment) -> Any:
    if isinstance(segment, Line):
        return space.add_line(segment.start.tolist(), segment.end.tolist())
    return _add_arc(space, segment) if isinstance(segment, Arc) else _add_spline(space, segment)


def _add_arc(space: Any, arc: Arc) -> Any:
    center, _, _, normal = arc._frame
    # Never seen from below, which programs that ignore the normal would mirror.
    normal = _UP if np.allclose(normal[:2], 0, atol=1e-12) else normal
    (flat,) = projected(arc, _object_axes(normal))._segments
    circle = (*flat.center, center @ normal), arc.radius
    attributes = {"extrusion": normal.tolist()}
    if arc.closed:
        return space.add_circle(*circle, dxfattribs=attributes)
    angles = np.degrees(sorted([flat.start_angle, flat.start_angle + flat.sweep])) % 360
    return space.add_arc(*circle, *angles.tolist(), dxfattribs=attributes)


def _object_axes(normal: Floats) -> Floats:
    """Those in which DXF states a flat entity."""
    from ezdxf.math import OCS

    system = OCS(normal.tolist())
    return np.array([system.ux.xyz, system.uy.xyz])


def _add_spline(space: Any, curve: Curve) -> Any:
    # LibreCAD ignores the knots of a quadratic. It also misdraws a clamped spline with the closed
    # flag, so a loop's ends coincide but that stays off.
    clamped = as_cubic(curve, math.inf) if curve.degree == 2 else curve.clamped()
    points = in_space(clamped.control_points)
    spline = space.add_open_spline(points.tolist(), clamped.degree, clamped.knots.tolist())
    if np.ptp(points[:, 2]) == 0:
        spline.set_flag_state(spline.PLANAR, True)
    return spline


def _add_chords(space: Any, vertices: Floats) -> Any:
    vertices = in_space(vertices)
    is_loop = len(vertices) > 3 and np.array_equal(vertices[0], vertices[-1])
    if is_loop:
        vertices = vertices[:-1]
    if np.ptp(vertices[:, 2]) > 0:
        return space.add_polyline3d(vertices.tolist(), close=is_loop)
    return _add_polyline(space, in_space(vertices[:, :2]), is_loop, vertices[0, 2], _UP)


def _add_polyline(space: Any, rows: Floats, is_loop: bool, height: float, normal: Floats) -> Any:
    """`rows` are x, y and the bulge of what follows."""
    attributes = {"elevation": height, "extrusion": normal.tolist()}
    entity = space.add_lwpolyline([], close=is_loop, dxfattribs=attributes)
    # All at once, with two widths: ezdxf copies the list for each point appended.
    entity.lwpoints.set(np.insert(rows, [2, 2], 0, axis=1))
    return entity
