"""A section's shape without its noise, measured by arc length: what sections are matched by."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.knots import span_edges, subdivide
from splinefit.fitting.free_knots import Search
from splinefit.fitting.free_knots.side import RADIUS
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.request import Form
from splinefit.geometry import Curve
from splinefit.points.noise import noise_floor
from splinefit.points.polyline import dot, edges, norm
from splinefit.points.track import Track

_FINER = 0.35  # Of the tolerance, if the noise allows: what is left goes to the shared knots.
_SAG = 0.02  # Of the tolerance: how closely the trace follows the plain curve.
_QUARTERS, _MOST_PARTS = 4, 16  # The pieces of a span in which the sag is judged, and their parts.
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
    u = np.union1d(
        _trace_parameters(curve, _SAG * tolerance * room[:, RADIUS].min()), curve.corners
    )
    trace = curve(u)
    along = np.append(0, np.cumsum(norm(np.diff(trace, axis=0))))
    arcs = along / along[-1]

    steps = norm(edges(track.points, True))
    steps[-1] = steps[-1] if form.closed else np.inf
    distinct = np.flatnonzero(steps > _SAME * along[-1])  # The last of each run has its edge.
    ids = distinct.searchsorted(np.arange(len(steps))) % len(distinct)
    places = np.interp(feet[distinct], u, arcs)
    track = Track(track.points[distinct], places, None, corners=np.unique(ids[track.corners]))
    return Outline(track, room[distinct], ids, trace, arcs, along[-1], form.closed)


def _trace_parameters(curve: Curve, sag: float) -> Floats:
    u = subdivide(span_edges(curve.knots), _QUARTERS)
    bends = curve((u[1:] + u[:-1]) / 2, derivative=2)
    parts = np.diff(u) * np.sqrt(np.sqrt(dot(bends, bends)) / (8 * sag))
    marks = np.append(0, np.cumsum(np.clip(np.ceil(parts), 1, _MOST_PARTS)))
    return np.interp(np.arange(marks[-1] + 1), marks, u)
