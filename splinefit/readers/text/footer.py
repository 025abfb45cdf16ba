"""What may stand below a table and look like its rows: totals, and remarks that quote numbers."""

import re

from splinefit.readers.text.cells import is_number
from splinefit.readers.text.layout import Layout

_SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub)?totals?|totale|sum|summe|somme|suma|gesamt|mean|average|avg|median"
    r"|mittelwert|moyenne|min|max|minimum|maximum|std|st\.? ?dev|range|count|итого|合计|合計)\W*"
)


def is_summary(cells: list[str], layout: Layout) -> bool:
    """Whether a row is a total or a mean, which a spreadsheet may have below its data."""
    label = next(filter(None, cells))
    is_usual = label in (next(filter(None, row), "") for row in layout.rows[:2])
    return bool(_SUMMARY.fullmatch(label)) and not is_usual


def remarks_start(lines: list[str], layout: Layout) -> int:
    """Where the remarks begin among a file's last lines: at text below a blank line.

    No row may follow, though a line may quote one, as `0.5 0.12 -> 0.5 0.13` does.
    """
    start = len(lines)
    for index in range(len(lines) - 1, 0, -1):
        cells = layout.dialect.split(lines[index])
        if _is_plain_row(cells, layout):
            break
        is_text = any(map(str.isalpha, lines[index])) and not layout.shape.is_data(cells)
        if is_text and not lines[index - 1].strip():
            start = index
    return start


def _is_plain_row(cells: list[str], layout: Layout) -> bool:
    """Whether a line has the table's numbers, and no others except in a label."""
    shape = layout.shape
    due = shape.number_cells(cells)
    has_labels = len(shape.filled) > len(shape.numeric)
    has_more = any(map(is_number, cells[shape.width :])) and not has_labels
    is_quoted = has_more and not all(map(is_number, cells))
    return sum(map(is_number, due)) > 1 and not is_quoted
