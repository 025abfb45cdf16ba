"""What a fit returns."""

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from splinefit.arrays import Floats, Mask, read_only
from splinefit.bspline.polynomials import foot_points
from splinefit.fitting.shape.remarks import Review
from splinefit.geometry import Curve, Geometry, Wire
from splinefit.points.notes import worked_out
from splinefit.points.track import Tangents, Track
from splinefit.status import Status


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(ABC):
    """What every kind of fit reports.

    Attributes:
        tolerance: The one given or chosen; None in a fit by count or knots.
        status: `Status.CONVERGED` if all that was asked holds, else why not.
        notes: What the fit chose or noticed, in sentences.
    """

    tolerance: float | None
    status: Status
    notes: tuple[str, ...]

    @property
    def converged(self) -> bool:
        """Whether all that was asked holds."""
        return self.status is Status.CONVERGED

    @property
    @abstractmethod
    def _geometry(self) -> Geometry:
        """What is saved and drawn."""

    @abstractmethod
    def _labelled(self, name: str | None, units: str | None) -> Self:
        """A copy whose geometry has these labels."""

    def _with(self, **fields: Any) -> Self:
        """As `dataclasses.replace`, but it keeps what was measured, and measures nothing more."""
        twin = copy(self)
        for name, value in fields.items():
            object.__setattr__(twin, name, value)
        return twin


class _WithRemarks:
    """A field of notes. Those on the points and the shape take time, so they wait for first use."""

    def __set__(self, result: "WireResult", notes: tuple[Any, ...]) -> None:  # Or `Pending` ones.
        vars(result)["_given_notes"] = notes

    def __get__(self, result: "WireResult | None", owner: type) -> tuple[str, ...]:
        if result is None:
            raise AttributeError("notes")  # Which tells `dataclass` that there is no default.
        given = vars(result)["_given_notes"] = worked_out(vars(result)["_given_notes"])
        new = [note for note in result._remarks if note not in given]
        return (*given, *new) if result.converged else (*given[:-1], *new, *given[-1:])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WireResult(Result):
    """The fit of one set of points. Arrays have one entry an input row, in input order.

    Attributes:
        outliers: True for the points that were rejected.
    """

    notes: _WithRemarks = _WithRemarks()
    outliers: Mask
    _points: Floats
    _track: Track | None = None  # None if it is all the rows, as given.
    _tangents: Tangents = (None, None)

    @property
    @abstractmethod
    def _geometry(self) -> Wire: ...

    @property
    @abstractmethod
    def _feet(self) -> tuple[Floats, Floats]:
        """Each point's foot parameter and distance."""

    @property
    def points(self) -> Floats:
        """The fit's own copy of its input."""
        return read_only(self._points)

    @property
    def foot_parameters(self) -> Floats:
        """Where each point's own stretch of the curve comes closest to it."""
        return read_only(self._feet[0])

    @property
    def deviations(self) -> Floats:
        """Each point's distance to its foot point. Computed on first use."""
        return read_only(self._feet[1])

    @cached_property
    def worst_index(self) -> int:
        """The row with the largest deviation, outliers aside."""
        return int(np.argmax(np.where(self.outliers, -1.0, self.deviations)))

    @property
    def max_deviation(self) -> float:
        """The largest deviation, outliers aside."""
        return float(self.deviations[self.worst_index])

    @cached_property
    def rms_deviation(self) -> float:
        """The root mean square of the deviations, outliers aside."""
        return float(np.sqrt(np.mean(np.square(self.deviations), where=~self.outliers)))

    @cached_property
    def max_bulge(self) -> float:
        """The curve's largest distance from the polyline through the points, outliers aside."""
        return self._review.bulges.highest.height

    @cached_property
    def _remarks(self) -> tuple[str, ...]:
        return () if self.status is Status.STOPPED else self._review.notes()

    @cached_property
    def _review(self) -> Review:
        rows = None if self._track is None else self._track.rows
        if rows is None and self.outliers.any():
            rows = np.flatnonzero(~self.outliers)
        kept = slice(None) if rows is None else rows
        points, feet, deviations = self._points[kept], self._feet[0][kept], self._feet[1][kept]
        return Review(
            self._geometry, points, rows, feet, deviations.max(), self.tolerance, self._tangents
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FitResult(WireResult):
    """A fitted curve, and how good it is.

    Attributes:
        curve: The best curve found, whatever the status.
        parameters: Those of the least-squares problem; the foot points' if knots were optimised.
        iterations: The solver's steps, summed over all least-squares stages.
        history: The solver's relative residual at each step of the last such stage.
    """

    curve: Curve
    parameters: Floats
    iterations: int
    history: Floats
    _on_feet: bool = False

    @property
    def _geometry(self) -> Curve:
        return self.curve

    def _labelled(self, name: str | None, units: str | None) -> Self:
        return self._with(curve=self.curve._labelled(name, units))

    @cached_property
    def _feet(self) -> tuple[Floats, Floats]:
        if self._on_feet:
            offsets = self.curve(self.parameters) - self._points
            return self.parameters, np.linalg.norm(offsets, axis=1)
        return foot_points(self.curve, self._points, self.parameters)

    def __repr__(self) -> str:
        return (
            f"<FitResult: {self.status}, {len(self._points)} points, "
            f"{self.curve.n_control} control points>"
        )


AnyResult = TypeVar("AnyResult", bound=Result)


def geometry_of(subject: Any) -> Any:
    """The geometry of a result, or of anything with a `curve`. The rest is returned as it is."""
    return subject._geometry if isinstance(subject, Result) else getattr(subject, "curve", subject)
