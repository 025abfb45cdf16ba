"""Where a flat wire crosses itself."""

import math
from itertools import chain

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.bspline.knots import subdivide
from splinefit.fitting.shape.flatness import plane_of
from splinefit.geometry import Wire
from splinefit.geometry.planes import Plane
from splinefit.points.polyline import norm, spread_indices

_CHORDS_A_SPAN, _CUTS = 6, 4  # At first, and then in each chord that may hide a crossing.
_CAUTION = 4  # Times a chord's sag, which then covers the slope at its ends, as in a thin wedge.
_MOST_ROUNDS, _MOST_NEW_CHORDS = 12, 50_000  # Strands that touch would be cut for ever.
_RUNS = 500, 20_000  # Tested before the whole, on which GEOS takes a minute if dense points jitter.
_ENOUGH_FOR_SIZE = 4096  # Points.
# Shares of the size.
_FLAT = 1e-5  # Allows for the digits that a file keeps.
_ROUNDING = 1e-11


def invented_crossings(wire: Wire, points: Floats) -> Floats:
    """The (k, 2) pairs of parameters at which a wire crosses itself though its points do not.

    The points are in order. There are none unless they are flat, and their polyline is simple.
    """
    plane = flat_view(points)
    if plane is None or not _is_simple(plane.flatten(points - points[0]), wire.closed):
        return np.empty((0, 2))
    return _crossings(wire, plane, points[0])


def flat_view(points: Floats) -> Plane | None:
    """The plane in which flat points are seen, in 2D or in 3D."""
    if points.shape[1] == 2:
        return Plane(np.zeros(2), np.eye(2))
    some = points[spread_indices(len(points), _ENOUGH_FOR_SIZE)]
    return plane_of(points, _FLAT * float(np.abs(some - points[0]).max()))


def _is_simple(points: Floats, closed: bool) -> bool:
    import shapely

    if len(points) > 2 and np.abs(points[-1]).max() <= _ROUNDING * np.abs(points).max():
        points, closed = points[:-1], True
    points = np.vstack([points, points[: int(closed)]])
    sizes = [size for size in _RUNS if 2 * size < len(points)]
    runs = (points[i : i + size + 1] for size in sizes for i in range(0, len(points) - 1, size))
    return all(shapely.linestrings(run).is_simple for run in chain(runs, [points]))


def _crossings(wire: Wire, plane: Plane, origin: Floats) -> Floats:
    """Chords are cut until those of different strands are farther apart than they sag."""
    u = subdivide(wire._edges, _CHORDS_A_SPAN)
    lows, highs, budget = u[:-1], u[1:], _MOST_NEW_CHORDS
    nodes = wire._evaluate(_between(lows, highs, 3).ravel(), 0) - origin
    rounding = _ROUNDING * np.abs(nodes).max() + 8 * np.spacing(np.abs(origin).max())
    is_loop = math.dist(nodes[-1], nodes[0]) <= rounding
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        places = plane.flatten(nodes).reshape(-1, 4, 2)
        starts, steps = places[:, 0], places[:, -1] - places[:, 0]
        lengths = norm(steps) + rounding
        sags = np.abs(_cross(steps[:, None], places - starts[:, None])).max(axis=1) / lengths
        a, b = _near_pairs(places[:, ::3], _CAUTION * sags + rounding)
        joined = (highs[a] == lows[b]) | (is_loop & (lows[a] == 0) & (highs[b] == 1))
        headings, slopes = steps / lengths[:, None], 2 * _CAUTION * sags / lengths
        folded = norm(headings[a] + headings[b]) <= slopes[a] + slopes[b]
        doubtful = np.unique(np.array([a, b])[:, ~joined | folded])
        if not doubtful.size:
            return np.empty((0, 2))
        budget -= _CUTS * len(doubtful)
        if not rounds_left or budget < 0 or sags[doubtful].max() <= rounding:
            break
        cuts = _between(lows[doubtful], highs[doubtful], _CUTS)
        lows, highs = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        nodes = wire._evaluate(_between(lows, highs, 3).ravel(), 0) - origin
    crosses = ~joined & _straddles(starts, steps, a, b) & _straddles(starts, steps, b, a)
    middles = (lows + highs) / 2
    return np.column_stack([middles[a], middles[b]])[crosses]


def _between(lows: Floats, highs: Floats, parts: int) -> Floats:
    """A row of even steps from each low to its high. Both ends are exact."""
    shares = np.arange(parts + 1) / parts
    return lows[:, None] * (1 - shares) + highs[:, None] * shares


def _near_pairs(chords: Floats, pads: Floats) -> tuple[Ints, Ints]:
    """The pairs of chords, the earlier first, that are no farther apart than their two pads."""
    import shapely

    padding = pads[:, None, None] * [[-1], [1]]
    boxes = shapely.linestrings(np.sort(chords, axis=1) + padding)  # Only their extents count.
    a, b = shapely.STRtree(boxes).query(boxes)
    a, b = a[a < b], b[a < b]
    near = b == a + 1  # Most pairs are neighbours, which are not worth measuring.
    c, d = a[~near], b[~near]
    gaps = shapely.distance(shapely.linestrings(chords[c]), shapely.linestrings(chords[d]))
    near[~near] = gaps <= pads[c] + pads[d]
    return a[near], b[near]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _straddles(starts: Floats, steps: Floats, chords: Ints, lines: Ints) -> Mask:
    """Whether each chord's ends lie on different sides of another chord's line."""
    offsets = starts[chords] - starts[lines]
    sides = (_cross(steps[lines], end) > 0 for end in (offsets, offsets + steps[chords]))
    return np.not_equal(*sides)
