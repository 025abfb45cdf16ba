"""Find the column names, and their units, among the lines above the data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from splinefit.columns.families import coordinate_sets
from splinefit.columns.names import is_angle, is_column_name, length_unit
from splinefit.readers.text.cells import Kind, is_number, kind_of
from splinefit.readers.text.dialect import COMMENT, Dialect, unquoted
from splinefit.readers.text.shape import Shape

_LINES_SEARCHED = 40
_LONGEST_HEADER = 50_000
_LEAD_IN = re.compile(r"(?i)\s*(?:fields\s|[a-z][a-z ]*(?::\s|=))\s*")  # As PCD and Tecplot write.
_SPACED_NAME = re.compile(r'"([^"]*)"|([^\s,;"]+(?:\s*[\[(][^\])]*[\])]|\s/\s\w+)?)')
_OTHER_UNIT = re.compile(r"(?i)\W*(?:m?s|sec|deg|rad|°|1|\w+/\w+\S*|\[.*\]|\(.*\)|units?)?\W*")
# Words that join a sentence. A name may hold one, as `Angle of attack` does, but starts with none.
_JOINING = re.compile(
    r"(?i)(?:the|of|and|or|with|without|for|by|on|along|versus|vs|are|was|were|this|that|und|mit"
    r"|der|von|für)\.?(?: |$)"
)


@dataclass(frozen=True)
class Header:
    names: list[str]
    rows: range  # Its lines, counting from 0.
    has_axes: bool


def find_header(above: list[str], dialect: Dialect, shape: Shape) -> Header | None:
    """The nearest line that names axes, or else the nearest that has a name for each column."""
    rows = {
        index: names
        for index in range(max(len(above) - _LINES_SEARCHED, 0), len(above))
        if (names := names_in(above[index], dialect, shape))
    }
    named = [index for index, names in rows.items() if not _is_units(names)]
    with_axes = [index for index in named if coordinate_sets(rows[index])]
    if not with_axes:  # Then only its place, just above the data, makes a line a header.
        named = [
            i for i in named if not any(_is_title(above, rows, j) for j in range(i + 1, len(above)))
        ]
    if not named:
        return None
    first = last = (with_axes or named)[-1]
    names = rows[first]
    if len(coordinate_sets(names)) > 1 and len(set(names)) < len(names):
        # Rows further up say whose x and y each pair is.
        while first - 1 in rows and len(set(names)) < len(names):
            first -= 1
            names = [" ".join(p).strip() for p in zip(_spread(rows[first]), names, strict=True)]
    if last + 1 in rows and _is_units(rows[last + 1]):
        last += 1
        units = [length_unit(cell) for cell in rows[last]]
        names = [f"{n} [{unit}]" if unit else n for n, unit in zip(names, units, strict=True)]
    return Header(names, range(first, last + 1), bool(with_axes))


def may_be_title(header: Header, above: list[str], dialect: Dialect) -> bool:
    """Whether a line of as many words as there are columns is no more than that."""
    names = [name for name in header.names if name not in ("", "#")]
    if header.has_axes or dialect.delimiter != " " or any(map(is_angle, names)):
        return False
    if len(header.names) == 2:  # Then it makes no difference.
        return True
    line = above[header.rows.start].lstrip("#%/! ").rstrip()
    is_run_on = len(header.rows) == 1 and line == " ".join(names)  # Not lined up with columns.
    is_phrase = line.replace(" ", "").isalpha() and line == line.capitalize()
    is_phrase &= min(map(len, names)) > 2
    return is_run_on and (is_phrase or not any(map(is_column_name, names)))


def _is_title(above: list[str], rows: dict[int, list[str]], index: int) -> bool:
    line = above[index]
    return index not in rows and not COMMENT.match(line) and any(map(str.isalpha, line))


def names_in(line: str, dialect: Dialect, shape: Shape) -> list[str] | None:
    """One name for each column, if the line can be read so."""
    if len(line) > _LONGEST_HEADER:
        return None
    fits = [
        names
        for cells in _splittings(line, dialect, shape.width)
        if (names := _aligned(cells, shape)) and _are_names(shape.number_cells(names))
        if not _is_sentence(names)
    ]
    return next((names for names in fits if coordinate_sets(names)), fits[0] if fits else None)


def mentions_axes(line: str) -> bool:
    """Whether the line is little more than a list of axis names, however many."""
    names = _spaced_names(line[:1000])
    return any(2 * len(found) >= len(names) for found in coordinate_sets(names))


def _splittings(line: str, dialect: Dialect, width: int) -> Iterator[list[str]]:
    """Headers are often typed, and need not be parted as the numbers are."""
    line = unquoted(line) if dialect.wrapped else line
    marker = COMMENT.match(line)
    text = line[marker.end() :] if marker else line
    lead_in = _LEAD_IN.match(text)
    for each in [text] + ([text[lead_in.end() :]] if lead_in else []):
        if dialect.delimiter != " ":
            cells = Dialect(dialect.delimiter).split('"' * line.startswith('"#') + each)
            yield cells
            if any(max(found) < width for found in coordinate_sets(cells)):
                yield cells[:width]  # Rows may leave out last columns that are empty.
        names = _spaced_names(each)
        if dialect.delimiter == " " or mentions_axes(each):
            yield names
            if (words := len(names) // width) > 1 and len(names) % width == 0:  # X mm Y mm
                runs = [" ".join(names[at : at + words]) for at in range(0, len(names), words)]
                yield from [runs] * bool(coordinate_sets(runs))
            yield re.split(r"\s*[,;\t]\s*|\s{2,}", each.strip())
    if marker and marker[0].strip() == "#" and dialect.delimiter == " ":
        yield _spaced_names(line)  # The # may itself head a column of numbers.


def _spaced_names(line: str) -> list[str]:
    return [inside or plain for inside, plain in _SPACED_NAME.findall(line)]


def _aligned(cells: list[str], shape: Shape) -> list[str] | None:
    """The cells as names of the table's columns, if their number leaves no doubt."""
    cells = [" ".join(cell.strip("'").split()) for cell in cells]
    given = [cell for cell in cells if cell]
    if len(cells) == shape.width or not any(cells[shape.width :] or [True]):
        return cells[: shape.width]
    if len(given) == len(shape.filled):
        columns = shape.filled
    elif len(given) == len(shape.numeric):
        columns = shape.numeric
    elif len(given) == len(shape.filled) - 1 and shape.starts_with_index:
        columns = shape.filled[1:]  # R and pandas leave the row names' column without a name.
    else:
        return None
    named = dict(zip(columns, given, strict=True))
    return [named.get(column, "") for column in range(shape.width)]


def _are_names(cells: list[str]) -> bool:
    if coordinate_sets(cells) or _is_units(cells):
        return True
    return sum(kind_of(cell) is Kind.WORD for cell in cells) > 1 and not any(map(is_number, cells))


def _is_sentence(cells: list[str]) -> bool:
    joining = [cell for cell in cells if _JOINING.match(cell) and not cell.isupper()]
    # Beside true axes, `by` or `on` may be the name of a column, and `By` that of a field.
    is_terse = all(len(cell) < 3 for cell in joining) and bool(coordinate_sets(cells))
    return bool(joining) and not is_terse


def _is_units(cells: list[str]) -> bool:
    known = [bool(length_unit(cell) or _OTHER_UNIT.fullmatch(cell)) for cell in cells]
    has_length = any(map(length_unit, cells))
    return has_length and 2 * sum(known) > len(cells) and not coordinate_sets(cells)


def _spread(cells: list[str]) -> list[str]:
    """A merged cell's text stands in its first column only."""
    spread = cells[:1]
    for cell in cells[1:]:
        spread.append(cell or spread[-1])
    return spread
