"""A section's shape without its noise, measured by arc length: what sections are matched by."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.knots import distinct_sites, span_edges, subdivide
from splinefit.fitting.free_knots import Search
from splinefit.fitting.free_knots.side import RADIUS, SHARE
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.placement import knots_for_count, least_control
from splinefit.fitting.request import Form
from splinefit.fitting.shape.flatness import plane_of
from splinefit.geometry import Curve
from splinefit.points.noise import noise_floor
from splinefit.points.polyline import dot, edges, norm, turning
from splinefit.points.track import Track

_FINER = 0.1  # Of the tolerance, if the noise allows: what is left goes to the shared knots.
_SAG = 0.02  # Of the tolerance: how closely the trace follows the plain curve.
_QUARTERS, _MOST_PARTS = 4, 16  # The pieces of a span in which the sag is judged, and their parts.
_SPARSE = 2  # With fewer points for each control point, the points are not redundant.
_SAFE = 0.8  # Of the leeway, where a few samples judge the straying.
_SAME = 1e-12  # Of the length.


@dataclass(frozen=True)
class Outline:
    """Arcs are shares of the whole length.

    Attributes:
        track: The distinct points, at the arcs of their feet.
        ids: Where in it each point of the section's own track is.
        trace: A fine polyline along the plain fit, with vertices at `arcs`. A loop's ends meet.
    """

    track: Track
    room: Floats
    ids: Ints
    trace: Floats
    arcs: Floats
    length: float
    closed: bool

    def at(self, arcs: Floats) -> Floats:
        """The points at these arcs, which may run on round a loop."""
        arcs = arcs % 1 if self.closed else arcs
        return np.column_stack([np.interp(arcs, self.arcs, axis) for axis in self.trace.T])

    @cached_property
    def centre(self) -> Floats:
        return np.diff(self.arcs) @ (self.trace[1:] + self.trace[:-1]) / 2

    @cached_property
    def area(self) -> Floats:
        """The vector of the area within the outline, or within it and its chord, over length²."""
        spokes = (self.trace - self.trace[0]) / self.length
        return np.cross(spokes[:-1], spokes[1:]).sum(axis=0) / 2

    def reversed(self) -> "Outline":
        last, track = len(self.room) - 1, self.track
        room = np.column_stack([self.room[::-1, 0], np.roll(self.room[::-1, 1], -1)])
        corners = last - track.corners[::-1]
        track = Track(track.points[::-1], 1 - track.parameters[::-1], None, corners=corners)
        trace, arcs = self.trace[::-1], 1 - self.arcs[::-1]
        return replace(self, track=track, room=room, ids=last - self.ids, trace=trace, arcs=arcs)


def outline_of(
    track: Track, room: Floats, form: Form, tolerance: float, iteration: GeometricIteration
) -> Outline:
    finer = tolerance
    if track.straight is None:
        finer = min(max(_FINER * tolerance, noise_floor(track.points)), tolerance)
    curve, feet = Search(track, form, iteration, None, room).plain(finer)
    if track.straight is None and _SPARSE * curve.n_control > len(track.points):
        # Between points that are far apart, the plain fit sags towards their chords.
        through = _interpolant(track, room, form, finer, iteration)
        if through is not None and _turning(through) <= _turning(curve):
            curve, feet = through, track.parameters
    u = np.union1d(
        _trace_parameters(curve, _SAG * tolerance * room[:, RADIUS].min()), curve.corners
    )
    trace = np.where(np.ptp(track.points, axis=0) > 0, curve(u), track.points[0])  # Level stays so.
    along = np.append(0, np.cumsum(norm(np.diff(trace, axis=0))))
    arcs = along / along[-1]

    steps = norm(edges(track.points, True))
    steps[-1] = steps[-1] if form.closed else np.inf
    distinct = np.flatnonzero(steps > _SAME * along[-1])  # The last of each run has its edge.
    ids = distinct.searchsorted(np.arange(len(steps))) % len(distinct)
    places = np.interp(feet[distinct], u, arcs)
    track = Track(track.points[distinct], places, None, corners=np.unique(ids[track.corners]))
    return Outline(track, room[distinct], ids, trace, arcs, along[-1], form.closed)


def _interpolant(
    track: Track, room: Floats, form: Form, tolerance: float, iteration: GeometricIteration
) -> Curve | None:
    """The curve through the points at their parameters, unless it comes near to straying."""
    count = len(distinct_sites(track.parameters, form.closed))
    if count < least_control(track, form):
        return None
    knots = knots_for_count(track, count, form)
    curve = iteration.run(LeastSquares(track, knots, form, plane=plane_of(track.points)))
    steps = edges(track.points, form.closed)
    u = subdivide(np.append(track.parameters, [1.0] * form.closed), _QUARTERS)[:-1]
    offsets = curve(u).reshape(len(steps), _QUARTERS, 3) - track.points[: len(steps), None]
    shares = np.arange(_QUARTERS) / _QUARTERS
    misses = norm(offsets - steps[:, None] * shares[:, None])
    leeways = np.outer(room[: len(steps), SHARE] * norm(steps), shares > 0)
    return (
        curve if np.all(misses <= _SAFE * (leeways + tolerance * room[:, RADIUS].min())) else None
    )


def _turning(curve: Curve) -> float:
    return float(turning(curve(subdivide(curve._edges, _MOST_PARTS)[:-1]), curve.closed).sum())


def _trace_parameters(curve: Curve, sag: float) -> Floats:
    u = subdivide(span_edges(curve.knots), _QUARTERS)
    bends = curve((u[1:] + u[:-1]) / 2, derivative=2)
    parts = np.diff(u) * np.sqrt(np.sqrt(dot(bends, bends)) / (8 * sag))
    marks = np.append(0, np.cumsum(np.clip(np.ceil(parts), 1, _MOST_PARTS)))
    return np.interp(np.arange(marks[-1] + 1), marks, u)
