"""The lines that give no point: titles, comments, headings of curves, footers and bad rows."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field

import numpy as np

from splinefit.arrays import Ints
from splinefit.columns.families import coordinate_sets
from splinefit.errors import InputError
from splinefit.readers.parting.between import Between
from splinefit.readers.reading import ABSENT, BAD_ROW, ReadOptions, Skipped
from splinefit.readers.text.cells import has_fraction, is_number
from splinefit.readers.text.dialect import COMMENT
from splinefit.readers.text.header import names_in
from splinefit.readers.text.layout import Layout
from splinefit.readers.text.quoting import CONTINUED

_PADDING = '",;\t '
_COUNT = re.compile(r"\+?\d{1,18}")
_TWO_NUMBERS = re.compile(r"\d[\s,;|]+[-+.]?\d")
_COMMENTS_KEPT = 8  # Of those that stand together: a heading is among the last.
_LEADING_WORD = re.compile(r"\s*(?:\"(?=.*\"))?([^\W\d]+|[>*&$@]|;(?= ?[^\W\d]))")


def _comment_in(line: str) -> list[str]:
    """The line's text without its marks, if it is a comment."""
    marker = COMMENT.match(line)
    return [line[marker.end() :].strip(_PADDING + "-=*#")] if marker else []


@dataclass
class _Run:
    first: int
    last: int
    reason: str
    line: str = ""  # The text of the first line,
    fault: str = ""  # and why it is no point.
    is_heading: bool = False
    is_header: bool = False
    is_void: bool = False  # Whether a line has no coordinate at all,
    missing: int = 0  # and how many have the shape of a row.
    texts: list[str] = field(default_factory=list)  # The last comments, or the last line of text.


