"""`plot`: which panels each kind of figure has, and where they are drawn."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from splinefit.errors import InputError
from splinefit.files import FilePath
from splinefit.render import style
from splinefit.render.comb import CombPanel
from splinefit.render.extras import Extras
from splinefit.render.framing import frame
from splinefit.render.geometry import CurvePanel
from splinefit.render.graphs import draw_convergence, draw_curvature, draw_deviation
from splinefit.render.output import save_figure
from splinefit.render.sheet import Sheet, checked_title
from splinefit.render.subject import Item, Subject, common_units, fits_in, items_of, worst_of

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _draw_quality(ax: Any, items: list[Item], units: str | None) -> None:
    (draw_deviation if fits_in(items) else draw_curvature)(ax, items, units)


# Each kind's panel at equal scale, and its graph.
_PANELS = {
    "report": (CurvePanel, _draw_quality),
    "curve": (CurvePanel, None),
    "deviation": (None, draw_deviation),
    "comb": (CombPanel, None),
    "curvature": (None, draw_curvature),
    "convergence": (None, draw_convergence),
}
KINDS = tuple(_PANELS)


def plot(
    subject: Subject,
    *,
    kind: str = "report",
    ax: "Axes | Sequence[Axes] | None" = None,
    title: str | None = None,
    units: str | None = None,
) -> "Figure":
    """Draw a fit or a curve, and return the figure. Matplotlib's global state is left alone.

    Args:
        subject: A `FitResult` or a `Curve`; for "convergence", a `FitResult` or a `Solution`.
            A list shows several together, and a dict also names them.
        kind: "report" is "curve" above "deviation", or above "curvature" for bare curves.
            The others are "comb" and "convergence".
        ax: Axes to draw into. A report takes a pair, or draws only its curve into one.
        title: Plain text. By default, the curve's name.
        units: What the coordinates are in, for the labels. By default, the curve's own.

    >>> from splinefit import Curve
    >>> arch = Curve([(0, 0), (1, 2), (2, 0)], [0, 0, 0, 1, 1, 1], degree=2, units="mm")
    >>> [ax.get_ylabel() for ax in plot(arch).axes]
    ['y (mm)', 'curvature (1/mm)']
    """
    if not isinstance(kind, str) or kind not in _PANELS:
        raise InputError(f"unknown kind of plot {kind!r}. Use one of {', '.join(KINDS)}.")
    items = items_of(subject)
    panel_type, draw_graph = _PANELS[kind]
    units = common_units([] if kind == "convergence" else [item.curve for item in items], units)
    title = checked_title(items[0].name if title is None and len(items) == 1 else title)

    axes = [] if ax is None else _checked_axes(ax, kind)
    dimension = (3 if axes[0].name == "3d" else 2) if axes else None
    panel = panel_type(items, dimension) if panel_type else None
    sheet = None
    if not axes:
        caption = _convergence_caption(items) if kind == "convergence" else _caption(items, units)
        sheet = Sheet(panel.view if panel else None, draw_graph is not None, title, caption)
        axes = sheet.axes

    if panel:
        panel.draw(axes[0])
        frame(axes[0], panel.view, units, sheet.panel if sheet else None)
    if draw_graph and len(axes) > bool(panel):
        draw_graph(axes[-1], items, units)

    if sheet:
        sheet.add_legend()
    else:
        if title:
            axes[0].set_title(title, **style.literal(title))
        # A key would hide part of a lone curve. Its lines are labelled for those who want one.
        for each in axes[1:] if panel and not items[0].told_apart else axes:
            style.add_legend(each, [each])
    return axes[0].figure.figure  # The axes may be in a subfigure.


def write_figure(
    subject: Subject, path: FilePath, kind: str = "report", extras: Extras | None = None
) -> None:
    """Write a picture or a page, as the extension says."""
    save_figure(plot(subject, kind=kind), path)


def _checked_axes(ax: object, kind: str) -> list[Any]:
    from matplotlib.axes import Axes

    axes = list(np.ravel(np.asarray(ax, dtype=object)))
    wanted = [panel for panel in _PANELS[kind] if panel]
    if not 1 <= len(axes) <= len(wanted) or not all(isinstance(each, Axes) for each in axes):
        pair = ", or a pair of them" if len(wanted) > 1 else ""
        raise InputError(f'for kind="{kind}", ax must be one matplotlib Axes{pair}.')
    if _PANELS[kind][1] and len(axes) == len(wanted) and axes[-1].name == "3d":
        raise InputError(f'the graph of kind="{kind}" cannot be drawn in 3D axes. Give 2D ones.')
    return axes


def _caption(items: list[Item], units: str | None) -> str:
    """The figures that a report would quote."""
    curves, results = [item.curve for item in items], [result for _, result in fits_in(items)]
    if len(curves) == 1:
        shape = f"{'Closed' if curves[0].closed else 'Open'} curve of degree {curves[0].degree}"
    else:
        shape = style.counted(len(curves), "curve")
    size = style.counted(sum(curve.n_control for curve in curves), "control point")
    if not results:
        return f"{shape}, {size}"
    kept = [int(np.count_nonzero(~result.outliers)) for result in results]
    rejected = sum(len(result.outliers) for result in results) - sum(kept)
    rms = math.sqrt(np.average([result.rms_deviation**2 for result in results], weights=kept))
    misses = sorted({r.status.replace("_", " ") for r in results if not r.converged})
    return (
        f"{shape}, {size}, fitted to {style.counted(sum(kept), 'point')}"
        + (f" ({rejected:,} more rejected)" if rejected else "")
        + f"\nDeviation: largest {style.measured(worst_of(results).max_deviation, units)}, "
        + f"RMS {style.measured(rms, units)}"
        + (f". Not converged: {', '.join(misses)}" if misses else "")
    )


def _convergence_caption(items: list[Item]) -> str:
    if len(items) > 1:
        return ""
    recorded = len(items[0].history)
    run: Any = items[0].source
    outcome = run.status.replace("_", " ").capitalize()
    stage = ", of which one stage is shown" * (run.iterations > recorded)
    return f"{outcome} after {style.counted(run.iterations, 'iteration')}{stage}"
