"""Fitting axes around a view: limits, equal scale, ticks and labels."""

import itertools
import math
from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.render.scene.view import View

# In inches.
_AROUND_BOX = np.array([1.9, 0.7])
_DIGIT = np.array([0.07, 0.11])
_BETWEEN_TICKS = 0.25


def panel_height(view: View, width: float) -> float:
    """The height that suits a panel of this width."""
    across, up = np.abs(view.on_paper).sum(axis=1)
    if view.in_space:
        return float(min((width - _AROUND_BOX[0]) * up / across + _AROUND_BOX[1], 5.8))
    return float(np.clip(width * up / across, 1.3, 5.2 if up < 1.5 * across else 6.5))


def room_for(ax: Any, view: View, panel: Floats | None) -> Floats:
    """The width and height in inches that the view's box may take."""
    if panel is None:
        return ax.bbox.size / ax.figure.dpi
    return panel - _AROUND_BOX * view.in_space


def frame(ax: Any, view: View, units: str | None, panel: Floats | None) -> None:
    """`panel` is the size of axes that we made. The caller's keep their angles and contents."""
    if panel is None:
        inches = room_for(ax, view, panel)
        if view.in_space:
            ax.auto_scale_xyz(*view.ends.T, had_data=True)
        else:
            ax.update_datalim(view.ends)
            ax.autoscale_view()
        ax.set_aspect("equal")
        drawn = view.on_paper * (inches / np.abs(view.on_paper).sum(axis=1)).min()
    elif view.in_space:
        drawn = _fill_with_box(ax, view, panel)
    else:
        half = panel * (view.sides * view.scale / panel).max() / 2 / view.scale
        xlim, ylim = (view.ends.mean(axis=0) + np.array([-half, half])).T
        ax.set(xlim=xlim, ylim=ylim, aspect=view.scale[1] / view.scale[0])
        drawn = np.diag(panel)

    for index in range(len(view.basis)):
        axis = getattr(ax, f"{'xyz'[index]}axis")
        ends = view.ends[:, index]
        _format_ticks(axis, view.origin(index), view.size / view.scale[index])
        axis.set_label_text(view.label(index, units))
        length = math.hypot(*drawn[:, index])
        along = drawn[:, index] / length
        number = _space_ticks(axis, ends, length, along)
        if panel is not None and view.in_space:
            _keep_off_corners(axis, ends, length)
            _pad_labels(axis, np.array([along[1], -along[0]]), number, drawn, panel)


def _fill_with_box(ax: Any, view: View, panel: Floats) -> Floats:
    """Zoom 3D axes, which are square, until the box fills the panel. Return its sides as drawn."""
    from mpl_toolkits.mplot3d.proj3d import proj_transform

    ax.set_proj_type("ortho")
    ax.view_init(*view.angles)
    ax.set(xlim=view.ends[:, 0], ylim=view.ends[:, 1], zlim=view.ends[:, 2])
    ax.set_box_aspect(view.sides)
    corners = np.array(list(itertools.product(*view.ends.T)))
    width = panel.min() * np.ptp(proj_transform(*corners.T, ax.get_proj())[0]) / ax.viewLim.width
    reach = np.abs(view.on_paper).sum(axis=1)
    scale = ((panel - _AROUND_BOX) / reach).min()
    ax.set_box_aspect(view.sides, zoom=scale * reach[0] / width)
    ax.patch.set_visible(False)
    for artist in (*ax.lines, *ax.collections):
        artist.set(clip_on=False, in_layout=False)
    return scale * view.on_paper


def _format_ticks(axis: Any, origin: float, size: float) -> None:
    """Write ticks in full, counting from `origin`."""
    from matplotlib.ticker import ScalarFormatter

    if not origin:
        formatter = ScalarFormatter(useOffset=False)
        formatter.set_powerlimits((-5, 9))
        axis.set_major_formatter(formatter)
        return
    step = 10.0 ** math.ceil(math.log10(size))
    axis.set_major_formatter(
        lambda value, _: f"{round((value - origin) / step, 5) * step + 0.0:g}".replace("-", "−")
    )


def _space_ticks(axis: Any, ends: Floats, length: float, along: Floats) -> Floats:
    """Allow as many ticks as have room. Return the width and height of their longest number."""
    from matplotlib.ticker import MaxNLocator

    numbers = axis.get_major_formatter().format_ticks(MaxNLocator(6).tick_values(*ends))
    number = _DIGIT * [max(map(len, numbers)), 1]
    bins = int(np.clip(length / (_BETWEEN_TICKS + np.abs(along) @ number), 2, 9))
    steps = [1, 2, 5, 10] if bins > 3 else [1, 2, 3, 4, 5, 10]
    axis.set_major_locator(MaxNLocator(bins, steps=steps))
    return number


def _keep_off_corners(axis: Any, ends: Floats, length: float) -> None:
    """Leave out ticks at the ends of an axis in 3D, where they would run into the next one's."""
    inner = ends + np.array([1, -1]) * np.ptp(ends) * min(0.08 / length, 0.12)
    ticks = axis.get_major_locator().tick_values(*inner)
    axis.set_ticks(ticks[(ticks >= inner[0]) & (ticks <= inner[1])])


def _pad_labels(axis: Any, outward: Floats, number: Floats, drawn: Floats, panel: Floats) -> None:
    """Keep the numbers and the label just clear of an axis in 3D.

    mplot3d adds 8 points to the one pad and 21 to the other, and then scales them by the depth of
    the box, so that fixed pads suit only a cube.
    """
    inches_a_point = np.abs(outward @ drawn).sum() / (37.5 * panel.min())
    depth = np.abs(outward) @ number
    axis.set_tick_params(pad=(0.06 + depth / 2) / inches_a_point - 8)
    axis.labelpad = (0.24 + depth) / inches_a_point - 21
