"""Corners: the points at which the direction jumps, as opposed to turning quickly.

Among sampled points, a corner's turn dwarfs those next to it. Where lines are given by their
ends, `vertices` decides, helped by `regularity`. Where noise hides the turns, `noisy` fits the two
sides.
"""

import math

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.corners.noisy import LEAST_ANGLE, add_noisy_corners
from splinefit.points.corners.regularity import beside_flats, is_drawn, pixel_of
from splinefit.points.corners.turns import CLEAR_DOUBTS, FOLDED, IN_LINE, SHARP, Turns, at
from splinefit.points.corners.vertices import drawn_corners, polyline_corners
from splinefit.points.noise import estimate_noise
from splinefit.points.polyline import diameter, edges, norm

# All are empirical.
_ECHO_STEP, _ECHO_SIZE = 1e-2, 1e-4  # A step below both shares has no direction worth the name.
_STANDS_OUT, _COMMONPLACE = 8, 0.3  # A corner is so many times this quantile of the turns.
_FLANK_SHARE = 0.25  # The most that a neighbour may turn, as a share of the corner's angle.
_TIE = 1e-6  # Radians. Keeps rounding from choosing between two equal turns.


def find_corners(points: Floats, closed: bool, straight: bool = False) -> Ints:
    """The sorted indices of the corners of ordered points that have no consecutive repeats.

    With `straight`, the polyline is the shape, and only a curve's facets are no corners.
    """
    rows, points, turns = _measured(points, closed, None, straight)
    if len(rows) < 3:
        return np.empty(0, np.int64)
    corners = _of_polyline(points, closed, turns) if straight else _of_curve(turns)
    return rows[add_noisy_corners(points, closed, turns.noise, corners)]


def clear_corners(points: Floats, closed: bool, noise: float) -> Ints:
    """The corners that noise does not hide, in a part of a curve whose noise is known."""
    rows, _, turns = _measured(points, closed, noise)
    return rows[_of_curve(turns)]


def _measured(
    points: Floats, closed: bool, noise: float | None, straight: bool = False
) -> tuple[Ints, Floats, Turns]:
    """The rows that are no echoes, their points at unit size, and how those turn."""
    size = diameter(points)
    points = (points - points[0]) / size
    rows = np.flatnonzero(~_is_echo(points, closed))
    points = points[rows]
    turns = Turns(points, closed, estimate_noise(points) if noise is None else noise / size)
    if not straight and (pixel := pixel_of(turns)):  # Rounding to it is uniform noise.
        turns = Turns(points, closed, max(turns.noise, pixel / math.sqrt(12)))
    elif turns.noise and is_drawn(turns):
        turns = Turns(points, closed, 0.0)
    return rows, points, turns


def _is_echo(points: Floats, closed: bool) -> Mask:
    """Points that all but repeat a neighbour, as where two exported pieces meet."""
    lengths = norm(edges(points, True))
    short = lengths < _ECHO_STEP * np.minimum(at(lengths, -1), at(lengths, 1))
    short &= lengths < _ECHO_SIZE
    echo = at(short, -1)
    echo[-1] |= closed and echo[0]
    echo[0] = False
    return echo


def _of_polyline(points: Floats, closed: bool, turns: Turns) -> Ints:
    vertices = np.flatnonzero((turns.angles > IN_LINE) | ~turns.inner)
    if len(vertices) < 3:
        return np.flatnonzero(turns.angles > SHARP)
    turns = Turns(points[vertices], closed, turns.noise)
    return vertices[np.union1d(np.flatnonzero(polyline_corners(turns)), _of_curve(turns))]


def _of_curve(turns: Turns) -> Ints:
    angles, following, joint = turns.angles, at(turns.angles, 1), turns.joint
    if angles.max() < LEAST_ANGLE / 2:
        return np.empty(0, np.int64)
    # Noise too sparse to measure, like coarse sampling, shows in the commonplace turns.
    # Where steps are uneven, the commonplace curvature turns the longer ones further.
    bending = np.maximum(angles - 2 * turns.doubt, 0) / turns.reach
    turn, curvature = np.quantile([angles[turns.inner], bending[turns.inner]], _COMMONPLACE, axis=1)
    commonplace = np.maximum(turn, curvature * turns.reach)
    least = np.clip(_STANDS_OUT * commonplace, LEAST_ANGLE, FOLDED)
    single = _stands_out(turns, angles, 0, least) | drawn_corners(turns)

    # Two points in a row that turn: either a corner lies between them, or they are two.
    free = turns.inner & ~single & ~turns.is_ramped()
    pair = free & at(free, 1)
    twin = pair & ~turns.cuts_apex & _stands_out(turns, np.minimum(angles, following), 1, least)
    cut = pair & ~twin & _stands_out(turns, joint, 1, least) & (not turns.on_ellipse)
    cut &= (joint >= at(joint * cut, -1)) & (joint > at(joint * cut, 1))
    first = angles >= following - _TIE
    corners = single | twin | at(twin, -1) | (cut & first) | at(cut & ~first, -1)
    corners &= ~(turns.beside_gaps() & (angles < SHARP))
    return np.flatnonzero(corners | beside_flats(turns))


def _stands_out(turns: Turns, turn: Floats, last: int, least: Floats) -> Mask:
    """Whether `turn`, made from each point to `last` points on, dwarfs those on either side."""
    reach = np.maximum(turns.reach, at(turns.reach, last))
    doubt = np.maximum(turns.doubt, at(turns.doubt, last))
    least = np.maximum(least, at(least, last))
    stands = (turn > np.maximum(CLEAR_DOUBTS * doubt, least)) & ~turns.is_ramped(last)
    for offset, side in ((-1, -1), (last + 1, 1)):
        # At the neighbour's curvature, longer edges turn further.
        stretch = np.where(turn > SHARP, 1, np.maximum(reach / at(turns.reach, offset), 1))
        near, error = at(turns.angles, offset), 2 * at(turns.doubt, offset)
        # Two points may be the middle of a smooth bend, so a flank that is no arc counts double.
        change = norm(at(turns.curvatures, offset) - at(turns.curvatures, offset + side))
        unsteady = np.maximum(np.minimum(change * at(turns.reach, offset), near) - error, 0)
        stands &= near * stretch + error + last * unsteady < _FLANK_SHARE * turn
    return stands
