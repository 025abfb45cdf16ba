"""The direction, start, order and names of separate curves, whatever order their points came in."""

from typing import Any

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.polyline import diameter, edges, norm
from splinefit.points.separation.chains import Chain

# A curve starts at its lowest along this: a vertex, since hardly any edge is square to it.
_START = np.array([1.0, 0.1234, 0.0152])
_ALIKE = 0.05  # Curves this close in size, or for their size in place, are not ordered by that.
_INSIDE = 0.98  # Of a hole's area, within its outline. The noise of a thin wall may cross it.
_MOST_VERTICES = 500  # Enough to tell what lies inside what.


def arrange(points: Floats, chains: list[Chain]) -> list[tuple[str, Chain]]:
    """Name the curves, and put them in order: each outline with its holes, then open curves.

    Larger ones come first, and those of one size go by position. With two coordinates, outlines
    run anticlockwise and holes clockwise. With three, nothing is inside anything.
    """
    if not chains:
        return []
    chains = [chains[index] for index in _ranking([points[chain.rows] for chain in chains])]
    loops = [chain for chain in chains if chain.closed]
    is_flat = points.shape[1] == 2
    within = _enclosing([points[each.rows] for each in loops]) if is_flat else [[] for _ in loops]
    outer = [index for index, others in enumerate(within) if len(others) % 2 == 0]
    holes: dict[int, list[Chain]] = {index: [] for index in outer}
    for loop, others in zip(loops, within, strict=True):
        if len(others) % 2:
            holes[max(set(others) & set(outer), key=lambda o: (len(within[o]), o))].append(loop)
    kinds = []
    for index in outer:
        kinds.append(("outline" if is_flat else "loop", loops[index]))
        kinds += [("hole", hole) for hole in holes[index]]
    kinds += [("open", chain) for chain in chains if not chain.closed]

    words, named = [kind for kind, _ in kinds], []
    for place, (kind, chain) in enumerate(kinds):
        number = f" {words[: place + 1].count(kind)}" * (words.count(kind) > 1)
        named.append((kind + number, _directed(points, chain, clockwise=kind == "hole")))
    return named


def signed_area(loop: Floats) -> float:
    """Positive if the loop runs anticlockwise in its first two coordinates."""
    x, y = (loop - loop[0]).T[:2]
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def region(loop: Floats) -> Any:
    """What a flat loop encloses, as a valid shapely geometry."""
    import shapely

    return shapely.make_valid(shapely.Polygon(loop))


def _directed(points: Floats, chain: Chain, clockwise: bool) -> Chain:
    rows = chain.rows
    heights = points[rows] @ _START[: points.shape[1]]
    if not chain.closed:
        return Chain(rows if heights[0] <= heights[-1] else rows[::-1], False)
    rows = np.roll(rows, -heights.argmin())
    if (signed_area(points[rows]) < 0) != clockwise:
        rows = np.roll(rows[::-1], 1)
    return Chain(rows, True)


def _ranking(curves: list[Floats]) -> Ints:
    sizes = np.array([diameter(curve) for curve in curves])
    middles = np.array([(curve.min(axis=0) + curve.max(axis=0)) / 2 for curve in curves])
    ranks = np.zeros(len(curves), np.int64)
    for values in (-sizes, *middles.T):
        order = np.lexsort((values, ranks))
        differs = np.diff(values[order]) > _ALIKE * sizes[order[1:]]
        ranks[order] = np.cumsum(np.append(0, differs | (np.diff(ranks[order]) > 0)))
    return np.lexsort((-sizes, ranks))


def _enclosing(loops: list[Floats]) -> list[list[int]]:
    """For each loop, the others that it lies inside. Overlapping bodies do not count."""
    within: list[list[int]] = [[] for _ in loops]
    if len(loops) < 2:
        return within
    import shapely

    regions = np.array([region(_coarse(loop - loops[0][0])) for loop in loops])
    inner, outer = shapely.STRtree(regions).query(regions)
    areas = shapely.area(regions)
    inner, outer = (each[areas[inner] < areas[outer]] for each in (inner, outer))
    shared = shapely.area(shapely.intersection(regions[inner], regions[outer]))
    for pair in np.flatnonzero(shared > _INSIDE * areas[inner]):
        within[inner[pair]].append(int(outer[pair]))
    return within


def _coarse(loop: Floats) -> Floats:
    """Fewer vertices, about evenly spaced. Both ends of a long edge stay."""
    if len(loop) <= _MOST_VERTICES:
        return loop
    stations = np.cumsum(norm(edges(loop, True)))
    marks = np.linspace(0, stations[-1], _MOST_VERTICES, endpoint=False)
    before = np.searchsorted(stations, marks)
    return loop[np.union1d(before, (before + 1) % len(loop))]
