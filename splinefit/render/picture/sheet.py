"""A new figure: its panels, heading and legend."""

from typing import TYPE_CHECKING, Any

import numpy as np

from splinefit.render import style
from splinefit.render.picture.framing import panel_height
from splinefit.render.scene.view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# In inches. The width suits a page, with text at its true size.
_WIDTH = 7.6
_PANEL_WIDTH = 6.8
_GRAPH_HEIGHTS = {"alone": 3.4, "below": 1.7}
_TICK_ROOM = 0.6
_LEGEND_ROOM = 0.4
_TITLE_LINE = 0.25
_CAPTION_LINE = 0.16
_MARGIN = 0.1


class Sheet:
    """A panel at equal scale if there is a `view`, and a graph below it if one is wanted."""

    def __init__(self, view: View | None, graph: bool, title: str | None, caption: str) -> None:
        from matplotlib.layout_engine import ConstrainedLayoutEngine

        from splinefit.render.picture.figure import StandaloneFigure

        heights = [panel_height(view, _PANEL_WIDTH)] if view else []
        if graph:
            heights.append(_GRAPH_HEIGHTS["below" if view else "alone"])
        self.panel = np.array([_PANEL_WIDTH, heights[0]])
        in_space = view is not None and view.in_space
        above_caption = _MARGIN + _TITLE_LINE * bool(title)
        heading = above_caption + _CAPTION_LINE * len(caption.splitlines())
        height = heading + sum(heights) + _TICK_ROOM * len(heights) + _LEGEND_ROOM
        # The layout overlooks the labels of 3D axes, so they get room from the padding.
        pad, below_heading = _MARGIN if in_space else _MARGIN / 2, (0, 0, 1, 1 - heading / height)
        layout = ConstrainedLayoutEngine(w_pad=_MARGIN, h_pad=pad, rect=below_heading)
        self.figure: Figure = StandaloneFigure((_WIDTH, height), layout=layout, facecolor="white")

        grid = self.figure.add_gridspec(len(heights), height_ratios=heights)
        self.axes: list[Any] = [
            self.figure.add_subplot(grid[row], projection="3d" if in_space and not row else None)
            for row in range(len(heights))
        ]
        for ax in self.axes:
            style.dress(ax)

        look: dict[str, Any] = {"x": _MARGIN / _WIDTH, "ha": "left", "va": "top", "c": style.INK}
        if title:
            self.figure.suptitle(
                title, y=1 - _MARGIN / height, size=12, **look, **style.literal(title)
            )
        y = 1 - above_caption / height
        self.caption = self.figure.text(y=y, s=caption, size=style.TEXT_SIZE, **look)

    def add_legend(self) -> None:
        look = {"loc": "outside lower center", "frameon": False, "labelcolor": style.INK}
        style.add_legend(self.figure, self.axes, columnspacing=1.4, handletextpad=0.5, **look)
