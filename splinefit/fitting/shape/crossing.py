"""Where a flat wire crosses itself."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.knots import subdivide
from splinefit.fitting.shape.flatness import plane_of
from splinefit.geometry import Wire
from splinefit.geometry.planes import Plane
from splinefit.points.polyline import norm

_CHORDS_A_SPAN, _CUTS = 6, 4  # At first, and then in each chord that may hide a crossing.
_CAUTION = 4  # Times a chord's sag, which then covers the slope at its ends, as in a thin wedge.
_MOST_ROUNDS, _MOST_NEW_CHORDS = 12, 50_000  # Strands that touch would be cut for ever.
# Shares of the size.
_FLAT = 1e-5  # Allows for the digits that a file keeps.
_ROUNDING = 1e-11


def invented_crossings(wire: Wire, points: Floats) -> Floats:
    """The (k, 2) pairs of parameters at which a wire crosses itself though its points do not.

    The points are in order. There are none unless they are flat, and their polyline is simple.
    """
    plane = flat_view(points)
    if plane is None:
        return np.empty((0, 2))
    found = _crossings(wire, plane, points[0])
    if found.size and not _is_simple(plane.flatten(points - points[0]), wire.closed):
        return found[:0]
    return found


def flat_view(points: Floats) -> Plane | None:
    """The plane in which flat points are seen, in 2D or in 3D."""
    if points.shape[1] == 2:
        return Plane(np.zeros(2), np.eye(2))
    return plane_of(points, _FLAT * float(np.abs(points - points[0]).max()))


def _is_simple(points: Floats, closed: bool) -> bool:
    import shapely

    if np.abs(points[-1]).max() <= _ROUNDING * np.abs(points).max():
        points, closed = points[:-1], True
    return bool(shapely.linestrings(np.vstack([points, points[: int(closed)]])).is_simple)


def _crossings(wire: Wire, plane: Plane, origin: Floats) -> Floats:
    """Chords are cut until those of different strands are farther apart than they sag."""
    import shapely

    u = subdivide(wire._edges, _CHORDS_A_SPAN)
    lows, highs, budget = u[:-1], u[1:], _MOST_NEW_CHORDS
    ends = wire(u[[0, -1]])
    rounding = _ROUNDING * np.ptp(wire._hull, axis=0).max() + 8 * np.spacing(np.abs(ends).max())
    is_loop = norm(ends[1] - ends[0]) <= rounding
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        nodes = np.linspace(lows, highs, 4, axis=1)
        places = plane.flatten(wire(nodes) - origin)
        starts, steps = places[:, 0], places[:, -1] - places[:, 0]
        lengths = norm(steps) + rounding
        sags = np.abs(_cross(steps[:, None], places - starts[:, None])).max(axis=1) / lengths
        chords = shapely.linestrings(places[:, [0, -1]])
        pads = 2 * _CAUTION * sags + rounding
        corners = np.sort(places[:, [0, -1]], axis=1)
        boxes = shapely.box(*(corners[:, 0].T - pads), *(corners[:, 1].T + pads))
        a, b = np.sort(shapely.STRtree(chords).query(boxes), axis=0)
        apart = (highs[a] < lows[b]) & ~(is_loop & (lows[a] == 0) & (highs[b] == 1))
        a, b = a[apart], b[apart]
        near = shapely.distance(chords[a], chords[b]) <= _CAUTION * (sags[a] + sags[b]) + rounding
        a, b = a[near], b[near]
        doubtful = np.union1d(a, b)
        budget -= _CUTS * len(doubtful)
        if not rounds_left or budget < 0 or sags[doubtful].max(initial=0) <= rounding:
            break
        cuts = np.linspace(lows[doubtful], highs[doubtful], _CUTS + 1, axis=1)
        lows, highs = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
    crosses = _straddles(starts, steps, a, b) & _straddles(starts, steps, b, a)
    middles = (lows + highs) / 2
    return np.unique(np.column_stack([middles[a], middles[b]])[crosses], axis=0)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _straddles(starts: Floats, steps: Floats, chords: Ints, lines: Ints) -> Floats:
    """Whether each chord's ends lie on different sides of another chord's line."""
    offsets = starts[chords] - starts[lines]
    sides = (_cross(steps[lines], end) > 0 for end in (offsets, offsets + steps[chords]))
    return np.not_equal(*sides)
