"""Where a text table's data starts, and what the lines above it say."""

import re
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from splinefit.arrays import Floats
from splinefit.columns.families import coordinate_sets, position_sets
from splinefit.columns.sample import SAMPLE_ROWS, Sample
from splinefit.errors import InputError
from splinefit.readers.text.cells import has_fraction, is_number, quoted
from splinefit.readers.text.dialect import COMMENT, Dialect
from splinefit.readers.text.header import Header, find_header, may_be_title, mentions_axes, names_in
from splinefit.readers.text.shape import Shape

_MOST_ROWS_IN_A_PREAMBLE = 10
_PREAMBLE_SEARCHED = 60
_ROWS_FOR_SHAPE = 100
_FEWEST_TO_STAND_OUT = 10
_BETWEEN_NUMBERS = re.compile(r"(?<=\d)[:/|;,_~*&@=^](?=[-+]?\d)")


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    shape: Shape
    above: list[str]  # Every line before the first row of data.
    header: Header | None
    rows: list[list[str]]  # The first rows of data.
    sample: Sample


def find_layout(lines: list[str], dialect: Dialect, needs_names: bool, notes: list[str]) -> Layout:
    """Judge a table by its first lines. With `needs_names`, the user vouches for a header."""
    content = [i for i, line in enumerate(lines) if line.strip() and not COMMENT.match(line)]
    shape = _shape(lines, content, dialect)
    if shape is None or len(shape.numeric) < 2:
        raise _no_points(lines, content)
    data = (i for i in content if shape.is_data(dialect.split(lines[i])))
    found = list(islice(data, SAMPLE_ROWS))
    if not found:
        raise _no_points(lines, content)

    start = _past_preamble(lines, found, dialect, shape)
    header = find_header(lines[:start], dialect, shape)
    if header and not needs_names and may_be_title(header, lines, dialect):
        header = None
    if header and header.has_axes:  # Below such a header, one number makes a line a row.
        below = (i for i in content if header.rows.stop <= i <= start)
        start = next(i for i in below if i == start or _has_number(lines[i], dialect, shape))
    rows = [dialect.split(lines[index]) for index in found if index >= start]
    rows = [row + [""] * (shape.width - len(row)) for row in rows]
    values = _values(rows, dialect, shape)

    if header is None and _is_numbered_header(rows, values):
        notes.append(f"Line {start + 1} numbers the columns, as pandas does, and is no point.")
        start, rows, values = found[found.index(start) + 1], rows[1:], values[1:]
    notes += _doubts(lines[:start], header, dialect, shape)
    whole = frozenset(c for c in shape.numeric if not any(has_fraction(row[c]) for row in rows))
    sample = Sample(header.names if header else _keys(rows, shape), values, shape.numeric, whole)
    return Layout(dialect, shape, lines[:start], header, rows, sample)


