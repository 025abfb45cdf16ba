"""What the rows on either side of a point say about where it should be."""

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.polyline import TINY, angle, norm, unit
from splinefit.points.regression import Prediction, predict_origin, split_along

_BETWEEN = 0.6  # Of its neighbours' distance, from their middle: 0.5, and a margin for bends.
_AHEAD = 1.0  # Radians off an end's heading. Wide, since one noisy step gives that heading.


class Neighbours:
    """For each `judged` point, the nearest of the sorted `rows` before and after it in the list.

    At an open end the other side fills in. A point is never its own neighbour.
    """

    def __init__(
        self, points: Floats, judged: Ints, rows: Ints, closed: bool, before: int, after: int
    ) -> None:
        own = np.searchsorted(rows, judged)
        is_listed = rows.take(own, mode="clip") == judged
        first = own - before
        if not closed:
            first = np.clip(first, 0, len(rows) - before - after - is_listed)
        places = first[:, None] + np.arange(before + after)
        places += is_listed[:, None] & (places >= own[:, None])
        laps, places = np.divmod(places, len(rows))
        self.counts = rows[places] + laps * float(len(points)) - judged[:, None]
        self.offsets = offsets = points.take(rows[places], axis=0) - points[judged, None]
        self.chord = (offsets[:, -1] + offsets[:, -2] - offsets[:, 1] - offsets[:, 0]) / 2
        self.along, self.across = split_along(offsets, unit(self.chord))

    def by_count(self, degree: int) -> Prediction:
        """A fit by place in the list, which suits even steps and noise larger than them."""
        return predict_origin(self.counts, self.offsets, degree)

    def by_place(self, degree: int) -> Prediction:
        """A fit by place along the chord, which suits any steps."""
        return predict_origin(self.along, self.across, degree)

    def sagitta(self) -> Floats:
        """About how far a curve that bends as these do can be from its chords at the point."""
        along = self.along - self.along.mean(axis=1, keepdims=True)
        bend = norm(self.across.std(axis=1)) / ((along**2).std(axis=1) + TINY)
        gaps = np.sort(np.abs(self.along), axis=1)
        return np.minimum(2 * bend * gaps[:, 0] * gaps[:, 1], 0.5 * gaps[:, 0])

    def in_sequence(self, slack: Floats) -> Mask:
        """Whether the point lies between the rows next to it, or a little ahead of an end."""
        (a, _), (b, _), has_a, has_b = self._adjacent()
        between = norm(a + b) / 2 < _BETWEEN * norm(a - b) + slack
        ahead = self.aimed_at(_AHEAD) & (norm(np.where(has_a[:, None], a, b)) < norm(self.chord))
        return np.where(has_a & has_b, between, ahead)

    def in_gap(self, least: float) -> Mask:
        """Whether the rows next to the point are at least this far apart, and it is near them."""
        (a, _), (b, _), has_a, has_b = self._adjacent()
        return has_a & has_b & (norm(a - b) > np.maximum(least, norm(a + b) / 2))

    def aimed_at(self, within: float) -> Mask:
        """Whether each side that there is heads for the point, to within an angle."""
        left, right, has_left, has_right = self._adjacent()
        from_left, from_right = (angle(near, far - near) < within for near, far in (left, right))
        return (from_left | ~has_left) & (from_right | ~has_right)

    def _adjacent(self) -> tuple[Floats, Floats, Mask, Mask]:
        """The two nearest offsets before the point, the two after, and whether each side exists."""
        count, width = self.counts.shape
        before = np.count_nonzero(self.counts < 0, axis=1)
        columns = np.clip(before + np.array([[-1], [-2], [0], [1]]), 0, width - 1)
        offsets = self.offsets[np.arange(count), columns]
        return offsets[:2], offsets[2:], before > 0, before < width
