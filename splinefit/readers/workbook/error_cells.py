"""Where a sheet has errors such as #N/A, which calamine hands over as empty cells."""

import io
import re
import struct
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

Cell = tuple[int, int]  # Row and column, counting from 0.

_XLSX_ERROR = re.compile(rb"""<(?:\w+:)?c\s(?=[^>]*\bt=["']e["'])[^>]*\br=["']([A-Z]+)(\d+)""")
# Records of MS-XLS: a sheet's BOF; BoolErr that holds an error, and Formula whose value is one.
_XLS_SHEET = re.compile(rb"\x09\x08[\x08\x10]\0\0[\x05\x06][\x10\x20\x40]\0")
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\0(....)...\x01|\x06\0..(....)..\x02\0.\0\0\0\xff\xff", re.DOTALL
)
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def error_cells(content: bytes, sheet: int) -> Iterator[Cell]:
    """The cells that hold errors, in the sheet at this position of a workbook."""
    if not content.startswith(b"PK"):
        return _in_xls(content, sheet)
    archive = ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _in_ods(archive.read("content.xml"), sheet)
    return _in_xlsx(archive, sheet) if "xl/workbook.xml" in archive.namelist() else iter(())


def _in_xlsx(archive: ZipFile, sheet: int) -> Iterator[Cell]:
    entry = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")[sheet]
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    cells = archive.read("xl/" + target.removeprefix("/").removeprefix("xl/"))
    if b'"e"' in cells or b"'e'" in cells:
        for letters, row in _XLSX_ERROR.findall(cells):
            digits = (letter - ord("A") + 1 for letter in reversed(letters))
            yield int(row) - 1, sum(digit * 26**place for place, digit in enumerate(digits)) - 1


def _in_xls(content: bytes, sheet: int) -> Iterator[Cell]:
    for records in _XLS_SHEET.split(content)[sheet + 1 : sheet + 2]:
        for constant, formula in _XLS_ERROR.findall(records):
            yield struct.unpack("<HH", constant or formula)


def _in_ods(tables: bytes, sheet: int) -> Iterator[Cell]:
    if b'value-type="error"' not in tables:
        return
    row = 0
    table = list(ElementTree.fromstring(tables).iter(f"{_ODS_TABLE}table"))[sheet]
    for cells in table.iter(f"{_ODS_TABLE}table-row"):
        height, column = int(cells.get(f"{_ODS_TABLE}number-rows-repeated", 1)), 0
        for cell in cells:
            width = int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1))
            if cell.get(_ODS_TYPE) == "error":
                yield from ((row + r, column + c) for r in range(height) for c in range(width))
            column += width
        row += height