def _shape(lines: list[str], content: list[int], dialect: Dialect) -> Shape | None:
    """The rows' shape. Under a header of several curves, a row may stop after any of them."""
    spread = [dialect.split(lines[i]) for i in content[:: len(content) // _ROWS_FOR_SHAPE + 1]]
    top = [dialect.split(lines[index]) for index in content[:_MOST_ROWS_IN_A_PREAMBLE]]
    headers = (position_sets(cells) for cells in top if not any(map(is_number, cells)))
    ends = next(({max(c) + 1 for c in sets} for sets in headers if len(sets) > 1), None)
    if not ends or max(ends) not in [len(cells) for cells in top if any(map(is_number, cells))]:
        return Shape.of(spread)
    # Between spaces, nothing shows which of the curves a short row belongs to.
    shorter = frozenset(ends if dialect.delimiter != " " else ())
    shape = Shape.of(
        [row + [""] * (max(ends) - len(row)) * (len(row) in ends) for row in top + spread]
    )
    return shape and replace(shape, shorter=shorter)


def _no_points(lines: list[str], content: list[int]) -> InputError:
    if not content:
        return InputError("there are no points: it is empty, or holds only comments.")
    shown = next((i for i in content if any(map(str.isdigit, lines[i]))), content[0])
    mark = _BETWEEN_NUMBERS.search(lines[shown])
    advice = "Give each point a row of plain x, y or x, y, z"
    if mark and all(map(is_number, lines[shown].strip().split(mark[0]))):
        advice = f"If {mark[0]} parts them, use --delimiter '{mark[0]}' (delimiter='{mark[0]}')"
    return InputError(
        f"there are no points: no line has two numbers. Line {shown + 1} reads "
        f"{quoted(lines[shown])}. {advice}."
    )


def _past_preamble(lines: list[str], found: list[int], dialect: Dialect, shape: Shape) -> int:
    """Settings above a header can look like rows: `Origin, 0.0, 0.0`, or one reference point."""
    header = find_header(lines[: found[0]], dialect, shape)
    may_be_settings = not (header and header.has_axes)
    for before, start in enumerate(found[1:_MOST_ROWS_IN_A_PREAMBLE], 1):
        may_be_settings &= not all(map(is_number, dialect.split(lines[found[before - 1]])))
        if before > 1 and not may_be_settings:
            break
        between = lines[found[before - 1] + 1 : start][-_PREAMBLE_SEARCHED:]
        header = find_header(between, dialect, shape)
        if header and header.has_axes and 2 * before < len(found):
            return start
    return found[0]


def _has_number(line: str, dialect: Dialect, shape: Shape) -> bool:
    cells = dialect.split(line)
    fits = shape.holds(cells) and not names_in(line, dialect, shape)
    return fits and any(map(is_number, shape.number_cells(cells))) and "=" not in line


def _values(rows: list[list[str]], dialect: Dialect, shape: Shape) -> Floats:
    return np.array([[dialect.number(cell) for cell in row[: shape.width]] for row in rows], float)


def _keys(rows: list[list[str]], shape: Shape) -> list[str]:
    """The columns' names, if every row states them, as in `Y=1.5 X=2.5`."""
    keys = [""] * shape.width
    for column in shape.numeric:
        if (
            column
            and len({row[column - 1] for row in rows}) == 1
            and column - 1 not in shape.numeric
        ):
            keys[column] = rows[0][column - 1].rstrip(":=")
    return keys if coordinate_sets(keys) else [""] * shape.width


def _is_numbered_header(rows: list[list[str]], values: Floats) -> bool:
    """Whether the first row is the `0,1,2` or `,0,1,2` of a frame that had no names."""
    first, rest = rows[0], rows[1:]
    numbers = first[1:] if first[0] == "" else first
    if len(rest) < 2 or numbers != [str(column) for column in range(len(numbers))]:
        return False
    if first[0] == "":
        return True
    # It has to be written unlike the points, though a workbook writes 2.0 as 2.
    wholes = [sum(cell.lstrip("-").isdecimal() for cell in row) for row in rest]
    if any(wholes) and (len(rest) < _FEWEST_TO_STAND_OUT or np.median(wholes) > len(first) - 2):
        return False
    # (0, 1) is also where a circle may start, so it has to lie apart from the points.
    with np.errstate(all="ignore"):
        steps = np.hypot.reduce(np.diff(values[:20], axis=0), axis=1)
        return bool(steps[0] > 2 * steps[1:].max())


def _doubts(above: list[str], header: Header | None, dialect: Dialect, shape: Shape) -> list[str]:
    """Notes on skipped lines that the user may have meant as a header or a point."""
    notes = []
    for index in range(max(len(above) - _PREAMBLE_SEARCHED, 0), len(above)):
        line, cells = above[index], dialect.split(above[index])
        if not (header and header.has_axes) and mentions_axes(line):
            notes.append(
                f"Line {index + 1} names axes, but not one name for each of the "
                f"{len(shape.filled)} columns, so it was not used: {quoted(line)}."
            )
        elif len(cells) > 1 and all(map(is_number, cells)) and any(map(has_fraction, cells)):
            notes.append(f"Line {index + 1} holds numbers, but is no row of the table below it.")
    return notes
