"""SVG: one path of cubic Bézier segments for each curve, at true size."""

import html
import warnings

import numpy as np

from splinefit.arrays import Floats
from splinefit.exporters.export import Export
from splinefit.exporters.text import one_line
from splinefit.geometry import Curve
from splinefit.geometry.flattening import cubics, polyline
from splinefit.geometry.planes import plane_normal
from splinefit.geometry.splitting import ends_meet
from splinefit.units import MILLIMETRES

_PIXELS_A_MM = 96 / 25.4  # What importers assume when they ignore the stated size.
_CUBIC_ERROR = 5e-9  # Of the size, for degrees above 3.
_MARGIN, _STROKE = 0.01, 0.002  # Of the size.


def encode(export: Export) -> bytes:
    axes, view = _view(export)
    remarks = [f"True size, {view}."]
    chord_error = export.options.chord_error
    if chord_error:
        outlines = [polyline(curve, chord_error) for curve in export.curves]
        remarks.append(f"Straight segments within {chord_error:g} {export.units} of the curve.")
    else:
        error = _CUBIC_ERROR * export.size
        outlines = [_chained(cubics(curve, error)) for curve in export.curves]
        if any(curve.degree > 3 for curve in export.curves):
            remarks.append(f"Cubic segments within {error:.2g} {export.units} of the curve.")

    scale = MILLIMETRES[export.units] * _PIXELS_A_MM
    to_page = axes.T * (scale, -scale)  # SVG's y points down.
    outlines = [points @ to_page[: points.shape[1]] for points in outlines]
    everything, margin = np.vstack(outlines), _MARGIN * export.size * scale
    corner = everything.min(axis=0) - margin
    width, height = (everything.max(axis=0) + margin - corner).tolist()
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width / _PIXELS_A_MM}mm" '
        f'height="{height / _PIXELS_A_MM}mm" viewBox="0 0 {width} {height}">',
        f"<desc>{' '.join(remarks)}</desc>",
        *(
            _path(curve, points - corner, "L" if chord_error else "C", export.size * scale)
            for curve, points in zip(export.curves, outlines, strict=True)
        ),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _view(export: Export) -> tuple[Floats, str]:
    """The directions in space that point right and up on the page, and the same in words."""
    plane = export.options.plane
    if plane is None:
        normal = plane_normal(export.hull)
        if normal is None:
            warnings.warn(
                "SVG is flat and the geometry is not, so it was projected onto the xy plane. "
                "Choose the plane (xy, xz or yz) with plane= or --plane.",
                stacklevel=4,
            )
            plane = "xy"
        elif np.count_nonzero(normal) == 1:
            plane = "xyz".replace("xyz"[np.argmax(normal)], "")
        else:
            right = np.cross((0, 0, 1), normal)
            right /= np.linalg.norm(right)
            return np.array([right, np.cross(normal, right)]), "in the curve's own plane"
    return np.eye(3)[["xyz".index(axis) for axis in plane]], f"projected onto the {plane} plane"


def _chained(pieces: Floats) -> Floats:
    """The first point, then the three that each piece adds."""
    return np.vstack([pieces[0, :1], pieces[:, 1:].reshape(-1, pieces.shape[2])])


def _path(curve: Curve, points: Floats, command: str, size: float) -> str:
    start, *pairs = (f"{x},{y}" for x, y in points.tolist())
    step = 3 if command == "C" else 1
    segments = [f"{command} {' '.join(pairs[i : i + step])}" for i in range(0, len(pairs), step)]
    data = " ".join([f"M {start}", *segments, *["Z"] * ends_meet(curve)])
    title = f"<title>{html.escape(one_line(curve.name))}</title>" if curve.name else ""
    return (
        f'<path fill="none" stroke="black" stroke-width="{_STROKE * size:.3g}" '
        f'd="{data}">{title}</path>'
    )
