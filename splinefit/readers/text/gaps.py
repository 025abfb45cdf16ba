"""The lines that give no point: titles, comments, headings of curves, footers and bad rows."""

import re
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from splinefit.arrays import Ints
from splinefit.columns.names import coordinate_sets
from splinefit.errors import InputError
from splinefit.readers.reading import BAD_ROW, Skipped
from splinefit.readers.text.cells import has_fraction, is_number
from splinefit.readers.text.dialect import COMMENT
from splinefit.readers.text.header import names_in
from splinefit.readers.text.layout import Layout
from splinefit.readers.text.quoting import CONTINUED

_SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub)?totals?|totale|sum|summe|somme|suma|gesamt|mean|average|avg|median"
    r"|mittelwert|moyenne|min|max|minimum|maximum|std|st\.? ?dev|range|count|итого|合计|合計)\W*"
)
_PADDING = '",;\t '
_LEADING_WORD = re.compile(r"\s*(?:\"(?=.*\"))?([^\W\d]+|[>*&$@])")


def is_summary(cells: list[str], layout: Layout) -> bool:
    """Whether a row is a total or a mean, which a spreadsheet may have below its data."""
    label = next(filter(None, cells))
    is_usual = label in (next(filter(None, row), "") for row in layout.rows[:2])
    return bool(_SUMMARY.fullmatch(label)) and not is_usual


@dataclass
class _Run:
    first: int
    last: int
    reason: str
    line: str = ""  # The text of the first line,
    fault: str = ""  # and why it is no point.
    is_heading: bool = False
    is_header: bool = False


class Gaps:
    """Sorts out the lines between and after the rows.

    Whether text is a footer, a heading or a bad row depends on what follows, so it waits as "text".
    """

    def __init__(self, layout: Layout, skip_bad_rows: bool) -> None:
        self._layout, self._skip_bad_rows = layout, skip_bad_rows
        self._runs: list[_Run] = []
        self._titles: list[str] = []
        self._axes = coordinate_sets(layout.sample.names)
        for index, line in enumerate(layout.above):
            if layout.header and index in layout.header.rows:
                self._record(index + 1, "header")
            elif any(layout.dialect.split(line)) and not self.takes_comment(index + 1, line):
                self._record(index + 1, "title")
                self._titles.append(line)
        self._title_words = {m[1] for line in self._titles if (m := _LEADING_WORD.match(line))}

    def may_hold_comment(self, text: str) -> bool:
        return any(mark in text for mark in "#%!/") and any(
            text.lstrip().startswith(mark) or re.search(rf'\n[ \t"]*{mark}', text)
            for mark in ("#", "%", "!", "//")
            if mark in text
        )

    def takes_comment(self, number: int, line: str) -> bool:
        if is_comment := bool(COMMENT.match(line)):
            self._record(number, "line break in a cell" if line == CONTINUED else "comment")
        return is_comment

    def add_summary(self, number: int, line: str) -> None:
        self._record(number, "text", line, ": it is a total or a statistic, and no point")

    def add_fault(self, number: int, line: str, fault: str, last_row: int) -> None:
        """Take a line that is no point. `last_row` is the line of the latest one that was."""
        if self._is_damaged_row(
            line, follows_row=last_row in (0, number - 1), is_first=not last_row
        ):
            self._refuse(number, fault)
            self._record(number, BAD_ROW)
            return
        names = names_in(line, self._layout.dialect, self._layout.shape)
        axes = coordinate_sets(names or [])
        if axes and self._axes and axes != self._axes:
            raise InputError(
                f"line {number} is a header with other columns than the first. "
                "Put each table in a file of its own."
            )
        run = self._record(number, "text", line, fault)
        word = _LEADING_WORD.match(line)
        run.is_header |= bool(axes)
        run.is_heading |= bool(axes) or bool(word and word[1] in self._title_words)

    def _is_damaged_row(self, line: str, follows_row: bool, is_first: bool) -> bool:
        shape, cells = self._layout.shape, self._layout.dialect.split(line)
        if is_first or shape.is_data(cells):
            return True
        if shape.width == 5 and cells[1:] == ["0"]:
            return False  # How Ansys DesignModeler closes a curve of group, point, x, y, z.
        if all(map(is_number, cells)):
            return not line.strip().isdecimal()  # A lone whole number may count the next rows.
        numbers = list(filter(is_number, shape.number_cells(cells)))
        is_like_data = any(map(has_fraction, numbers)) if shape.fractional else bool(numbers)
        is_setting = cells[0].endswith((":", "="))
        return follows_row and is_like_data and len(cells) == shape.width and not is_setting

    def settle(self, lines: Ints | range) -> tuple[list[Skipped], Ints, dict[int, str]]:
        """Given the points' lines, return what was skipped, and where curves may start.

        Those are the rows that follow blank lines, and the rows that follow headings, with them.
        """
        if isinstance(lines, range):
            after, blanks = np.zeros((2, 0), np.int64)
        else:
            after = np.flatnonzero(np.diff(lines) > 1) + 1
            blanks = lines[after] - lines[after - 1] - 1
        rows = [bisect_left(lines, run.first) for run in self._runs]
        places = np.searchsorted(after, rows)
        for run, row, place in zip(self._runs, rows, places, strict=True):
            if 0 < row < len(lines):
                blanks[place] -= run.last - run.first + 1
        if 2 * np.count_nonzero(blanks) > len(lines):  # Double spacing.
            blanks -= np.bincount(blanks).argmax()

        headings: dict[int, str] = {}
        bounds = np.append(after, len(lines))
        for run, row, place in zip(self._runs, rows, places, strict=True):
            if run.reason != "text":
                continue
            text = run.line.strip()
            is_count = text.isdecimal() and run.first == run.last
            if row == len(lines):
                # A file that is cut short may end in the first digits of a row.
                is_cut = text == "-" or (is_count and text != str(len(lines)))
                run.reason = BAD_ROW if is_cut and run.first == lines[-1] + 1 else "footer"
            elif run.is_header and run.first == run.last:  # As on each page of a printout.
                run.reason = "header"
                blanks[place] = 1
            elif (
                run.is_heading
                or blanks[place] > 0
                or (is_count and text == str(bounds[place + 1] - row))
            ):
                run.reason = "heading"
                headings.setdefault(row, "" if is_count else text.strip(_PADDING))
            else:
                run.reason = BAD_ROW
            if run.reason == BAD_ROW:
                self._refuse(run.first, run.fault)
        if any(headings.values()) and self._titles:
            headings[0] = self._titles[-1].strip(_PADDING)
        skipped = [Skipped(run.first, run.last, run.reason) for run in self._runs]
        return skipped, after[blanks > 0], headings

    def _refuse(self, number: int, fault: str) -> None:
        if not self._skip_bad_rows:
            raise InputError(
                f"line {number}{fault}. Correct it, or leave out such rows with --skip-bad-rows "
                "(skip_bad_rows=True in Python)."
            )

    def _record(self, number: int, reason: str, line: str = "", fault: str = "") -> _Run:
        if self._runs and (self._runs[-1].last, self._runs[-1].reason) == (number - 1, reason):
            self._runs[-1].last = number
        else:
            self._runs.append(_Run(number, number, reason, line, fault))
        return self._runs[-1]
