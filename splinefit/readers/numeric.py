"""Apply the reading options to formats that hold numbers rather than text."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.columns import column_sets
from splinefit.columns.sample import SAMPLE_ROWS, Sample
from splinefit.errors import InputError
from splinefit.limits import MAX_COORDINATE
from splinefit.readers.lengths import stated_by_columns
from splinefit.readers.parting import voids
from splinefit.readers.parting.between import Between
from splinefit.readers.parting.ids import by_id
from splinefit.readers.reading import (
    JOINED,
    SPLIT,
    PointSet,
    Reading,
    ReadOptions,
    check_count,
    merged,
)


def read_numeric(
    tables: Sequence[Floats],
    options: ReadOptions,
    names: Sequence[str] = (),
    notes: Sequence[str] = (),
    *,
    units: Sequence[str] = (),
    is_measured: bool = True,
) -> Reading:
    """Make a point set of each table. All have the same columns.

    `units` are those that the file states. Only points that were measured can have dropouts.
    """
    if not any(table.size for table in tables):
        raise InputError("there are no points.")
    check_count(sum(map(len, tables)))
    if options.group_by == JOINED:
        tables = [np.concatenate(tables)]
    width = tables[0].shape[1]
    sample = Sample(names or [""] * width, tables[0][:SAMPLE_ROWS], range(width))
    per_point = options.per_point_columns(sample)
    is_column = options.group_by is not None and options.group_by not in (JOINED, SPLIT)
    group = sample.find(options.group_by, "group_by") if is_column else None  # type: ignore[arg-type]
    choices, remarks = column_sets(sample, options.columns, (*per_point.values(), group))

    readings = []
    for columns in choices:
        reading = Reading([], tuple(map(sample.label, columns)), notes=[*notes, *remarks])
        dropped = 0
        for table in tables:
            keep = _sound_rows(table, columns, per_point, sample, options)
            dropped += len(table) - int(keep.sum())
            sets = _sets(table, keep, columns, per_point, group, options, reading.notes)
            reading.sets.extend(each for each in sets if len(each.points))
        if not reading.sets:
            raise InputError("there are no points: every row has a bad value, or no data.")
        if dropped:
            reading.notes.append(f"Skipped {dropped:,} of the points for bad or missing values.")
        if is_measured:
            points = [each.points for each in reading.sets]
            joined = points[0] if len(points) == 1 else np.concatenate(points)
            reading.notes.extend(voids.no_data_notes(joined, reading.columns))
        readings.append(reading)
    used = [column for columns in choices for column in columns]
    names = [sample.name_of_set(columns, used) for columns in choices]
    return stated_by_columns(merged(readings, names), units)


def _sets(
    table: Floats,
    keep: voids.Mask,
    columns: list[int],
    per_point: dict[str, int],
    group: int | None,
    options: ReadOptions,
    notes: list[str],
) -> list[PointSet]:
    left_out = np.flatnonzero(~keep)
    sound = table[keep] if len(left_out) else table
    values: Any = {field: sound[:, column].copy() for field, column in per_point.items()}
    whole = PointSet(sound.take(columns, axis=1), **values)
    if group is not None:
        labels, firsts, ids = np.unique(sound[:, group], return_index=True, return_inverse=True)
        order = np.argsort(firsts)
        return by_id(whole, np.argsort(order)[ids], [f"{x:.15g}" for x in labels[order]])
    if not len(left_out) or options.group_by == JOINED:
        return [whole]
    is_void = voids.filled_with(table[left_out][:, columns], options.voids)
    missing = Between([], {}, {}, {}).without(left_out, is_void).voids
    return whole.split(voids.starts_at_voids(whole.points, missing, notes))


def _sound_rows(
    table: Floats,
    columns: list[int],
    per_point: dict[str, int],
    sample: Sample,
    options: ReadOptions,
) -> voids.Mask:
    keep = np.ones(len(table), bool)
    for column in [*columns, *per_point.values()]:
        values = table[:, column]
        least = 0 if column == per_point.get("weights") else -MAX_COORDINATE
        keep &= (values >= least) & (values <= MAX_COORDINATE)
        if not options.skip_bad_rows and not keep.all():
            row = keep.argmin()
            raise InputError(
                f"point {row + 1} (index {row} in Python) has {values[row]:g} for "
                f"{sample.label(column)}. Correct it, or leave out such points with "
                "--skip-bad-rows (skip_bad_rows=True in Python)."
            )
    if options.voids:
        keep[keep] = ~voids.holding(table[keep][:, columns], options.voids)
    return keep
