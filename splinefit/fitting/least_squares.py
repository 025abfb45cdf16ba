"""The least-squares problem for control points, at fixed parameters and knots."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.basis import basis_rows, count_below
from splinefit.bspline.collocation import sparse_rows
from splinefit.bspline.gram import gram_band, normal_equations
from splinefit.bspline.knots import control_count, span_edges, wrapped
from splinefit.bspline.roughness import roughness_order, roughness_rows
from splinefit.compiled import kernel, variable
from splinefit.fitting.request import Form
from splinefit.geometry import Curve
from splinefit.geometry.planes import Plane
from splinefit.points.track import Track

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A control point is barely reached if its basis function is below the root of this at every point.
_BARELY_REACHED, _UNREACHED = 1e-5, 1e-16


def smoothing_weight(form: Form, total_weight: float, spans: int) -> float:
    """The factor of the roughness integral. At smoothing 1 it matches the data over one span."""
    return form.smoothing * total_weight / spans ** (2 * roughness_order(form.degree))


@dataclass(frozen=True)
class LeastSquares:
    """Minimise Σ w·|C(u) - q|², plus smoothing, with pinned ends and corners on their points.

    Control points are measured from the track's first point, `origin`, so that survey coordinates
    do not spend the solver's tolerance on their offset. Those that no point reaches stay at their
    start; with `tie_loose`, those that are barely reached stay near it. A solver's error, which
    differs by coordinate, is kept from taking the curve out of the points' `plane`.
    """

    track: Track
    knots: Floats
    form: Form
    tie_loose: bool = False
    plane: Plane | None = None

    @property
    def origin(self) -> Floats:
        return self.track.points[0]

    @property
    def count(self) -> int:
        return control_count(self.knots, self.form.degree, self.form.closed)

    @cached_property
    def pins(self) -> tuple[Ints, Floats]:
        """The control points that are not free, and the points that they sit on."""
        track = self.track
        ends = list(compress((0, -1), self.form.pinned))
        held, rows = np.array([end % self.count for end in ends], dtype=np.int64), ends
        if track.corners.size:
            at_corners = np.searchsorted(self.knots, track.parameters[track.corners]) - 1
            held, rows = np.append(held, at_corners % self.count), [*ends, *track.corners]
        return held, track.points.take(rows, axis=0)

    @cached_property
    def start(self) -> Floats:
        """Control points on the data's polyline."""
        track, start = self.track, np.empty((self.count, len(self.origin)))
        _place(track.points, track.parameters, self.knots, self.form.degree, *self.pins, start)
        return start

    @cached_property
    def _roughness(self) -> tuple[Ints, Floats]:
        weights = self.track.weights
        total = len(self.track.points) if weights is None else weights.sum()
        spans = len(span_edges(self.knots)) - 1
        first, rows = roughness_rows(self.knots, self.form.degree)
        return first, rows * np.sqrt(smoothing_weight(self.form, total, spans))

    @cached_property
    def normal_equations(self) -> tuple[Floats, Floats]:
        """The band of G = AᵀWA, and AᵀWq. A pinned control point has an empty row and column."""
        track, form = self.track, self.form
        band, pull = normal_equations(
            track.points, self.origin, track.parameters, track.weights,
            self.knots, form.degree, form.closed,
        )  # fmt: skip
        if form.smoothing:
            band += gram_band(*self._roughness, self.count)
        reach = _BARELY_REACHED if self.tie_loose else _UNREACHED
        _restrain(band, pull, self.start, self.pins[0], reach * self._lightest_weight)
        return band, pull

    @cached_property
    def _lightest_weight(self) -> float:
        weights = self.track.weights
        return 1.0 if weights is None else float(weights[weights > 0].min())

    def runs_wild(self, curve: Curve) -> bool:
        """Whether a barely reached control point, as in a gap, has followed the noise far away."""
        reach = self.normal_equations[0][0]
        is_weak = reach <= _BARELY_REACHED * self._lightest_weight
        if np.count_nonzero(is_weak) == len(self.pins[0]):
            return False
        loose = np.flatnonzero(is_weak & (reach > 0))
        moves = curve.control_points[loose] - self.origin - self.start[loose]
        before, after = (self.start.take(loose + side, axis=0, mode="clip") for side in (-1, 1))
        legs = np.linalg.norm(after - before, axis=1) / 2
        return bool(np.any(np.linalg.norm(moves, axis=1) > legs))

    def equations(self) -> tuple["csr_array", Floats, Ints]:
        """A and q, weighted, for the free control points, and which those are."""
        from scipy.sparse import vstack

        track = self.track
        first, rows = basis_rows(self.knots, self.form.degree, track.parameters)
        roots = 1.0 if track.weights is None else np.sqrt(track.weights)[:, None]
        matrix = sparse_rows(first, rows * roots, self.count)
        targets = (track.points - self.origin) * roots
        if self.form.smoothing:
            matrix = vstack([matrix, sparse_rows(*self._roughness, self.count)], format="csr")
            targets = np.pad(targets, ((0, matrix.shape[0] - len(targets)), (0, 0)))
        held = self.pins[0]
        free = np.delete(np.arange(self.count), held)
        return matrix[:, free], targets - matrix[:, held] @ self.start[held], free

    def curve(self, control: Floats) -> Curve:
        """The curve of these control points, in the caller's coordinates."""
        if self.plane is not None:
            control = self.plane.flatten(control) @ self.plane.axes
        placed = control + self.origin
        held, targets = self.pins
        placed[held] = targets  # To the last bit.
        degree, closed = self.form.degree, self.form.closed
        return Curve._unchecked(wrapped(placed, degree, closed), self.knots, degree, closed)


@kernel
def _place(
    points: Floats, parameters: Floats, knots: Floats, degree: int,
    held: Ints, targets: Floats, control: Floats,
) -> None:  # fmt: skip
    """Put each control point on the polyline where it acts most, at the mean of its knots."""
    low = variable(0)
    for j in range(len(control)):
        u = 0.0
        for i in range(degree):
            u += knots[j + 1 + i] / degree
        u = u + 1 if u < 0 else u
        below = count_below(parameters, u, low if parameters[low] < u else 0)
        high = min(max(below, 1), len(parameters) - 1)
        low = high - 1
        share = (u - parameters[low]) / max(parameters[high] - parameters[low], 1e-300)
        share = min(max(share, 0.0), 1.0)
        for axis in range(control.shape[1]):
            step = points[high, axis] - points[low, axis]
            control[j, axis] = points[low, axis] - points[0, axis] + share * step
    for i in range(len(held)):
        for axis in range(control.shape[1]):
            control[held[i], axis] = targets[i, axis] - points[0, axis]


@kernel
def _restrain(band: Floats, pull: Floats, start: Floats, held: Ints, least_reach: float) -> None:
    """Tie barely reached control points to their start, and take pinned ones out of the system."""
    count, dimension = pull.shape
    for j in range(count):
        if band[0, j] < least_reach:
            band[0, j] += least_reach
            for axis in range(dimension):
                pull[j, axis] += least_reach * start[j, axis]
    for j in held:
        for k in range(1, len(band)):
            after, before = (j + k) % count, (j - k) % count
            for axis in range(dimension):
                pull[after, axis] -= band[k, j] * start[j, axis]
                pull[before, axis] -= band[k, before] * start[j, axis]
            band[k, j] = band[k, before] = 0.0
        band[0, j] = 0.0
        for axis in range(dimension):
            pull[j, axis] = 0.0
