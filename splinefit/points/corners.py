"""Corners: the points at which the direction jumps, as opposed to turning quickly.

Where points are far apart beside their noise, the polyline's own angles decide.
Where noise hides those, `noisy_corners` fits the two sides.
"""

import math

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.noise import estimate_noise
from splinefit.points.noisy_corners import LEAST_ANGLE, add_noisy_corners
from splinefit.points.polyline import TINY, angle, diameter, dot, edges, norm, unit

# All are empirical. A doubt is the deviation that noise gives a turn.
_SHARP = math.radians(80)  # No usable sampling of a smooth curve turns so far at one point.
_WIDEST_FACET = math.radians(37)  # Ten facets to a circle are the fewest in use.
_FOLDED = math.radians(120)  # Such a turn is out of the ordinary on any polyline.
_ECHO_STEP, _ECHO_SIZE = 1e-3, 1e-4  # A step below both shares has no direction worth the name.
_STANDS_OUT, _COMMONPLACE = 8, 0.3  # A corner is so many doubts, and times this quantile of turns.
_FLANK_SHARE = 0.25  # The most that a neighbour may turn, as a share of the corner's angle.
_RAMP = math.radians(4)  # Neighbours that turn more than this may be leading up to a nose.
_RAMP_SHARE, _RAMP_GROWTH = 0.7, 1.5  # They turn less than the nose, and curve more than the next.
_SAME_WAY, _APEX_STEPS = 0.8, 4  # Two turns cut off one apex if they add up, and it is this near.
_HAIRPIN, _HAIRPIN_WIDTH = 0.9 * math.pi, 0.2  # Or if they turn back, within this share of a step.
_TIE = 1e-6  # Radians. Keeps rounding from choosing between two equal turns.
_LONG_SIDE, _CLEAR = 0.02, math.radians(3)  # A bare side's least share of the size, and most doubt.
_STRAIGHT = math.radians(1)  # Allows for rounded digits along a side.
_SHARP_SHARE, _STRAIGHT_SHARE = 0.4, 0.25  # With either share of such points, it is a polygon.


def find_corners(points: Floats, closed: bool, straight: bool = False) -> Ints:
    """The sorted indices of the corners of ordered points that have no consecutive repeats."""
    points = (points - points[0]) / diameter(points)
    rows = np.flatnonzero(~_is_echo(points, closed))
    if len(rows) < 3:
        return np.empty(0, np.int64)
    points = points[rows]
    noise = estimate_noise(points)
    polyline = _Polyline(points, closed, noise)
    plain = straight & (polyline.turns > _WIDEST_FACET + _STANDS_OUT * polyline.doubt)
    corners = np.flatnonzero(polyline.corners() | plain)
    return rows[add_noisy_corners(points, closed, noise, corners)]


def _is_echo(points: Floats, closed: bool) -> Mask:
    """Points that all but repeat a neighbour, as where two exported pieces meet."""
    lengths = norm(edges(points, True))
    short = lengths < _ECHO_STEP * np.minimum(np.roll(lengths, 1), np.roll(lengths, -1))
    short &= lengths < _ECHO_SIZE
    echo = np.roll(short, 1)
    echo[-1] |= closed and echo[0]
    echo[0] = False
    return echo


def _at(values: np.ndarray, offset: int) -> np.ndarray:
    """For each point, the value `offset` points on."""
    return np.roll(values, -offset, axis=0)


