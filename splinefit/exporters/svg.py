"""SVG: one path of lines, arcs and cubic Béziers for each curve, at true size."""

import html
import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.exporters.export import Export
from splinefit.exporters.text import one_line
from splinefit.geometry import Arc, Curve, Line, Wire
from splinefit.geometry.flattening import between_ends, cubics, polyline
from splinefit.geometry.projection import laid_flat, projected, shared_normal, sheet_axes
from splinefit.units import MILLIMETRES

_PIXELS_A_MM = 96 / 25.4  # What importers assume when they ignore the stated size.
_CUBIC_ERROR = 5e-9  # Of the size, for degrees above 3.
_MARGIN, _STROKE = 0.01, 0.002  # Of the size.
_PROJECTED = "projected onto the {} plane"

Command = tuple[str, Floats]  # All that comes before its points, and those.


def encode(export: Export) -> bytes:
    wires, view = _view(export)
    scale = MILLIMETRES[export.units] * _PIXELS_A_MM
    remarks = [f"True size, {view}."]
    segments = [each for wire in wires for each in wire._segments]
    if chord_error := export.options.chord_error:
        paths = [[("L", end[None]) for end in polyline(wire, chord_error)[1:]] for wire in wires]
        remarks.append(f"Straight segments within {chord_error:g} {export.units} of the curve.")
    else:
        error = _CUBIC_ERROR * export.size
        paths = [_commands(wire, error, scale) for wire in wires]
        if any(isinstance(each, Curve) and each.degree > 3 for each in segments):
            remarks.append(f"Cubic segments within {error:.2g} {export.units} of the curve.")
    paths = [[("M", wire([0])), *path] for wire, path in zip(wires, paths, strict=True)]

    to_page, margin = np.array([scale, -scale]), _MARGIN * export.size * scale  # y points down.
    bows = [each._hull for each in segments if isinstance(each, Arc)]
    everything = np.vstack([*bows, *(points for path in paths for _, points in path)]) * to_page
    corner = everything.min(axis=0) - margin
    width, height = (everything.max(axis=0) + margin - corner).tolist()
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width / _PIXELS_A_MM}mm" '
        f'height="{height / _PIXELS_A_MM}mm" viewBox="0 0 {width} {height}">',
        f"<desc>{' '.join(remarks)}</desc>",
        *(
            _path(wire, [(word, at * to_page - corner) for word, at in path], export.size * scale)
            for wire, path in zip(wires, paths, strict=True)
        ),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _view(export: Export) -> tuple[list[Wire], str]:
    """The wires in 2D, and how they are seen, in words."""
    if plane := export.options.plane:
        axes = np.eye(3)[["xyz".index(axis) for axis in plane]]
    elif sheet := laid_flat(export.wires):
        wires, plane = sheet
        return wires, "in the curve's own plane" if plane == "own" else _PROJECTED.format(plane)
    else:
        normal = shared_normal(export.wires)
        axes, plane = sheet_axes(np.eye(3)[2] if normal is None else normal)
        plane = plane.replace("own", "first curve's")
        export.note(
            f"SVG is flat and the geometry is not, so it was {_PROJECTED.format(plane)}. "
            "Choose the plane (xy, xz or yz) with plane= or --plane."
        )
    return [projected(wire, axes) for wire in export.wires], _PROJECTED.format(plane)


def _commands(wire: Wire, error: float, scale: float) -> list[Command]:
    commands: list[Command] = []
    for part in (part for segment in wire._segments for part in between_ends(segment)):
        if isinstance(part, Line):
            commands.append(("L", part.end[None]))
        elif isinstance(part, Arc):
            radius, is_large = part.radius * scale, abs(part.sweep) > math.pi
            commands.append((f"A {radius},{radius} 0 {is_large:d} {part.sweep < 0:d}", part([1])))
        else:
            commands += [("C", piece[1:]) for piece in cubics(part, error)]
    return commands


def _path(wire: Wire, commands: list[Command], size: float) -> str:
    if wire._is_loop:  # To the last digit, or Z adds a tiny line.
        commands[-1][1][-1] = commands[0][1][0]
    words = [f"{word} {' '.join(f'{x},{y}' for x, y in at.tolist())}" for word, at in commands]
    data = " ".join(words + ["Z"] * wire._is_loop)
    title = f"<title>{html.escape(one_line(wire.name))}</title>" if wire.name else ""
    return (
        f'<path fill="none" stroke="black" stroke-width="{_STROKE * size:.3g}" '
        f'd="{data}">{title}</path>'
    )
