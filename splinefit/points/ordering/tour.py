"""A short, smooth path through points: a travelling salesman who also pays for turning.

Length alone zigzags between the sides of a thin shape, and takes the wrong way at a crossing.
"""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.polyline import angle, norm

_TURN_PRICE = 1.0  # What a radian costs, in local spacings.
_SMOOTH = 0.2  # Radians. No move is tried from a point that turns less.
_MOST_SUSPECTS = 800  # Bounds the memory of one round of trials.
_MOST_TRIALS = 1_000_000  # Bounds the time spent on a cloud that is no curve.
_MOVE_TRIALS, _POINTS_PER_TRIAL = 300, 50  # A move costs so many trials, and more on long tours.
_LONGEST_RUN = 3  # Points moved together, as in Or-opt.
_LEAST_GAIN = 1e-12  # Less is rounding, and could swap two orders for ever.


class Tour:
    """A cyclic order of points. An open path passes through one more, which is free to visit."""

    def __init__(self, points: Floats, spacing: Floats, order: Ints, closed: bool) -> None:
        self.gate = len(points)
        self.points = np.concatenate([points, points[:1]])
        self.prices = _TURN_PRICE * np.append(spacing, 0.0)
        self.order = order.copy() if closed else np.append(order, self.gate)
        self.places = np.zeros(self.gate + 1, np.int64)
        self.places[self.order] = np.arange(len(self.order))

    def path(self) -> Ints:
        order = np.roll(self.order, -self.places[self.gate])
        return order[order != self.gate]

    def cost(self) -> float:
        return float(self._costs(np.roll(self.order, 1), self.order, np.roll(self.order, -1)).sum())

    def improve(self, near: Ints) -> "Tour":
        """Reverse runs of points, or move them next to `near` ones, while the cost falls."""
        suspects = self._suspects(near)
        trials = 0
        while len(suspects) and trials < _MOST_TRIALS:
            partners = near[suspects]
            if len(self.order) > self.gate:
                partners = np.column_stack([partners, np.full(len(suspects), self.gate)])
            gains = self._gains(self._moves(suspects[:, None], partners))
            trials += gains.size
            gains = gains.max(axis=0)
            touched = set()
            for row in np.argsort(-gains.max(axis=1), kind="stable"):
                if gains[row].max() < _LEAST_GAIN:
                    break
                if suspects[row] not in touched:
                    touched.update(self._try(suspects[row], partners[row, gains[row].argmax()]))
                    trials += _MOVE_TRIALS + len(self.order) // _POINTS_PER_TRIAL
            changed = np.array(sorted(touched - {self.gate}), np.int64)
            suspects = np.union1d(changed, near[changed, :3])
        return self

    def _suspects(self, near: Ints) -> Ints:
        """The points at which the path turns sharply, ends or leaps, the worst first."""
        before, after = np.roll(self.order, 1), np.roll(self.order, -1)
        here = self.points[self.order]
        turns = angle(here - self.points[before], self.points[after] - here)
        turns[(before == self.gate) | (after == self.gate)] = np.pi
        turns[self.order == self.gate] = 0.0
        worst = np.argsort(-turns, kind="stable")[:_MOST_SUSPECTS]
        suspects = self.order[worst[turns[worst] > _SMOOTH]]
        return np.union1d(suspects, near[suspects, :2])

    def _costs(self, before: Ints, here: Ints, after: Ints) -> Floats:
        """Each point's share: half of its two edges, and its turn."""
        middle = self.points.take(here, axis=0)
        arriving = middle - self.points.take(before, axis=0)
        leaving = self.points.take(after, axis=0) - middle
        has_before, has_after = before != self.gate, after != self.gate
        costs = (norm(arriving) * has_before + norm(leaving) * has_after) / 2
        costs += self.prices[here] * angle(arriving, leaving) * (has_before & has_after)
        return costs * (here != self.gate)

    def _moves(self, point: Ints, partner: Ints) -> Ints:
        """The ways to make two points adjacent, as (origin, heading, run, reach, flip).

        Count places from `origin` in the direction `heading`. The first `run` points move to the
        end of the first `reach`, reversed if `flip`. With run = reach that is a plain reversal.
        """
        origin, target = np.broadcast_arrays(self.places[point], self.places[partner])
        moves: list[tuple[Ints | int, ...]] = []
        for heading in (1, -1):
            ahead = (target - origin) * heading % len(self.order)
            moves.append((origin, heading, ahead, ahead, 1))
            for run in range(1, _LONGEST_RUN + 1):
                moves.append((origin, heading, np.minimum(run, ahead), ahead, 1))
                moves.append((origin, heading, np.minimum(run, ahead), ahead + 1, 0))
        table = np.empty((5, len(moves), *origin.shape), np.int64)
        for column, move in enumerate(moves):
            for row, value in enumerate(move):
                table[row, column] = value
        return table

    def _visited(self, move: Ints, steps: Ints) -> Ints:
        """The points that are `steps` from the origin once the move is made."""
        origin, heading, run, reach, flip = move
        steps = steps % len(self.order)
        moved = np.where(flip, reach - 1 - steps, steps - (reach - run))
        source = np.where(steps < reach - run, steps + run, np.where(steps < reach, moved, steps))
        return self.order[(origin + heading * source) % len(self.order)]

    def _gains(self, moves: Ints) -> Floats:
        """How much each move lowers the cost. Only the points at its three seams change."""
        _, _, run, reach, _ = moves
        seams = np.stack([0 * run, reach - run, reach])
        steps = np.sort(np.concatenate([seams - 1, seams]) % len(self.order), axis=0)
        counted = np.diff(steps, axis=0, prepend=-1) > 0
        before, here, after = (self._visited(moves, steps + k) for k in (-1, 0, 1))
        place = self.places[here]
        was_before, was_after = (self.order.take(place + k, mode="wrap") for k in (-1, 1))
        change = self._costs(was_before, here, was_after) - self._costs(before, here, after)
        return (change * counted).sum(axis=0)

    def _try(self, point: Ints, partner: Ints) -> list[int]:
        """Make this pair's best move if it still gains. Return the points to look at again."""
        moves = self._moves(point, partner)
        gains = self._gains(moves)
        if gains.max() < _LEAST_GAIN:
            return [int(point)]
        move = moves[:, gains.argmax()]
        origin, heading, run, reach, _ = move
        seams = np.array([0, reach - run, reach])
        touched = self._visited(move, np.concatenate([seams - 1, seams]))
        steps = np.arange(reach)
        places = (origin + heading * steps) % len(self.order)
        self.order[places] = self._visited(move, steps)
        self.places[self.order[places]] = places
        return touched.tolist()
