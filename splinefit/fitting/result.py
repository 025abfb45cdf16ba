"""What a fit returns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from splinefit.arrays import Floats, Mask, read_only
from splinefit.bspline.polynomials import foot_points
from splinefit.geometry import Curve
from splinefit.status import Status


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FitResult:
    """A fitted curve, and how good it is. Arrays have one entry an input row, in input order.

    Attributes:
        curve: The best curve found, whatever the status.
        parameters: Those of the least-squares problem; the foot points' if knots were optimised.
        outliers: True for the points that were rejected.
        tolerance: The one given or chosen; None in a fit by count or knots.
        iterations: The solver's steps, summed over all least-squares stages.
        history: The solver's relative residual at each step of the last such stage.
        status: `Status.CONVERGED` if all that was asked holds, else why not.
        notes: What the fit chose or noticed, in sentences.
    """

    curve: Curve
    parameters: Floats
    outliers: Mask
    tolerance: float | None
    iterations: int
    history: Floats
    status: Status
    notes: tuple[str, ...]
    _points: Floats
    _on_feet: bool = False

    @property
    def points(self) -> Floats:
        """The fit's own copy of its input."""
        return read_only(self._points)

    @property
    def converged(self) -> bool:
        """Whether all that was asked holds."""
        return self.status is Status.CONVERGED

    @cached_property
    def _feet(self) -> tuple[Floats, Floats]:
        if self._on_feet:
            offsets = self.curve(self.parameters) - self._points
            return self.parameters, np.linalg.norm(offsets, axis=1)
        return foot_points(self.curve, self._points, self.parameters)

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

    def __repr__(self) -> str:
        return (
            f"<FitResult: {self.status}, {len(self._points)} points, "
            f"{self.curve.n_control} control points>"
        )
