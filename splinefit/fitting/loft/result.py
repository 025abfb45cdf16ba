"""What `loft` returns."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from splinefit.fitting.result import FitResult, Result
from splinefit.geometry import Curve, Surface


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LoftResult(Result):
    """A surface, and how well its sections fit their points.

    Attributes:
        surface: Passes through each of `curves`, at its `stations`.
        sections: The fit of each section, with its points and their deviations.
    """

    surface: Surface
    sections: tuple[FitResult, ...]

    @property
    def curves(self) -> list[Curve]:
        """One for each section, all of one degree and knot vector."""
        return [each.curve for each in self.sections]

    @property
    def max_deviation(self) -> float:
        """The largest deviation in any section, outliers aside."""
        return max(each.max_deviation for each in self.sections)

    @property
    def rms_deviation(self) -> float:
        """The root mean square of all deviations, outliers aside."""
        counts = [np.count_nonzero(~each.outliers) for each in self.sections]
        squares = [each.rms_deviation**2 for each in self.sections]
        return math.sqrt(np.average(squares, weights=counts))

    @property
    def _geometry(self) -> Surface:
        return self.surface

    def _labelled(self, name: str | None, units: str | None) -> Self:
        sections = tuple(each._labelled(each.curve.name, units) for each in self.sections)
        return replace(self, surface=self.surface._labelled(name, units), sections=sections)

    def __repr__(self) -> str:
        return (
            f"<LoftResult: {self.status}, {len(self.sections)} sections, "
            f"{self.curves[0].n_control} control points each>"
        )
