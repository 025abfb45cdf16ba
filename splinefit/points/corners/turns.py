"""How a polyline turns at each point, and how far noise puts that in doubt."""

import math
from functools import cached_property

import numpy as np

from splinefit.arrays import Floats, Mask, in_space
from splinefit.points.polyline import TINY, along_axes, angle, dot, edges, norm, unit

# All are empirical. A doubt is the deviation that noise gives a turn.
DOUBTS, CLEAR_DOUBTS = 3, 8  # The error to allow for in a turn, and one that noise never makes.
IN_LINE = 1e-4  # Radians. A point that turns less only divides an edge, to single precision.
LONG = 2.5  # An edge so many times its neighbours is not one of their steps.
SHARP = math.radians(80)  # No usable sampling of a smooth curve turns so far at one point.
FOLDED = math.radians(120)  # Such a turn is out of the ordinary on any polyline.
COARSEST_FACET = math.radians(46)  # Eight facets to a circle, or two to a fillet.
_RAMP = math.radians(4)  # Neighbours that turn more than this may be leading up to a nose.
_RAMP_LEAST, _RAMP_MOST = 0.06, 0.7  # They turn between these shares of the nose's turn,
_RAMP_GROWTH, _RAMP_POINTS = 2, 4  # and curve so much more than so many points beyond them.
_ONE_SIDE = 3.2  # The most growth that counts on one side, so that the other must grow too.
_SAME_WAY, _APEX_STEPS = 0.8, 4  # Two turns cut off one apex if they add up, and it is this near.
_HAIRPIN, _HAIRPIN_WIDTH = 0.9 * math.pi, 0.2  # Or if they turn back, within this share of a step.
_ALIKE = 1.1  # The facets of one arc agree within this ratio, in length and in turn.
_FEW_POINTS = range(6, 17)  # Five always lie on a conic, and many could hide a notch in one.
_OFF_CONIC = 0.004  # About the share of their spread by which they may miss it.
_BRIDGE_SLACK = 0.3  # A curve goes on across a gap to this share of its turn.


def at(values: np.ndarray, offset: int) -> np.ndarray:
    """For each point, the value `offset` points on. It costs a fifth of `np.roll`."""
    offset %= len(values)
    return np.concatenate([values[offset:], values[:offset]])


