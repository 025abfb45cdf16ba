"""Rows that span several lines, because a cell in quotes holds a line break."""

import re
from collections.abc import Iterator

CONTINUED = "#\0"  # Passed over as a comment is, and no file's own line can equal it.

_MOST_LINES_A_ROW = 50
# Strict, so that inch marks, ditto marks and a stray quote cannot swallow the rows between them.
_CELL = r'(?:"(?! *[,;\t\n])(?:[^"]|"")*+"|[^",;\t\n]*+)'
_ROW = re.compile(rf"{_CELL}(?:[,;\t]{_CELL})*+")


def whole_rows(blocks: Iterator[list[str]]) -> Iterator[list[str]]:
    """Put each such row on its last line, and CONTINUED on the others, so that numbering holds."""
    held: list[str] = []
    for lines in blocks:
        lines[:0] = held
        held = []
        if '"' in "".join(lines):
            odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
            start = _rejoin(lines, odd)
            if start is not None and len(lines) - start < _MOST_LINES_A_ROW:
                lines, held = lines[:start], lines[start:]  # It may end in the next block.
        yield lines
    yield held


def _rejoin(lines: list[str], odd: list[int]) -> int | None:
    """Mend the rows between lines with unpaired quotes. Returns such a line that is left open."""
    start = None
    for end in odd:
        is_near = start is not None and end - start < _MOST_LINES_A_ROW
        row = lines[start : end + 1] if is_near else []
        if row and _ROW.fullmatch("\n".join(row)):
            lines[start : end + 1] = [*[CONTINUED] * (len(row) - 1), " ".join(row)]
            start = None
        else:
            start = end
    return start
