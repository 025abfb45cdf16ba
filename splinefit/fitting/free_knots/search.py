"""The search for the lightest curve within a tolerance, or the closest one within a count."""

import logging
import math

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.errors import InputError
from splinefit.fitting.free_knots.insertion import plain_side
from splinefit.fitting.free_knots.partition import Partition
from splinefit.fitting.free_knots.removal import polished, without_knots
from splinefit.fitting.free_knots.rules import exact_feet, keeps_promises
from splinefit.fitting.free_knots.side import RADIUS, Side
from splinefit.fitting.free_knots.windows.descent import Effort
from splinefit.fitting.free_knots.windows.windowed import expect_windows
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import smoothing_weight
from splinefit.fitting.request import Callback, Form
from splinefit.geometry import Curve
from splinefit.limits import MAX_CONTROL_POINTS
from splinefit.points.track import Track

_LOG = logging.getLogger("splinefit")

_FINEST = 1e-10  # The smallest tolerance that the solvers resolve, as a share of the size.
# The search is chaotic. With the points snapped to this grid, in tolerances, the rounding that
# comes with other units or another origin seldom reaches it.
_GRID = 2.0**-8
_SOLVED = 1e-4  # The residual, in tolerances, at which a least-squares stage has done enough.
_FINEST_LOOSENING = 1.08  # A looser tolerance that the count allows is found to this factor.
_LOOSENING = 1.3, 8  # The bounds of one step: less removes no knot, and more overshoots.
_COARSEST = 0.25  # Of the size. A curve within a larger tolerance need not have the points' shape.
_FELT_ROUNDING = 1e-3  # Of the tolerance. Less is lost in the room that the working rules leave.
_FIRST_CLOSENESS = 1e-5  # Of the plain fit's deviation: finer than free knots will come.
# Knot insertion gives up at this multiple of a number, plus a margin, since removal could not get
# back down: for a limit on the count, for an exact count, and for the number of points.
_PER_LIMIT, _PER_COUNT, _PER_POINT = (8, 100), (5, 20), (20, 200)
_POLISH = Effort(steps=3, slow_gain=0.02, polish=True)  # Unweighted points need little.
_LONG_POLISH = Effort(steps=20, slow_gain=0.002, evenness=0.02, polish=True)
_TAUTENING = Effort(steps=3, slow_gain=0.005, polish=True, tension=1.5)  # Takes out ripples.


