"""Wild points among ordered ones.

Suspects are set aside freely, the worst first, until the rest agree with their neighbours.
Each is then let back in if the curve from both sides, or from either, accounts for it.
"""

import math
from collections.abc import Callable

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.neighbours import Neighbours
from splinefit.points.noise import estimate_noise
from splinefit.points.polyline import angle, edges, moved, norm, running_median, turning, unit
from splinefit.points.regression import Prediction, split_along

_NINTH_DECILE = {2: 1.64, 3: 2.15}  # Of the distance to a curve under unit noise, by dimension.
_WILD = 5.0  # Deviations. Gaussian noise in space goes further once in 65,000 points.
_SUSPECT = _WILD - 0.5  # A wrong suspect is let back in, but a missed one bends its neighbours.
_CHUNK = 8192  # Points judged at once, which bounds the memory.
# The rest are empirical.
_SIDE = 6  # Neighbours consulted on each side: enough for one side to fit a parabola alone.
_FEWEST_POINTS = 3 * _SIDE
_LONGEST_BURST = 10  # A longer run off the curve is taken for shape.
_JUMP, _LEAP = 4, 12  # In usual steps: what may cut a burst off, and what is never shape.
_CLEAN_SIZE, _CLEAN_STEP = 5e-5, 0.01  # Noise below these shares is only the rounding of digits.
_LEAST_NOISE = 1e-9  # Of the size. Exact points would otherwise be judged by their last bits.
_NOISE_SPAN = 101  # Points over which the local noise is measured: far more than a burst.
_PER_MEDIAN_MISS, _PER_DETAIL = 0.65, 1 / 8  # The deviation that each of these stands for.
_SHIFT, _SHIFT_SPAN = 3, 15  # A shift is so many times the sideways step of so many points.
_WIDE_GAP = 0.3  # As a share of the size. Nothing is known of the curve across such a gap.
_SPIKE = math.radians(60)  # A point about one step off the curve makes this turn.
_BEND, _CLEAR_CHORD = 0.45, 10  # A corner's least radians, between chords so many deviations long.
_ONE_SIDED, _MOST_INFLATION = 3, 4  # Deviations, and a cap: extrapolation would excuse anything.
_BETTER, _PLAIN_NOISE = 0.5, 2.5  # One side alone must halve the scatter, or show only noise.
_SPARSE_TURN, _GROWTH = 0.15, 2  # Radians at each point, and how fast steps and turns may grow.
_AIMED = 0.1  # Radians. A wild point is seldom so well in line with the points before it.


def find_outliers(points: Floats, closed: bool) -> Mask:
    """Which of the ordered points lie far off the curve that their neighbours follow."""
    is_new = moved(points)
    runs = np.cumsum(is_new) - 1
    distinct = points[is_new]
    if closed and (distinct[0] == distinct[-1]).all():
        distinct = distinct[:-1]
    if len(distinct) < _FEWEST_POINTS:
        return np.zeros(len(points), bool)
    screening = _Screening(distinct, closed)
    screening.set_aside()
    screening.let_back()
    screening.set_aside_shifts()
    screening.let_back()
    screening.let_back_smooth_runs()
    if not closed:
        screening.let_back_sparse_ends()
    return ~screening.trusted[runs % len(distinct)]


def _between_jumps(jumps: Mask, closed: bool) -> Mask:
    """The points of the short runs that jumps cut off. Step i leaves point i."""
    pieces: Ints = np.cumsum(jumps) - jumps
    if closed and not jumps[-1]:
        pieces[pieces == pieces[-1]] = 0
    short = np.bincount(pieces)[pieces] <= _LONGEST_BURST
    return short & (short.mean() < 0.5) & ((~short).sum() >= _FEWEST_POINTS)