class _Polyline:
    """The turns of a polyline. Edge i leaves point i, and open ends count as straight."""

    def __init__(self, points: Floats, closed: bool, noise: float) -> None:
        steps = edges(points, True)
        self.lengths = norm(steps) + TINY
        self.directions = unit(steps)
        self.inner = np.ones(len(points), bool)
        if not closed:
            self.inner[[0, -1]] = False
            self.lengths[-1] = TINY
        before = _at(self.lengths, -1)
        self.turns = angle(_at(self.directions, -1), self.directions) * self.inner
        self.bends = unit(self.directions - _at(self.directions, -1))
        self.reach = (before + self.lengths) / 2
        self.doubt = noise * math.sqrt(1.5) * (1 / before + 1 / self.lengths) * self.inner

    def corners(self) -> Mask:
        turns, following = self.turns, _at(self.turns, 1)
        single = self._stands_out(turns, 0)

        # Two points in a row that turn: either a corner lies between them, or they are two.
        pair = self.inner & _at(self.inner, 1) & ~single & ~_at(single, 1)
        total = turns + following
        joint = angle(_at(self.directions, -1), _at(self.directions, 1))
        nearby = np.max([_at(self.lengths, offset) for offset in (-2, -1, 1, 2)], axis=0)
        via_apex = self.lengths * (np.sin(turns) + np.sin(following))
        has_apex = (joint > _SAME_WAY * total) & (via_apex < _APEX_STEPS * nearby * np.sin(total))
        has_apex |= (total > _HAIRPIN) & (self.lengths < _HAIRPIN_WIDTH * nearby)
        twin = pair & ~has_apex & self._stands_out(np.minimum(turns, following), 1)
        cut = pair & ~twin & self._stands_out(joint, 1)
        cut &= (joint >= _at(joint * cut, -1)) & (joint > _at(joint * cut, 1))
        first = turns >= following - _TIE

        vertices = self._coarse_vertices() & ~(cut | _at(cut, -1))
        return single | vertices | twin | _at(twin, -1) | (cut & first) | _at(cut & ~first, -1)

    def _stands_out(self, turn: Floats, last: int) -> Mask:
        """Whether `turn`, made from each point to `last` points on, dwarfs those on either side."""
        reach = np.maximum(self.reach, _at(self.reach, last))
        doubt = np.maximum(self.doubt, _at(self.doubt, last))
        # Noise too sparse to measure, like coarse sampling, shows in the commonplace turns.
        commonplace = np.quantile(self.turns[self.inner], _COMMONPLACE)
        least = np.maximum(
            _STANDS_OUT * doubt, np.clip(_STANDS_OUT * commonplace, LEAST_ANGLE, _FOLDED)
        )
        stands = (turn > least) & ~self._is_ramped(last)
        for offset in (-1, last + 1):
            # At the neighbour's curvature, longer edges turn further.
            stretch = np.where(turn > _SHARP, 1, np.maximum(reach / _at(self.reach, offset), 1))
            flank = _at(self.turns, offset) * stretch + 2 * _at(self.doubt, offset)
            stands &= flank < _FLANK_SHARE * turn
        return stands

    def _is_ramped(self, last: int) -> Mask:
        """Whether the turning builds up from both sides, as at an airfoil's nose."""
        ramped = np.ones(len(self.turns), bool)
        peak = np.maximum(self.turns, _at(self.turns, last))
        for own, near, far in ((0, -1, -2), (last, last + 1, last + 2)):
            flank = _at(self.turns, near)
            ramped &= (flank > _RAMP + _at(self.doubt, near)) & (flank < _RAMP_SHARE * peak)
            ramped &= flank / _at(self.reach, near) > _RAMP_GROWTH * _at(
                self.turns / self.reach, far
            )
            inward = _at(self.directions, own) if near < 0 else -_at(self.directions, own - 1)
            ramped &= dot(_at(self.bends, near), inward) > 0  # A cusp's flanks bend outwards.
        return ramped

    def _coarse_vertices(self) -> Mask:
        """The vertices of a polygon that has no points along its sides to show them straight."""
        clear = (self.reach > _LONG_SIDE) & (self.doubt < _CLEAR)
        sharp = clear & (self.turns > _SHARP) & ~self._is_ramped(0)
        if sharp.sum() >= _SHARP_SHARE * self.inner.sum():
            return clear & (self.turns > LEAST_ANGLE)
        straight = self.inner & (self.turns < _STRAIGHT + 2 * self.doubt) & (self.doubt < _RAMP)
        if straight.sum() >= _STRAIGHT_SHARE * self.inner.sum():
            return sharp & (_at(straight, -1) | _at(straight, 1))
        return np.zeros_like(sharp)
