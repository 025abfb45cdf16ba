"""The search, repeated with less room where the curve crossed itself, as in a thin tail."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.free_knots.partition import usual_room
from splinefit.fitting.free_knots.search import Search
from splinefit.fitting.free_knots.side import RADIUS, SHARE
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.request import Callback, Form
from splinefit.fitting.shape.crossing import flat_view, invented_crossings
from splinefit.geometry import Curve
from splinefit.points.polyline import edges, norm
from splinefit.points.track import Track

_MOST_TRIES = 10
_FLAT = 1e-3  # Tolerances. Points this close to a plane are fitted in it, within the rules' margin.
_OWN_HALF = 0.45  # Of the width between two strands. If each keeps to that, they cannot meet.
_DETOUR = 2  # Points are on different strands if the way along is so many times the way across.
_SHRINKING = 0.2  # Of the room at a crossing, at each try.
_LEAST_RADIUS = 1e-5  # Less is beyond the solvers.
_SPANS_NEAR = 2  # A crossing that is taken out may turn up again within so many.


class Found(NamedTuple):
    search: Search
    obeys_rules: bool
    curve: Curve
    feet: Floats


def lightest_uncrossed(
    track: Track,
    form: Form,
    iteration: GeometricIteration,
    callback: Callback | None,
    tolerance: float,
    most_control: int,
) -> Found:
    """The lightest curve within the tolerance that invents no crossing, or else the lightest."""
    room, tries = usual_room(track), []
    for _ in range(_MOST_TRIES):
        search = Search(track, form, iteration, callback, room, _FLAT * tolerance)
        found = Found(search, search.lightest(tolerance, most_control), *search.result())
        tries.append(found)
        if search.stopped:
            return found
        if not found.obeys_rules or search.count > most_control:
            break
        crossings = invented_crossings(found.curve, track.points)
        if not crossings.size:
            return found
        room = narrowed(
            room,
            track.points,
            found.curve,
            found.feet,
            crossings.ravel(),
            tolerance,
            len(tries) > 1,
        )
    return tries[0]


def narrowed(
    room: Floats,
    points: Floats,
    curve: Curve,
    feet: Floats,
    places: Floats,
    tolerance: float,
    again: bool,
) -> Floats:
    """Each point near a crossing keeps to its own half. If that was tried, the chords close in."""
    room, closed, breaks = room.copy(), curve.closed, curve._edges
    own_spans = breaks.searchsorted(feet).clip(1, len(breaks) - 1) - 1
    spans = breaks.searchsorted(places)[:, None] - 1 + np.arange(-_SPANS_NEAR, _SPANS_NEAR + 1)
    near = np.flatnonzero(np.isin(own_spans, spans % (len(breaks) - 1) if closed else spans))
    widths = _widths(points, closed, near, tolerance / _OWN_HALF)
    room[near, RADIUS] = np.minimum(room[near, RADIUS], _OWN_HALF * widths / tolerance)
    if again:
        order = np.argsort(feet, kind="stable")
        chords = np.unique(order[feet[order].searchsorted(places) - 1])
        room[chords, SHARE] *= _SHRINKING
        room[np.union1d(chords, (chords + 1) % len(room)), RADIUS] *= _SHRINKING
    room[:, RADIUS] = np.maximum(room[:, RADIUS], _LEAST_RADIUS)
    return room


def _widths(points: Floats, closed: bool, ids: Ints, widest: float) -> Floats:
    """The distance from each of these points to another strand of the polyline, up to `widest`."""
    import shapely

    plane = flat_view(points)
    assert plane is not None
    flat = plane.flatten(points - points[0])
    steps = edges(flat, closed)
    along = np.append(0, np.cumsum(norm(steps)))
    chords = shapely.linestrings(np.stack([flat[: len(steps)], flat[: len(steps)] + steps], axis=1))
    spots = shapely.points(flat[ids])
    spot, chord = shapely.STRtree(chords).query(spots, predicate="dwithin", distance=widest)
    across = shapely.distance(spots[spot], chords[chord])
    beside = along[chord] + shapely.line_locate_point(chords[chord], spots[spot])
    way = np.abs(np.nan_to_num(beside) - along[ids[spot]])
    way = np.minimum(way, along[-1] - way) if closed or not flat[-1].any() else way
    is_other = way > _DETOUR * across + _LEAST_RADIUS * widest
    widths = np.full(len(ids), widest)
    np.minimum.at(widths, spot[is_other], across[is_other])
    return widths
