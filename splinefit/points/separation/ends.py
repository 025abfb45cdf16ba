"""The ends of open chains, and what it would cost to join two of them."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import angle, dot, norm, unit
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.nodes import Nodes

# All are empirical. Turns are in radians, and over a gap they count at both its ends.
TURN_PRICE = 2.0  # A turn of one radian adds so many times its length to a link's cost.
_CANDIDATES = 12  # The nearest ends that each one tries.
_RECENT, _SETTLED = 15, 5  # The steps that tell an end's pace, and the nodes of a chain with one.
_HEADING = 2  # Steps over which an end's heading is taken.
_AIMED = 0.3  # An end heads for another within this turn, if it also passes within a step.
_WEDGE = 0.12  # Two sides that close in at this angle are not parallel.
_UNKNOWN_TURN = 1.0  # Between two lone nodes.
_REACH = 3.0  # A gap that is sampling, in longest steps; and more by as much as those are uneven.
_SHARP_REACH = 1.7  # In mean steps, at a hairpin.
_CORNER, _HAIRPIN = 2.6, 3.0  # The reach falls from the one to the other between these turns.


class Gaps(NamedTuple):
    first: Ints
    second: Ints
    widths: Floats
    turns: Floats
    is_sampling: Mask  # Whether the steps on both sides make such a gap likely.
    is_aimed: Mask  # Whether one end heads right for the other, or both for one tip.

    def take(self, rows: Ints | Mask) -> "Gaps":
        return Gaps._make(each[rows] for each in self)


class Ends(NamedTuple):
    """Heads and tails, each perhaps several times over, with different numbers of nodes cut off."""

    ids: Ints  # 2i for the head of chain i, and 2i + 1 for its tail.
    cut: Ints
    counts: Ints  # Of the chain's nodes.
    weights: Ints  # The least among its last few.
    places: Floats
    headings: Floats  # Zero for a lone node.
    courses: Floats  # The heading over all the recent steps.
    mean_step: Floats
    longest_step: Floats

    @classmethod
    def of(cls, chains: list[Chain], nodes: Nodes, cuts: tuple[int, ...] = (0,)) -> "Ends":
        rows = np.concatenate([chain.rows for chain in chains])
        sizes = np.array([len(chain.rows) for chain in chains])
        ids, cut = (each.ravel() for each in np.meshgrid(np.arange(2 * len(chains)), cuts))
        is_short = (cut > 0) & (2 * cut + _SETTLED > sizes[ids // 2])
        ids, cut = ids[~is_short], cut[~is_short]
        counts, is_tail = sizes[ids // 2], ids % 2
        depths = np.minimum(cut[:, None] + np.arange(_RECENT + 1), counts[:, None] - 1)
        tips = np.cumsum(sizes)[ids // 2] - np.where(is_tail, 1, counts)
        last = rows[tips[:, None] + (1 - 2 * is_tail)[:, None] * depths]
        recent = nodes.places[last]
        steps = norm(np.diff(recent, axis=1))
        mean = steps.sum(axis=1) / np.maximum(depths[:, -1] - cut, 1)
        paces = np.where(counts >= _SETTLED, [mean, steps.max(axis=1)], nodes.spacing[last[:, 0]])
        headings, courses = (unit(recent[:, 0] - recent[:, back]) for back in (_HEADING, -1))
        weights = nodes.weights[last[:, :_SETTLED]].min(axis=1)
        return cls(ids, cut, counts, weights, recent[:, 0], headings, courses, *paces)

    def gaps(self) -> Gaps:
        """Between ends that are near each other, the cheapest first."""
        count, variants = len(self.places), len(np.unique(self.cut))
        near = kd_tree(self.places).query(self.places, min(variants * _CANDIDATES, count))[1]
        a, b = np.repeat(np.arange(count), near.shape[1]), near.ravel()
        ids = self.ids
        allowed = (ids[a] != ids[b]) & ((ids[a] // 2 != ids[b] // 2) | (self.counts[a] > 2))
        a, b = a[allowed], b[allowed]
        across = self.places[b] - self.places[a]
        leave, arrive = angle(self.headings[a], across), angle(self.headings[b], -across)
        has_a, has_b = self.counts[a] > 1, self.counts[b] > 1
        leave, arrive = (
            np.where(has_a, leave, np.where(has_b, arrive, _UNKNOWN_TURN)),
            np.where(has_b, arrive, np.where(has_a, leave, _UNKNOWN_TURN)),
        )
        widths, turns = norm(across), leave + arrive
        # A sidestep, as onto a neighbouring curve, counts twice.
        turns += (turns - angle(self.headings[a], -self.headings[b])) * (has_a & has_b)
        are_long = np.minimum(self.counts[a], self.counts[b]) > _RECENT
        longest, mean = (
            np.where(are_long, np.maximum(step[a], step[b]), np.minimum(step[a], step[b]))
            for step in (self.longest_step, self.mean_step)
        )
        sharpness = np.clip((turns - _CORNER) / (_HAIRPIN - _CORNER), 0, 1)
        reaches = (1 - sharpness) * _REACH * (2 * longest - mean) + sharpness * _SHARP_REACH * mean
        lost = self.cut * self.mean_step
        costs = widths * (1 + TURN_PRICE * (leave**2 + arrive**2)) + 2 * (lost[a] + lost[b])
        steady = angle(self.courses[a], across), angle(self.courses[b], -across)
        aim = np.min([leave, arrive, *np.where(are_long, steady, np.pi)], axis=0)
        is_aimed = (aim < _AIMED) & (aim * widths < mean)
        inward = self.courses[a] - self.courses[b]
        is_wedge = (dot(inward, across) > 0) & (norm(inward) > _WEDGE) & (norm(inward) < 1)
        is_aimed |= are_long & is_wedge
        return Gaps(a, b, widths, turns, widths <= reaches, is_aimed).take(
            np.argsort(costs, kind="stable")
        )
