"""What an edge far longer than its neighbours is: a straight side, a gap, or a jump.

Beside a gap in an arc, the polyline turns far more than at the next points. Beside a line between
tangent arcs it turns less. A jump leaves and arrives at any angle.
"""

import math

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.corners.turns import COARSEST_FACET, DOUBTS, IN_LINE, Turns, at
from splinefit.points.glance import LEAST_RATIO, LEAST_SHARE
from splinefit.points.noise import estimate_noise
from splinefit.points.polyline import diameter, norm
from splinefit.points.track import Track, starts_of_runs

# All are empirical. A doubt is the deviation that noise gives a turn.
_OFF_TANGENT = 0.1  # Of the angle at which the arc would leave the edge, if it went on across.
_LEAST_DOUBTS = 4  # The least turn that shows an arc.
_FEWEST_IN_LINE = 3  # Noisy points.
_FLANK = 0.5  # Of the edge. Over such a length, an arc leaves its chord by three times its sag.
_JUMP_RATIO, _JUMP_SHARE = 4, 0.05  # Times the steps on both sides, and of the size.
_ASTRAY, _BACK = math.radians(60), math.radians(135)  # A jump's turn: if no corner, and if one.


def long_edges(track: Track, closed: bool) -> tuple[Mask | None, Ints]:
    """Which edges the points on both sides run along, if any, and the positions jumped to."""
    distinct = np.flatnonzero(starts_of_runs(track.points, closed))
    if len(distinct) < 4:
        return None, distinct[:0]
    points = track.points[distinct]
    points = (points - points[0]) / diameter(points)
    turns = Turns(points, closed, estimate_noise(points))
    is_corner = np.zeros(len(points), bool)
    is_corner[distinct.searchsorted(track.corners, "right") - 1] = True

    lines, followed = _lines(points, turns, is_corner)
    jumps = np.flatnonzero((_jumps(turns, is_corner) & ~followed)[:-1])
    if not lines.any():
        return None, distinct[jumps + 1]
    # An edge leaves the last of a run of repeated points.
    straight = np.zeros(len(track.points), bool)
    straight[np.append(distinct[1:] - 1, _last_distinct(track, distinct))[lines]] = True
    return straight, distinct[jumps + 1]


def _last_distinct(track: Track, distinct: Ints) -> int:
    repeats = (track.points[distinct[-1] :] == track.points[distinct[-1]]).all(axis=1)
    return int(distinct[-1] + repeats.sum() - 1)


def _lines(points: Floats, turns: Turns, is_corner: Mask) -> tuple[Mask, Mask]:
    """The straight edges, and all the long ones that the points run along at either end.

    The other end of a straight edge must be the same, or a corner, or the end of the curve.
    """
    is_long = turns.lengths > LEAST_RATIO * np.minimum(turns.edge(-1), turns.edge(1, 1))
    is_long &= turns.lengths > LEAST_SHARE
    along, fixed = [], []
    for side, end in ((-1, 0), (1, 1)):
        is_step = turns.inner & (turns.edge(-side) > LEAST_RATIO * turns.edge(side))
        is_gap = is_step & turns.ends_steps(side)
        in_line = (turns.angles < IN_LINE) & (at(turns.angles, side) < IN_LINE)
        runs_along = at((is_gap & in_line) | (is_step & _is_tangent(turns, side)), end)
        if turns.noise:
            for edge in np.flatnonzero(is_long & at(is_gap, end) & ~runs_along).tolist():
                runs_along[edge] = _flank_is_in_line(points, turns, edge, side)
        along.append(runs_along)
        fixed.append(runs_along | at(is_corner | ~turns.inner | (turns.angles < IN_LINE), end))
    followed = is_long & (along[0] | along[1])
    return followed & fixed[0] & fixed[1], followed


def _is_tangent(turns: Turns, side: int) -> Mask:
    """Whether an arc on this side of each point ends there, in the direction of the other edge."""
    own, near = turns.angles, at(turns.angles, side)
    error = DOUBTS * at(turns.doubt, side) + IN_LINE
    is_arc = (near > _LEAST_DOUBTS * error / DOUBTS) & (near < COARSEST_FACET)
    is_arc &= turns.same_way(side) | (own < error)
    curvature = near / at(turns.reach, side)
    off = np.abs(own - curvature * turns.edge(side) / 2)
    return is_arc & (own < near + error) & (off < _OFF_TANGENT * curvature * turns.edge(-side) / 2)


def _flank_is_in_line(points: Floats, turns: Turns, edge: int, side: int) -> bool:
    """Whether noisy points on one side of an edge keep to its line."""
    end = (edge + (side > 0)) % len(points)
    flank = points[end::side] - points[end]
    is_near = np.maximum.accumulate(norm(flank)) < _FLANK * turns.lengths[edge]
    if is_near.all() or is_near.sum() < _FEWEST_IN_LINE:
        return False
    centre, direction = flank[is_near].mean(axis=0), turns.directions[edge]
    along = centre @ direction
    return bool(side * along > 0 and norm(centre - along * direction) < DOUBTS * turns.noise)


def _jumps(turns: Turns, is_corner: Mask) -> Mask:
    """The edges that part two stretches of close points, and follow on from neither."""
    steps = np.max([at(turns.lengths, offset) for offset in (-2, -1, 1, 2)], axis=0)
    is_far = (turns.lengths > _JUMP_RATIO * steps) & (turns.lengths > _JUMP_SHARE)
    # A polygon has long sides too, but no curve next to them.
    is_traced = turns.inner & (turns.angles < COARSEST_FACET + DOUBTS * turns.doubt)
    is_far &= turns.inner & at(turns.inner, 1) & at(is_traced, -1) & at(is_traced, 2)
    astray = turns.angles > np.where(is_corner, _BACK, _ASTRAY) + DOUBTS * turns.doubt
    return is_far & (astray | at(astray, 1)) & ~turns.beside_gaps()
