"""Lines and markers in a view."""

from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.render import style
from splinefit.render.scene import marks
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.thinning import MOST_MARKERS
from splinefit.render.scene.view import View

_HOLLOW: dict[str, Any] = {"ls": "", "mfc": "white", "mec": style.INK, "zorder": 3}


def draw(ax: Any, view: View, points: Floats, **look: Any) -> Any:
    """Add one line or set of markers, and return it."""
    crowded = bool(look.get("marker")) and len(points) > MOST_MARKERS
    return ax.plot(*view.project(points).T, rasterized=crowded, snap=False, **look)[0]


def draw_points(ax: Any, view: View, points: Floats, scale: float = 1.0) -> None:
    size = scale * np.interp(len(points), [100, 1000, 8000], [5.5, 4, 2.2])
    draw(ax, view, points, ls="", marker="o", ms=size, mew=0, color=style.POINTS, label="points")


def polygon_style(count: int) -> dict[str, Any]:
    """Finer as control points get more, so that they never bury the curve."""
    size = float(np.interp(count, [40, 200, 1000], [3.8, 2.6, 1.3]))
    look = {"color": style.POLYGON, "lw": 0.2 + size / 7, "label": "control polygon"}
    return look | ({"marker": "s", "ms": size, "mew": 0} if count <= 2000 else {})


def draw_curves(ax: Any, view: View, scene: Scene) -> None:
    """The curves, with their starts, joints and corners."""
    items = scene.items
    if scene.profiles or scene.surfaces:
        width = np.interp(len(items), [10, 100], [1.6, 0.6])
    else:
        width = np.interp(sum(len(item.curve._edges) for item in items), [60, 400], [1.3, 0.75])
    for pen, line in marks.curve_lines(items).items():
        label = style.legend_label(pen, "curve")
        draw(ax, view, line, color=pen.colour, lw=width, zorder=3, label=label)
    if len(starts := marks.starts(items)):
        look = {"ls": "", "marker": "o", "ms": 2.5 if scene.profiles else 3.5, "color": style.INK}
        draw(ax, view, starts, **look, zorder=4, label="start")
    joints, corners = marks.tangent_joints(scene.profiles), marks.corners(items)
    size = 5 * marks.marker_scale(np.vstack([joints, corners]), view)
    for points, marker, label in (joints, "o", "tangent joints"), (corners, "D", "corners"):
        if len(points):
            draw(ax, view, points, **_HOLLOW, marker=marker, ms=size, mew=0.18 * size, label=label)
