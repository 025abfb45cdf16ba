"""The sides of a track, end to end: how they are cut from it, and joined into one curve."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.knots import MIN_KNOT_GAP, knot_vector, side_bounds, with_corners, wrapped
from splinefit.fitting.free_knots.side import LEEWAY, RADIUS, SHARE, Side
from splinefit.fitting.request import Form
from splinefit.fitting.shape.flatness import plane_of
from splinefit.fitting.shape.trend import trend_in_x
from splinefit.geometry import Curve
from splinefit.points.track import Track, starts_of_runs

_EVEN_SHARE = 0.01  # Of [0, 1] is shared out evenly, so that even a tiny side has room for knots.
_GAP_MARGIN = 3  # A span can then take the seam's knot, and both parts stay wide enough.
_FREE_ARC = 4  # Times the leeway: between just two points, only tangents tell the shape.
_SEAM_MARGIN = 1e-3  # Of its span. A seam nearer to a knot would leave a sliver.


@dataclass(frozen=True)
class Stretch:
    """A side's part of the track: its distinct points, its form, and its share of [0, 1].

    `trend` is 1 if x never falls along the whole track, -1 if it never rises, and else 0.
    """

    ids: Ints
    weights: Floats
    room: Floats
    trend: int
    form: Form
    share: float
    least_control: int

    @property
    def least_gap(self) -> float:
        return _GAP_MARGIN * MIN_KNOT_GAP / self.share


def usual_room(track: Track) -> Floats:
    """`Problem.room` for a track: the whole tolerance, and a leeway but on straight edges."""
    room = np.ones((len(track.points), 2))
    room[:, SHARE] = LEEWAY if track.straight is None else LEEWAY * ~track.straight
    return room


class Partition:
    """A track without its repeated points, cut at its corners."""

    def __init__(self, track: Track, form: Form, room: Floats | None, thickness: float) -> None:
        is_new = starts_of_runs(track.points, form.closed)
        self.form, self.points = form, track.points[is_new]
        self._ids = np.cumsum(is_new) - 1
        plane = plane_of(self.points, thickness, form.tangents)
        self._axes = np.eye(self.points.shape[1]) if plane is None else plane.axes
        self._origin = (
            self.points[0] if plane is None else plane.lift(plane.flatten(self.points[0]))
        )
        self._offsets = (self.points - self._origin) @ self._axes.T
        last = len(self.points) - 1
        if form.closed:
            closing = (track.points != self.points[-1]).any(axis=1) & (self._ids == last)
            self._ids[closing] = last + 1
        weights = np.bincount(self._ids % (last + 1), track.weights).astype(float)
        weights /= weights.mean()
        room = usual_room(track) if room is None else room
        own_room = room[np.searchsorted(self._ids, np.arange(last + 1), side="right") - 1]
        own_room[:, RADIUS] = np.minimum.reduceat(room[:, RADIUS], np.flatnonzero(is_new))
        if last == 1 and any(tangent is not None for tangent in form.tangents):
            own_room[:, SHARE] *= _FREE_ARC
        trend = 0 if form.closed else trend_in_x(self.points, form.tangents)
        self.is_weighted = track.weights is not None or form.smoothing > 0

        corners = np.unique(self._ids[track.corners] % (last + 1))
        self._is_loop = form.closed and not corners.size
        bounds = side_bounds(corners, last + form.closed, form.closed)
        self._smooth_seam = bool(bounds[0] > 0)
        ids = [np.arange(a, b + 1) % (last + 1) for a, b in pairwise(bounds)]
        chords = (np.diff(self.points[own], axis=0) for own in ids)
        lengths = np.array([np.linalg.norm(own, axis=1).sum() for own in chords])
        shares = (1 - _EVEN_SHARE) * lengths / lengths.sum() + _EVEN_SHARE / len(ids)
        forms = [self._form_of(k == 0, k == len(ids) - 1) for k in range(len(ids))]
        # A side that closes on itself loses a control point, and must still make a closed curve.
        spare = form.closed and len(corners) == 1 and not self._smooth_seam
        self.stretches = [
            Stretch(
                own,
                weights[own],
                own_room[own],
                trend,
                own_form,
                float(share),
                own_form.least_control() + spare,
            )
            for own, own_form, share in zip(ids, forms, shares, strict=True)
        ]

    def _form_of(self, is_first: bool, is_last: bool) -> Form:
        form = self.form
        if self._is_loop:
            return form
        head, tail = (None if t is None else self._axes @ t for t in form.tangents)
        is_start, is_end = is_first and not form.closed, is_last and not form.closed
        return replace(
            form,
            closed=False,
            pinned=(form.pinned[0] or not is_start, form.pinned[1] or not is_end),
            tangents=(head if is_start else None, tail if is_end else None),
        )

    def points_of(self, stretch: Stretch, unit: float) -> Floats:
        """A side's points in tolerances, from the track's first, and in their plane if flat."""
        return self._offsets[stretch.ids] / unit

    def count(self, sides: list[Side]) -> int:
        """The distinct control points of the joined curve. Neighbours share one."""
        shared = 0 if self._is_loop else len(sides) - (not self.form.closed)
        return sum(len(side.state.control) for side in sides) - shared + self._smooth_seam

    def join(self, sides: list[Side]) -> tuple[Curve, Floats]:
        """The curve in the caller's coordinates, and the parameter of each point of the track."""
        degree, closed = self.form.degree, self.form.closed
        if self._smooth_seam:  # The curve starts at the first point, and so needs a knot there.
            last = sides[-1]
            seam = _clear_of_knots(last, last.state.feet[np.argmin(self.stretches[-1].ids)])
            sides = [*sides[:-1], last.with_breaks(np.array([seam]))]
        corners: list[float] = []
        smooth, all_control, feet, start = [], [], np.empty(len(self.points) + 1), 0.0
        for side, stretch in zip(sides, self.stretches, strict=True):
            control = side.state.control[:, : side.problem.dimension] * side.problem.unit
            control = control @ self._axes + self._origin
            for end, next_in in ((0, 1), (-1, -2)):
                if stretch.form.pinned[end]:
                    if stretch.form.tangents[end] is not None:
                        control[next_in] += self.points[stretch.ids[end]] - control[end]
                    control[end] = self.points[stretch.ids[end]]
            at_corner = not self._is_loop and (closed or start > 0)
            corners += [start] * at_corner
            smooth.append(start + stretch.share * side.state.breaks[1:])
            all_control.append(control[1:] if at_corner else control)
            feet[stretch.ids] = start + stretch.share * side.state.feet
            start += stretch.share
        breaks = with_corners(np.concatenate(smooth), np.array(corners), degree)
        control = np.concatenate(all_control)
        if closed and not self._is_loop:
            control = np.roll(control, degree, axis=0)
        if self._smooth_seam:
            index = len(breaks) - np.count_nonzero(sides[-1].state.breaks >= seam)
            feet, breaks = feet[:-1] - breaks[index], np.roll(breaks - breaks[index], -index) % 1
            control = np.roll(control, -index, axis=0)
        if closed:
            feet = feet[: len(self.points)] % 1
            if not (self._is_loop or self._smooth_seam):
                feet[0] = 0.0  # A corner, which the shares' rounding must not move.
            feet = np.append(feet, feet[0] or 1.0)
        knots = knot_vector(breaks, degree, closed)
        curve = Curve._unchecked(wrapped(control, degree, closed), knots, degree, closed)
        return curve, np.clip(feet[self._ids], 0, 1)


def _clear_of_knots(side: Side, u: float) -> float:
    """A parameter close to `u` at which a knot may be inserted."""
    index = int(np.searchsorted(side.state.breaks, u, side="right"))
    low, high = side.edges()[index - 1 : index + 1]
    margin = min(max(_SEAM_MARGIN * (high - low), side.problem.least_gap), (high - low) / 2)
    return float(np.clip(u, low + margin, high - margin))
