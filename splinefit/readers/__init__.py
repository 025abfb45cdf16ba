"""Files of points become arrays."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from splinefit.arrays import Floats
from splinefit.columns import Column, is_every_set
from splinefit.errors import InputError
from splinefit.readers.formats import reader_for
from splinefit.readers.lengths import in_units
from splinefit.readers.reading import BAD_ROW, PointSet, Reading, ReadOptions, Skipped, listed
from splinefit.readers.source import Origin, Source, name_of, opened
from splinefit.readers.workbook.sheets import read_spreadsheet

__all__ = [
    "PointSet",
    "ReadOptions",
    "Reading",
    "Skipped",
    "in_units",
    "read",
    "read_point_sets",
    "read_points",
]


def read(source: Origin, options: ReadOptions) -> Reading:
    """Read a file's curves, with all that a report says of how they were found."""
    with opened(source) as stream:
        return read_source(stream, options)


def read_source(stream: Source, options: ReadOptions) -> Reading:
    reader = reader_for(stream)
    if options.sheet is not None and reader is not read_spreadsheet:
        raise InputError("it is no workbook, so leave out --sheet (sheet= in Python).")
    reading = reader(stream, options)
    return replace(reading, notes=list(dict.fromkeys(reading.notes)))


def read_points(
    source: Origin,
    *,
    columns: Sequence[Column] | None = None,
    sheet: str | int | None = None,
    group_by: Column | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    no_data: float | Sequence[float] | None = None,
) -> Floats:
    """Read the points of one curve, as an array of shape (m, 2) or (m, 3).

    Delimited text, xlsx, xls, ods, .npy, PLY, OBJ, DXF and airfoil files are recognised. Whatever
    had to be inferred, and any bad row that was skipped, is logged as a warning to the `splinefit`
    logger. A file that is ambiguous or damaged, or holds several curves, raises `SplinefitError`.

    Args:
        source: A path, "-" for standard input, or an open text or binary file.
        columns: The columns of x, y and perhaps z: names, or positions that count from 0.
        sheet: A workbook's sheet, by name or by position from 0.
        group_by: The column that tells curves apart; or "blank" to start a curve after every
            blank line; or "none" to read all rows as one curve.
        delimiter: The character between cells, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        encoding: The name of the text's encoding, such as "cp1251".
        skip_bad_rows: Leave out rows with a bad value, rather than refuse the file.
        no_data: Leave out rows with this value, or one of these, in place of a coordinate.

    >>> import io
    >>> read_points(io.StringIO("No;Y [mm];X [mm]\\n1;0,5;10\\n2;0,75;20"))
    array([[10.  ,  0.5 ],
           [20.  ,  0.75]])
    """
    options = ReadOptions(
        columns=columns,
        sheet=sheet,
        group_by=group_by,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        skip_bad_rows=skip_bad_rows,
        no_data=no_data,
    )
    reading = _read_aloud(source, options)
    sets = reading.sets
    if len(sets) > 1 and reading.main is not None:
        _warn(source, "Only the points or the polyline were read. read_point_sets reads the rest.")
        return sets[reading.main].points
    if len(sets) > 1:
        sizes = listed([len(each.points) for each in sets])
        join = "" if is_every_set(columns) else ", or join them into one with group_by='none'"
        raise InputError(
            f"{name_of(source)} holds {len(sets)} curves, of {sizes} points. Read them with "
            f"read_point_sets{join}."
        )
    return sets[0].points


def read_point_sets(
    source: Origin,
    *,
    columns: Sequence[Column] | None = None,
    sheet: str | int | None = None,
    group_by: Column | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    no_data: float | Sequence[float] | None = None,
) -> list[Floats]:
    """Read every curve in a file, in the file's order. The arguments are those of `read_points`.

    Curves are parted by blank lines, by headings, by separator rows or by a column of ids. With
    `columns="all"`, each set of coordinate columns is a curve.

    >>> import io
    >>> sets = read_point_sets(io.StringIO("curve,x,y\\na,0,0\\na,1,0\\nb,0,5\\nb,1,5\\nb,2,6"))
    >>> [points.shape for points in sets]
    [(2, 2), (3, 2)]
    """
    options = ReadOptions(
        columns=columns,
        sheet=sheet,
        group_by=group_by,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        skip_bad_rows=skip_bad_rows,
        no_data=no_data,
    )
    return [each.points for each in _read_aloud(source, options).sets]


def _read_aloud(source: Origin, options: ReadOptions) -> Reading:
    """Read, and log what bare arrays cannot say."""
    reading = read(source, options)
    for note in reading.notes:
        _warn(source, note)
    if bad := [lines for lines in reading.skipped if lines.reason == BAD_ROW]:
        _warn(source, f"Skipped {listed(bad)}.")
    if closed := sum(each.closed for each in reading.sets):
        which = "The curve is" if len(reading.sets) == 1 else f"{closed} of the curves are"
        _warn(source, f"{which} closed. To fit a closed curve, pass closed=True.")
    return reading


def _warn(source: Origin, note: str) -> None:
    logging.getLogger("splinefit").warning("%s: %s", name_of(source), note)
