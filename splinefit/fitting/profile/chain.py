"""Pieces end to end that always keep the rules, and the trial of a change to them."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.profile.kernels.descent import descend
from splinefit.fitting.profile.kernels.inspection import OWNER, inspect
from splinefit.fitting.profile.kernels.layout import FIRST, LENGTH, SIZE, SQUARES, UNKNOWNS
from splinefit.fitting.profile.pieces import Piece
from splinefit.fitting.profile.samples import Samples

USABLE = 0.995  # Of the tolerance. The rest is for rounding.
NOTHING = np.empty((0, 3))  # For a kernel's optional output.
_FROZEN = 2**UNKNOWNS - 1
_PENDING = Piece._fields.index("pending")
# Where least squares miss the tolerance, a wall moves out and stiffens: towards minimax.
_WALLS = ((0.7, 10.0), (0.88, 150.0), (0.97, 4000.0))
_SLIVER = 1.0  # A piece that shrinks to less is a corner in disguise, on which offsets fail.
_HOPELESS = 2.5  # Minimax seldom gains more than this factor on least squares.


class Edit(NamedTuple):
    """Replace the pieces from `low` up to `high`, counted from the cursor, with `pieces`.

    `exit` is the new kind of the joint after them, if that changes.
    """

    low: int
    high: int
    pieces: Sequence[Piece]
    exit: float | None = None


class Chain:
    """A ring of pieces, with a cursor at index 0. An open one ends in two pieces of no length."""

    def __init__(self, pieces: Iterable[Piece], samples: Samples) -> None:
        self.pieces, self.samples = deque(pieces), samples

    def __getitem__(self, index: int) -> Piece:
        return self.pieces[index % len(self.pieces)]

    def __len__(self) -> int:
        return len(self.pieces)

    def rewind(self) -> list[Piece]:
        """Put the cursor on the first piece, and return all that have a length."""
        if not self.samples.closed:
            while self[-1].length or not self[0].length:
                self.pieces.rotate(-1)
        return [piece for piece in self.pieces if piece.length]

    def update(self, change: Callable[[int, Piece], Piece]) -> None:
        """Relabel the pieces that `rewind` returns."""
        real = [change(index, piece) for index, piece in enumerate(self.rewind())]
        self.pieces = deque([*real, *(piece for piece in self.pieces if not piece.length)])

    def sweep(self, visit: Callable[[], object], wanted: Callable[[Piece], object]) -> None:
        """Call `visit` at each wanted piece, and again near each edit, until none is left."""
        self.update(lambda _, piece: piece._replace(pending=True))
        clean = 0
        while clean < len(self):
            piece = self.pieces[0]
            if piece.pending and piece.length and wanted(piece):
                self.pieces[0], clean = piece._replace(pending=False), 0
                visit()
            clean += 1
            self.pieces.rotate(-1)

    def attempt(
        self,
        edit: Edit,
        reach: int,
        precision: float,
        allowance: float = math.inf,
        variances: list[Floats] | None = None,
    ) -> bool:
        """Make the edit, if the rules can be kept and the squares grow by less than `allowance`.

        `reach` pieces on either side are fitted with it. The cursor ends on its first piece.
        """
        low, high, new = edit.low, edit.high, list(edit.pieces)
        closed = self.samples.closed and len(self) - (high - low) < 2 * reach + 2
        if closed:
            before, after = 0, len(self) - (high - low)
        else:
            before = next((n for n in range(1, reach + 1) if not self[low - n].length), reach + 1)
            after = next((n for n in range(reach) if not self[high + n].length), reach) + 1
        old = [self[index] for index in range(low - before, high + after)]
        pieces = old[:before] + new + old[len(old) - after :]
        if edit.exit is not None:
            index = (before + len(new)) % len(pieces)
            pieces[index] = pieces[index]._replace(joint=edit.exit)

        inner = slice(None) if closed else slice(1, -1)
        window = self._window(pieces, old[inner][0].first, closed)
        ceiling = sum(piece.squares for piece in old[inner]) + allowance
        spreads = NOTHING if variances is None else np.empty((len(window), 3))
        if not self._fit(window, closed, ceiling, precision, spreads):
            return False
        offered = zip(window[:, LENGTH].tolist(), pieces, strict=True)
        if any(length < min(_SLIVER, piece.length / 2) for length, piece in offered):
            return False
        if variances is not None:
            variances.extend(spreads[before : before + len(new)])

        rows, count = window.tolist(), len(self.samples.rows)
        stops = [row[FIRST] for row in rows[1:]] + [rows[0][FIRST] + count]
        for row, stop in zip(rows[inner], stops[inner], strict=True):
            row[_PENDING] = row[_PENDING] or abs(stop - row[FIRST] - row[SIZE]) > 1
            row[SIZE], row[FIRST] = stop - row[FIRST], row[FIRST] % count
        for index in range(before - 1, before + len(new) + 1):
            rows[index % len(rows)][_PENDING] = True
        fitted = [Piece._make(row) for row in rows]
        for end in () if closed else (0, -1):
            fitted[end] = old[end]._replace(x=fitted[end].x, y=fitted[end].y)
        self.pieces.rotate(before - low)
        for _ in old:
            self.pieces.popleft()
        self.pieces.extendleft(reversed(fitted))
        self.pieces.rotate(-before)
        return True

    def feet(self) -> tuple[bool, Floats]:
        """Whether the rules hold, and each sample's foot on the pieces that `rewind` returns."""
        pieces, closed = self.rewind(), self.samples.closed
        whole = pieces if closed else [self[-1], *pieces, self[-2]]
        feet = np.zeros((len(self.samples.rows), 3))
        window = self._window(whole, pieces[0].first, closed)
        is_sound = inspect(window, closed, self.samples.rows, 1.0, feet)
        feet[:, OWNER] = (feet[:, OWNER] - (not closed)) % len(pieces)
        return is_sound, feet

    def _window(self, pieces: list[Piece], first: float, closed: bool) -> Floats:
        count = len(self.samples.rows)
        if self.samples.closed and first > count / 2:
            first -= count
        if not closed:
            first -= pieces[0].size
            for end in (0, -1):
                if pieces[end].length:
                    pieces[end] = pieces[end]._replace(held=_FROZEN)
        window = np.array(pieces, dtype=float)
        window[:, FIRST] = list(accumulate((piece.size for piece in pieces[:-1]), initial=first))
        return window

    def _fit(
        self, window: Floats, closed: bool, ceiling: float, precision: float, variances: Floats
    ) -> bool:
        """By least squares, leaning towards minimax only as far as the tolerance demands."""
        rows = self.samples.rows
        cost, worst, _ = descend(window, closed, rows, math.inf, 0.0, ceiling, precision, variances)
        if not (cost < math.inf and worst < _HOPELESS):
            return False
        for wall, stiffness in _WALLS:
            if worst <= USABLE:
                break
            cost, worst, bound = descend(
                window, closed, rows, wall, stiffness, math.inf, 0.0, NOTHING
            )
            if not cost < math.inf or (worst > USABLE and bound > USABLE):
                return False
        squares = window[:, SQUARES].sum() if closed else window[1:-1, SQUARES].sum()
        return (
            worst <= USABLE and squares < ceiling and inspect(window, closed, rows, USABLE, NOTHING)
        )
