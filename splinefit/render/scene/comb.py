"""The curvature comb, which shows ripples that the curve itself hides."""

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.render.scene.subject import Item
from splinefit.render.scene.trace import joined, joints_of, strokes
from splinefit.render.scene.view import View

_MOST_TEETH = 4000


class Comb:
    """Teeth that point away from the centre of curvature, in proportion to it.

    `teeth` are strokes, and `rim` joins their tips. They `shrink` to suit a stretched view.
    """

    def __init__(self, items: list[Item], shrink: float = 1.0) -> None:
        bends = np.vstack([_curvature_vectors(item) for item in items])
        self.roots = np.vstack([item.trace.points for item in items])
        size = View(self.roots).size

        # One tight bend must not flatten the rest, nor rounding give a straight line teeth.
        curvatures = np.linalg.norm(bends, axis=1)
        lengths = np.concatenate([np.gradient(item.trace.distances) for item in items]) + 1e-300
        usual = np.quantile(curvatures, 0.9, weights=lengths, method="inverted_cdf")
        usual = max(usual, min(curvatures.max() / 100, 1 / size), 1e-3 / size)
        tallest = np.clip(curvatures.max(), usual, 3 * usual)
        longest = min(0.12 * size, 2 / usual) / shrink
        self.label = "curvature comb" + " (longest teeth cut short)" * bool(
            curvatures.max() > tallest
        )
        self.tips = self.roots - longest * bends / np.maximum(curvatures, tallest)[:, None]

        stretches = np.split(np.hstack([self.roots, self.tips]), _breaks(items))
        # Spaced along their middles, teeth neither crowd on a straight nor fan wide at a bend.
        steps = [
            np.linalg.norm(np.diff(s[:, :3] + s[:, 3:], axis=0), axis=1) / 2 for s in stretches
        ]
        length = sum(map(np.sum, steps))
        spacing = max(size / 130, length / _MOST_TEETH)
        teeth = np.vstack([_evenly(*pair, spacing) for pair in zip(stretches, steps, strict=True)])
        self.teeth = strokes(*np.hsplit(teeth[:: 1 + len(teeth) // (2 * _MOST_TEETH)], 2))
        stride = 1 + int(length / size / 2000)  # So long a line is slow, and only a blot.
        self.rim = joined(stretch[::stride, 3:] for stretch in stretches)


def _curvature_vectors(item: Item) -> Floats:
    velocity, acceleration = (item.curve(item.trace.parameters, derivative=k) for k in (1, 2))
    squared = np.sum(velocity**2, axis=1, keepdims=True)
    squared[squared == 0] = np.inf
    along = np.sum(acceleration * velocity, axis=1, keepdims=True) / squared
    return in_space((acceleration - along * velocity) / squared)


def _breaks(items: list[Item]) -> list[int]:
    """The samples, counted through all the curves, at which a curve starts or has a joint."""
    breaks, first = set(), 0
    for item in items:
        u = item.trace.parameters
        joints = joints_of(item.curve)[:_MOST_TEETH]
        breaks |= {first, *(first + np.searchsorted(u, joints))}
        first += len(u)
    return sorted(breaks)[1:]


def _evenly(rows: Floats, steps: Floats, spacing: float) -> Floats:
    """`rows`, which lie `steps` apart, interpolated at about `spacing`."""
    distances = np.append(0, np.cumsum(steps))
    stops = np.linspace(0, distances[-1], int(distances[-1] / spacing) + 2)
    return np.column_stack([np.interp(stops, distances, column) for column in rows.T])
