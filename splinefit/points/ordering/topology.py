"""What a path through a cloud says of it: a loop, a branching shape, or no curve at all."""

import itertools
import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.ordering.cloud import kd_tree, nearest_others
from splinefit.points.polyline import (
    along_axes,
    diameter,
    dot,
    edges,
    norm,
    running_median,
    turning,
    unit,
)

# All are empirical.
_GENTLE_GAP, _SHARP_GAP = 2.5, 1.5  # In longest steps: a gap that closes, by how the ends meet.
_SMALL_GAP, _OPEN_GAP = 0.08, 0.4  # Of the size, a gap that closes; of the length, one that cannot.
_FEWEST_POINTS = 20  # Fewer turn sharply even on a sound curve.
_NEAR = 6  # Neighbours in space that are looked at, and places along the path that count as near.
_CROWDED_TURN, _AIMLESS_TURN = math.radians(25), math.radians(45)  # Mean turns that no curve has.
_PARALLEL, _FACING = 0.97, 0.85  # Cosines: of a path that retraces, and an end that meets a side.
_RETRACED = 0.08  # Of the points. A thin tip retraces fewer than an arm does.
_LEAP, _LEAP_SPAN, _LEAP_SHARE = 4, 15, 0.02  # Times the median of so many steps; of the length.
_END = 3  # So many points from a piece's end still belong to that end.
_CONTACT = 0.25  # Of a leap. Pieces or ends this close are joined, so the leap is no gap.


def closes(path: Floats) -> bool:
    """Whether the step from the last point back to the first is much like the others."""
    lengths = norm(edges(path, True))
    gap, others = lengths[-1], lengths[:-1]
    is_gentle = turning(path, True)[[0, -1]].sum() < math.pi / 2
    widest = (_GENTLE_GAP if is_gentle else _SHARP_GAP) * others.max()
    return bool(gap < min(max(widest, _SMALL_GAP * diameter(path)), _OPEN_GAP * others.sum()))


def is_simple_polygon(vertices: Floats) -> bool:
    """Whether no two sides cross, seen in the plane that fits the vertices best."""
    flat = along_axes(vertices)[:, :2]
    sides, offsets = edges(flat, True)[:, None], flat - flat[:, None]
    heights = sides[..., 0] * offsets[..., 1] - sides[..., 1] * offsets[..., 0]
    straddles = np.sign(heights) * np.roll(heights, -1, axis=1) < 0
    return not (straddles & straddles.T).any()


def find_fault(path: Floats, is_loop: bool) -> str:
    """What the points seem to do, if not to follow one curve. Empty if they do."""
    count = len(path)
    if count < _FEWEST_POINTS:
        return ""
    steps = edges(path, True)
    lengths = norm(steps)
    usual = running_median(lengths, _LEAP_SPAN)
    distances, near = nearest_others(path, _NEAR)
    apart = np.abs(near - np.arange(count)[:, None])
    # Neighbours in space that the path reaches at quite another time.
    touches = (np.minimum(apart, count - apart) > _NEAR) & (distances < 2 * usual[:, None])
    is_crowded = touches.any(axis=1).mean() > 0.5
    if turning(path, False).mean() > (_CROWDED_TURN if is_crowded else _AIMLESS_TURN):
        return "fill an area or a volume rather than follow a curve"

    # At a junction the path must go out and back along one arm, or leave an end that faces it.
    toward, ahead = unit(path[near] - path[:, None]), unit(steps)
    retraces = touches[:, 0] & (np.abs(dot(toward[:, 0], ahead)) > _PARALLEL)
    stops = lengths > np.maximum(_LEAP * usual, _LEAP_SHARE * lengths.sum())
    stops[-1] |= not is_loop
    starts = np.roll(stops, 1)
    outward = np.where(stops[:, None], np.roll(ahead, 1, axis=0), -ahead)
    near_an_end = np.any([np.roll(stops, shift) for shift in range(-_END, _END + 2)], axis=0)
    faces = touches & ~near_an_end[near] & (dot(toward, outward[:, None]) > _FACING)
    if retraces.mean() > _RETRACED or faces[stops | starts].any():
        return "branch"
    return _fault_of_pieces(np.split(path, np.flatnonzero(stops[:-1]) + 1))


def _fault_of_pieces(pieces: list[Floats]) -> str:
    """Whether the leaps between a path's pieces are something other than gaps in one curve."""
    for first, second in itertools.pairwise(pieces):
        leap = float(norm(second[0] - first[-1]))
        distances, nearest = kd_tree(first).query(second, distance_upper_bound=_CONTACT * leap)
        contact = distances.argmin()
        places = (contact, len(second)), (nearest[contact], len(first))
        is_midway = any(_END < place < count - 1 - _END for place, count in places)
        if distances[contact] < leap and is_midway:
            return "branch"
        for piece in (first, second):
            if norm(piece[-1] - piece[0]) < _CONTACT * min(leap, diameter(piece)):
                return "form several separate curves"
    return ""
