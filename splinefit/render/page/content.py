"""All that a page shows, as JSON."""

from collections.abc import Iterable, Iterator

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.geometry import Curve
from splinefit.render import style
from splinefit.render.extras import Extras
from splinefit.render.page.layers import Layers, replay
from splinefit.render.page.packing import Json, Packer, packed
from splinefit.render.page.points import magnification, points_of
from splinefit.render.page.summary import summary
from splinefit.render.scene import marks
from splinefit.render.scene.captions import caption
from splinefit.render.scene.comb import Comb
from splinefit.render.scene.iterates import Frame, recorded
from splinefit.render.scene.series import Curvatures, Deviations, Residuals, Ruler
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.view import View
from splinefit.render.style import Pen

_MOST_REPORT = 100_000  # Letters.
_MOST_RESIDUALS = 8  # Solver runs that the graph shows unasked.
_MARGIN = 0.07  # The room for the comb also serves the labels.
_COLOURS = {
    "ink": style.INK,
    "grid": style.GRID,
    "points": style.POINTS,
    "alert": style.ALERT,
    "whiskers": "#e0457b",
    "rejected": style.REJECTED["c"],
}


def content_of(scene: Scene, kind: str, extras: Extras) -> Json:
    """`kind` says which graph and which switches are on at first."""
    scene.check_shapes()
    series = Deviations(scene) if scene.fits or kind == "deviation" else None
    views = _views(scene)
    stretch = max(view.scale.max() for view in views)
    comb = Comb(scene.items, shrink=stretch)
    for view in views:
        view.widen(comb.tips)
        view.margin = _MARGIN
    packer = Packer(scene.items[0].trace.points.mean(axis=0), views[0].size)
    layers = Layers(scene, views, packer)
    beneath = [*layers.part(), *layers.surfaces(), *layers.comb(comb)]
    off = {
        "curvature comb": kind != "comb",
        "control polygon": kind == "comb" or not scene.is_plain,
        "points": kind == "comb",
        "deviations": kind != "deviation",
    }
    return {
        "title": scene.title or "splinefit",
        "caption": caption(scene, views[0]).splitlines(),
        "report": _shortened(extras.report or summary(scene)),
        "units": scene.units,
        "dimension": max(item.curve.dimension for item in scene.items),
        "colours": _COLOURS,
        "views": [_view(view, scene.units) for view in views],
        "beneath": beneath,
        "above": [*layers.polygons(), *layers.curves(), *layers.radii()],
        "off": [switch for switch, is_off in off.items() if is_off],
        "points": series and points_of(scene, series, extras.lines, packer),
        "magnification": series and magnification(series, packer.size / stretch),
        "graphs": sorted(_graphs(scene, series, kind), key=lambda graph: graph["name"] != kind),
        "iterates": replay(_frames(scene, extras), packer),
    }


def _views(scene: Scene) -> list[View]:
    """The one to open with, and for a flat shape in space also one that turns."""
    points = marks.fitted_points(scene)
    strays = np.vstack([marks.rejected_points(scene), *marks.polygons(scene.items)])
    views = [marks.view_of(scene, points, strays, None, stretch=True)]
    if not views[0].in_space and any(item.curve.dimension == 3 for item in scene.items):
        views.append(marks.view_of(scene, points, strays, 3, stretch=False))
    return views


def _view(view: View, units: str | None) -> Json:
    origin = [view.origin(axis) for axis in range(len(view.basis))]
    return {
        "basis": view.basis.tolist(),
        "origin": origin,
        "ranges": (view.ends - origin).T.tolist(),
        "labels": [view.label(axis, units) for axis in range(len(view.basis))],
        "stretch": view.scale[1] / view.scale[0],
        "reach": np.abs(view.on_paper).sum(axis=1).tolist(),
        "camera": view.camera.tolist(),
    }


def _graphs(scene: Scene, series: Deviations | None, kind: str) -> Iterator[Json]:
    if series:
        limit = series.tolerance_line[:, :2]
        yield _along(series.ruler, series.top) | {
            "name": "deviation",
            "y": style.axis_label("deviation", scene.units),
            "lines": _lines({Pen(style.ALERT, None): limit}, dash="dash"),
            "note": len(limit) and [series.tolerance_label, float(np.nanmax(limit[:, 1]))],
            "pens": [pen.colour for pen in series.shown],
        }
    curvatures = Curvatures(scene)
    yield _along(curvatures.ruler, curvatures.top) | {
        "name": "curvature",
        "y": curvatures.label,
        "lines": _lines(curvatures.lines),
        "floor": curvatures.linear_below and curvatures.linear_below / 100,
    }
    runs = [getattr(item.source, "history", ()) for item in scene.items]
    if kind == "convergence" or (len(runs) <= _MOST_RESIDUALS and min(map(len, runs)) > 1):
        lines = _lines(Residuals(scene).lines)
        yield {"name": "convergence", "x": "iteration", "y": "relative residual", "lines": lines}


def _along(ruler: Ruler, top: float) -> Json:
    return {"x": ruler.label, "limits": ruler.limits, "top": top, "bands": ruler.bands.tolist()}


def _lines(lines: dict[Pen, Floats], **look: str) -> list[Json]:
    return [
        {"x": packed(line[:, 0]), "y": packed(line[:, 1]), "colour": pen.colour, **look}
        for pen, line in lines.items()
    ]


def _frames(scene: Scene, extras: Extras) -> list[Frame]:
    frames = [] if extras.iterates is None else recorded(extras.iterates)
    if frames and (len(scene.items) > 1 or not isinstance(scene.items[0].curve, Curve)):
        raise InputError("a page replays the iterates of one fit. Plot that fit alone.")
    return frames


def _shortened(report: Iterable[str]) -> list[str]:
    lines = list(report)
    count = int(np.searchsorted(np.cumsum([len(ascii(line)) for line in lines]), _MOST_REPORT))
    more = len(lines) - count
    return lines[:count] + [f"… and {style.counted(more, 'more line')}"] * (more > 0)
