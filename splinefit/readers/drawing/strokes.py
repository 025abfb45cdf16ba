"""A stretch of a drawing as points, with how sharply it turns at each."""

from dataclasses import dataclass, replace

import numpy as np

from splinefit.arrays import Floats, Ints

WIDEST_STEP = np.radians(2)  # By which a curve turns from one of its points to the next.
FEWEST_STEPS = 4  # Three points lie on a circle anyhow, so it takes more to show an arc.

_SLIGHTEST_CORNER = np.radians(0.5)  # Rounded coordinates leave tangent entities less apart.
_STRAIGHT = 1e-6  # Radians.
_SHARPEST_FACET = np.radians(25)  # A circle is seldom drawn with fewer than 15 edges.
_FEWEST_FACETS = 3  # Slight turns in a row that show a curve to be drawn as edges.


@dataclass(frozen=True)
class Stroke:
    """Points in world coordinates, of shape (m, 3).

    Attributes:
        turns: The angle between the tangents on either side of each point; 0 within an arc.
        headings: The tangents at the start and at the end, of any length.
        sag: How far the true shape lies from the edges between the points, at most.
    """

    points: Floats
    turns: Floats
    headings: Floats
    sag: float = 0.0
    closed: bool = False

    @classmethod
    def smooth(cls, points: Floats, headings: Floats, sag: float = 0.0) -> "Stroke":
        return cls(points, np.zeros(len(points)), headings, sag)

    def reversed(self) -> "Stroke":
        return Stroke(self.points[::-1], self.turns[::-1], -self.headings[::-1], self.sag)

    def as_loop(self) -> "Stroke":
        turns = np.r_[angles(*self.headings), self.turns[1:]]
        return replace(self, turns=turns, closed=True)

    def corners(self) -> Ints | None:
        """The rows at which it has a corner. Among the facets of a curve, that is not known."""
        is_facet = (self.turns > _STRAIGHT) & (self.turns < _SHARPEST_FACET)
        facets = np.flatnonzero(is_facet)
        if (facets[_FEWEST_FACETS - 1 :] - facets[: 1 - _FEWEST_FACETS] < _FEWEST_FACETS).any():
            return None
        return np.flatnonzero(self.turns > _SLIGHTEST_CORNER)


def joined(strokes: list[Stroke], closed: bool = False) -> Stroke:
    """One stroke of several that follow each other. A loop ends on its first point.

    Where two ends miss each other, a line's gives way, since an arc would lose its shape.
    """
    sizes = np.array([len(stroke.points) - 1 for stroke in strokes])
    joints = np.cumsum(sizes)[:-1]
    points = np.vstack([*(stroke.points[:-1] for stroke in strokes), strokes[-1].points[-1]])
    for row, before in zip(joints, strokes, strict=False):
        if before.sag:
            points[row] = before.points[-1]
    if closed:
        points[0] = points[-1] = points[-1 if strokes[-1].sag and not strokes[0].sag else 0]
    headings = np.array([stroke.headings for stroke in strokes])
    turns = np.concatenate([*(stroke.turns[:-1] for stroke in strokes), [0.0]])
    turns[joints] = angles(headings[:-1, 1], headings[1:, 0])
    whole = Stroke(points, turns, headings[[0, -1], [0, 1]], max(each.sag for each in strokes))
    return whole.as_loop() if closed else whole


def angles(first: Floats, second: Floats) -> Floats:
    """The angles between vectors. Near 0, they are exact to about 1e-8."""
    lengths = np.sqrt((first * first).sum(axis=-1) * (second * second).sum(axis=-1))
    cosines = (first * second).sum(axis=-1) / np.where(lengths > 0, lengths, 1)
    return np.arccos(np.minimum(np.maximum(cosines, -1), 1))
