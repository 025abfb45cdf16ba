"""How a text table parts its cells and writes its decimals, and how to tell from its lines."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import zip_longest

from splinefit.columns.families import coordinate_sets
from splinefit.errors import InputError
from splinefit.readers.reading import ReadOptions
from splinefit.readers.text.cells import SPREADSHEET_ERROR, Kind, is_number, kind_of, to_number

_MARKER = rf"(?!{SPREADSHEET_ERROR})(?:#|%|//|!)"
COMMENT = re.compile(rf'\s*"?{_MARKER}+')
_END_COMMENT = re.compile(rf"(?<=[\d.]) +{_MARKER}(?![,;\t]).*")
_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t\f\v\xa0\u3000]+)')
_NUMBERS_RUN_TOGETHER = re.compile(r"(?=.*\d)(?=.*[\s,;|()\[\]{}])[-+\d.eE\s,;|()\[\]{}]+")
_FILLED_FIELD = re.compile(r"(\.\d++(?:[eEdD][-+]\d++)?)(?=[-+]\d*+\.\d)")  # Fortran's 1.5-2.5
_OPENING = re.compile(r"\s*+(?:(?:[\w.]++ *= *)?(?:[\w.]++\()?\[)?[(\[{\s]*")  # p = array([[
_ALL_IN_QUOTES = re.compile(r'\s*"([^"]*)"\s*')
_AROUND_A_TUPLE = (  # In a row that ends in one, such as P1 = (1, 2) or <Vector (1, 2)>.
    r'^[^(\[{<]*+[(\[{<](?:[A-Za-z ]*+\()?(?= *+[-+.\d][^()\[\]{}<>]*+(?:\)[>"])?$)|\)[>"]$'
)
_AFTER_A_WORD = r"(?<=[A-Za-z])/"  # As in APT's GOTO/1.5,2.5, but not in a date.
_ENDS_IN_NUMBER = re.compile(r"(?:[\s,;=(]|[A-Za-z]/)[-+]?\d*+[.,](\d++)$")
_STARTS_WITH_NUMBER = re.compile(r"[-+]?\d*+[.,]\d++[\s,;]")
_UNIT_BESIDE = re.compile(r"[-+−]?[\d.,]*\d ?([mckuµμn]?m|in|ft)")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_LINES_JUDGED = 60
_CHARACTERS_JUDGED = 2000


@dataclass(frozen=True)
class Dialect:
    delimiter: str  # A space stands for any run of blanks.
    wrapped: bool = False  # Rows are written as in source code: (1, 2), or [1 2];
    as_blanks: str = ""  # A pattern of what also parts cells, where the delimiter is a space.
    decimal: str = "."
    groups_digits: bool = False  # Whether the other mark is known to part thousands.
    unit: str = ""  # Written beside the numbers.

    def bare(self, line: str) -> str:
        """The line with only the delimiter between its cells, and nothing around them."""
        if self.wrapped:
            line = _OPENING.sub("", unquoted(line), count=1).rstrip(")]},; \t")
        return re.sub(self.as_blanks, " ", line) if self.as_blanks else line

    def split(self, line: str) -> list[str]:
        if '"' not in line:
            line = self.bare(_END_COMMENT.sub("", line))
            if self.delimiter == " ":
                return _FILLED_FIELD.sub(r"\1 ", line).split()
            return [cell.strip() for cell in line.split(self.delimiter)]
        line = self.bare(line)
        if self.delimiter == " ":
            return [(inside or plain).strip() for inside, plain in _SPACED_CELL.findall(line)]
        try:
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:  # A cell beyond the csv module's limit on length.
            cells = line.split(self.delimiter)
        return [cell.strip() for cell in cells]

    def number(self, cell: str) -> float | None:
        cell = cell.removesuffix(self.unit).rstrip()
        return to_number(cell, self.decimal, grouping_is_certain=self.groups_digits)


def unquoted(line: str) -> str:
    """A spreadsheet that took a whole row for one cell saves it in one pair of quotes."""
    return found[1] if (found := _ALL_IN_QUOTES.fullmatch(line)) else line


def sniff(lines: list[str], options: ReadOptions, notes: list[str]) -> Dialect:
    """The dialect that makes the most lines into clean rows of numbers."""
    judged = [
        line[:_CHARACTERS_JUDGED]
        for line in lines[:: len(lines) // 1000 * 2 + 1]  # An odd step, for double-spaced files.
        if re.search(r"\d", line) and not COMMENT.match(line)
    ]
    judged = judged[:: len(judged) // _LINES_JUDGED + 1]
    has_header = any(coordinate_sets(re.split("[,;\t|]", line[:200])) for line in lines[:10])
    scores = {dialect: _score(dialect, judged, has_header) for dialect in _candidates(options)}
    dialect = max(scores, key=scores.__getitem__)  # The first wins a tie.
    rows = [dialect.split(line) for line in judged]
    units = [m[1] for row in rows for cell in row if (m := _UNIT_BESIDE.fullmatch(cell))]
    if len(set(units)) == 1 and len(units) >= max(len(rows), 2):
        dialect = replace(dialect, unit=units[0])
        rows = [[cell.removesuffix(dialect.unit).rstrip() for cell in row] for row in rows]
    if options.decimal:
        return replace(dialect, decimal=options.decimal, groups_digits=True)
    decimal = _decimal_mark(rows, notes)
    both = [cell for row in rows for cell in row if "." in cell and "," in cell]
    groups_digits = any(to_number(cell, decimal) is not None for cell in both)
    return replace(dialect, decimal=decimal, groups_digits=groups_digits)


def _candidates(options: ReadOptions) -> list[Dialect]:
    if options.delimiter is None:
        delimiters = [mark for mark in ";\t|, " if mark != options.decimal]
        delimiters += [","] * (options.decimal == ",")  # Possible, if the cells are in quotes.
        marks = "[;=]" if options.decimal == "," else "[,;=]"
        mixed = [Dialect(" ", True, f"{_AROUND_A_TUPLE}|{marks}|{_AFTER_A_WORD}")]
    else:
        delimiter = _DELIMITER_NAMES.get(str(options.delimiter), str(options.delimiter))
        if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '"\r\n.+-':
            raise InputError(
                "--delimiter (delimiter= in Python) must be one punctuation mark, 'tab' or "
                f"'space', not {options.delimiter!r}."
            )
        delimiters, mixed = [delimiter], []
    return [Dialect(mark, wrapped) for wrapped in (False, True) for mark in delimiters] + mixed


def _score(dialect: Dialect, lines: list[str], has_header: bool) -> tuple[float, int, bool, int]:
    """Clean rows of the commonest width count first, then rows with two numbers at all.

    A tie goes to a mark that labels seldom hold, then to whatever puts most text into numbers.
    """
    clean: Counter[int] = Counter()
    rows = length = 0
    for line in lines:
        if dialect.delimiter != " " and dialect.delimiter not in line:
            continue
        cells = dialect.split(line)
        others = [cell for cell in cells if not is_number(cell)]
        if len(cells) - sum(kind_of(cell) is not Kind.NUMBER for cell in others) >= 2:
            rows += 1
            length += sum(map(len, cells)) - sum(map(len, others))
            is_misparted = any(map(_NUMBERS_RUN_TOGETHER.fullmatch, others))
            is_misparted |= bool(others) and not has_header and _hides_coordinate(cells)
            clean[len(cells)] += not is_misparted
    # A lenient dialect must do far better to win, or it would hide a damaged row.
    handicap = 0.5 if dialect.as_blanks else 0.9 if dialect.wrapped else 1
    return handicap * max(clean.values(), default=0), rows, dialect.delimiter in ";\t|", length


def _hides_coordinate(cells: list[str]) -> bool:
    """Whether a label beside two numbers holds a third, as in `PT 1.5,2.5,3.5` or `1,2,3.5 kerb`.

    A leading one with fewer decimals than both, as in `Station 1.5,2.25,3.25`, is the label's.
    """
    columns = [column for column, cell in enumerate(cells) if is_number(cell)]
    if len(columns) != 2:
        return False
    before, *pair, after = ["", *cells, ""][columns[0] : columns[0] + 4]
    fewest = min(len(cell.replace(",", ".").partition(".")[2]) for cell in pair)
    leading = _ENDS_IN_NUMBER.search(before)
    return bool(_STARTS_WITH_NUMBER.match(after) or (leading and len(leading[1]) >= fewest))


def _decimal_mark(rows: list[list[str]], notes: list[str]) -> str:
    votes: Counter[str] = Counter()
    doubtful = []
    for column in zip_longest(*rows, fillvalue=""):
        for cell in column:
            marks = [mark for mark in ".," if mark in cell and to_number(cell, mark) is not None]
            if not _THOUSANDS_OR_DECIMALS.fullmatch(cell):
                votes.update(marks)
            elif "," in cell:
                doubtful.append((cell, any(other.lstrip("-").isdigit() for other in column)))
    if votes or not doubtful:
        return "," if votes[","] > votes["."] else "."
    for cell, beside_whole_numbers in doubtful:
        if beside_whole_numbers:
            raise InputError(
                f"the comma in {cell!r} could mark decimals or thousands. Say which with "
                "--decimal , or --decimal . (in Python, decimal=',' or decimal='.')."
            )
    notes.append(
        f"The comma in {doubtful[0][0]!r} was read as a decimal mark. If it marks thousands, use "
        "--decimal . (in Python, decimal='.')."
    )
    return ","
