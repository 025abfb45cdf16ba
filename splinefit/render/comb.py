"""The curvature comb, which shows ripples that the curve itself hides."""

from typing import Any

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.render import style
from splinefit.render.geometry import NO_POINTS, draw, draw_curves
from splinefit.render.subject import Item, joined
from splinefit.render.view import View

_MOST_TEETH = 4000


class CombPanel:
    """Curves with teeth that point away from the centre of curvature, in proportion to it."""

    def __init__(self, items: list[Item], dimension: int | None) -> None:
        self.items = items
        bends = np.vstack([_curvature_vectors(item) for item in items])
        self.roots = np.vstack([item.trace.points for item in items])
        size = View(self.roots, NO_POINTS).size

        # One tight bend must not flatten the rest, nor rounding give a straight line teeth.
        curvatures = np.linalg.norm(bends, axis=1)
        lengths = np.concatenate([np.gradient(item.trace.distances) for item in items]) + 1e-300
        usual = np.quantile(curvatures, 0.9, weights=lengths, method="inverted_cdf")
        usual = max(usual, min(curvatures.max() / 100, 1 / size), 1e-3 / size)
        tallest = np.clip(curvatures.max(), usual, 3 * usual)
        longest = min(0.12 * size, 2 / usual)
        self.cut = bool(curvatures.max() > tallest)
        self.tips = self.roots - longest * bends / np.maximum(curvatures, tallest)[:, None]
        self.view = View(self.roots, self.tips, dimension)

    def draw(self, ax: Any) -> None:
        stretches = np.split(np.hstack([self.roots, self.tips]), _breaks(self.items))
        # Spaced along their middles, teeth neither crowd on a straight nor fan wide at a bend.
        steps = [
            np.linalg.norm(np.diff(s[:, :3] + s[:, 3:], axis=0), axis=1) / 2 for s in stretches
        ]
        length = sum(map(np.sum, steps))
        spacing = max(self.view.size / 130, length / _MOST_TEETH)
        teeth = np.vstack([_evenly(*pair, spacing) for pair in zip(stretches, steps, strict=True)])
        strokes = np.hstack([teeth, teeth[:, :3] * np.nan]).reshape(-1, 3)
        draw(ax, self.view, strokes, color=style.POLYGON, lw=0.5, alpha=0.6)
        label = "curvature comb" + " (longest teeth cut short)" * self.cut
        stride = 1 + int(length / self.view.size / 2000)  # So long a line is slow, and only a blot.
        tips = joined(stretch[::stride, 3:] for stretch in stretches)
        draw(ax, self.view, tips, color=style.POLYGON, lw=0.8, label=label)
        draw_curves(ax, self.view, self.items)


def _curvature_vectors(item: Item) -> Floats:
    velocity, acceleration = (item.curve(item.trace.parameters, derivative=k) for k in (1, 2))
    squared = np.sum(velocity**2, axis=1, keepdims=True)
    squared[squared == 0] = np.inf
    along = np.sum(acceleration * velocity, axis=1, keepdims=True) / squared
    return in_space((acceleration - along * velocity) / squared)


def _breaks(items: list[Item]) -> list[int]:
    """The samples, counted through all the curves, at which a curve starts or turns a corner."""
    breaks, first = set(), 0
    for item in items:
        u = item.trace.parameters
        corners = item.curve.corners[:_MOST_TEETH]
        breaks |= {first, *(first + np.searchsorted(u, corners))}
        first += len(u)
    return sorted(breaks)[1:]


def _evenly(rows: Floats, steps: Floats, spacing: float) -> Floats:
    """`rows`, which lie `steps` apart, interpolated at about `spacing`."""
    distances = np.append(0, np.cumsum(steps))
    stops = np.linspace(0, distances[-1], int(distances[-1] / spacing) + 2)
    return np.column_stack([np.interp(stops, distances, column) for column in rows.T])
