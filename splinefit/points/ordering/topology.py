"""What a path through a cloud says of it: a loop, a branching shape, or no curve at all."""

import itertools
import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.points.ordering.cloud import kd_tree, nearest_others
from splinefit.points.polyline import (
    diameter,
    dot,
    edges,
    norm,
    principal_axes,
    running_median,
    turning,
    unit,
)


def closes(path: Floats) -> bool:
    """Whether the step from the last point back to the first is much like the others."""
    lengths = norm(edges(path, True))
    gap, others = lengths[-1], lengths[:-1]
    is_gentle = turning(path, True)[[0, -1]].sum() < math.pi / 2
    widest = max((2.5 if is_gentle else 1.5) * others.max(), 0.08 * diameter(path))
    return bool(gap < min(widest, 0.4 * others.sum()))


def is_simple_polygon(vertices: Floats) -> bool:
    """Whether no two sides cross, seen in the plane that fits the vertices best."""
    centred = vertices - vertices.mean(axis=0)
    flat = centred @ principal_axes(centred)[:, :2]
    sides, offsets = edges(flat, True)[:, None], flat - flat[:, None]
    heights = sides[..., 0] * offsets[..., 1] - sides[..., 1] * offsets[..., 0]
    straddles = np.sign(heights) * np.roll(heights, -1, axis=1) < 0
    return not (straddles & straddles.T).any()


def find_fault(path: Floats, is_loop: bool) -> str:
    """What the points seem to do, if not to follow one curve. Empty if they do."""
    count = len(path)
    if count < 20:
        return ""
    steps = edges(path, True)
    lengths = norm(steps)
    usual = running_median(lengths, 15)
    distances, near = nearest_others(path, 6)
    apart = np.abs(near - np.arange(count)[:, None])
    # Neighbours in space that the path reaches at quite another time.
    touches = (np.minimum(apart, count - apart) > 6) & (distances < 2 * usual[:, None])
    is_crowded = touches.any(axis=1).mean() > 0.5
    if turning(path, False).mean() > math.radians(25 if is_crowded else 45):
        return "fill an area or a volume rather than follow a curve"

    # At a junction the path must go out and back along one arm, or leave an end that faces it.
    toward, ahead = unit(path[near] - path[:, None]), unit(steps)
    retraces = touches[:, 0] & (np.abs(dot(toward[:, 0], ahead)) > 0.97)
    stops = lengths > np.maximum(4 * usual, 0.02 * lengths.sum())
    stops[-1] |= not is_loop
    starts = np.roll(stops, 1)
    outward = np.where(stops[:, None], np.roll(ahead, 1, axis=0), -ahead)
    near_an_end = np.any([np.roll(stops, shift) for shift in range(-3, 5)], axis=0)
    faces = touches & ~near_an_end[near] & (dot(toward, outward[:, None]) > 0.85)
    if retraces.mean() > 0.08 or faces[stops | starts].any():
        return "branch"
    return _fault_of_pieces(np.split(path, np.flatnonzero(stops[:-1]) + 1))


def _fault_of_pieces(pieces: list[Floats]) -> str:
    """Whether the leaps between a path's pieces are something other than gaps in one curve."""
    for first, second in itertools.pairwise(pieces):
        leap = float(norm(second[0] - first[-1]))
        distances, nearest = kd_tree(first).query(second, distance_upper_bound=0.25 * leap)
        contact = distances.argmin()
        is_midway = 3 < contact < len(second) - 4 or 3 < nearest[contact] < len(first) - 4
        if distances[contact] < leap and is_midway:
            return "branch"
        for piece in (first, second):
            if norm(piece[-1] - piece[0]) < 0.25 * min(leap, diameter(piece)):
                return "form several separate curves"
    return ""
