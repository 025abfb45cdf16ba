"""How courses are cut at their corners into families, and the families joined into curves."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats, Ints, in_space
from splinefit.bspline.knots import MIN_KNOT_GAP, knot_vector, side_bounds, with_corners, wrapped
from splinefit.fitting.free_knots.guide import guide_through
from splinefit.fitting.free_knots.side import RADIUS
from splinefit.fitting.free_knots.windows.window import ANCHORED, SLIDING, Samples
from splinefit.fitting.request import Form
from splinefit.fitting.shape.flatness import plane_of
from splinefit.fitting.shared_knots.family import Family, Member
from splinefit.geometry import Curve
from splinefit.points.track import Track

_OVERLAP = 0.08  # Of a loop, on either side of its seam. The seam may slide so far.
_GAP_MARGIN = 3  # A span can then take the seam's knot, and both parts stay wide enough.


@dataclass(frozen=True)
class Course:
    """What one curve is to follow. All courses have their corners at the same parameters.

    Attributes:
        track: The points, at the parameters that they are held to.
        room: For each point, as in a `free_knots` problem.
        trace: A polyline that obeys the rules, with the same corners. The curve meets them.
        tangents: For each corner, a unit vector if this curve is to be smooth there, else zero.
    """

    track: Track
    room: Floats
    trace: Track
    tangents: Floats


class Sides:
    """A course cut at its corners, in units of its tolerance, and in its plane if it is flat."""

    def __init__(self, course: Course, form: Form, unit: float) -> None:
        self._course, self._form, self._unit = course, form, unit
        track = course.track
        plane = plane_of(track.points, tangents=form.tangents)
        self._axes = np.eye(track.points.shape[1]) if plane is None else plane.axes
        self._origin = course.trace.points[0]
        self._is_loop = form.closed and not track.corners.size
        self.bounds = side_bounds(track.parameters[track.corners], 1, form.closed)
        self._places, self._trace_places = self._cut(track), self._cut(course.trace)

    def _cut(self, track: Track) -> list[Ints]:
        """The positions in a track of each side's points. Past a loop's end they run on."""
        count, closed = len(track.points), self._form.closed
        if self._is_loop:
            low, high = track.parameters.searchsorted([1 - _OVERLAP, _OVERLAP])
            return [np.arange(low - count - 1, count + high + 1)]
        bounds = side_bounds(track.corners, count - 1 + closed, closed)
        return [np.arange(first, last + 1) for first, last in pairwise(bounds)]

    def _on_side(self, track: Track, places: Ints, side: int) -> tuple[Floats, Floats]:
        laps, ids = np.divmod(places, len(track.points))
        start, end = self.bounds[side : side + 2]
        sites = (track.parameters[ids] + laps - start) / (end - start)
        points = (track.points[ids] - self._origin) @ self._axes.T / self._unit
        return in_space(points), sites if self._is_loop else np.clip(sites, 0, 1)

    def _form_of(self, side: int) -> Form:
        form = self._form
        if self._is_loop:
            return form
        smooth = [each if each.any() else None for each in self._course.tangents]
        pins = [True] * len(smooth)
        if form.closed:
            smooth, pins = [*smooth, smooth[0]], [*pins, True]
        else:
            smooth = [form.tangents[0], *smooth, form.tangents[1]]
            pins = [form.pinned[0], *pins, form.pinned[1]]
        head, tail = (None if t is None else self._axes @ t for t in smooth[side : side + 2])
        return replace(
            form, closed=False, pinned=(pins[side], pins[side + 1]), tangents=(head, tail)
        )

    def member(self, side: int, slides: bool) -> Member:
        course, places, form = self._course, self._places[side], self._form_of(side)
        points, sites = self._on_side(course.track, places, side)
        ids = places % len(course.track.points)
        roles = np.full(len(ids), SLIDING if slides else ANCHORED)
        weights = np.ones(len(ids)) if course.track.weights is None else course.track.weights[ids]
        if self._is_loop:
            weights = weights * (ids == places)
        else:
            roles[[0, -1]] = ANCHORED
        room, turning = course.room[ids], np.zeros((len(ids), 2))
        if slides:
            tangents = [np.zeros(len(self._axes)) if t is None else t for t in form.tangents]
            guide = guide_through(points, room[:, RADIUS], False, in_space(np.array(tangents)))
            turning = guide.data_turning.repeat(guide.sizes, axis=0)
        samples = Samples(points, roles, weights, turning, room, 0.0, self._is_loop)
        trace = self._on_side(course.trace, self._trace_places[side], side)
        return Member(samples, sites, *trace, form, len(self._axes))

    def least_gap(self, side: int) -> float:
        return _GAP_MARGIN * MIN_KNOT_GAP / float(np.diff(self.bounds)[side])

    def joined(self, families: list[Family], index: int) -> Curve:
        """The curve of this member of the families. A closed one needs a break at its seam."""
        degree, closed, trace = self._form.degree, self._form.closed, self._course.trace
        smooth, pieces = [], []
        for side, family in enumerate(families):
            member = family.members[index]
            control = family.control[index, :, : member.dimension] * self._unit
            control = control @ self._axes + self._origin
            for end in (0, -1):
                if member.form.pinned[end]:  # To the last bit.
                    control[end] = trace.points[self._trace_places[side][end] % len(trace.points)]
            start, end_of_side = self.bounds[side : side + 2]
            smooth.append(start + (end_of_side - start) * family.breaks[1:])
            pieces.append(control if self._is_loop or not (closed or side) else control[1:])
        breaks, control = np.concatenate(smooth), np.concatenate(pieces)
        if closed and not self._is_loop:
            beyond = 0
            if self.bounds[0] > 0:
                breaks[np.argmin(np.abs(breaks - 1))] = 1.0
                beyond = int(np.count_nonzero(breaks >= 1))
            control = np.roll(control, degree + beyond, axis=0)
        corners = trace.parameters[trace.corners]
        knots = knot_vector(with_corners(breaks % 1, corners, degree), degree, closed)
        return Curve._unchecked(wrapped(control, degree, closed), knots, degree, closed)

    def feet(self, families: list[Family], index: int) -> Floats:
        """The parameter of each point's foot on the joined curve."""
        feet = np.empty(len(self._course.track.points))
        for side, (family, places) in enumerate(zip(families, self._places, strict=True)):
            own = (places >= 0) & (places < len(feet)) if self._is_loop else slice(None)
            start, end = self.bounds[side : side + 2]
            feet[places[own] % len(feet)] = start + (end - start) * family.feet[index][own]
        return feet % 1 if self._form.closed else np.clip(feet, 0, 1)
