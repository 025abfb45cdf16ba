"""Surfaces and parts. Matplotlib has no depth buffer, so what they hide is worked out here."""

from typing import Any

import numpy as np

from splinefit.arrays import Floats, Mask
from splinefit.geometry import Surface
from splinefit.points.polyline import unit
from splinefit.render import style
from splinefit.render.picture.lines import draw
from splinefit.render.scene.part import Part
from splinefit.render.scene.skin import skins_of
from splinefit.render.scene.trace import joined
from splinefit.render.scene.view import View

_HIDDEN_ALPHA = 0.22
_DEPTH_SLACK = 0.004  # Of the size: how far behind its own facets a line on a surface may lie.


def draw_part(ax: Any, view: View, part: Part) -> None:
    """As if of glass, so that the order of its faces does not matter."""
    from matplotlib.colors import to_rgba

    coarse = part.coarse
    inside = view.holds(coarse.vertices)
    if not len(coarse.faces):
        alpha = np.interp(len(coarse.vertices), [2000, 20_000], [0.45, 0.22])
        look = {"ls": "", "marker": "o", "ms": 1.6, "mew": 0, "alpha": alpha, "zorder": 1}
        draw(ax, view, coarse.vertices[inside], color=style.PART, **look, label="part")
        return
    outlines = part.outlines(view.camera[2])
    shown = inside[coarse.faces].all(axis=1) | (not view.in_space)  # Flat axes clip by themselves.
    if view.in_space:
        outlines[~view.holds(outlines)] = np.nan
    colours = np.tile(to_rgba(style.PART), (shown.sum(), 1))
    colours[:, 3] = 0.19 - 0.14 * view.light(coarse.normals[shown])
    _fill(ax, view, coarse.vertices[coarse.faces[shown]], facecolors=colours, lw=0)
    draw(ax, view, outlines, color=style.PART, lw=0.5, alpha=0.6, zorder=1.5, label="part")


def draw_surfaces(ax: Any, view: View, surfaces: list[Surface], first_line: int) -> None:
    """Shade them, and fade what they hide of the axes' lines from `first_line` on."""
    from matplotlib.colors import LinearSegmentedColormap

    skins = skins_of(surfaces)
    quads = np.vstack([skin.vertices[skin.quads] for skin in skins])
    diagonals = (quads[:, 2:] - quads[:, :2]) / view.size
    light = view.light(unit(np.cross(diagonals[:, 0], diagonals[:, 1])))
    colours = LinearSegmentedColormap.from_list("surface", style.SURFACE_TONES)(light)
    _fill(ax, view, quads, facecolors=colours, edgecolors=colours, lw=0.4)
    across = joined(skin.cross_lines for skin in skins)
    draw(ax, view, across, color=style.CROSS_LINES, lw=0.6, zorder=1.8, label="lines across")
    if not view.in_space:
        return
    cover = _Cover(np.vstack([skin.vertices[skin.triangles] for skin in skins]), view)
    for line in ax.lines[first_line:]:
        points = np.column_stack(line.get_data_3d())
        hidden = cover.hides(points)
        if line.get_linestyle() != "None":
            look = {"color": line.get_color(), "lw": 0.7 * line.get_linewidth(), "zorder": 1.6}
            draw(ax, view, points, **look, alpha=_HIDDEN_ALPHA)
        line.set_data_3d(*np.where(hidden[:, None], np.nan, points).T)


class _Cover:
    """Triangles, as they lie on paper."""

    def __init__(self, triangles: Floats, view: View) -> None:
        import shapely

        self._view = view
        self._corners = self._placed(triangles)
        low, high = self._corners.min(axis=1), self._corners.max(axis=1)
        self._tree = shapely.STRtree(shapely.box(*low.T[:2], *high.T[:2]))

    def _placed(self, points: Floats) -> Floats:
        return (points - self._view.low) @ self._view.camera.T / self._view.size

    def hides(self, points: Floats) -> Mask:
        import shapely

        rows = np.flatnonzero(~np.isnan(points[:, 0]))
        placed = self._placed(points[rows])
        point, triangle = self._tree.query(shapely.points(placed[:, :2]))
        x, y, depth = (self._corners[triangle] - placed[point, None]).T
        # Twice the area opposite each corner: barycentric weights, but for their sum.
        areas = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
        areas *= np.sign(areas.sum(axis=0))
        covers = (areas >= 0).all(axis=0) & ((areas * (depth - _DEPTH_SLACK)).sum(axis=0) > 0)
        hidden = np.zeros(len(points), bool)
        hidden[rows[point[covers]]] = True
        return hidden


def _fill(ax: Any, view: View, polygons: Floats, **look: Any) -> None:
    """Beneath all lines. SVG and PDF hold them as an image, which has no seams."""
    from matplotlib.collections import PolyCollection
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    if not len(polygons):
        return
    kind: Any = Poly3DCollection if view.in_space else PolyCollection
    ax.add_collection(kind(view.project(polygons), **look, zorder=1, rasterized=True), False)
    if view.in_space:
        ax.computed_zorder = False
