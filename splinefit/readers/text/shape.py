"""The shape that a table's rows share, by which data is told from the text around it."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from splinefit.readers.text.cells import Kind, has_fraction, is_number, kind_of

_ASSIGNED = re.compile(r"(?:[=({\[] ?|^[Xx])[-+]?\d*+\.\d+$")
_DECIMAL = re.compile(r"(?<![\d.])\d*+[.,]\d++(?:[eEdD][-+]?\d+)?(?!\.)")


@dataclass(frozen=True)
class Shape:
    width: int
    numeric: list[int]  # Columns that hold numbers.
    filled: list[int]  # Columns that hold anything.
    fractional: bool  # Whether most rows have decimals.
    starts_with_index: bool  # Whether the first column numbers the rows.
    shorter: frozenset[int] = frozenset()  # Widths of rows in which the last curves have ended.

    @classmethod
    def of(cls, rows: list[list[str]]) -> "Shape | None":
        """The commonest shape among rows with two numbers or more."""
        kinded = [(row, [kind_of(cell) for cell in row]) for row in rows]
        kinded = [(row, kinds) for row, kinds in kinded if kinds.count(Kind.NUMBER) >= 2]
        if not kinded:
            return None
        # Rows of bare numbers count for more than a title that happens to have two in it.
        votes: Counter[int] = Counter()
        for row, kinds in kinded:
            votes[len(row)] += 2 if Kind.WORD in kinds else 3
        width = max(votes, key=lambda width: (votes[width], width))
        kinded = [(row, kinds) for row, kinds in kinded if len(row) == width]
        # A column such as `Point(1) = {0.5` is no label: passing over it would lose a coordinate.
        counts = [
            Counter(Kind.NUMBER if _ASSIGNED.search(row[c]) else kinds[c] for row, kinds in kinded)
            for c in range(width)
        ]
        return cls(
            width,
            [c for c, n in enumerate(counts) if n[Kind.NUMBER] >= max(n[Kind.WORD], 1)],
            [c for c in range(width) if any(row[c] for row, _ in kinded)],
            2 * sum(any(map(has_fraction, row)) for row, _ in kinded) > len(kinded),
            all(row[0].isdecimal() for row, _ in kinded)
            and all(int(a[0][:18]) < int(b[0][:18]) for (a, _), (b, _) in pairwise(kinded)),
        )

    def number_cells(self, cells: list[str]) -> list[str]:
        """The cells that stand where numbers are due."""
        return [cells[column] for column in self.numeric if column < len(cells)]

    def holds(self, cells: list[str]) -> bool:
        """Whether the row has this width, but for text at its end. If not, cells may have moved."""
        if len(cells) <= self.width:
            return len(cells) > self.numeric[-1] or len(cells) in self.shorter
        ends_in_text = self.filled[-1] == self.width - 1 != self.numeric[-1]
        return ends_in_text or not is_number(next(filter(None, cells[self.width :]), ""))

    def is_data(self, cells: list[str]) -> bool:
        """Whether a line is a row of the table, sound or damaged, rather than a title or footer."""
        return self._is_row_by_cells(cells) or self._is_row_by_text(" ".join(cells))

    def _is_row_by_text(self, text: str) -> bool:
        """The right number of numbers, though not parted as they should be."""
        rest, count = _DECIMAL.subn("", text)
        is_label = len(self.filled) > len(self.numeric) and 3 * len(rest) < len(text)
        return count == len(self.numeric) and (is_label or not any(map(str.isalnum, rest)))

    def _is_row_by_cells(self, cells: list[str]) -> bool:
        due = self.number_cells(cells)
        kinds = [kind_of(cell) for cell in due]
        numbers = [cell for cell, kind in zip(due, kinds, strict=True) if kind is Kind.NUMBER]
        fractions = sum(map(has_fraction, numbers))
        if not numbers:  # nan, nan is a row, and a rule of dashes is not.
            return len(due) > 1 and Kind.WORD not in kinds and any(map(str.isalpha, "".join(due)))
        if Kind.WORD not in kinds:
            if len(cells) == 1 or (len(cells) > self.width + 1 and not self.holds(cells)):
                return False  # A count, a scale or a bounding box.
            is_partial = len(cells) < self.width or len(numbers) < len(due)
            if is_partial and len(cells) != self.width and self.fractional and not fractions:
                return False  # Several counts, or a sentence that starts with a number.
            return len(numbers) > 1 or fractions > 0 or self.numeric[0] == 0
        if len(cells) != self.width:
            return kinds[0] is Kind.NUMBER and fractions > 1
        if kinds[0] is Kind.NUMBER:
            return fractions > 0 or 2 * len(numbers) > len(due) or not self.fractional
        return fractions + has_fraction(due[0]) > 1
