"""xlsx, xls and ods. A sheet is written out as lines, and read by the rules for text."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from splinefit.errors import InputError
from splinefit.readers.reading import Reading, ReadOptions, parsing
from splinefit.readers.source import Source
from splinefit.readers.text.cells import is_number
from splinefit.readers.text.table import read_table
from splinefit.readers.workbook.error_cells import error_cells

_ROWS_A_BLOCK = 5000
_TYPED_WITH_COMMA = re.compile(r"\s*[-+−]?[\d. ]+,\d+\s*")
_NOT_IN_A_CELL = str.maketrans('\t\r\n"', "   '")
_KIND = "xlsx, xls or ods workbook"
_FLAG = "--sheet (sheet= in Python)"


def read_spreadsheet(source: Source, options: ReadOptions) -> Reading:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    content = source.whole()
    with parsing(_KIND):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if options.sheet is None:
            names = [
                sheet.name
                for sheet in book.sheets_metadata
                if (sheet.typ, sheet.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
            ]
        else:
            names = [_find_sheet(book.sheet_names, options.sheet)]
        sheets = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in names}

    tables = [name for name, rows in sheets.items() if _has_table(rows)] or names[:1]
    if not tables:
        raise InputError(f"no sheet is visible. Choose one with {_FLAG}.")
    if len(tables) > 1:
        raise InputError(
            f"{len(tables)} sheets hold numbers: {', '.join(map(repr, tables))}. "
            f"Choose one with {_FLAG}."
        )
    name = tables[0]
    notes = [f"Read sheet {name!r}, the only one with a table."] * (len(names) > 1)
    rows = sheets[name]
    if any("" in row for row in rows):
        with parsing(_KIND):
            for row, column in error_cells(content, book.sheet_names.index(name)):
                if row < len(rows) and rows[row][column : column + 1] == [""]:
                    rows[row][column] = "#ERROR!"
    # A CSV that was opened with the wrong separator has each whole line in its first cell.
    if not any(cell != "" for row in rows for cell in row[1:]):
        blocks = iter([[str(row[0]) if row else "" for row in rows]])
    else:
        blocks = _line_blocks(rows, options.decimal or _decimal_mark(rows))
        options = replace(options, delimiter="\t")
    try:
        return read_table(blocks, options, notes)
    except InputError as error:
        raise InputError(f"sheet {name!r}: {error}") from None


def _find_sheet(names: list[str], wanted: str | int) -> str:
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        return names[wanted]
    for form in (str, str.casefold):
        for name in names:
            if isinstance(wanted, str) and form(name) == form(wanted):
                return name
    raise InputError(
        f"{_FLAG} asks for a sheet that is not there. The sheets are "
        f"{', '.join(map(repr, names))}; positions count from 1 on the command line, and from 0 "
        "in Python."
    )


def _has_table(rows: list[list[Any]]) -> bool:
    return sum(sum(is_number(str(cell)) for cell in row) > 1 for row in rows[:_ROWS_A_BLOCK]) > 1


def _decimal_mark(rows: list[list[Any]]) -> str:
    """The mark of numbers that were typed as text, which true numbers then have to match."""
    texts = (cell for row in rows[:_ROWS_A_BLOCK] for cell in row if isinstance(cell, str))
    return "," if any(map(_TYPED_WITH_COMMA.fullmatch, texts)) else "."


def _line_blocks(rows: list[list[Any]], decimal: str) -> Iterator[list[str]]:
    def text(cell: Any) -> str:
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0").replace(".", decimal)
        return str(cell).translate(_NOT_IN_A_CELL)

    for start in range(0, len(rows), _ROWS_A_BLOCK):
        yield ["\t".join(map(text, row)) for row in rows[start : start + _ROWS_A_BLOCK]]
