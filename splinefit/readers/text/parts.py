"""Make curves of a table's rows, by all that stands between them or in a column of ids."""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Ints
from splinefit.columns import Sample
from splinefit.columns.names import may_name_curve, names_curve
from splinefit.errors import InputError
from splinefit.readers.parting import voids
from splinefit.readers.parting.between import Between
from splinefit.readers.parting.comments import comment_headings
from splinefit.readers.parting.ids import by_id, lie_apart, strings_of, without_flags
from splinefit.readers.parting.jumps import AS_ONE, around, is_slip, leaps, runs_on, true_starts
from splinefit.readers.reading import JOINED, SPLIT, PointSet, Reading, ReadOptions, Skipped
from splinefit.readers.text import counts
from splinefit.readers.text.layout import Layout
from splinefit.readers.text.rows import Rows


def parted(reading: Reading, rows: Rows, layout: Layout, options: ReadOptions) -> Reading:
    """Part the one set of `reading`, and say which lines gave no point."""
    (whole,), notes = reading.sets, reading.notes
    assert whole.origins is not None
    skipped, between = rows.gaps.settle(whole.origins)
    ids, names = rows.groups()

    if options.voids:
        found = np.flatnonzero(voids.holding(whole.points, options.voids))
        if len(found) == len(whole.points):
            raise InputError("there are no points: every row has the value for no data.")
        between = between.without(found, voids.filled_with(whole.points[found], options.voids))
        whole, ids = _without(whole, ids, found, "no data", skipped)
    for find, reason in ((counts.block_counts, "point count"), (voids.separators, "separator")):
        if len(found := find(whole.points)):
            between = between.without(found, np.zeros(len(found), bool))
            between.headings.update(dict.fromkeys((found - np.arange(len(found))).tolist(), ""))
            whole, ids = _without(whole, ids, found, reason, skipped)
    reading = replace(reading, sets=[whole], skipped=sorted(skipped))

    grouped = _by_id(whole, ids, names, rows.group, layout.sample, options, notes)
    if not grouped and (airfoil := counts.as_lednicer(whole, reading)):
        return airfoil
    if not grouped and counts.starts_with_count(whole):
        reading = counts.without_first_row(whole, reading)
        whole, between = reading.sets[0], between.without(np.array([0]), np.array([False]))
    notes += voids.no_data_notes(whole.points, reading.columns)
    if grouped or options.group_by == JOINED:
        return replace(reading, sets=grouped or [whole])
    starts, headings = _starts(whole, between, layout, options.group_by == SPLIT, notes)
    return replace(reading, sets=whole.split(starts, headings)) if starts else reading


def _without(
    whole: PointSet, ids: Ints, rows: Ints, reason: str, skipped: list[Skipped]
) -> tuple[PointSet, Ints]:
    if not len(rows):
        return whole, ids
    assert whole.lines is not None
    lines = whole.lines[rows]
    is_first = np.diff(lines, prepend=-1) > 1
    ends = zip(lines[is_first].tolist(), lines[np.roll(is_first, -1)].tolist(), strict=True)
    skipped += [Skipped(first, last, reason) for first, last in ends]
    kept = np.delete(np.arange(len(whole.points)), rows)
    return whole.take(kept), ids[kept] if len(ids) else ids


def _starts(
    whole: PointSet, between: Between, layout: Layout, at_every_blank: bool, notes: list[str]
) -> tuple[list[int], dict[int, str]]:
    """The rows that start a curve, and the headings of those that have one."""
    points, headings = whole.points, between.headings
    inner = range(1, len(points))
    starts = sorted(row for row in {*between.blanks, *headings} if row in inner)
    unmarked = {row for row in between.comments if row in inner}.difference(starts)
    comments = {row: texts for row, texts in between.comments.items() if row < len(points)}
    headed = comment_headings(points, comments, notes) if unmarked else {}
    if unmarked & headed.keys():
        marked = {*headings, *headed}
        starts = sorted({*starts, *headed} - {0})
        pairs = zip(starts, around(points, starts), strict=True)
        starts = [r for r, pair in pairs if at_every_blank or r in marked or not runs_on(*pair)]
        headings = headed | {row: text for row, text in headings.items() if text}
        notes.append(f"Comments parted the rows into {len(starts) + 1} curves. {AS_ONE}")
    elif starts and not headings and not at_every_blank:
        starts = true_starts(points, starts, layout.header is not None, notes)
    elif not at_every_blank:
        pairs = zip(starts, around(points, starts), strict=True)
        starts = [row for row, pair in pairs if row in headings or not is_slip(*pair)]
    if unparted := between.voids.keys() - {*starts}:
        # Each is judged by the points of its own curve alone.
        bounds, rows = [0, *starts, len(points)], np.array(sorted(unparted))
        own = np.split(rows, np.searchsorted(rows, starts))
        for first, last, some in zip(bounds, bounds[1:], own, strict=False):
            missing = {row - first: between.voids[row] for row in some.tolist()}
            starts += [first + r for r in voids.starts_at_voids(points[first:last], missing, notes)]
    return sorted(starts), headings


def _by_id(
    whole: PointSet,
    ids: Ints,
    names: list[str],
    group: int | None,
    sample: Sample,
    options: ReadOptions,
    notes: list[str],
) -> list[PointSet]:
    """The curves that the column `group` tells apart, or none."""
    if group is None:
        return []
    if options.group_by is not None:
        return by_id(whole, ids, names)
    if len(names) == 1:
        return []
    name = sample.names[group]
    if names_curve(name):
        sets = by_id(whole, ids, names)
    elif name and not may_name_curve(name):  # Remarks, unless the points leap at each new one.
        starts = (np.flatnonzero(np.diff(ids)) + 1).tolist()
        pairs = (pair for pair in around(whole.points, starts) if min(map(len, pair)) > 1)
        if len(starts) >= len(names) or {leaps(*pair) for pair in pairs} != {True}:
            return []
        sets = by_id(whole, ids, names)
    elif lie_apart(whole.points, codes := without_flags(ids, names)):
        sets = [each for coded in by_id(whole, codes, names) for each in strings_of(coded)]
        sets.sort(key=lambda each: each.line_of(0) or 0)
    else:
        if any(sample.names) or group not in sample.numeric:
            notes.append(
                f"{sample.label(group)} has {len(names)} values, but the points run on from one to "
                f"the next. To make a curve of each, use {sample.how_to_group(group)}."
            )
        return []
    notes.append(f"The rows were parted into {len(sets)} curves by {sample.label(group)}. {AS_ONE}")
    return sets
