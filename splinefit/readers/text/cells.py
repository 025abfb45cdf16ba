"""What one cell of a text table holds."""

import re
import unicodedata
from enum import Enum, auto

MINUS_SIGNS = "−–‒‐‑﹣"
SPREADSHEET_ERROR = r"#(?:N/?[AV]\b|[A-ZÀ-Ü/0]+[!?]|#{3,}(?=[,;\t]\s*-?\d))"

_PLAIN_SIGNS = str.maketrans(MINUS_SIGNS + "dD’", "-" * len(MINUS_SIGNS) + "ee'")
_THIN_SPACES = "\xa0\u2009\u202f"  # Unlike a plain space, these never part two numbers.
_SWAP_MARKS = str.maketrans(",.", ".,")
_NUMBER = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*(\.\d*)?", re.ASCII)
_DRESSED = re.compile(r"[(\[<>~≈'$€£]?\s?[+-]?[\d.,]*\d\.?\s?(?:[-)\]*%°\"']|[cmkμun]?m|in|ft)?")
_MISSING = re.compile(
    rf"(?i:[+-]?(?:nan|inf|infinity|1\.#\w+)|n/?a|<na>|null|none|missing)|{SPREADSHEET_ERROR}|\W*"
)
_FRACTION = re.compile(r"[.,]\d")
_LONGEST_NUMBER = 400


class Kind(Enum):
    NUMBER = auto()  # Even one that cannot be used, such as (1.5) or 2 mm.
    MISSING = auto()
    WORD = auto()


def to_number(cell: str, decimal: str, *, grouping_is_certain: bool = False) -> float | None:
    """The value of a cell, or None. 1,234 with no decimals needs `grouping_is_certain`.

    >>> to_number("−1.5D+02", "."), to_number("1.234,5", ","), to_number("1,5", ".")
    (-150.0, 1234.5, None)
    """
    if decimal == ",":
        cell = cell.translate(_SWAP_MARKS)
    if _NUMBER.fullmatch(cell):
        return float(cell)
    cell = _plain(cell)
    if _NUMBER.fullmatch(cell):
        return float(cell)
    grouped = _GROUPED.fullmatch(cell)
    if grouped and (grouped[2] or grouping_is_certain or grouped[1] == "'"):
        return float(cell.replace(grouped[1], ""))
    return None


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def kind_of(cell: str) -> Kind:
    if len(cell) > _LONGEST_NUMBER:
        return Kind.WORD
    if is_number(cell):
        return Kind.NUMBER
    if _MISSING.fullmatch(cell):
        return Kind.MISSING
    is_date = cell.count(".") == 2 and "," not in cell and len(cell) >= 8
    return Kind.NUMBER if _DRESSED.fullmatch(_plain(cell)) and not is_date else Kind.WORD


def has_fraction(cell: str) -> bool:
    return _FRACTION.search(cell) is not None


def quoted(text: str) -> str:
    """Text from the file, made short and harmless for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _plain(cell: str) -> str:
    """Replace full-width digits, odd spaces, typeset signs and Fortran's exponent letter."""
    if not cell.isascii():  # Not all of NFKC, which would make 10² into 102.
        cell = "".join(c if c.isdigit() != c.isdecimal() else _narrow(c) for c in cell)
    return cell.translate(_PLAIN_SIGNS)


def _narrow(character: str) -> str:
    return "'" if character in _THIN_SPACES else unicodedata.normalize("NFKC", character)
