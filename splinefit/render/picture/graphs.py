"""The panels that are graphs: deviation and curvature along the curve, and convergence."""

from typing import Any

import numpy as np

from splinefit.render import style
from splinefit.render.scene.series import LEAST_RESIDUAL, Curvatures, Deviations, Residuals, Ruler
from splinefit.render.scene.subject import Scene

_NAME_LETTERS = 110  # What fits across a graph.


def draw_quality(ax: Any, scene: Scene) -> None:
    (draw_deviation if scene.fits else draw_curvature)(ax, scene)


def draw_deviation(ax: Any, scene: Scene) -> None:
    """A stem for each point, at its foot. Of many points, only the highest of each stretch."""
    series = Deviations(scene)
    x, y, top = series.along, series.values, series.top
    _lay_end_to_end(ax, series.ruler)
    width, size = (np.interp(len(x), [100, 1000], ends) for ends in ([1.0, 0.6], [3.5, 1.6]))
    for pen, rows in series.shown.items():
        ax.vlines(x[rows], 0, y[rows], color=pen.colour, lw=width, alpha=0.5)
        label = style.legend_label(pen)
        ax.plot(x[rows], y[rows], "o", ms=size, mew=0, color=pen.colour, label=label)
    if len(series.tolerance_line):
        look = {"color": style.ALERT, "ls": "--", "lw": 1, "label": series.tolerance_label}
        ax.plot(*series.tolerance_line.T, **look)
    beyond = {"marker": "^", "mew": 0, "clip_on": False, "label": "rejected, off the scale"}
    for chosen, change in ((y <= top, {}), (y > top, beyond)):
        if len(rows := series.peaks_of(np.flatnonzero(chosen & series.rejected))):
            ax.plot(x[rows], np.minimum(y[rows], top), **style.REJECTED | change)
    peak = x[series.worst], y[series.worst]
    _mark(ax, *peak, style.measured(peak[1], scene.units), "worst point")
    ax.set(ylim=(0, top), ylabel=series.label)


def draw_curvature(ax: Any, scene: Scene) -> None:
    """Curvature along the curve, on a logarithmic scale above the usual values if it has spikes."""
    series = Curvatures(scene)
    _lay_end_to_end(ax, series.ruler)
    for pen, line in series.lines.items():
        ax.plot(*line.T, color=pen.colour, lw=1, label=style.legend_label(pen))
        ax.fill_between(*line.T, color=pen.colour, alpha=0.12, lw=0)
    if series.linear_below:
        ax.set_yscale("symlog", linthresh=series.linear_below)
    if series.peak:
        radius = f"radius {style.measured(1 / series.peak[1], scene.units)}"
        _mark(ax, *series.peak, radius, "tightest bend")
    ax.set(ylim=(0, series.top), ylabel=series.label)


def draw_convergence(ax: Any, scene: Scene) -> None:
    """Each solver's relative residual, step by step."""
    series = Residuals(scene)
    for pen, line in series.lines.items():
        look = {"color": pen.colour, "lw": 1.2, "marker": "o", "ms": 3}
        every: Any = 1 if series.most_steps < 30 else []
        ax.plot(*line.T, **look, label=style.legend_label(pen), markevery=every)
    if not series.took_steps:
        ax.text(0.5, 0.8, "The solver took no steps.", ha="center", transform=ax.transAxes)
        ax.set_ylim(LEAST_RESIDUAL / 10, 10)
    ax.set_yscale("log")
    if series.spread:
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    else:
        ax.locator_params(axis="x", integer=True)
    ax.set_xlim(left=0, right=max(ax.get_xlim()[1], 1))
    ax.set(xlabel="iteration", ylabel="relative residual")


def _lay_end_to_end(ax: Any, ruler: Ruler) -> None:
    """Make the x axis the distance along the curves. Band them, and name those that have room."""
    ax.set(xlim=ruler.limits, xlabel=ruler.label)
    ax.ticklabel_format(scilimits=(-5, 9))
    if not len(ruler.bands):
        return
    across_and_up, bands = ax.get_xaxis_transform(), np.diff(ruler.bands, prepend=0)
    ax.broken_barh(bands, (0, 1), transform=across_and_up, color=style.BAND, lw=0, zorder=0)
    look = {"size": style.TEXT_SIZE - 2, "color": style.PART, "ha": "center", "va": "bottom"}
    for item, start, length in zip(ruler.items, ruler.bounds, np.diff(ruler.bounds), strict=False):
        name = style.printable(item.name or "")
        if name and (len(name) + 1) * ruler.bounds[-1] < _NAME_LETTERS * length:
            ax.text(
                start + length / 2,
                1.01,
                name,
                transform=across_and_up,
                **look,
                **style.literal(name),
            )


def _mark(ax: Any, x: float, y: float, text: str, label: str) -> None:
    """Ring a peak, and write its value beside it on the side with more room."""
    ax.plot([x], [y], **style.WORST, clip_on=False, zorder=4, label=label)
    side = 1 if x < np.mean(ax.get_xlim()) else -1
    ax.annotate(
        text,
        (x, y),
        (7 * side, 4),
        textcoords="offset points",
        ha="left" if side > 0 else "right",
        va="bottom",
        size=style.TEXT_SIZE - 1,
        color=style.ALERT,
        bbox={"facecolor": ax.get_facecolor(), "linewidth": 0, "pad": 0.5},
    )
