"""The search for the fewest shared knots within a tolerance, or the closest curves in a count."""

import logging
import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.request import Callback, Form
from splinefit.fitting.shared_knots import removal
from splinefit.fitting.shared_knots.descent import descend
from splinefit.fitting.shared_knots.family import Family
from splinefit.fitting.shared_knots.linear import plain, polished, split, with_break
from splinefit.fitting.shared_knots.sides import Course, Sides
from splinefit.fitting.shared_knots.standard import Standard
from splinefit.geometry import Curve

_LOG = logging.getLogger("splinefit")

_FINEST = 1e-10  # The smallest tolerance that the solvers resolve, as a share of the size.
_COARSEST = 0.1  # Of the size. A curve within a larger tolerance need not have the points' shape.
_SOLVED = 1e-3  # The residual, in tolerances, at which a least-squares stage has done enough.
_BATCH = 0.15  # Of a side's spans: those that go or come at once on the way to a count.
_STEPS, _LAST_STEPS = 10, 20  # Of a descent on that way, and of one whose result is kept.


class SharedSearch:
    """Curves for some courses, which obey the rules at a tolerance if they can.

    With `stations`, the courses are the sections of a loft, and their points may slide.
    """

    def __init__(
        self,
        courses: list[Course],
        form: Form,
        tolerance: float,
        iteration: GeometricIteration,
        stations: Floats | None = None,
        callback: Callback | None = None,
    ) -> None:
        self._form, self._iteration, self._callback = form, iteration, callback
        self.is_resolved = True  # Whether the tolerance is above what rounding blurs.
        self._sides, finest = [], 1.0
        for course in courses:
            points = course.track.points
            size = math.hypot(*np.ptp(points, axis=0))
            rounding = 4 * float(np.spacing(np.abs(points).max()))
            wanted = min(tolerance - rounding, _COARSEST * size)
            unit = max(wanted, _FINEST * size, rounding)
            self._sides.append(Sides(course, form, unit))
            self.is_resolved, finest = self.is_resolved and unit == wanted, min(finest, unit / size)
        iteration.relax(_SOLVED * finest, max(len(course.trace.points) for course in courses))
        first, slides = self._sides[0], stations is not None
        self._has_seam = bool(first.bounds[0] > 0)  # A smooth one, in a curve with corners.
        self.families: list[Family] = []
        for side in range(len(first.bounds) - 1):
            members = [each.member(side, slides) for each in self._sides]
            family = plain(Family.of(members, stations, first.least_gap(side)), iteration)
            self.families.append(descend(family, _LAST_STEPS) if family.failing.any() else family)
        if self._spare_spans(self.families[0]) < 0:
            self.families[0] = split(self.families[0], np.ones(1, dtype=np.int64))
        self.stopped = False
        self._report()

    @property
    def count(self) -> int:
        """The distinct control points of a joined curve. Neighbouring sides share one."""
        shared = 0 if self.families[0].closed else len(self.families) - (not self._form.closed)
        return sum(family.count for family in self.families) - shared + self._has_seam

    @property
    def least_count(self) -> int:
        return self.count - sum(map(self._spare_spans, self.families))

    @property
    def has_corners(self) -> bool:
        return len(self.families) > 1 or self.families[0].closed != self._form.closed

    def obeys_rules(self) -> list[bool]:
        """For each course."""
        faults = np.hstack([family.inspection[0] for family in self.families])
        return [self.is_resolved and not own.any() for own in faults]

    def lighten(self) -> None:
        """Take out the knots that the rules can do without."""
        for side, family in enumerate(self.families):
            least = len(family.breaks) - self._spare_spans(family)
            for lighter in () if self.stopped else removal.lighter(family, least, self._iteration):
                self.families[side] = lighter
                if self._report():
                    return

    def resize(self, count: int) -> None:
        """Come to so many control points, or as near as the form allows, whatever the rules."""
        standards = [Standard(family) for family in self.families]
        while self.count != count and not self.stopped:
            excess, worst = self.count - count, [each.errors.max() for each in self.families]
            if excess > 0:
                spare = list(map(self._spare_spans, self.families))
                side = int(np.argmin(np.where(np.greater(spare, 0), worst, np.inf)))
                family = self._shrunk(self.families[side], min(excess, spare[side]))
            else:
                side = int(np.argmax(worst))
                family = self._grown(self.families[side], -excess)
            if family is None:
                break
            self.families[side] = descend(family, _STEPS, standards[side], early=False)
            self._report()
        for side, standard in enumerate(() if self.stopped else standards):
            self.families[side] = descend(self.families[side], _LAST_STEPS, standard, early=False)

    def polish(self, smoothing: float) -> None:
        """Move towards the weighted and smoothed least squares, as far as the rules allow."""
        if not self.stopped:
            self.families = [polished(each, smoothing, self._iteration) for each in self.families]

    def _shrunk(self, family: Family, most: int) -> Family | None:
        if most <= 0:
            return None
        chosen = removal.cheapest(family, min(most, math.ceil(_BATCH * len(family.breaks))))
        return removal.without(family, chosen, self._iteration)

    def _grown(self, family: Family, most: int) -> Family | None:
        needs = (family.errors + family.errors.mean() + 1e-9) * np.diff(family.edges)
        cuts = np.zeros(len(needs), dtype=np.int64)
        cuts[np.argsort(-needs)[: min(most, math.ceil(_BATCH * len(needs)))]] = 1
        grown = split(family, cuts)
        return grown if grown.count > family.count else None

    def _spare_spans(self, family: Family) -> int:
        """A side that closes on itself loses a control point, and must still make a curve."""
        closes = self._form.closed and len(self.families) == 1 and not family.closed
        return len(family.breaks) - max(family.least_spans, 1 + (closes and not self._has_seam))

    def curves(self) -> list[Curve]:
        families = list(self.families)
        if self._has_seam:
            start, end = self._sides[0].bounds[-2:]
            families[-1] = with_break(families[-1], (1 - start) / (end - start))
        return [sides.joined(families, index) for index, sides in enumerate(self._sides)]

    def feet(self) -> list[Floats]:
        """For each course, the parameters of its points' feet."""
        return [sides.feet(self.families, index) for index, sides in enumerate(self._sides)]

    def _report(self) -> bool:
        """Show the current curve to whoever watches. True if the callback stopped the search."""
        _LOG.info("Removing knots: %d control points", self.count)
        if self._callback is not None and self._callback(self.curves()[0]):
            self.stopped = True
        return self.stopped
