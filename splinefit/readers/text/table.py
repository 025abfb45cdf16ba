"""Delimited text: find its layout, choose its columns, parse its rows and part its curves."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from splinefit.columns import Sample, choose_columns
from splinefit.columns.names import coordinate_sets, names_curve, split_unit
from splinefit.errors import InputError
from splinefit.readers import curves
from splinefit.readers.decoding import line_blocks
from splinefit.readers.numeric import read_numeric
from splinefit.readers.reading import JOINED, SPLIT, PointSet, Reading, ReadOptions
from splinefit.readers.source import Source
from splinefit.readers.text import counts
from splinefit.readers.text.dialect import COMMENT, sniff
from splinefit.readers.text.gaps import Gaps
from splinefit.readers.text.header import stated_unit
from splinefit.readers.text.layout import Layout, find_layout
from splinefit.readers.text.quoting import whole_rows
from splinefit.readers.text.rows import Rows
from splinefit.units import MILLIMETRES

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
    if options.columns is None and (names := _coordinate_rows(layout)):
        notes.append(f"Each of the {len(names)} rows was read as one coordinate.")
        return read_numeric([sample.values[:, sample.numeric].T], options, names, notes)
    rule = options.group_by if options.group_by in (SPLIT, JOINED) else None
    rule = None if rule in sample.names else rule
    per_point = options.per_point_columns(sample)
    weights = per_point.get("weights")
    group = None if options.group_by is None or rule else sample.find(options.group_by, "group_by")
    columns, remarks = choose_columns(sample, options.columns, (*per_point.values(), group))
    notes += remarks
    if options.columns is None and len(columns) == 3 and columns[2] not in layout.shape.filled:
        notes.append(f"{sample.label(columns.pop())} is empty, so the points were read as 2D.")
    if weights in columns:
        raise InputError(f"{sample.label(weights)} cannot be both a coordinate and the weights.")
    if options.group_by is None:
        group = curves.likely_id_column(sample, layout.rows, [*columns, *per_point.values()])

    gaps = Gaps(layout, options.skip_bad_rows)
    rows = Rows(layout, columns, per_point, group, gaps)
    _feed(rows, chain([head[len(layout.above) :]], blocks), len(layout.above) + 1)
    whole = rows.points()
    if whole.origins is None or len(whole.origins) == 0:
        raise InputError(f"there are no points: no row has numbers in {sample.labels(columns)}.")
    skipped, after_blanks, headings = gaps.settle(whole.origins)
    labels = tuple(sample.label(column) for column in columns)
    reading = Reading([whole], labels, skipped, _units(layout, columns, notes), notes)

    if group is not None and (sets := _by_id(whole, rows, sample, group, options, notes)):
        return replace(reading, sets=sets)
    if airfoil := counts.as_lednicer(whole, reading):
        return airfoil
    starts = sorted({*after_blanks.tolist(), *headings} - {0})
    if counts.starts_with_count(whole):
        reading = counts.without_first_row(whole, reading)
        whole, starts = reading.sets[0], [start - 1 for start in starts if start > 1]
    if rule == JOINED or not starts:
        return reading
    if rule is None and not headings:
        starts = curves.true_starts(whole.points, starts, layout.header is not None, notes)
    return replace(reading, sets=curves.at_rows(whole, starts, headings))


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


def _feed(rows: Rows, blocks: Iterable[list[str]], first: int) -> None:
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
        rows.add(lines, first)
        first += end
    rows.add_one_by_one(held, first, at_end=True)


def _by_id(
    whole: PointSet, rows: Rows, sample: Sample, group: int, options: ReadOptions, notes: list[str]
) -> list[PointSet] | None:
    ids, names = rows.groups()
    if options.group_by is not None:
        return curves.by_id(whole, ids, names)
    if len(names) == 1:
        return None
    if names_curve(sample.names[group]) or curves.lie_apart(whole.points, ids):
        notes.append(
            f"The rows were parted into {len(names)} curves by {sample.label(group)}. "
            "--group-by none (in Python, group_by='none') reads them as one."
        )
        return curves.by_id(whole, ids, names)
    if any(sample.names):
        notes.append(
            f"{sample.label(group)} has {len(names)} values, but the points run on from one to "
            f"the next. To make a curve of each, use {sample.how_to_group(group)}."
        )
    return None


def _units(layout: Layout, columns: list[int], notes: list[str]) -> str | None:
    stated = {split_unit(layout.sample.names[column])[1] for column in columns} - {None}
    if len(stated) > 1:
        notes.append(
            f"The columns {layout.sample.labels(columns)} are in different units, "
            "and were not converted."
        )
        return None
    unit = stated.pop() if stated else layout.dialect.unit or stated_unit(layout.above)
    return unit if unit in MILLIMETRES else None
