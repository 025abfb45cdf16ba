"""Labels for the radii of arcs, placed where they cover nothing."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product, repeat
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.geometry import Arc
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.view import View

_MOST_LABELS = {2: 20, 3: 6}  # By the number of axes.
_LEAST_SEEN = 0.2  # How far a radius that points at the viewer is taken to be shortened.
_MOST_TRIED = 12  # Arcs of one radius.
# In inches.
_LETTER = np.array([0.068, 0.15])
_CLEAR = 0.03  # From a curve.
_APART = np.array([0.1, 0.02])  # Between labels, so that two never read as one.
_LEADERS = (0.13, 0.26, 0.42)
# Parameters to try.
_ON_ARC = (0.5, 0.3, 0.7, 0.125, 0.875)
_ON_CIRCLE = (0.125, 0.375, 0.875, 0.625, 0.25, 0.75)


class RadiusLabel(NamedTuple):
    """A leader runs from `foot`, on the arc, to `elbow`. The text is centred on `centre`."""

    text: str
    foot: Floats
    elbow: Floats
    centre: Floats


def radius_labels(scene: Scene, view: View, panel: Floats) -> list[RadiusLabel]:
    """One label for each radius, with a count as on a drawing, for as many as find room.

    `panel` is the width and height in inches that the view is drawn at.
    """
    groups = _by_radius(scene)
    if not groups:
        return []
    paper, most = _Paper(scene, view, panel), _MOST_LABELS[len(view.basis)]
    placed = (next(filter(paper.take, paper.places(*group)), None) for group in groups[: 3 * most])
    return list(islice(filter(None, placed), most))


class _Paper:
    """The panel in inches from its middle, with the curves and the labels so far."""

    def __init__(self, scene: Scene, view: View, panel: Floats) -> None:
        from scipy.spatial import KDTree

        self.view, self.panel = view, panel
        self.inch = (np.abs(view.on_paper).sum(axis=1) / panel).max()
        self.middle = view.ends.mean(axis=0) @ view.basis
        self.ink = KDTree(self.at(_along_curves(scene, view.size)))
        self.boxes: list[tuple[Floats, Floats]] = []  # Centres, and half the sides.

    def at(self, points: Floats) -> Floats:
        return self.view.paper(points - self.middle) / self.inch

    def places(self, text: str, arcs: list[Arc]) -> Iterator[RadiusLabel]:
        """Along radii of the arcs: short leaders first, and outside before inside."""
        for leader, side, arc in product(_LEADERS, (1, -1), arcs[:_MOST_TRIED]):
            feet = arc(_ON_CIRCLE if arc.closed else _ON_ARC)
            feet, outward = in_space(feet), side * in_space(feet - arc.center) / arc.radius
            heading = self.view.paper(outward)
            seen = np.linalg.norm(heading, axis=1, keepdims=True).clip(_LEAST_SEEN)
            beyond = (_half(text) / np.abs(heading / seen).clip(1e-9)).min(axis=1, keepdims=True)
            an_inch = outward / seen * self.inch
            elbows, centres = feet + leader * an_inch, feet + (leader + beyond) * an_inch
            yield from map(RadiusLabel, repeat(text), feet, elbows, centres)

    def take(self, label: RadiusLabel) -> bool:
        """Give the label its place, if that is free."""
        (foot, elbow, centre), half = self.at(np.array(label[1:])), _half(label.text)
        own = [(centre, half), ((foot + elbow) / 2, np.abs(elbow - foot) / 2)]
        pairs = product(own, self.boxes)
        near = self.ink.data[self.ink.query_ball_point(centre, math.hypot(*half + _CLEAR))]
        if (
            (np.abs(centre) + half > self.panel / 2).any()
            or (np.abs(near - centre) < half + _CLEAR).all(axis=1).any()
            or self.ink.query(np.linspace((foot + elbow) / 2, elbow, 6))[0].min() < _CLEAR
            or any((np.abs(a - b) < g + h + _APART).all() for (a, g), (b, h) in pairs)
        ):
            return False
        self.boxes += own
        return True


def _half(text: str) -> Floats:
    return _LETTER * [len(text) + 1, 1] / 2


def _by_radius(scene: Scene) -> list[tuple[str, list[Arc]]]:
    """The arcs under each label, those that make up most of the outline first."""
    groups = defaultdict(list)
    for item in scene.items:
        tolerance = getattr(item.source, "tolerance", None)
        for arc in getattr(item.curve, "segments", ()):
            if isinstance(arc, Arc):
                groups[_spelt(arc.radius, tolerance)].append(arc)
    ranked = sorted(groups.items(), key=lambda group: -sum(arc.length for arc in group[1]))
    return [
        (f"{len(arcs)}× " * (len(arcs) > 1) + f"R{radius}", sorted(arcs, key=lambda a: -a.length))
        for radius, arcs in ranked
    ]


def _spelt(radius: float, tolerance: float | None) -> str:
    """To four figures, or as few as two if the tolerance makes the others noise."""
    figures = 4
    if tolerance:
        known = math.floor(math.log10(radius)) - math.floor(math.log10(tolerance)) + 1
        figures = min(max(known, 2), figures)
    return f"{float(f'{radius:.{figures}g}'):,g}"


def _along_curves(scene: Scene, size: float) -> Floats:
    """Points close together along all the curves."""
    step = max(size / 400, sum(item.trace.length for item in scene.items) / 100_000)
    rows = []
    for item in scene.items:
        stops = np.append(np.arange(0, item.trace.length, step), item.trace.length)
        rows.append([np.interp(stops, item.trace.distances, x) for x in item.trace.points.T])
    return np.hstack(rows).T
