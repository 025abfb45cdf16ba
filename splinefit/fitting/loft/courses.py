"""One parameter for all sections, in which their corners fall together.

Where any section has a corner, all are cut. One that has none there is given a tangent instead, so
that a duct may run from round to square.
"""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.free_knots.side import SHARE
from splinefit.fitting.loft.outline import Outline
from splinefit.fitting.shared_knots import Course
from splinefit.points.polyline import dot, unit
from splinefit.points.track import Track

# Of the length: how far a corner may be from where it was in the section before. It may be farther
# if this section has just the corners that are looked for.
_NEAR, _FAR = 0.04, 0.2
_APART = 1e-9  # Parameters of a trace that are closer would give it a direction of rounding.


def courses_of(outlines: list[Outline], arcs: Floats, degree: int) -> list[tuple[Course, Ints]]:
    """Given the matched `arcs`, each course, and where in it the section's own points are."""
    closed = outlines[0].closed
    even = np.mean(arcs - arcs[:, :1], axis=0)
    even = (even - even[0]) / (even[-1] - even[0])
    cuts, places, followed = np.empty(0), np.empty(0), []
    for outline, row in zip(outlines, arcs, strict=True):
        corners = mapped(outline.track.parameters[outline.track.corners], row, even, closed)
        cuts, places, owners = _follow(cuts, places, corners % 1, closed)
        followed.append((cuts, places, cuts[owners]))
    seam = cuts[np.argmin(np.abs(shortest(cuts, True)))] if closed and cuts.size else 0.0
    courses = []
    for outline, row, (known, places, own) in zip(outlines, arcs, followed, strict=True):
        nodes = np.union1d(even, places % 1)
        sites = nodes + _between(nodes, places, shortest(known - places, closed), closed) - seam
        scale = mapped(nodes, even, row, closed), sites
        courses.append(
            _course(outline, scale, np.sort((cuts - seam) % 1), (own - seam) % 1, degree)
        )
    return courses


def mapped(values: Floats, nodes: Floats, images: Floats, closed: bool) -> Floats:
    """Linear interpolation. On a loop, both nodes and images cover one lap."""
    laps = np.floor(values - nodes[0]) * closed
    return np.interp(values - laps, nodes, images) + laps


def shortest(differences: Floats, closed: bool) -> Floats:
    return differences - np.round(differences) * closed


def _between(u: Floats, nodes: Floats, shifts: Floats, closed: bool) -> Floats:
    """The shift at `u`, given those at some nodes. The ends of an open section stay."""
    if not nodes.size:
        return np.zeros(len(u))
    if closed:
        return np.interp(u, nodes, shifts, period=1)
    order = np.argsort(nodes)
    return np.interp(u, [0, *nodes[order], 1], [0, *shifts[order], 0])


def _follow(
    cuts: Floats, places: Floats, corners: Floats, closed: bool
) -> tuple[Floats, Floats, Ints]:
    """Carry the cuts from their `places` in one section to the next, which has these corners.

    Returns the cuts with any new ones, their places, and the cut of each corner.
    """
    owners = np.full(len(corners), -1)
    if cuts.size and corners.size:
        from scipy.optimize import linear_sum_assignment

        gaps = shortest(corners - places[:, None], closed)
        reach = _FAR if len(corners) == len(cuts) else _NEAR
        old, new = linear_sum_assignment(np.minimum(gaps**2, reach**2))
        old, new = (each[np.abs(gaps[old, new]) < reach] for each in (old, new))
        reached = places[old] + gaps[old, new]
        by_place, by_corner = np.argsort(places[old]), np.argsort(reached)  # No two may cross.
        old, new, reached = old[by_place], new[by_corner], reached[by_corner]
        places = (places + _between(places, places[old], reached - places[old], closed)) % 1
        owners[new] = old
    added = corners[owners < 0]
    owners[owners < 0] = len(cuts) + np.arange(len(added))
    new_cuts = (added + _between(added, places, shortest(cuts - places, closed), closed)) % 1
    return np.append(cuts, new_cuts), np.append(places, added), owners


def _course(
    outline: Outline, scale: tuple[Floats, Floats], cuts: Floats, own: Floats, degree: int
) -> tuple[Course, Ints]:
    """`scale` pairs arcs with parameters, and `own` are the cuts of the outline's corners."""
    track, closed = outline.track, outline.closed

    def sites_of(arcs: Floats) -> Floats:
        sites = mapped(arcs, *scale, closed)
        return sites % 1 if closed else np.clip(sites, 0, 1)

    sites = sites_of(track.parameters)
    sites[track.corners] = own
    if not closed:
        sites[[0, -1]] = 0, 1
    is_smooth = ~np.isin(cuts, own)
    cut_arcs = mapped(cuts, *scale[::-1], closed)
    cut_arcs = cut_arcs % 1 if closed else cut_arcs
    at_cuts = outline.at(cut_arcs)
    at_cuts[cuts.searchsorted(own)] = track.points[track.corners]
    chords, middles = (
        unit(np.diff(outline.trace, axis=0)),
        (outline.arcs[1:] + outline.arcs[:-1]) / 2,
    )
    period = 1 if closed else None
    headings = np.transpose(
        [np.interp(cut_arcs, middles, axis, period=period) for axis in chords.T]
    )
    tangents = unit(headings) * (is_smooth & (degree > 1))[:, None]

    order = np.argsort(sites, kind="stable")
    points, room = track.points[order], outline.room[order]
    places = sites[order].searchsorted(cuts[is_smooth])
    starts, ends = points[places - 1], points[places % len(points)]
    shares = dot(at_cuts[is_smooth] - starts, ends - starts) / dot(ends - starts, ends - starts)
    on_edges = starts + np.clip(shares, 0, 1)[:, None] * (ends - starts)
    added = np.where(room[places - 1, SHARE, None] == 0, on_edges, at_cuts[is_smooth])
    moved = np.empty(len(order), dtype=np.int64)
    moved[order] = np.arange(len(order)) + places.searchsorted(np.arange(len(order)), side="right")
    corners = np.sort(np.append(moved[track.corners], places + np.arange(len(places))))
    full = Track(
        np.insert(points, places, added, axis=0),
        np.insert(sites[order], places, cuts[is_smooth]),
        None,
        corners=corners,
    )
    fixed, at_fixed = cuts, at_cuts
    if not closed:
        fixed, at_fixed = np.append(cuts, [0, 1]), np.vstack([at_cuts, track.points[[0, -1]]])
    trace = _trace(outline.trace, sites_of(outline.arcs), fixed, at_fixed, len(cuts))
    room = np.insert(room, places, room[places - 1], axis=0)
    return Course(full, room, trace, tangents), moved[outline.ids]


def _trace(points: Floats, sites: Floats, fixed: Floats, at_fixed: Floats, cuts: int) -> Track:
    """A polyline in the order of its sites, through some `fixed` ones, the cuts first."""
    order = np.argsort(sites, kind="stable")
    sites, points = sites[order], points[order]
    kept = np.diff(sites, append=sites[0] + 1) > _APART
    for site in fixed:
        kept &= np.abs(shortest(sites - site, True)) > _APART
    sites, points = np.append(fixed, sites[kept]), np.concatenate([at_fixed, points[kept]])
    order = np.argsort(sites)
    return Track(points[order], sites[order], None, corners=np.flatnonzero(order < cuts))