class Turns:
    """Edge i leaves point i, and open ends count as straight. A side is -1 (back) or 1 (on)."""

    def __init__(self, points: Floats, closed: bool, noise: float) -> None:
        self.points, self.noise = points, noise
        steps = edges(points, True)
        self.lengths = norm(steps) + TINY
        self.directions = unit(steps)
        self.inner = np.ones(len(points), bool)
        if not closed:
            self.inner[[0, -1]] = False
            self.lengths[-1] = TINY
        before = at(self.lengths, -1)
        self.angles = angle(at(self.directions, -1), self.directions) * self.inner
        self.reach = (before + self.lengths) / 2
        self.doubt = noise * math.sqrt(1.5) * (1 / before + 1 / self.lengths) * self.inner

    @cached_property
    def axes(self) -> Floats:
        """The unit vector that each turn is about. It stays the same along an arc."""
        directions = in_space(self.directions)
        return unit(np.cross(at(directions, -1), directions))

    @cached_property
    def curvatures(self) -> Floats:
        """Each turn per unit of length, along its axis."""
        return self.axes * (self.angles / self.reach)[:, None]

    def edge(self, side: int, skipped: int = 0) -> Floats:
        """The length of the edge on one side of each point, or of one further out."""
        return at(self.lengths, skipped if side > 0 else -1 - skipped)

    def same_way(self, offset: int) -> Mask:
        return dot(self.axes, at(self.axes, offset)) > 0

    def step_beyond(self, side: int) -> Floats:
        """The longest step to expect of the points from the next one on, or infinity at an end."""
        first, second, third = (self.edge(side, skipped) for skipped in (1, 2, 3))
        longer = np.maximum(first, second)
        is_even = longer < _ALIKE * np.minimum(first, second)
        # Random steps differ widely, so a few short ones say little.
        step = np.where(is_even, longer, LONG * np.maximum(longer, third))
        return np.where(at(self.inner, side) & at(self.inner, 2 * side), step, np.inf)

    def is_long(self, side: int) -> Mask:
        """Whether the edge on this side of each point dwarfs the steps beyond it."""
        return self.edge(side) > LONG * self.step_beyond(side)

    def ends_steps(self, side: int) -> Mask:
        """Whether the steps on this side of each point give way there to a long edge."""
        return self.edge(-side) > LONG * at(self.step_beyond(side), -side)

    def on_arcs(self, widest: float) -> tuple[Mask, Mask]:
        """The points between two like facets of an arc, and those at which a line joins on."""
        angles, back, on = self.angles, self.edge(-1), self.edge(1)
        even = (angles < widest) & (back < _ALIKE * on) & (on < _ALIKE * back)
        facets, joints = np.zeros((2, len(angles)), bool)
        for side in (-1, 1):
            # The neighbour turns as far, or half as far if the arc ends there.
            share = at(angles, side) / (angles + TINY)
            share = np.where(share < 1 / _ALIKE, 2 * share, share)
            is_like = (share > 1 / _ALIKE) & (share < _ALIKE)
            facets |= even & is_like & self.same_way(side)
        for side in (-1, 1):
            joints |= at(facets, side) & (angles < at(angles, side)) & self.same_way(side)
        return facets, joints

    def beside_gaps(self) -> Mask:
        """The ends of the long edges that the curves on both sides could carry on across."""
        curvatures, bridged = self.curvatures, []
        for side in (-1, 1):
            gap, near = self.edge(-side), at(curvatures, side)
            doubt = DOUBTS * at(self.doubt / self.reach, side)
            change = np.maximum(norm(near - at(curvatures, 2 * side)) - 2 * doubt, 0)
            drift = doubt + change * gap / np.maximum(self.edge(side, 1), gap * 1e-9)
            miss = norm(curvatures - near) - _BRIDGE_SLACK * norm(curvatures)
            is_sampled = at(self.angles, side) + at(self.angles, 2 * side) < COARSEST_FACET
            is_gap = self.inner & is_sampled & self.ends_steps(side)
            bridged.append(is_gap & (miss < drift))
        gaps = bridged[0] & at(bridged[1], 1)
        return gaps | at(gaps, -1)

    @cached_property
    def circles(self) -> Floats:
        """The curvature of the circle through each point and its neighbours, along its axis."""
        chords = norm(at(self.points, 1) - at(self.points, -1)) + TINY
        return self.axes * (2 * np.sin(self.angles) / chords)[:, None]

    @cached_property
    def keeps_circle(self) -> Mask:
        """Whether each point bends as both neighbours do, though their steps are not its own."""
        circles, keeps = self.circles, self.angles < SHARP
        for side in (-1, 1):
            change = norm(circles - at(circles, side))
            keeps &= (change < _BRIDGE_SLACK * norm(circles)) | ~at(self.inner, side)
        return keeps

    def is_ramped(self, last: int = 0) -> Mask:
        """Whether the turning builds up from both sides, as at an airfoil's nose.

        The sides of a true corner keep their curvature right up to it, or bend the other way.
        """
        peak = np.maximum(self.angles, at(self.angles, last))
        bends = self.directions - at(self.directions, -1)
        ramped, growth = np.ones(len(peak), bool), np.ones(len(peak))
        for side, own in ((-1, 0), (1, last)):
            near, beyond = own + side, [own + side * k for k in range(2, 2 + _RAMP_POINTS)]
            flank, is_end = at(self.angles, near), ~at(self.inner, near)
            least = np.maximum(_RAMP, _RAMP_LEAST * peak) + at(self.doubt, near)
            inward = at(self.directions, own) if side < 0 else -at(self.directions, own - 1)
            leads = (
                (flank > least) & (flank < _RAMP_MOST * peak) & (dot(at(bends, near), inward) > 0)
            )
            ramped &= leads | is_end
            turn, reach = (sum(at(each, k) for k in beyond) for each in (self.angles, self.reach))
            ratio = np.minimum(flank * reach / (turn * at(self.reach, near) + TINY), _ONE_SIDE)
            growth *= np.where(is_end, 1, ratio / _RAMP_GROWTH)
        return ramped & (growth > 1)

    @cached_property
    def on_ellipse(self) -> bool:
        """Whether the points are few, and show however unevenly that they follow an ellipse."""
        if len(self.points) not in _FEW_POINTS:
            return False
        flat = along_axes(self.points)[:, :2]
        x, y = (flat / (flat.std(axis=0) + TINY)).T
        terms = np.column_stack([x * x, x * y, y * y, x, y, np.ones_like(x)])
        _, misses, conics = np.linalg.svd(terms, full_matrices=False)
        xx, xy, yy = conics[-1, :3]
        return bool(misses[-1] < _OFF_CONIC * math.sqrt(len(x)) and xy * xy < 4 * xx * yy)

    @cached_property
    def joint(self) -> Floats:
        """The turn made at each point and the next together."""
        return angle(at(self.directions, -1), at(self.directions, 1))

    @cached_property
    def cuts_apex(self) -> Mask:
        """Whether each edge may be a step across one corner, which no point happens to lie on."""
        first, second = self.angles, at(self.angles, 1)
        total = first + second
        nearby = np.max([at(self.lengths, offset) for offset in (-2, -1, 1, 2)], axis=0)
        via_apex = self.lengths * (np.sin(first) + np.sin(second))
        is_near = via_apex < _APEX_STEPS * nearby * np.sin(total)
        is_hairpin = (total > _HAIRPIN) & (self.lengths < _HAIRPIN_WIDTH * nearby)
        return ((self.joint > _SAME_WAY * total) & is_near) | is_hairpin
