"""Delimited text: find its layout, choose its columns, parse its rows and part its curves."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from splinefit.columns import Sample, column_sets, is_every_set
from splinefit.columns.families import coordinate_sets
from splinefit.errors import InputError
from splinefit.readers.decoding import line_blocks
from splinefit.readers.lengths import stated_by_columns, units_in
from splinefit.readers.numeric import read_numeric
from splinefit.readers.parting.ids import likely_id_column
from splinefit.readers.reading import JOINED, SPLIT, Reading, ReadOptions, merged
from splinefit.readers.source import Source
from splinefit.readers.text.dialect import COMMENT, sniff
from splinefit.readers.text.gaps import Gaps
from splinefit.readers.text.layout import Layout, find_layout
from splinefit.readers.text.parts import parted
from splinefit.readers.text.quoting import whole_rows
from splinefit.readers.text.rows import Rows

_CLOUD_SUFFIXES = (".xyz", ".pts", ".asc")
_HEAD_LINES = 1000
_FOOTER_LINES = 20
_WIDEST_ROW = 12  # That of a pose matrix.


def read_text(source: Source, options: ReadOptions) -> Reading:
    notes: list[str] = []
    blocks = whole_rows(line_blocks(source, options.encoding, notes))
    return read_table(blocks, options, notes, is_cloud=source.suffix in _CLOUD_SUFFIXES)


def read_table(
    blocks: Iterator[list[str]], options: ReadOptions, notes: list[str], is_cloud: bool = False
) -> Reading:
    """Read a table from its lines. `notes` is added to, and becomes the reading's."""
    head = _head(blocks)
    layout = find_layout(head, sniff(head, options, notes), options.uses_names, notes)
    sample = replace(layout.sample, is_cloud=is_cloud)
    elsewhere = [layout.dialect.unit] if layout.dialect.unit else units_in(layout.above)
    is_unasked = options.columns is None or is_every_set(options.columns)
    if is_unasked and (names := _coordinate_rows(layout)):
        notes.append(f"Each of the {len(names)} rows was read as one coordinate.")
        table = sample.values[:, sample.numeric].T
        return read_numeric([table], options, names, notes, units=elsewhere)
    is_rule = options.group_by in (None, SPLIT, JOINED) and options.group_by not in sample.names
    per_point = options.per_point_columns(sample)
    group = None if is_rule else sample.find(options.group_by, "group_by")  # type: ignore[arg-type]
    choices, remarks = column_sets(sample, options.columns, (*per_point.values(), group))
    notes += remarks
    for columns in choices:
        if is_unasked and len(columns) == 3 and columns[2] not in layout.shape.filled:
            notes.append(f"{sample.label(columns.pop())} is empty, so the points were read as 2D.")
    used = [column for columns in choices for column in columns]
    if (weights := per_point.get("weights")) in used:
        raise InputError(f"{sample.label(weights)} cannot be both a coordinate and the weights.")
    if options.group_by is None:
        group = likely_id_column(sample, layout.rows, [*used, *per_point.values()])

    tables = []
    for columns in choices:
        own = _own_columns(columns, used, sample) if options.columns is not None else []
        tables.append(Rows(layout, columns, own, per_point, group, Gaps(layout, options)))
    _feed(tables, chain([head[len(layout.above) :]], blocks), len(layout.above) + 1)
    readings = []
    for columns, rows in zip(choices, tables, strict=True):
        whole = rows.points()
        if not len(whole.points):
            raise InputError(
                f"there are no points: no row has numbers in {sample.labels(columns)}."
            )
        reading = Reading([whole], tuple(map(sample.label, columns)), notes=notes)
        readings.append(parted(reading, rows, layout, options))
    reading = merged(readings, [sample.name_of_set(columns, used) for columns in choices])
    return stated_by_columns(reading, elsewhere)


def _own_columns(columns: list[int], used: list[int], sample: Sample) -> list[int]:
    """The columns that are empty where this curve has ended, and those beside it go on."""
    if len(sample.numeric) <= len(columns):
        return []
    return [column for column in columns if used.count(column) == 1]


def _head(blocks: Iterator[list[str]]) -> list[str]:
    """Enough lines to judge the table by, however long the comments above it."""
    head: list[str] = []
    for lines in blocks:
        head += lines
        last = head[-_HEAD_LINES:]
        if 4 * sum(bool(line) and not COMMENT.match(line) for line in last) > _HEAD_LINES:
            break
    return head


def _coordinate_rows(layout: Layout) -> list[str] | None:
    """The rows' names, if each row is one coordinate: they are named as axes, or very long."""
    shape, rows = layout.shape, layout.rows
    if len(rows) not in (2, 3) or not all(map(shape.holds, rows)):
        return None
    names = [row[0] * (0 not in shape.numeric) for row in rows]
    if layout.header and layout.header.has_axes:
        return None
    is_wide = len(shape.numeric) > _WIDEST_ROW and layout.header is None
    return names if is_wide or [len(names)] == list(map(len, coordinate_sets(names))) else None


def _feed(tables: list[Rows], blocks: Iterable[list[str]], first: int) -> None:
    """Hand over every line. The last are held back, for a row of totals looks like any other."""
    held: list[str] = []
    for lines in blocks:
        lines[:0] = held
        end = len(lines)
        while end and len(lines) - end < _HEAD_LINES and not lines[end - 1].strip(" \t,;"):
            end -= 1
        end = max(end - _FOOTER_LINES, 0)
        held = lines[end:]
        del lines[end:]
        for rows in tables:
            rows.add(lines, first)
        first += end
    for rows in tables:
        rows.add_last(held, first)