class Search:
    """The sides of a track's curve. From the first to the last they obey the rules at `unit`."""

    def __init__(
        self,
        track: Track,
        form: Form,
        iteration: GeometricIteration,
        callback: Callback | None,
        room: Floats | None = None,
        thickness: float = 0.0,
    ) -> None:
        """`room` is as in a `Problem`. Points within `thickness` of a plane are fitted in it."""
        self._partition = Partition(track, form, room, thickness)
        self._iteration, self._callback = iteration, callback
        self._size = math.hypot(*np.ptp(track.points, axis=0))
        self._rounding = 4 * float(np.spacing(np.abs(track.points).max()))
        self._sides: list[Side] = []
        self.stopped = self.retreated = self.left_unfair = False

    @property
    def unit(self) -> float:
        return self._sides[0].problem.unit

    @property
    def count(self) -> int:
        return self._partition.count(self._sides)

    def lightest(self, tolerance: float, most_control: int) -> bool:
        """Few control points within `tolerance`, or else `most_control` within a looser one.

        Returns whether the curve obeys the rules at `tolerance`.
        """
        expect_windows()
        is_near_rounding = self._rounding > _FELT_ROUNDING * tolerance
        wanted = min(tolerance - self._rounding * is_near_rounding, _COARSEST * self._size)
        self._start(wanted, _PER_LIMIT[0] * most_control + _PER_LIMIT[1])
        plain = list(self._sides)
        self._remove_knots(0 if self.unit == wanted else most_control)
        self._loosen_to(most_control)
        self._leave_grid()
        if self._partition.is_weighted:
            self._polish(_LONG_POLISH, rounds=2)
        else:
            self._polish(_POLISH, rounds=1)
        self._polish(_TAUTENING, rounds=1)
        obeys_rules = self._inspect(tolerance, plain)
        if self._partition.form.fair and obeys_rules and not self.stopped:
            self._fair(most_control)
        return obeys_rules

    def plain(self, tolerance: float) -> tuple[Curve, Floats]:
        """As `result`, but with no knot removed: the least-squares curve that obeys the rules."""
        self._start(min(tolerance, _COARSEST * self._size), MAX_CONTROL_POINTS)
        self._leave_grid()
        return self.result()

    def closest(self, count: int, deviation: float) -> None:
        """The least squares with `count` control points, where plain knots gave `deviation`."""
        expect_windows()
        self._start(_FIRST_CLOSENESS * deviation, _PER_COUNT[0] * count + _PER_COUNT[1])
        self._remove_knots(count)
        self._loosen_to(count)
        self._pad_to(count)
        room = max(2 * self.unit, deviation if self._partition.form.smoothing else 0.0)
        self._leave_grid()
        self._sides = [side.in_unit(room) for side in self._sides]
        self._polish(_LONG_POLISH, rounds=6)

    def result(self) -> tuple[Curve, Floats]:
        """The curve, and the foot of each point of the track."""
        sides = [side.with_state(feet=exact_feet(side)) for side in self._sides]
        return self._partition.join(sides)

    def _start(self, unit: float, most_control: int) -> None:
        """Plain sides, at about the least tolerance from `unit` up that the limits allow."""
        unit = least = max(unit, _FINEST * self._size, self._rounding)
        while (sides := self._plain_sides(unit, most_control)) is None:
            if unit > self._size:
                raise InputError(
                    "no curve of this form keeps to these points. Leave out corners or tangents, "
                    "or fit by n_control."
                )
            unit *= 4
        for factor in (2, 2**0.5, 2**0.25) if unit > least else ():  # Bisect the last factor of 4.
            sides = self._plain_sides(sides[0].problem.unit / factor, most_control) or sides
        self._sides = sides
        self._report()

    def _plain_sides(self, unit: float, most_control: int) -> list[Side] | None:
        _LOG.info("Placing knots for a tolerance of %.3g", unit)
        partition, sides = self._partition, []
        for stretch in partition.stretches:
            # A side that is lost within the tolerance is built to a finer one, to give it a shape.
            extent = max(np.ptp(partition.points_of(stretch, unit), axis=0).max(), 1e-100)
            own_unit = unit * 2.0 ** min(math.floor(math.log2(extent)) - 1, 0)
            finest = stretch.room[:, RADIUS].min()
            points = np.round(partition.points_of(stretch, own_unit) / (_GRID * finest))
            points *= _GRID * finest
            most = min(most_control, _PER_POINT[0] * len(points) + _PER_POINT[1])
            self._iteration.relax(_SOLVED * finest * own_unit / self._size, len(points))
            side = plain_side(points, own_unit, stretch, most, self._iteration)
            if side is None:
                return None
            sides.append(side.in_unit(unit))
        return sides

    def _remove_knots(self, enough: int) -> None:
        excess = self.count - enough
        for index, stretch in enumerate(self._partition.stretches):
            before = len(self._sides[index].state.control)
            least = max(stretch.least_control, before - excess)
            for side in () if self.stopped else without_knots(self._sides[index], least):
                self._sides[index] = side
                if self._report():
                    return
            excess -= before - len(self._sides[index].state.control)

    def _loosen_to(self, count: int) -> None:
        """Raise the tolerance until so many control points do, by bisection once one does."""
        too_many, ceiling, enough = self._sides, math.inf, None
        while self.count > count or enough is not None:
            self._sides = too_many
            if self.stopped or ceiling <= _FINEST_LOOSENING * self.unit or self.unit > self._size:
                break
            bold = float(np.clip((self.count / count) ** 3, *_LOOSENING)) * self.unit
            unit = bold if enough is None else math.sqrt(ceiling * self.unit)
            self._sides = [side.in_unit(unit) for side in too_many]
            self._remove_knots(count)
            if self.count <= count:
                ceiling, enough = unit, self._sides
            else:
                too_many = self._sides
        self._sides = enough or self._sides

    def _off_grid(self, side: Side, index: int) -> Side:
        points = self._partition.points_of(self._partition.stretches[index], side.problem.unit)
        return side.with_points(in_space(points))

    def _leave_grid(self) -> None:
        self._sides = [self._off_grid(side, index) for index, side in enumerate(self._sides)]

    def _pad_to(self, count: int) -> None:
        """Halve the widest spans until there are so many control points."""
        while self.count < count:
            crowding = [len(state.feet) / len(state.breaks) for _, state in self._sides]
            index = int(np.argmax(crowding))
            side = self._sides[index]
            widths = np.diff(side.state.breaks, append=1.0)
            most = min(count - self.count, np.sum(widths > widths.max() / 2))
            widest = np.sort(np.argsort(-widths)[:most])
            self._sides[index] = side.with_breaks(side.state.breaks[widest] + widths[widest] / 2)

    def _polish(self, effort: Effort, rounds: int) -> None:
        if self.stopped:
            return
        for index, side in enumerate(self._sides):
            if len(side.problem.points) == 2:
                continue  # Nothing would keep its tangents' legs from shrinking.
            weight, spans = float(side.problem.weights.sum()), len(side.state.breaks)
            smoothing = smoothing_weight(self._partition.form, weight, spans)
            self._sides[index] = polished(side, effort._replace(smoothing=smoothing), rounds)
        self._report()

    def _fair(self, most_control: int) -> None:
        from splinefit.fitting.free_knots.fair.fairing import faired_sides

        _LOG.info("Fairing")
        forms = [stretch.form for stretch in self._partition.stretches]
        spare = max(most_control - self.count, 0)
        fair = faired_sides(self._sides, forms, spare, self._iteration)
        self._sides = [new or old for new, old in zip(fair, self._sides, strict=True)]
        self.left_unfair = not all(fair)
        self._report()

    def _inspect(self, tolerance: float, plain: list[Side]) -> bool:
        """Check each finished side afresh, as a whole. One that fails retreats to its plain fit."""
        for index, side in enumerate(self._sides):
            unit = side.problem.unit
            if not keeps_promises(side.in_unit(max(tolerance, 1e-9 * unit))):  # Never overflow.
                retreat = self._off_grid(plain[index], index)
                if unit > tolerance or not keeps_promises(retreat.in_unit(tolerance)):
                    return False
                self._sides[index], self.retreated = retreat, True
        return True

    def _report(self) -> bool:
        """Show the current curve to whoever watches. True if the callback stopped the search."""
        if _LOG.isEnabledFor(logging.INFO):
            _LOG.info("Removing knots: %d control points within %.3g", self.count, self.unit)
        if self._callback is not None and self._callback(self._partition.join(self._sides)[0]):
            self.stopped = True
        return self.stopped
