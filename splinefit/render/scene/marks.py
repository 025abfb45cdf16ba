"""The lines and marks of a scene, gathered so that hundreds of curves take a few artists."""

from collections import defaultdict

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.geometry import Curve, Profile
from splinefit.render.scene.subject import KIND_PENS, Item, Scene
from splinefit.render.scene.thinning import one_per_cell
from splinefit.render.scene.trace import NO_POINTS, joined, joints_of, polygon_of
from splinefit.render.scene.view import View
from splinefit.render.style import CURVE_COLOURS, Pen

_ROOM = 0.015, 0.06  # Between crowded markers and between free ones, as shares of the size.


def by_pen(items: list[Item], lines: list[Floats]) -> dict[Pen, Floats]:
    """Part `lines`, which have a row for each vertex of an item's trace, among the pens."""
    groups = defaultdict(list)
    for item, line in zip(items, lines, strict=True):
        segments = item.segment_at(item.trace.parameters)
        firsts = np.flatnonzero(np.diff(segments, prepend=-1))
        for first, last in zip(firsts, [*firsts[1:], len(line)], strict=True):
            groups[item.pens[segments[first]]].append(line[first : last + 1])
    pens = [pen for pen in KIND_PENS.values() if pen in groups]  # Always in one order.
    return {pen: joined(groups[pen]) for pen in (*pens, *(p for p in groups if p not in pens))}


def curve_lines(items: list[Item]) -> dict[Pen, Floats]:
    return by_pen(items, [item.trace.points for item in items])


def polygons(items: list[Item]) -> list[Floats]:
    """The control polygon of each spline, be it a whole curve or a segment."""
    wires = (getattr(item.curve, "segments", [item.curve]) for item in items)
    return [polygon_of(each) for segments in wires for each in segments if isinstance(each, Curve)]


def starts(items: list[Item]) -> Floats:
    """Where the graphs count distance from. Of many curves, that would only be clutter."""
    few = len(items) <= len(CURVE_COLOURS)
    return np.array([item.trace.points[0] for item in items]) if few else NO_POINTS


def corners(items: list[Item]) -> Floats:
    # At degree 1 every control point is a corner, and is marked already.
    curves = [item.curve for item in items if getattr(item.curve, "degree", None) != 1]
    return _gathered([curve(at) for curve in curves if len(at := curve.corners)])


def tangent_joints(profiles: list[Profile]) -> Floats:
    found = ((each, np.setdiff1d(joints_of(each), each.corners)) for each in profiles)
    return _gathered([profile(at) for profile, at in found if len(at)])


def marker_scale(points: Floats, view: View) -> float:
    """1 for markers that have room, down to a half for those that would hide what lies between."""
    if len(points) < 2:
        return 1.0
    from scipy.spatial import KDTree

    placed = view.paper(points) / view.size
    return float(np.interp(np.median(KDTree(placed).query(placed, 2)[0][:, 1]), _ROOM, [0.5, 1]))


def fitted_points(scene: Scene) -> Floats:
    return _gathered([one_per_cell(result.points[~result.outliers]) for _, result in scene.fits])


def rejected_points(scene: Scene) -> Floats:
    return np.vstack([NO_POINTS, *(in_space(r.points[r.outliers]) for _, r in scene.fits)])


def view_of(
    scene: Scene, points: Floats, strays: Floats, dimension: int | None, stretch: bool
) -> View:
    """The view of the curves, the surfaces and `points`, with room for the part and for labels."""
    skins = [surface(*np.meshgrid(*[np.linspace(0, 1, 30)] * 2)) for surface in scene.surfaces]
    lines = [item.trace.points for item in scene.items]
    view = View(np.vstack([points, *lines, *(s.reshape(-1, 3) for s in skins)]), dimension)
    if view.in_space and (scene.surfaces or scene.part):
        view.face(lines)
    if stretch:
        view.stretch_if_shallow(closed=any(item.curve.closed for item in scene.items))
    view.widen(strays)
    if scene.part and not view.is_stretched:
        view.widen(scene.part.coarse.vertices, reach=3)
    if any(each._counts["arcs"] for each in scene.profiles) and not view.in_space:
        view.margin = 0.16
    return view


def _gathered(sets: list[Floats]) -> Floats:
    return one_per_cell(np.vstack([NO_POINTS, *map(in_space, sets)]))
