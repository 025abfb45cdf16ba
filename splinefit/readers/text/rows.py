"""Parse a table's rows: blocks of regular ones by NumPy, and the rest one by one."""

import re
from array import array
from collections import defaultdict
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splinefit.arrays import Floats, Ints
from splinefit.limits import MAX_COORDINATE
from splinefit.readers.reading import PointSet, check_count
from splinefit.readers.text.cells import MINUS_SIGNS, Kind, is_number, kind_of, quoted
from splinefit.readers.text.footer import is_summary, remarks_start
from splinefit.readers.text.gaps import Gaps
from splinefit.readers.text.layout import Layout
from splinefit.readers.text.short_decimals import parse_short_decimals

_COMMA_IN_QUOTES = re.compile(r',(?=\d++")')
_SHORT_TRIES = 6  # After this many misses in a row, the quicker parser only wastes time.
_FEWEST_IN_BULK = 12
_PARTS = 12  # A block that is not regular is tried again in this many parts.


class Rows:
    """Collects the points of a table. Its buffers grow in place, so that no copy is needed."""

    def __init__(
        self,
        layout: Layout,
        columns: list[int],
        own: list[int],
        per_point: dict[str, int],
        group: int | None,
        gaps: Gaps,
    ) -> None:
        """A row of other curves' points is empty in the `own` columns, if there are any."""
        self._own = own
        self._layout, self._dialect, self.gaps = layout, layout.dialect, gaps
        self._delimiter = self._dialect.delimiter.strip(" ") or None  # As NumPy takes it.
        self._short_tries = _SHORT_TRIES
        self._dimension = len(columns)
        self._weights, self.group = per_point.get("weights"), group
        self._used = list(dict.fromkeys([*columns, *per_point.values()]))
        self._slots = {field: self._used.index(column) for field, column in per_point.items()}
        self._values, self._ids = array("d"), array("q")
        self._lines: list[range | Ints] = []
        self._last_line = 0
        self._id_of: dict[str, int] = defaultdict(count().__next__)
        self._respell = self._respellings()

        # Every column has a field, so that NumPy checks each row's width; unused ones stay text.
        row_bytes = 8 * len(self._used)
        slots = [
            self._used.index(c) if c in self._used else None for c in range(layout.shape.width)
        ]
        self._row_type = np.dtype(
            {
                "names": [f"f{column}" for column in range(len(slots))],
                "formats": ["U1" if slot is None else "f8" for slot in slots],
                "offsets": [row_bytes if slot is None else 8 * slot for slot in slots],
                "itemsize": row_bytes + 8 * (None in slots),
            }
        )

    def add(self, lines: list[str], first: int) -> None:
        """Take lines of which the first has the number `first`."""
        if len(lines) < _FEWEST_IN_BULK:
            self._add_one_by_one(lines, first)
        elif not self._add_in_bulk(lines, first):
            size = -(-len(lines) // _PARTS)
            for start in range(0, len(lines), size):
                self.add(lines[start : start + size], first + start)
        check_count(len(self._values) // len(self._used))

    def add_last(self, lines: list[str], first: int) -> None:
        """Take the file's last lines, which may hold totals and remarks."""
        end = remarks_start(lines, self._layout)
        self._add_one_by_one(lines[:end], first, at_end=True)
        if self._last_line:
            self.gaps.add_remarks(lines[end:], first + end)
        else:
            self._add_one_by_one(lines[end:], first + end)

    def _add_one_by_one(self, lines: list[str], first: int, *, at_end: bool = False) -> None:
        for number, line in enumerate(lines, first):
            cells = self._dialect.split(line)
            if not any(cells) or self.gaps.takes_comment(number, line):
                continue
            values = [
                self._dialect.number(cells[c]) if c < len(cells) else None for c in self._used
            ]
            fault = self._fault(cells, values)
            if at_end and is_summary(cells, self._layout):
                self.gaps.add_summary(number, line)
            elif fault and self._is_of_others(cells):
                self.gaps.add_absence(number, fault)
            elif fault:
                # A word in place of x makes a heading of the rest, as in "Section 2 12.5".
                is_void = values[: self._dimension].count(None) == self._dimension or (
                    0 in self._used and cells[0][:1].isalpha() and kind_of(cells[0]) is Kind.WORD
                )
                self.gaps.add_fault(number, line, fault, self._last_line, is_void)
            else:
                self._values.extend(values)  # type: ignore[arg-type]
                self._add_lines(range(number, number + 1))
                if self.group is not None:
                    label = cells[self.group] if self.group < len(cells) else ""
                    self._ids.append(self._id_of[label])

    def points(self) -> PointSet:
        values = np.frombuffer(self._values).reshape(-1, len(self._used))
        per_point: Any = {field: values[:, slot].copy() for field, slot in self._slots.items()}
        points = np.ascontiguousarray(values[:, : self._dimension])
        return PointSet(points, origins=self._all_lines(), **per_point)

    def groups(self) -> tuple[Ints, list[str]]:
        """Each row's group, and the groups' names in order of appearance."""
        ids, names = np.frombuffer(self._ids, np.int64), list(self._id_of)
        if "" in names[1:]:  # A spreadsheet may name a curve in its first row only.
            empty = names.index("")
            ids = ids[np.maximum.accumulate(np.arange(len(ids)) * (ids != empty))]
            ids -= ids > empty
            del names[empty]
        return ids, names

    def _add_lines(self, numbers: range | Ints) -> None:
        latest = self._lines[-1] if self._lines else None
        if isinstance(latest, range) and isinstance(numbers, range) and latest.stop == numbers[0]:
            self._lines[-1] = range(latest.start, numbers.stop)
        else:
            self._lines.append(numbers)
        self._last_line = numbers[-1]

    def _all_lines(self) -> range | Ints:
        if len(self._lines) < 2:
            return self._lines[0] if self._lines else range(0)
        pieces, self._lines = self._lines, []
        return np.concatenate(
            [np.arange(p.start, p.stop) if isinstance(p, range) else p for p in pieces]
        )

    def _fault(self, cells: list[str], values: list[float | None]) -> str | None:
        """What keeps a line from being a point, in words that follow `line 7`."""
        shape = self._layout.shape
        for column, value in zip(self._used, values, strict=True):
            if column >= len(cells) or (value is not None and self._is_usable(value, column)):
                continue
            name, cell = self._layout.sample.names[column], cells[column]
            place = f", column {column + 1}" + f" ({name})" * bool(name)
            if value is not None and abs(value) > MAX_COORDINATE:
                return f"{place}: {quoted(cell)} is beyond the limit of {MAX_COORDINATE:g}"
            if value is not None:
                return f"{place}: the weight {quoted(cell)} is negative"
            if is_number(cell):
                return (
                    f"{place}: {quoted(cell)} does not have the decimal mark "
                    f"{self._dialect.decimal!r}, which --decimal (decimal= in Python) sets"
                )
            if kind_of(cell) is Kind.NUMBER:
                return f"{place}: {quoted(cell)} is not a plain number, such as -1.5"
            return f"{place}: {quoted(cell)} is not a number" if cell else f"{place} is empty"
        if None in values or not shape.holds(cells):
            column = min(len(cells), shape.width) + 1
            return (
                f", column {column}: other rows have {shape.width} cells, and this has {len(cells)}"
            )
        return None

    def _is_of_others(self, cells: list[str]) -> bool:
        kinds = [kind_of(cells[column]) for column in self._own if column < len(cells)]
        is_empty = bool(self._own) and set(kinds) <= {Kind.MISSING}
        return is_empty and self._layout.shape.holds(cells) and sum(map(is_number, cells)) > 1

    def _is_usable(self, value: float, column: int) -> bool:
        return (0 if column == self._weights else -MAX_COORDINATE) <= value <= MAX_COORDINATE

    def _add_in_bulk(self, lines: list[str], first: int) -> bool:
        values = self._parse(lines)
        if values is None:
            return False
        numbers: range | Ints = range(first, first + len(lines))
        if len(values) < len(lines):  # NumPy passes over empty lines.
            numbers = first + np.flatnonzero(np.fromiter(map(bool, map(str.strip, lines)), bool))
        if len(numbers) != len(values):
            return False
        if self.group is not None:
            bare = [self._dialect.bare(line) for line in lines] if self._dialect.wrapped else lines
            labels = map(str.strip, self._load(bare, dtype=object, usecols=self.group))
            self._ids.extend(map(self._id_of.__getitem__, labels))
        self._values.frombytes(np.ascontiguousarray(values).data.cast("B"))
        self._add_lines(numbers)
        return True

    def _parse(self, lines: list[str]) -> Floats | None:
        """The used columns, if every line is empty or a sound row."""
        if self._dialect.wrapped:
            lines = [self._dialect.bare(line) for line in lines]
        if self._respell or 0 not in self._used:
            text = "\n".join(lines)
            if 0 not in self._used and self.gaps.may_hold_comment(text):
                return None
            for old, new in self._respell:
                text = text.replace(old, new)
            if self._dialect.decimal == self._dialect.delimiter:
                text = _COMMA_IN_QUOTES.sub(".", text)
            lines = text.split("\n") if self._respell else lines
        table = parse_short_decimals(lines, self._delimiter) if self._short_tries else None
        self._short_tries = max(self._short_tries - 1, 0) if table is None else _SHORT_TRIES
        if table is not None and table.shape[1] == self._layout.shape.width:
            values = table.take(self._used, axis=1)
        else:
            try:
                rows = self._load(lines, dtype=self._row_type)
            except ValueError:
                return None
            values = np.frombuffer(rows, np.float64).reshape(len(rows), -1)[:, : len(self._used)]
        is_sound = values.min() >= -MAX_COORDINATE and values.max() <= MAX_COORDINATE
        if self._weights is not None:
            is_sound &= values[:, self._slots["weights"]].min() >= 0
        return values if is_sound else None

    def _load(self, lines: list[str], **how: Any) -> NDArray[Any]:
        if not any(map(str.strip, lines)):
            raise ValueError("no rows")  # NumPy would warn.
        return np.loadtxt(
            lines, delimiter=self._delimiter, comments=None, quotechar='"', ndmin=1, **how
        )

    def _respellings(self) -> list[tuple[str, str]]:
        """Replacements that make this file's numbers into ones that NumPy reads."""
        seen = "".join(row[column] for row in self._layout.rows for column in self._used)
        pairs = [(old, "e") for old in "Dd" if old in seen]
        pairs += [(old, "-") for old in MINUS_SIGNS if old in seen]
        pairs += [(self._dialect.unit, " ")] * bool(self._dialect.unit)
        if self._dialect.decimal == ",":  # A point must then not pass for a decimal mark.
            pairs += [(".", "?")] + [(",", ".")] * (self._dialect.delimiter != ",")
        return pairs