class _Screening:
    """Judges each point by the trusted points next to it in the list."""

    def __init__(self, points: Floats, closed: bool) -> None:
        self.closed = closed
        steps = norm(edges(points, True))
        usual = running_median(steps, 4 * _LONGEST_BURST + 1)
        self.trusted = ~_between_jumps(steps > _JUMP * usual, closed)
        self.leaps = steps > _LEAP * usual
        self.leaps[-1] &= closed
        kept = points[self.trusted]
        centre = kept.mean(axis=0)
        size = 2 * float(np.quantile(norm(kept - centre), 0.9))
        self.points = (points - centre) / size
        self.noise = np.full(len(points), max(estimate_noise(kept) / size, _LEAST_NOISE))
        # Without noise to measure by, detail within a step of the curve is shape.
        self.is_clean = bool(
            self.noise[0] < min(_CLEAN_SIZE, _CLEAN_STEP * np.median(steps) / size)
        )
        self.detail = usual / size * self.is_clean

    def set_aside(self) -> None:
        """Distrust the worst point of each neighbourhood, until none is wild."""
        from scipy.ndimage import maximum_filter1d, percentile_filter

        mode = "wrap" if self.closed else "nearest"
        misses = np.zeros((2, len(self.points)))
        stale = self.trusted.copy()
        for _ in range(_LONGEST_BURST):
            rows = np.flatnonzero(self.trusted)
            for chunk in _chunks(stale):
                neighbours = Neighbours(self.points, chunk, rows, self.closed, _SIDE, _SIDE)
                fits = neighbours.by_count(3), neighbours.by_place(3)
                misses[:, chunk] = [fit.miss / fit.inflation for fit in fits]
            usual = [running_median(miss, _NOISE_SPAN) for miss in misses[:, rows]]
            scales = np.maximum(self.noise[rows], np.multiply(usual, _PER_MEDIAN_MISS))
            scores = (misses[:, rows] / np.maximum(scales, self.detail[rows] * _PER_DETAIL)).max(
                axis=0
            )
            worst = scores == maximum_filter1d(scores, 2 * _SIDE + 1, mode=mode)
            worst &= scores > _SUSPECT
            if not worst.any() or len(rows) - worst.sum() < 2 * _SIDE + 2:
                break
            self.trusted[rows[worst]] = False
            stale[:] = False
            stale[rows] = maximum_filter1d(worst, 4 * _SIDE + 1, mode=mode) & ~worst
        # Real noise varies along the curve, and has longer tails than a normal distribution.
        rows = np.flatnonzero(self.trusted)
        tail = percentile_filter(misses[1, rows], 90, min(_NOISE_SPAN, len(rows)), mode="mirror")
        local = tail / _NINTH_DECILE[self.points.shape[1]]
        self.noise = np.maximum(self.noise, np.interp(np.arange(len(stale)), rows, local))

    def set_aside_shifts(self) -> None:
        """Distrust short runs that step sideways together, and so vouch for each other."""
        rows = np.flatnonzero(self.trusted)
        points = self.points[rows]
        reach = np.arange(len(rows)) + np.array([[-_SIDE], [_SIDE + 1]])
        behind, ahead = points.take(reach, axis=0, mode="wrap" if self.closed else "clip")
        sideways = norm(split_along(edges(points, True)[:, None], unit(ahead - behind))[1][:, 0])
        usual = running_median(sideways, _SHIFT_SPAN)
        jumps = sideways > np.maximum(_WILD * self.noise[rows], _SHIFT * usual)
        self.trusted[rows] = ~_between_jumps(jumps & (not self.is_clean), self.closed)

    def let_back(self) -> None:
        """Trust again each suspect that is accounted for, which may then vouch for the next."""
        from scipy.ndimage import maximum_filter1d

        pending = ~self.trusted
        while pending.any():
            rows = np.flatnonzero(self.trusted)
            cleared = np.zeros_like(pending)
            for chunk in _chunks(pending):
                cleared[chunk] = self._is_sound(chunk, rows)
            self.trusted |= cleared
            pending = ~self.trusted & maximum_filter1d(cleared, 8 * _SIDE + 1, mode="wrap")

    def let_back_smooth_runs(self) -> None:
        """Where a fit is a poor judge, a run that the points enter and leave gently is shape."""
        runs = np.cumsum(self.trusted) * ~self.trusted + ~self.trusted
        turns = turning(self.points, self.closed)
        sharp = np.max([np.roll(turns, shift) for shift in (-1, 0, 1)], axis=0) > _SPIKE
        sharp |= self.leaps | np.roll(self.leaps, 1)
        sizes = np.bincount(runs)
        is_unsure = (sizes > _SIDE) | self.is_clean
        if not self.closed:
            is_unsure[runs[[0, -1]]] |= sizes[runs[[0, -1]]] > 1
        self.trusted |= (is_unsure & (np.bincount(runs, sharp) == 0))[runs]

    def let_back_sparse_ends(self) -> None:
        """No polynomial foresees a curve that turns far at each step. Its last steps still do."""
        for outward in (slice(None), slice(None, None, -1)):
            points, trusted, noise = (
                self.points[outward],
                self.trusted[outward],
                self.noise[outward],
            )
            for row in range(int(np.flatnonzero(trusted)[-1]) + 1, len(points)):
                steps = edges(points[[*np.flatnonzero(trusted[:row])[-3:], row]], False)
                _, last, own = lengths = norm(steps)
                before, turn = angle(steps[:-1], steps[1:])
                is_sparse = before > _SPARSE_TURN + _WILD * noise[row] / lengths.min()
                if not (is_sparse and own < _GROWTH * last and turn < _GROWTH * before):
                    break
                trusted[row] = True

    def _is_sound(self, suspects: Ints, rows: Ints) -> Mask:
        noise = self.noise[suspects]
        centred, left, right = (
            Neighbours(self.points, suspects, rows, self.closed, before, after)
            for before, after in ((_SIDE, _SIDE), (_SIDE, 0), (0, _SIDE))
        )
        is_bend = angle(left.chord, right.chord) > _BEND
        is_bend &= np.minimum(norm(left.chord), norm(right.chord)) > _CLEAR_CHORD * noise
        detail = np.maximum(self.detail[suspects], centred.sagitta())

        def accounts(fit: Callable[[Neighbours, int], Prediction], directions: int) -> Mask:
            miss, scatter, inflation = fit(centred, 3)
            shape = np.sqrt(np.maximum(scatter**2 / directions - 2 * noise**2, 0))
            sound = miss < np.maximum(inflation * _WILD * np.hypot(noise, shape), detail)
            # Only at a corner, where no one curve fits both sides, may one side speak alone.
            for side in (left, right):
                miss, own, inflation = fit(side, 2)
                allowed = (
                    _ONE_SIDED * np.minimum(inflation, _MOST_INFLATION) * np.maximum(noise, own)
                )
                is_better = own < np.maximum(_BETTER * scatter, _PLAIN_NOISE * noise)
                sound |= (is_bend | (shape > noise)) & is_better & (miss < allowed)
            return sound

        dimension = self.points.shape[1]
        # Uneven steps are no fault, so long as the point keeps its place in the sequence.
        in_step = accounts(Neighbours.by_count, dimension) | centred.in_sequence(2 * noise)
        on_curve = accounts(Neighbours.by_place, dimension - 1)
        # A drawing may give a straight line by its far end alone.
        ends_a_line = self.is_clean & centred.aimed_at(_AIMED)
        return (in_step & on_curve) | ends_a_line | centred.in_gap(_WIDE_GAP)


def _chunks(mask: Mask) -> list[Ints]:
    rows = np.flatnonzero(mask)
    return [rows[start : start + _CHUNK] for start in range(0, len(rows), _CHUNK)]
