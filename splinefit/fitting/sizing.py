"""The ways in which a fit's size is decided: by knots, by count, or by a tolerance."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats
from splinefit.bspline.knots import distinct_sites, span_edges
from splinefit.bspline.polynomials import foot_points
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.placement import given_knots, knots_for_count, require_enough
from splinefit.fitting.request import Callback, Form
from splinefit.geometry import Curve
from splinefit.limits import MAX_CONTROL_POINTS
from splinefit.points.noise import default_tolerance, estimate_noise, noise_floor
from splinefit.points.track import Track
from splinefit.status import Status

_NOISE_MULTIPLE = 3.0  # A tolerance below so many standard deviations is exceeded by many points.


@dataclass(frozen=True)
class Outcome:
    """A curve for a track. If `on_feet`, the parameters are those of the foot points."""

    curve: Curve
    parameters: Floats
    status: Status
    tolerance: float | None = None
    on_feet: bool = False


@dataclass(frozen=True)
class Job:
    """Everything about a fit but its size."""

    track: Track
    form: Form
    iteration: GeometricIteration
    callback: Callback | None
    notes: list[str]

    def with_knots(self, knots: ArrayLike) -> Outcome:
        outcome = self._least_squares(given_knots(knots, self.track, self.form))
        extent = np.ptp(outcome.curve(span_edges(outcome.curve.knots)), axis=0).max()
        if extent > 2 * np.ptp(self.track.points, axis=0).max():
            self.notes.append(
                "The curve swings far from the points, since some spans hold too few of them. "
                "Use fewer knots there, some smoothing, or n_control."
            )
        return outcome

    def by_count(self, count: int) -> Outcome:
        return self._least_squares(knots_for_count(self.track, count, self.form))

    def optimized(self, count: int) -> Outcome:
        """Search for better knots and parameters than the plain fit's, and keep the closer."""
        from splinefit.fitting.free_knots import Search

        plain = self.by_count(count)
        if plain.status is Status.STOPPED:
            return plain
        plain = self._on_feet(plain)
        search = Search(self.track, self.form, self.iteration, self.callback)
        search.closest(count, float(self._distances(plain).max()))
        best = Outcome(*search.result(), Status.CONVERGED, on_feet=True)
        if search.count != count or self._mean_square(best) >= self._mean_square(plain):
            self.notes.append("Optimising found no closer curve than the default knots give.")
            best = plain
        return replace(best, status=Status.STOPPED) if search.stopped else best

    def to_tolerance(self, tolerance: float | None, max_control: int | None) -> Outcome:
        from splinefit.fitting.free_knots import Search

        most = MAX_CONTROL_POINTS if max_control is None else int(max_control)
        require_enough(most, self.track, self.form)
        tolerance = self._settle(tolerance)
        search = Search(self.track, self.form, self.iteration, self.callback)
        obeys_rules = search.lightest(tolerance, most)
        if search.retreated:
            self.notes.append(
                "The lightest curve failed its last inspection, so a plainer one is used."
            )
        outcome = Outcome(*search.result(), Status.CONVERGED, tolerance, on_feet=True)
        if search.stopped:
            return replace(outcome, status=Status.STOPPED)
        reached = self._distances(outcome).max() if search.count <= most else np.inf
        if reached <= tolerance and obeys_rules:
            return outcome
        sites = len(distinct_sites(self.track.parameters, self.form.closed))
        if reached > tolerance and (most <= sites or search.count > most):
            # With far too few control points to follow the shape, default knots can do better.
            knots = knots_for_count(self.track, most, self.form, crowded=True)
            plain = self._on_feet(replace(self, callback=None)._least_squares(knots))
            outcome = plain if self._distances(plain).max() < reached else outcome
        return replace(outcome, status=Status.TOLERANCE_MISSED, tolerance=tolerance)

    def _settle(self, tolerance: float | None) -> float:
        """Choose a tolerance if none is given, or warn of one that the noise does not allow."""
        points, weights = self.track.points, self.track.weights
        if weights is not None and not weights.all():
            self.notes.append("A tolerance holds for points of weight 0 too. Remove any to ignore.")
        if tolerance is None:
            tolerance = default_tolerance(points)
            self.notes.append(f"Chose a tolerance of {tolerance:g} from the data's size and noise.")
        elif tolerance < _NOISE_MULTIPLE * (noise := estimate_noise(points)):
            self.notes.append(
                f"The tolerance {tolerance:g} lies within the data's noise (about {noise:.2g} in "
                "each coordinate), so the curve may chase it. Try a tolerance of "
                f"{noise_floor(points):g}."
            )
        return float(tolerance)

    def _distances(self, outcome: Outcome) -> Floats:
        return np.linalg.norm(outcome.curve(outcome.parameters) - self.track.points, axis=1)

    def _mean_square(self, outcome: Outcome) -> float:
        return float(np.average(self._distances(outcome) ** 2, weights=self.track.weights))

    def _on_feet(self, outcome: Outcome) -> Outcome:
        feet = foot_points(outcome.curve, self.track.points, outcome.parameters)[0]
        return replace(outcome, parameters=feet, on_feet=True)

    def _least_squares(self, knots: Floats) -> Outcome:
        problem = LeastSquares(self.track, knots, self.form)
        curve = self.iteration.run(problem, self.callback)
        if self.iteration.status is not Status.STOPPED and problem.runs_wild(curve):
            curve = self.iteration.run(replace(problem, tie_loose=True), self.callback)
            self.notes.append("Control points that the data barely reach were held near the data.")
        return Outcome(curve, self.track.parameters, self.iteration.status)
