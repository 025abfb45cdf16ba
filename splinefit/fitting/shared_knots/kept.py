"""One curve that passes each point at the point's own parameter."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.free_knots.partition import usual_room
from splinefit.fitting.free_knots.side import RADIUS
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.request import Callback, Form
from splinefit.fitting.shared_knots.search import SharedSearch
from splinefit.fitting.shared_knots.sides import Course
from splinefit.geometry import Curve
from splinefit.points.polyline import norm
from splinefit.points.track import Track
from splinefit.status import Status

# Points that are apart at one parameter cannot be met. They alone get more room: times their miss.
_MOST_LOOSENINGS, _LOOSENING = 3, 1.5


def lightest_kept(
    track: Track,
    form: Form,
    iteration: GeometricIteration,
    callback: Callback | None,
    tolerance: float,
    most_control: int,
) -> tuple[Curve, Status]:
    """Few control points, with which each point is within `tolerance` at its parameter."""
    room, no_tangents = usual_room(track), np.zeros((len(track.corners), 0))
    for _ in range(_MOST_LOOSENINGS):
        course = Course(track, room, track, no_tangents)
        search = SharedSearch([course], form, tolerance, iteration, callback=callback)
        misses = _misses(search, track) / tolerance
        beyond = misses > room[:, RADIUS]
        if search.stopped or not search.is_resolved or not beyond.any():
            break
        room[beyond, RADIUS] = _LOOSENING * misses[beyond]
    search.lighten()
    if search.count > most_control:
        search.resize(most_control)
    if track.weights is not None or form.smoothing:
        search.polish(form.smoothing)
    holds = search.obeys_rules()[0] and _misses(search, track).max() <= tolerance
    status = Status.CONVERGED if holds else Status.TOLERANCE_MISSED
    return search.curves()[0], Status.STOPPED if search.stopped else status


def _misses(search: SharedSearch, track: Track) -> Floats:
    return norm(search.curves()[0](track.parameters) - track.points)
