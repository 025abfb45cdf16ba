"""One side of each of several curves, on the same knots, and how well they obey the rules."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from splinefit.arrays import Floats, Ints, Mask
from splinefit.bspline.knots import knot_vector
from splinefit.fitting.free_knots.projection import SQUARED, Projection, empty_projection, project
from splinefit.fitting.free_knots.rules import STRAYS, TWISTS, Rules, inspect
from splinefit.fitting.free_knots.windows.window import Iterate, Samples
from splinefit.fitting.request import Form

# Just inside what is promised, and outside what a trace was built to, so that a curve that is
# close enough to its trace obeys them.
_RULES = Rules(usable=0.998, spare_turning=1.15, slowest=0.06)
_FOOT_PRECISION = 1e-4  # Of the squared distance. Closer feet change no verdict.


class Member(NamedTuple):
    """What one curve's side must meet. Vectors have three coordinates.

    Attributes:
        samples: The points. Those of a loop run on past its seam both ways, weighing nothing there.
        sites: The parameter that each point is held to.
        trace: A polyline that obeys the rules, with its vertices at `trace_sites`.
    """

    samples: Samples
    sites: Floats
    trace: Floats
    trace_sites: Floats
    form: Form
    dimension: int

    def trace_at(self, u: Floats) -> Floats:
        return np.column_stack([np.interp(u, self.trace_sites, axis) for axis in self.trace.T])


@dataclass(frozen=True)
class Family:
    """Members and their curves.

    Attributes:
        stations: Where the members stand across a loft. If None, each foot stays at its site.
        least_gap: Between knots.
        control: Distinct control points, by member.
    """

    members: list[Member]
    stations: Floats | None
    least_gap: float
    breaks: Floats
    control: Floats
    feet: list[Floats]
    projections: list[Projection]

    @classmethod
    def of(cls, members: list[Member], stations: Floats | None, least_gap: float) -> "Family":
        """A family that has no curves yet."""
        feet = [member.sites for member in members]
        return cls(members, stations, least_gap, np.empty(0), np.empty(0), feet, [])

    @property
    def degree(self) -> int:
        return self.members[0].form.degree

    @property
    def closed(self) -> bool:
        return self.members[0].form.closed

    @property
    def slides(self) -> bool:
        return self.stations is not None

    @property
    def count(self) -> int:
        return self.control.shape[1]

    @property
    def least_spans(self) -> int:
        least = max(member.form.least_control() for member in self.members)
        return least if self.closed else least - self.degree

    @cached_property
    def knots(self) -> Floats:
        return knot_vector(self.breaks, self.degree, self.closed)

    @cached_property
    def edges(self) -> Floats:
        return np.append(self.breaks, 1.0)

    @cached_property
    def stored_control(self) -> Floats:
        repeated = self.control[:, : self.degree * self.closed]
        return np.concatenate([self.control, repeated], axis=1)

    def with_curves(self, breaks: Floats, control: Floats) -> "Family":
        """The family with other curves, and the feet slid to their places on them."""
        feet = [own.copy() for own in self.feet]
        projections = [empty_projection(len(breaks), self.degree, len(own)) for own in feet]
        new = replace(self, breaks=breaks, control=control, feet=feet, projections=projections)
        for index, member in enumerate(self.members):
            project(
                new._iterate(index), member.samples, projections[index],
                _FOOT_PRECISION, self.slides,
            )  # fmt: skip
        return new

    def _iterate(self, index: int) -> Iterate:
        return Iterate(self.knots, self.stored_control[index], self.feet[index])

    @cached_property
    def residuals(self) -> Floats:
        """Those of all the projections, end to end."""
        return np.concatenate([each.residuals for each in self.projections])

    @cached_property
    def spans(self) -> Ints:
        """The span of each residual."""
        return np.concatenate([each.spans for each in self.projections])

    @cached_property
    def errors(self) -> Floats:
        """The largest residual on each span, in any member."""
        squares = np.zeros(len(self.breaks))
        np.maximum.at(squares, self.spans, self.residuals[:, SQUARED])
        return np.sqrt(squares)

    @cached_property
    def mean_square(self) -> float:
        """Of the deviations of all points."""
        pairs = zip(self.projections, self.feet, strict=True)
        return float(np.mean([each.residuals[: len(feet), SQUARED].mean() for each, feet in pairs]))

    @cached_property
    def inspection(self) -> tuple[Ints, Floats]:
        """By member and span: the rules that are broken, and the turning."""
        found = [
            inspect(self._iterate(index), member.samples, self.projections[index], _RULES)
            for index, member in enumerate(self.members)
        ]
        faults, turning = (np.array(each) for each in zip(*found, strict=True))
        if not self.slides:  # The parameters dictate the speed, and a pause stops the curve.
            faults &= ~TWISTS
        for own, feet in zip(faults, self.feet if self.closed else (), strict=False):
            if feet[0] > 0 or feet[-1] < 1:  # The seam has slid off the points.
                own[[0, -1]] |= STRAYS
        return faults, turning

    @property
    def failing(self) -> Mask:
        """The spans on which some member breaks a rule."""
        return self.inspection[0].max(axis=0) > 0

    def widened(self, values: NDArray[Any], reach: int) -> NDArray[Any]:
        """For each span, the largest of `values` within so many spans of it."""
        places = np.arange(len(values)) + np.arange(-reach, reach + 1)[:, None]
        return values.take(places, mode="wrap" if self.closed else "clip").max(axis=0)
