"""What a descent may move, and in what order that is cheapest to solve for."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.shared_knots.family import Family
from splinefit.points.polyline import dot, norm

_MOST_ENTRIES = 30_000_000  # In the equations. Beyond it, what the members share stays as it is.
_SHORTEST_LEG = 1.0  # A shorter leg is damped no harder.
_MOST_SHRINKING = 0.35  # In one step, a span or a leg along a tangent keeps this share of itself.
_DRIFT_DAMPING = 0.1  # Of a control point's. The ties' places only follow the curves.


class Unknowns:
    """Slots, which are places in a step or -1, for the control points, the breaks and `terms`
    coefficients of drift for each control point.

    Attributes:
        frames: By member and stored control point, the directions in which it moves.
        of_spans: By member and span, the slots of the control points and knots that shape it.
    """

    def __init__(self, family: Family, terms: int) -> None:
        (members, count), degree = family.control.shape[:2], family.degree
        spans = len(family.breaks)
        frames = np.tile(np.eye(3), (members, count, 1, 1))
        free = np.zeros((members, count, 3), dtype=bool)
        self._legs: list[tuple[int, int, int]] = []
        for index, member in enumerate(family.members):
            free[index, :, : member.dimension] = True
            for end, inner in ((0, 1), (-1, -2)):
                if (tangent := member.form.tangents[end]) is not None:
                    frames[index, inner, 0, : member.dimension] = tangent
                    free[index, inner, 1:] = free[index, end] = False
                    self._legs.append((index, end, inner))
                free[index, end] &= not member.form.pinned[end]

        # One table, with a row for each control point. A break stands beside those that it moves.
        shared = np.zeros((count, 1 + terms), dtype=bool)
        break_rows = np.arange(spans) + (0 if family.closed else degree // 2)
        shared[break_rows[1:], 0] = True
        shared[slice(None) if family.closed else slice(1, -1), 1:] = True
        # Row by row the equations are a band. Member by member, only the shared rows are long.
        band = (degree + 1) * (3 * members + 1 + terms) * (1 + family.closed)
        shared &= min(band, shared.size) * free.size <= _MOST_ENTRIES
        table = np.hstack([free.swapaxes(0, 1).reshape(count, -1), shared])
        rows, columns = np.nonzero(table)
        groups = np.minimum(columns // 3, members) * (band > shared.size)
        slots = np.full(table.shape, -1)
        order = np.argsort(groups, kind="stable")
        slots[rows[order], columns[order]] = np.arange(len(order))

        self.size = len(order)
        self.control = slots[:, : 3 * members].reshape(count, members, 3).swapaxes(0, 1)
        self.breaks, self.drift = slots[break_rows, 3 * members], slots[:, 3 * members + 1 :]
        self.frames = frames.take(np.arange(spans + degree), axis=1, mode="wrap")
        first = np.arange(spans)[:, None]
        control = self.control.take(first + np.arange(degree + 1), axis=1, mode="wrap")
        near = first + np.arange(1 - degree, degree + 1)
        knots = self.breaks[(near if family.closed else np.clip(near, 0, spans)) % spans]
        self.of_spans = np.concatenate(
            [control.reshape(members, spans, -1), np.tile(knots, (members, 1, 1))], axis=2
        )

    def damping(self, family: Family, length: float) -> Floats:
        """What a step of 1 in each unknown costs: alike for all that move by their own spacing."""
        control, widths = family.control, np.diff(family.edges)
        legs = np.maximum(norm(control - np.roll(control, 1, axis=1)), _SHORTEST_LEG)
        if not family.closed:
            legs[:, 0] = np.inf
        firmness = 1 / legs + 1 / np.roll(legs, -1, axis=1)
        shared = firmness.sum(axis=0)
        at_breaks = shared.take(family.degree // 2 + np.arange(len(widths)), mode="wrap")
        reach = len(control) ** 2 / at_breaks  # About the members' legs there, summed.
        costs = np.zeros(self.size + 1)
        costs[self.control] = firmness[..., None]
        costs[self.breaks] = reach * (1 / widths**2 + 1 / np.roll(widths, 1) ** 2)
        costs[self.drift] = _DRIFT_DAMPING * shared[:, None] * length**2
        return costs[:-1]

    def advanced(self, family: Family, step: Floats) -> Family | None:
        """The family after a step, which ends on a 0 for the held. None if it crushes a leg."""
        frames = self.frames[:, : family.count]
        control = family.control + np.einsum("kjw,kjwa->kja", step[self.control], frames)
        for index, end, inner in self._legs:
            old, new = (each[index, inner] - each[index, end] for each in (family.control, control))
            if dot(old, new) < _MOST_SHRINKING * dot(old, old):
                return None
        return family.with_curves(family.breaks + step[self.breaks], control)

    def crushing(self, family: Family, step: Floats) -> Ints:
        """The slots of the breaks that a step moves too close to another."""
        widths = np.diff(family.edges)
        new = np.diff(family.breaks + step[self.breaks], append=1.0)
        tight = new < np.minimum(np.maximum(_MOST_SHRINKING * widths, family.least_gap), widths)
        slots = self.breaks[tight | np.roll(tight, 1)]
        return slots[slots >= 0]
