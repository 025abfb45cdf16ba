"""Points, curves and control polygons, drawn at equal scale."""

from typing import Any

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.geometry import Curve
from splinefit.render import style
from splinefit.render.subject import Item, by_colour, fits_in, joined, worst_of
from splinefit.render.thinning import MOST_MARKERS, one_per_cell
from splinefit.render.view import View

NO_POINTS = np.empty((0, 3))
_MOST_POLYGON_POINTS = 20_000  # A denser polygon cannot be told from its curve.


class CurvePanel:
    """Points, curves and control polygons, with corners, outliers and the worst point marked."""

    def __init__(self, items: list[Item], dimension: int | None) -> None:
        self.items = items
        self.results = [result for _, result in fits_in(items)]
        kept = [in_space(one_per_cell(r.points[~r.outliers])) for r in self.results]
        rejected = [in_space(r.points[r.outliers]) for r in self.results]
        self.points = one_per_cell(np.vstack([NO_POINTS, *kept]))
        self.rejected = np.vstack([NO_POINTS, *rejected])
        self.polygons = [polygon_of(item.curve) for item in items]
        anchors = np.vstack([self.points, *(item.trace.points for item in items)])
        self.view = View(anchors, np.vstack([self.rejected, *self.polygons]), dimension)

    def draw(self, ax: Any) -> None:
        view = self.view
        if self.results:
            draw_points(ax, view, self.points)
        count = sum(map(len, self.polygons))
        if count:
            draw(ax, view, joined(self.polygons), **polygon_style(count))
        draw_curves(ax, view, self.items)
        if len(self.rejected):
            seen = self.rejected[view.holds(self.rejected)]
            draw(ax, view, one_per_cell(seen), **style.REJECTED)
            if unseen := len(self.rejected) - len(seen):
                note = f"{style.counted(unseen, 'rejected point')} out of view"
                look = {"size": style.TEXT_SIZE - 1, "color": style.REJECTED["c"]}
                ax.annotate(note, (0.01, 0.98), xycoords="axes fraction", va="top", **look)
        if self.results:
            worst = worst_of(self.results)
            point = worst.points[[worst.worst_index]]
            draw(ax, view, point, **style.WORST, zorder=4, label="worst point")


def draw(ax: Any, view: View, points: Floats, **look: Any) -> Any:
    """Add one line or set of markers, and return it."""
    crowded = bool(look.get("marker")) and len(points) > MOST_MARKERS
    return ax.plot(*view.project(points).T, rasterized=crowded, snap=False, **look)[0]


def draw_points(ax: Any, view: View, points: Floats) -> None:
    size = np.interp(len(points), [100, 1000, 8000], [5.5, 4, 2.2])
    draw(ax, view, points, ls="", marker="o", ms=size, mew=0, color=style.POINTS, label="points")


def polygon_of(curve: Curve) -> Floats:
    """The control polygon in space, once round if closed. Empty if too dense to be seen."""
    if curve.n_control > _MOST_POLYGON_POINTS:
        return NO_POINTS
    return in_space(curve.control_points[: curve.n_control + curve.closed])


def polygon_style(count: int) -> dict[str, Any]:
    """Finer as control points get more, so that they never bury the curve."""
    size = float(np.interp(count, [40, 200, 1000], [3.8, 2.6, 1.3]))
    look = {"color": style.POLYGON, "lw": 0.2 + size / 7, "label": "control polygon"}
    return look | ({"marker": "s", "ms": size, "mew": 0} if count <= 2000 else {})


def draw_curves(ax: Any, view: View, items: list[Item]) -> None:
    width = np.interp(sum(item.curve.n_control for item in items), [60, 400], [1.3, 0.75])
    for item, lines in by_colour(items, [item.trace.points for item in items]):
        label = item.label or "curve"
        draw(ax, view, joined(lines), color=item.colour, lw=width, zorder=3, label=label)
    if len(items) <= len(style.CURVE_COLOURS):  # Where the graphs count distance from.
        starts = np.array([item.trace.points[0] for item in items])
        draw(ax, view, starts, ls="", marker="o", ms=3.5, color=style.INK, zorder=4, label="start")
    # At degree 1 every control point is a corner, and is marked already.
    curves = [item.curve for item in items if item.curve.degree > 1]
    corners = np.vstack([NO_POINTS, *(in_space(c(c.corners)) for c in curves if len(c.corners))])
    if len(corners):
        look = {"ls": "", "marker": "D", "mfc": "white", "mec": style.INK, "mew": 0.9}
        size = np.interp(len(corners), [20, 200], [5, 2.5])
        draw(ax, view, one_per_cell(corners), **look, ms=size, zorder=3, label="corners")
