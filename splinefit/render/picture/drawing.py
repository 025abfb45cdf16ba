"""Which panels each kind of picture has, and where they are drawn."""

from typing import TYPE_CHECKING, Any

import numpy as np

from splinefit.errors import InputError
from splinefit.render import style
from splinefit.render.picture import graphs
from splinefit.render.picture.framing import frame, room_for
from splinefit.render.picture.panels import CombPanel, CurvePanel
from splinefit.render.picture.sheet import Sheet
from splinefit.render.scene.captions import caption, convergence_caption
from splinefit.render.scene.subject import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Each kind's panel of the shape, and its graph.
PANELS = {
    "report": (CurvePanel, graphs.draw_quality),
    "curve": (CurvePanel, None),
    "deviation": (None, graphs.draw_deviation),
    "comb": (CombPanel, None),
    "curvature": (None, graphs.draw_curvature),
    "convergence": (None, graphs.draw_convergence),
}


def draw_picture(scene: Scene, kind: str, ax: object) -> "Figure":
    """Draw into the caller's axes, or else on a new sheet."""
    panel_type, draw_graph = PANELS[kind]
    axes = [] if ax is None else _checked_axes(ax, kind)
    dimension = (3 if axes[0].name == "3d" else 2) if axes else None
    is_convergence = kind == "convergence"
    if not is_convergence:
        scene.check_shapes()
    panel = panel_type(scene, dimension) if panel_type else None
    view, sheet = panel.view if panel else None, None
    if not axes:
        text = convergence_caption(scene) if is_convergence else caption(scene, view)
        sheet = Sheet(view, draw_graph is not None, scene.title, text)
        axes = sheet.axes

    if panel:
        size = sheet.panel if sheet else None
        panel.draw(axes[0], room_for(axes[0], panel.view, size))
        frame(axes[0], panel.view, scene.units, size)
    if draw_graph and len(axes) > bool(panel):
        draw_graph(axes[-1], scene)

    if sheet:
        sheet.add_legend()
    else:
        if scene.title:
            axes[0].set_title(scene.title, **style.literal(scene.title))
        # A key would hide part of a lone curve. Its lines are labelled for those who want one.
        is_lone = len({item.pen for item in scene.items}) == 1
        for each in axes[1:] if panel and is_lone else axes:
            style.add_legend(each, [each])
    return axes[0].figure.figure  # The axes may be in a subfigure.


def _checked_axes(ax: object, kind: str) -> list[Any]:
    from matplotlib.axes import Axes

    axes = list(np.ravel(np.asarray(ax, dtype=object)))
    wanted = [panel for panel in PANELS[kind] if panel]
    if not 1 <= len(axes) <= len(wanted) or not all(isinstance(each, Axes) for each in axes):
        pair = ", or a pair of them" if len(wanted) > 1 else ""
        raise InputError(f'for kind="{kind}", ax must be one matplotlib Axes{pair}.')
    if PANELS[kind][1] and len(axes) == len(wanted) and axes[-1].name == "3d":
        raise InputError(f'the graph of kind="{kind}" cannot be drawn in 3D axes. Give 2D ones.')
    return axes
