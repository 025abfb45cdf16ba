"""The ways in which a fit's size is decided: by knots, by count, or by a tolerance."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats
from splinefit.bspline.knots import control_count, distinct_sites, span_edges
from splinefit.bspline.polynomials import foot_points
from splinefit.fitting.edges import (
    Filled,
    filled_for_knots,
    filled_for_tolerance,
    with_tight_turns_as_corners,
)
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.placement import given_knots, knots_for_count, least_control, require_enough
from splinefit.fitting.request import Callback, Form
from splinefit.fitting.shape.flatness import tilted_plane_of
from splinefit.geometry import Curve
from splinefit.limits import MAX_CONTROL_POINTS
from splinefit.points.noise import default_tolerance, estimate_noise, noise_floor
from splinefit.points.notes import Pending
from splinefit.points.track import Track
from splinefit.status import Status

_NOISE_MULTIPLE = 3.0  # A tolerance below so many standard deviations is exceeded by many points.


def settled_tolerance(points: Floats, tolerance: float | None, notes: list[str]) -> float:
    """Choose a tolerance if none is given, or warn of one that the noise does not allow."""
    if tolerance is None:
        tolerance = default_tolerance(points)
        notes.append(f"Chose a tolerance of {tolerance:g} from the data's size and noise.")
    else:
        notes += _noise_notes(points, tolerance)
    return float(tolerance)


def _noise_notes(points: Floats, tolerance: float) -> list[str]:
    if tolerance >= _NOISE_MULTIPLE * (noise := estimate_noise(points)):
        return []
    return [
        f"The tolerance {tolerance:g} lies within the data's noise (about {noise:.2g} in each "
        f"coordinate), so the curve may chase it. Try a tolerance of {noise_floor(points):g}."
    ]


@dataclass(frozen=True)
class Outcome:
    """A curve for a track. If `on_feet`, the parameters are those of the foot points."""

    curve: Curve
    parameters: Floats
    status: Status
    tolerance: float | None = None
    on_feet: bool = False

    def without_added(self, filled: Filled) -> "Outcome":
        return replace(self, parameters=self.parameters[filled.own])


@dataclass(frozen=True)
class Job:
    """Everything about a fit but its size."""

    track: Track
    form: Form
    iteration: GeometricIteration
    callback: Callback | None
    notes: list[Pending]

    def with_knots(self, knots: ArrayLike) -> Outcome:
        vector = given_knots(knots, self.track, self.form)
        job = self._for_count(control_count(vector, self.form.degree, self.form.closed))
        outcome = job._on_knots(vector)
        extent = np.ptp(outcome.curve(span_edges(outcome.curve.knots)), axis=0).max()
        if extent > 2 * np.ptp(self.track.points, axis=0).max():
            self.notes.append(
                "The curve swings far from the points, since some spans hold too few of them. "
                "Use fewer knots there, some smoothing, or n_control."
            )
        return outcome

    def by_count(self, count: int) -> Outcome:
        job = self._for_count(count)
        return job._on_knots(knots_for_count(job.track, count, self.form))

    def optimized(self, count: int) -> Outcome:
        track = self._for_count(count).track
        knots = knots_for_count(track, count, self.form)
        filled = filled_for_knots(track, self.form.closed, knots)
        return replace(self, track=filled.track)._optimized(knots).without_added(filled)

    def to_tolerance(
        self, tolerance: float | None, max_control: int | None, may_add_corners: bool
    ) -> Outcome:
        # The search finds its own parameters, which start at 0.
        track = replace(self.track, parameters=self.track.parameters - self.track.parameters[0])
        tolerance, most = replace(self, track=track)._limits(tolerance, max_control)
        if may_add_corners:
            cornered = with_tight_turns_as_corners(track, self.form.closed, tolerance)
            track = cornered if least_control(cornered, self.form) <= most else track
        filled = filled_for_tolerance(track, self.form.closed, tolerance)
        return replace(self, track=filled.track)._lightest(tolerance, most).without_added(filled)

    def at_own_parameters(self, tolerance: float | None, max_control: int | None) -> Outcome:
        from splinefit.fitting.shared_knots import lightest_kept

        tolerance, most = self._limits(tolerance, max_control)
        curve, status = lightest_kept(
            self.track, self.form, self.iteration, self.callback, tolerance, most
        )
        self._note_solver()
        return Outcome(curve, self.track.parameters, status, tolerance)

    def _for_count(self, count: int) -> "Job":
        """A control point for each point asks to interpolate, whatever edges look straight."""
        track = self.track
        if track.straight is None or track.straight.all():
            return self
        interpolates = count == len(distinct_sites(track.parameters, self.form.closed))
        return replace(self, track=replace(track, straight=None)) if interpolates else self

    def _optimized(self, knots: Floats) -> Outcome:
        """Search for better knots and parameters than the plain fit's, and keep the closer."""
        from splinefit.fitting.free_knots import Search

        plain = self._least_squares(knots)
        if plain.status is Status.STOPPED:
            return plain
        plain, count = self._on_feet(plain), plain.curve.n_control
        search = Search(self.track, self.form, self.iteration, self.callback)
        search.closest(count, float(self._distances(plain).max()))
        self._note_solver()
        best = Outcome(*search.result(), Status.CONVERGED, on_feet=True)
        if search.count != count or self._mean_square(best) >= self._mean_square(plain):
            self.notes.append("Optimising found no closer curve than the default knots give.")
            best = plain
        return replace(best, status=Status.STOPPED) if search.stopped else best

    def _lightest(self, tolerance: float, most: int) -> Outcome:
        from splinefit.fitting.free_knots import lightest_uncrossed

        found = lightest_uncrossed(
            self.track, self.form, self.iteration, self.callback, tolerance, most
        )
        if found.search.retreated:
            self.notes.insert(
                0, "The lightest curve failed its last inspection, so a plainer one is used."
            )
        if found.search.left_unfair:
            self.notes.append(
                "No fair curve was found that keeps the tolerance, so all or part of this one is "
                "the lightest instead. Loosen the tolerance, or mark the corners."
            )
        self._note_solver()
        outcome = Outcome(found.curve, found.feet, Status.CONVERGED, tolerance, on_feet=True)
        if found.search.stopped:
            return replace(outcome, status=Status.STOPPED)
        fits = found.search.count <= most
        reached = self._distances(outcome).max() if fits else np.inf
        if reached <= tolerance and found.obeys_rules:
            return outcome
        sites = len(distinct_sites(self.track.parameters, self.form.closed))
        if reached > tolerance and (most <= sites or not fits):
            # With far too few control points to follow the shape, default knots can do better.
            knots = knots_for_count(self.track, most, self.form, crowded=True)
            plain = self._on_feet(replace(self, callback=None)._on_knots(knots))
            outcome = plain if self._distances(plain).max() < reached else outcome
        return replace(outcome, status=Status.TOLERANCE_MISSED, tolerance=tolerance)

    def _note_solver(self) -> None:
        """A search makes up for a solver that fails, with more knots or a looser curve."""
        if (failure := self.iteration.failure) is not None:
            self.notes.append(
                "The knots were placed on unfinished solutions, so the curve may have far more "
                f"control points than it needs, or miss. {failure.explanation}"
            )

    def _limits(self, tolerance: float | None, max_control: int | None) -> tuple[float, int]:
        most = MAX_CONTROL_POINTS if max_control is None else int(max_control)
        require_enough(most, self.track, self.form)
        if self.track.weights is not None and not self.track.weights.all():
            self.notes.append("A tolerance holds for points of weight 0 too. Remove any to ignore.")
        if tolerance is not None:
            self.notes.append(partial(_noise_notes, self.track.points, tolerance))
            return float(tolerance), most
        chosen: list[str] = []
        tolerance = settled_tolerance(self.track.points, None, chosen)
        self.notes.extend(chosen)
        return tolerance, most

    def _distances(self, outcome: Outcome) -> Floats:
        return np.linalg.norm(outcome.curve(outcome.parameters) - self.track.points, axis=1)

    def _mean_square(self, outcome: Outcome) -> float:
        return float(np.average(self._distances(outcome) ** 2, weights=self.track.weights))

    def _on_feet(self, outcome: Outcome) -> Outcome:
        feet = foot_points(outcome.curve, self.track.points, outcome.parameters)[0]
        return replace(outcome, parameters=feet, on_feet=True)

    def _on_knots(self, knots: Floats) -> Outcome:
        """Least squares on the points and along the straight edges."""
        if self.track.straight is None:
            return self._least_squares(knots)
        filled = filled_for_knots(self.track, self.form.closed, knots)
        return replace(self, track=filled.track)._least_squares(knots).without_added(filled)

    def _least_squares(self, knots: Floats) -> Outcome:
        plane = tilted_plane_of(self.track.points, self.form.tangents)
        problem = LeastSquares(self.track, knots, self.form, plane=plane)
        curve = self.iteration.run(problem, self.callback)
        if self.iteration.status is not Status.STOPPED and problem.runs_wild(curve):
            curve = self.iteration.run(replace(problem, tie_loose=True), self.callback)
            self.notes.append("Control points that the data barely reach were held near the data.")
        return Outcome(curve, self.track.parameters, self.iteration.status)
