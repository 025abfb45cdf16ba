"""Labels for the radii of arcs, placed where they cover nothing."""

import math
from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from splinefit.arrays import Floats, in_space
from splinefit.geometry import Arc
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.view import View

_MOST_LABELS = 20
_MOST_TRIED = 12  # Arcs of one radius.
# In inches.
_LETTER = np.array([0.068, 0.15])
_LEADERS = (0.13, 0.26, 0.42)
_PLACES = (0.5, 0.3, 0.7, 0.125, 0.875)  # Along an arc.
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
    inch = (np.abs(view.on_paper).sum(axis=1) / panel).max()
    middle = view.paper(view.ends.mean(axis=0) @ view.basis) / inch
    ink = KDTree(_inked(scene, view) / inch)
    labels: list[RadiusLabel] = []
    boxes: list[tuple[Floats, Floats]] = []
    for text, arcs in groups[: 3 * _MOST_LABELS]:
        half = _LETTER * [len(text) + 0.6, 1] / 2
        for leader, side, arc in product(_LEADERS, (1, -1), arcs[:_MOST_TRIED]):
            feet = arc(_ON_CIRCLE if arc.closed else _PLACES)
            feet, outward = in_space(feet), side * in_space(feet - arc.center) / arc.radius
            heading = view.paper(outward) / inch
            speed = np.linalg.norm(heading, axis=1, keepdims=True).clip(0.2 / inch)
            to_centre = (half / np.abs(heading / speed).clip(1e-9)).min(axis=1, keepdims=True)
            elbows, centres = (feet + outward / speed * (leader + more) for more in (0, to_centre))
            for label in map(RadiusLabel, [text] * len(feet), feet, elbows, centres):
                foot, elbow, at = view.paper(np.array(label[1:])) / inch
                own = [(at, half), ((foot + elbow) / 2, np.abs(elbow - foot) / 2)]
                near = ink.data[ink.query_ball_point(at, math.hypot(*half) + 0.04)]
                crossed = ink.query(np.linspace(foot, elbow, 12)[5:])[0].min() < 0.025
                if not (
                    crossed
                    or (np.abs(at - middle) + half > panel / 2).any()
                    or (np.abs(near - at) < half + 0.03).all(axis=1).any()
                    or any((np.abs(a - b) < g + h).all() for (a, g), (b, h) in product(own, boxes))
                ):
                    labels.append(label)
                    boxes += own
                    break
            if labels and labels[-1].text == text:
                break
    return labels[:_MOST_LABELS]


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


def _inked(scene: Scene, view: View) -> Floats:
    """Points on paper, close together along all the curves."""
    step = max(view.size / 400, sum(item.trace.length for item in scene.items) / 100_000)
    rows = []
    for item in scene.items:
        stops = np.append(np.arange(0, item.trace.length, step), item.trace.length)
        rows.append([np.interp(stops, item.trace.distances, x) for x in item.trace.points.T])
    return view.paper(np.hstack(rows).T)