class Gaps:
    """Sorts out the lines between and after the rows.

    Whether text is a footer, a heading or a bad row depends on what follows, so it waits as "text".
    """

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self._layout, self._skip_bad_rows = layout, options.skip_bad_rows
        self._runs: list[_Run] = []
        self._titles: list[str] = []
        self._axes = coordinate_sets(layout.sample.names)
        for index, line in enumerate(layout.above):
            if layout.header and index in layout.header.rows:
                self._record(index + 1, "header").texts += _comment_in(line)
            elif any(layout.dialect.split(line)) and not self.takes_comment(index + 1, line):
                self._record(index + 1, "title")
                self._titles += [line] * (not _COUNT.fullmatch(line.strip()))
        self._title_words = {m[1] for line in self._titles if (m := _LEADING_WORD.match(line))}

    def may_hold_comment(self, text: str) -> bool:
        return any(mark in text for mark in "#%!/") and any(
            text.lstrip().startswith(mark) or re.search(rf'\n[ \t"]*{mark}', text)
            for mark in ("#", "%", "!", "//")
            if mark in text
        )

    def takes_comment(self, number: int, line: str) -> bool:
        texts = _comment_in(line)
        if line == CONTINUED:
            self._record(number, "line break in a cell")
        elif texts:
            run, layout = self._record(number, "comment"), self._layout
            is_row = _TWO_NUMBERS.search(line) and layout.shape.is_data(
                layout.dialect.split(*texts)
            )
            if not is_row:
                run.texts = run.texts[1 - _COMMENTS_KEPT :] + texts
        return bool(texts)

    def add_absence(self, number: int, fault: str) -> None:
        """Take a row that holds other curves' points, and none of this one's."""
        self._record(number, ABSENT, fault=fault)

    def add_summary(self, number: int, line: str) -> None:
        self._record(number, "text", line, ": it is a total or a statistic, and no point")

    def add_remarks(self, lines: list[str], first: int) -> None:
        for number, line in enumerate(lines, first):
            if any(self._layout.dialect.split(line)) and not self.takes_comment(number, line):
                self._record(number, "footer")

    def add_fault(self, number: int, line: str, fault: str, last_row: int, is_void: bool) -> None:
        """Take a line that is no point. `last_row` is the line of the latest one that was."""
        if self._is_damaged_row(
            line, follows_row=last_row in (0, number - 1), is_first=not last_row
        ):
            self._refuse(number, fault)
            run = self._record(number, BAD_ROW)
            is_row = self._layout.shape.holds(self._layout.dialect.split(line))
            run.is_void |= is_void or not is_row
            run.missing += is_row
            return
        names = names_in(line, self._layout.dialect, self._layout.shape)
        axes = coordinate_sets(names or [])
        if axes and self._axes and axes != self._axes:
            raise InputError(
                f"line {number} is a header with other columns than the first. "
                "Put each table in a file of its own."
            )
        run = self._record(number, "text", line, fault)
        run.is_void, run.texts = True, [line.strip(_PADDING)]
        word = _LEADING_WORD.match(line)
        run.is_header |= bool(axes)
        first = self._layout.sample.names[0]
        run.is_heading |= bool(first and names and names[0] == first)  # Such as x, Curve 2.
        run.is_heading |= bool(axes) or bool(word and word[1] in self._title_words)

    def _is_damaged_row(self, line: str, follows_row: bool, is_first: bool) -> bool:
        shape, cells = self._layout.shape, self._layout.dialect.split(line)
        if is_first or shape.is_data(cells):
            return True
        if shape.width == 5 and cells[1:] == ["0"]:
            return False  # How Ansys DesignModeler closes a curve of group, point, x, y, z.
        if all(map(is_number, cells)):
            return not _COUNT.fullmatch(line.strip())  # It may count the next rows.
        numbers = list(filter(is_number, shape.number_cells(cells)))
        is_like_data = any(map(has_fraction, numbers)) if shape.fractional else bool(numbers)
        is_setting = cells[0].endswith((":", "="))
        return follows_row and is_like_data and len(cells) == shape.width and not is_setting

    def settle(self, lines: Ints | range) -> tuple[list[Skipped], Between]:
        """Given the points' lines, return what was skipped, and what stands between the rows."""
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

        between = Between([], {}, {}, {})
        bounds = np.append(after, [len(lines)] * 2)
        for run, row, place in zip(self._runs, rows, places, strict=True):
            if run.reason == "text" and row == len(lines):
                self._settle_footer(run, lines)
            elif run.reason == "text" and run.is_header and run.first == run.last:
                run.reason = "header"  # As on each page of a printout.
                blanks[place] = 1
            elif run.reason == "text":
                count = str(bounds[place + 1] - row)
                is_counted = bool(run.texts) and run.texts[0].lstrip("+") == count
                if run.is_heading or blanks[place] > 0 or is_counted:
                    run.reason, text = "heading", run.line.strip(_PADDING)
                    between.headings.setdefault(row, "" if _COUNT.fullmatch(text) else text)
                else:
                    run.reason = BAD_ROW
            elif run.reason == ABSENT and 0 < row < len(lines) and blanks[place] <= 0:
                run.reason, run.is_void, run.missing = BAD_ROW, True, run.last - run.first + 1
            elif run.reason in ("comment", "header") and run.texts:
                between.comments.setdefault(row, []).extend(run.texts)
            if run.reason == BAD_ROW:
                self._refuse(run.first, run.fault)
            if run.reason == BAD_ROW and run.is_void:
                between.voids[row] = between.voids.get(row, 0) + run.missing
        if any(between.headings.values()) and self._titles:
            between.headings[0] = self._titles[-1].strip(_PADDING)
        between.blanks.extend(after[blanks > 0].tolist())
        return [Skipped(run.first, run.last, run.reason) for run in self._runs], between

    def _settle_footer(self, run: _Run, lines: Ints | range) -> None:
        """A file that is cut short may end in the first digits of a row."""
        text = run.line.strip()
        is_count = bool(_COUNT.fullmatch(text)) and run.first == run.last
        is_cut = text == "-" or (is_count and text != str(len(lines)))
        run.reason = BAD_ROW if is_cut and run.first == lines[-1] + 1 else "footer"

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
