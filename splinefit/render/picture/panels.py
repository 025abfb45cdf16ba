"""The panels that show the shape itself."""

from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.render import style
from splinefit.render.picture.lines import draw, draw_curves, draw_points, polygon_style
from splinefit.render.picture.shading import draw_part, draw_surfaces
from splinefit.render.scene import marks
from splinefit.render.scene.comb import Comb
from splinefit.render.scene.radii import radius_labels
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.thinning import one_per_cell
from splinefit.render.scene.trace import joined
from splinefit.render.scene.view import View


class CurvePanel:
    """Points and what was fitted to them, with corners, outliers and the worst point marked.

    `dimension` is that of the caller's axes, if there are any. Those are never stretched.
    """

    def __init__(self, scene: Scene, dimension: int | None) -> None:
        self.scene = scene
        self.points, self.rejected = marks.fitted_points(scene), marks.rejected_points(scene)
        self.polygons = marks.polygons(scene.items) if scene.is_plain else []
        strays = np.vstack([self.rejected, *self.polygons])
        self.view = marks.view_of(scene, self.points, strays, dimension, stretch=not dimension)

    def draw(self, ax: Any, inches: Floats) -> None:
        scene, view = self.scene, self.view
        if scene.part:
            draw_part(ax, view, scene.part)
        earlier = len(ax.lines)
        if scene.fits:
            draw_points(ax, view, self.points, 1.0 if scene.is_plain else 0.75)
        if count := sum(map(len, self.polygons)):
            draw(ax, view, joined(self.polygons), **polygon_style(count))
        draw_curves(ax, view, scene)
        if scene.surfaces:
            draw_surfaces(ax, view, scene.surfaces, earlier)
        self._label_radii(ax, inches)
        if len(self.rejected):
            self._draw_rejected(ax)
        if scene.fits:
            point = scene.worst.points[[scene.worst.worst_index]]
            draw(ax, view, point, **style.WORST, zorder=4, label="worst point")

    def _label_radii(self, ax: Any, inches: Floats) -> None:
        labels, colour = radius_labels(self.scene, self.view, inches), style.ARC_PEN.colour
        if labels:
            leaders = joined(np.array([label.foot, label.elbow]) for label in labels)
            draw(ax, self.view, leaders, color=colour, lw=0.6, zorder=3)
        look = {"size": style.TEXT_SIZE - 1, "color": style.RADII, "ha": "center", "va": "center"}
        for label in labels:
            ax.text(*self.view.project(label.centre), label.text, **look, zorder=5, in_layout=False)

    def _draw_rejected(self, ax: Any) -> None:
        seen = self.rejected[self.view.holds(self.rejected)]
        draw(ax, self.view, one_per_cell(seen), **style.REJECTED)
        if unseen := len(self.rejected) - len(seen):
            note = f"{style.counted(unseen, 'rejected point')} out of view"
            look = {"size": style.TEXT_SIZE - 1, "color": style.REJECTED["c"]}
            ax.annotate(note, (0.01, 0.98), xycoords="axes fraction", va="top", **look)


class CombPanel:
    """Curves and their curvature comb."""

    def __init__(self, scene: Scene, dimension: int | None) -> None:
        self.scene, self.comb = scene, Comb(scene.items)
        self.view = View(self.comb.roots, dimension)
        self.view.widen(self.comb.tips)

    def draw(self, ax: Any, inches: Floats) -> None:
        draw(ax, self.view, self.comb.teeth, color=style.COMB, lw=0.5, alpha=0.6)
        draw(ax, self.view, self.comb.rim, color=style.COMB, lw=0.8, label=self.comb.label)
        draw_curves(ax, self.view, self.scene)
