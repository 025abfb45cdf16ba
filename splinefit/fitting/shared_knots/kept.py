"""One curve that passes each point at the point's own parameter."""

import numpy as np

from splinefit.fitting.free_knots.partition import usual_room
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.request import Callback, Form
from splinefit.fitting.shared_knots.search import SharedSearch
from splinefit.fitting.shared_knots.sides import Course
from splinefit.geometry import Curve
from splinefit.points.polyline import norm
from splinefit.points.track import Track
from splinefit.status import Status

_MOST_LOOSENINGS, _LOOSENING = 6, 1.5  # Times the miss, where points at one parameter are apart.


def lightest_kept(
    track: Track,
    form: Form,
    iteration: GeometricIteration,
    callback: Callback | None,
    tolerance: float,
    most_control: int,
) -> tuple[Curve, Status]:
    """Few control points, with which each point is within `tolerance` at its parameter."""
    course = Course(track, usual_room(track), track, np.zeros((len(track.corners), 0)))
    working = tolerance
    for _ in range(_MOST_LOOSENINGS):
        search = SharedSearch([course], form, working, iteration, callback=callback)
        miss = _miss(search, track)
        if search.stopped or miss <= working:
            break
        working = _LOOSENING * miss
    search.lighten()
    if search.count > most_control:
        search.resize(most_control)
    if track.weights is not None or form.smoothing:
        search.polish(form.smoothing)
    holds = working == tolerance and search.obeys_rules()[0] and _miss(search, track) <= tolerance
    status = Status.CONVERGED if holds else Status.TOLERANCE_MISSED
    return search.curves()[0], Status.STOPPED if search.stopped else status


def _miss(search: SharedSearch, track: Track) -> float:
    return float(norm(search.curves()[0](track.parameters) - track.points).max())
