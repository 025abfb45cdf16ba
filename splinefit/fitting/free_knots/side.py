"""One smooth side of the curve, between corners or ends, or a whole smooth loop."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import restate
from splinefit.bspline.knots import knot_vector, wrapped


class Side(NamedTuple):
    """A side's points and its curve, over parameters in [0, 1]. Vectors have three coordinates.

    The points of a loop end on their first. The feet of the first and last stay at 0 and 1.
    """

    degree: int
    dimension: int
    closed: bool
    pinned: tuple[bool, bool]
    rails: Floats  # The unit tangents at the start and the end, or zero where an end may turn.
    least_gap: float  # Between knots.
    unit: float  # The tolerance, in the caller's units.

    points: Floats
    weights: Floats
    turned: Floats  # The guide's, point by point.
    turned_a_lap: float

    breaks: Floats
    control: Floats  # Distinct control points.
    feet: Floats
    turns: Floats  # The curve's turning on each span.
    turning_budget: float  # What their sum may reach.

    def knots(self) -> Floats:
        return knot_vector(self.breaks, self.degree, self.closed)

    def stored_control(self) -> Floats:
        return wrapped(self.control, self.degree, self.closed)

    def in_unit(self, unit: float) -> "Side":
        """A copy for another tolerance."""
        return self._replace(
            unit=unit,
            points=self.points * (self.unit / unit),
            control=self.control * (self.unit / unit),
            breaks=self.breaks.copy(),
            feet=self.feet.copy(),
            turns=self.turns.copy(),
        )

    def with_points(self, points: Floats) -> "Side":
        """The side for slightly different points. Its ends follow them, and keep their tangents."""
        first, last = points[[0, -1]] - self.points[[0, -1]]
        railed_start, railed_end = (int(rail.any()) for rail in self.rails)
        places = np.arange(len(self.control))
        shares = np.interp(places, [railed_start, places[-1] - railed_end], [0, 1])[:, None]
        return self._replace(points=points, control=self.control + first + shares * (last - first))

    def with_breaks(self, added: Floats) -> "Side":
        """The same curve with more knots."""
        places = np.searchsorted(self.breaks, added)
        breaks = np.insert(self.breaks, places, added)
        finer = knot_vector(breaks, self.degree, self.closed)
        control = restate(self.knots(), self.stored_control(), self.degree, finer)
        return self._replace(
            breaks=breaks,
            control=control[: len(self.control) + len(added)],
            turns=np.insert(self.turns, places, 0.0),
        )
