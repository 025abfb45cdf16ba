"""Choose the coordinate columns: as asked, else by name, else by value, else refuse."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain

import numpy as np

from splinefit.columns.families import coordinate_sets, position_sets
from splinefit.columns.names import (
    axis_of,
    counts_rows,
    globe_axes,
    is_angle,
    is_attribute,
    may_be_height,
)
from splinefit.columns.patterns import by_values, never_falls
from splinefit.columns.sample import Column, Sample
from splinefit.errors import InputError

_MOST_CHOICES = 12


def is_every_set(wanted: object) -> bool:
    return isinstance(wanted, str) and wanted.strip().lower() == "all"


def column_sets(
    sample: Sample, wanted: Sequence[Column] | None, taken: Collection[int | None]
) -> tuple[list[list[int]], list[str]]:
    """The columns of each curve that is wanted, and notes. Only "all" gives more than one."""
    if is_every_set(wanted):
        sets = position_sets(_free_names(sample, taken))
        if sets := [columns for columns in sets if _has_numbers(sample, columns)]:
            return sets, _left_out(sample, [*taken, *chain(*sets)])
        try:
            columns, notes = choose_columns(sample, None, taken)
        except InputError:
            if not (sets := _side_by_side(sample, [c for c in sample.numeric if c not in taken])):
                raise
            return sets, [f"Took these as the curves: {_listed(sample, sets)}."]
    else:
        columns, notes = choose_columns(sample, wanted, taken)
    return [columns], notes


def choose_columns(
    sample: Sample, wanted: Sequence[Column] | None = None, taken: Collection[int | None] = ()
) -> tuple[list[int], list[str]]:
    """Return the positions of x, y and perhaps z, and notes on whatever had to be inferred.

    Columns in `taken` already serve as weights or ids.
    """
    if wanted is not None:
        return _as_asked(sample, wanted), []
    sets = coordinate_sets(_free_names(sample, taken))
    if len(sets) > 1:
        raise InputError(
            f"{len(sets)} sets of columns could be the coordinates: {_listed(sample, sets)}. "
            f"Choose one, as with {sample.how_to_pick(sets[0])}.{sample.FOR_EVERY_SET}"
        )
    if not sets:
        return _without_axis_names(sample, [c for c in sample.numeric if c not in taken])
    return _as_named(sample, sets[0])


def _free_names(sample: Sample, taken: Collection[int | None]) -> list[str]:
    return ["" if column in taken else name for column, name in enumerate(sample.names)]


def _left_out(sample: Sample, taken: Collection[int | None]) -> list[str]:
    sets = [
        each for each in coordinate_sets(_free_names(sample, taken)) if _has_numbers(sample, each)
    ]
    if not sets:
        return []
    return [
        f"Left out {_listed(sample, sets)}, which by name are no positions. To read such a set, "
        f"choose it, as with {sample.how_to_pick(sets[0])}."
    ]


def _has_numbers(sample: Sample, columns: list[int]) -> bool:
    return bool(np.isfinite(sample.values[:, columns[:2]]).any()) or columns[0] in sample.numeric


def _listed(sample: Sample, sets: list[list[int]]) -> str:
    listed = "; ".join(sample.labels(columns) for columns in sets[:_MOST_CHOICES])
    return listed + "; ..." * (len(sets) > _MOST_CHOICES)


def _side_by_side(sample: Sample, columns: list[int]) -> list[list[int]]:
    """Curves that no names pair up: channels over one x, or unnamed pairs or triples."""
    if len(columns) < 3:
        return []
    first, *rest = columns
    if any(sample.names):
        is_x = axis_of(sample.names[first]) == "x" or _rises(sample, first)
        return [[first, column] for column in rest] if is_x else []
    sizes = [size for size in (2, 3) if len(columns) % size == 0]
    if len(sizes) != 1:
        return []
    return [columns[at : at + sizes[0]] for at in range(0, len(columns), sizes[0])]


def _as_asked(sample: Sample, wanted: Sequence[Column]) -> list[int]:
    listed = wanted.split(",") if isinstance(wanted, str) else wanted
    chosen = [sample.find(c, "columns") for c in listed] if isinstance(listed, Iterable) else []
    if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
        raise InputError(
            "--columns (columns= in Python) takes two or three different columns: x, y and "
            "perhaps z; or the word all."
        )
    return chosen


def _as_named(sample: Sample, chosen: list[int]) -> tuple[list[int], list[str]]:
    if globe_axes([sample.names[column] for column in chosen]):
        return chosen, [
            "Longitude and latitude are read as plain x and y, so distances are in degrees. "
            "For true lengths, project the points first, as --units m does on the command line."
        ]
    heights = [c for c in sample.numeric if c not in chosen and may_be_height(sample.names[c])]
    if len(chosen) == 2 and heights:
        return chosen, [_guess(sample, chosen, f"{sample.labels(heights)} need not be z")]
    return chosen, []


def _without_axis_names(sample: Sample, columns: list[int]) -> tuple[list[int], list[str]]:
    if len(columns) < 2:
        raise InputError("points need two or three columns of numbers, and there are fewer.")
    numeric = list(columns)
    for column in numeric:
        is_index = counts_rows(sample.names[column]) or (
            column == 0 and not sample.names[0] and all(sample.names[1:])  # As pandas writes it.
        )
        if is_index and len(columns) > 2 and _rises(sample, column):
            columns.remove(column)

    names = [sample.names[column] for column in columns]
    axes = [axis for name in names if (axis := axis_of(name))]
    # x1, x2, x3 is a point, but x, y_upper, y_lower is two.
    is_one_point = len(set(axes)) == len(axes) or axes == axes[:1] * len(names)
    if is_one_point and not any(map(is_angle, names)):
        if len(columns) == 2:
            return columns, []
        if found := by_values(sample, columns):
            chosen, reason = found
            return chosen, [_guess(sample, chosen, reason)]
        if len(columns) == 3 and axes != ["x"] and not any(map(is_attribute, names)):
            return columns, [_guess(sample, columns, "no name says otherwise")] * any(names)

    first = sample.values[0]
    listed = ", ".join(
        sample.label(c) + f" ({first[c]:g})" * bool(np.isfinite(first[c]))
        for c in numeric[: 2 * _MOST_CHOICES]
    )
    example = _example(sample, numeric, columns)
    has_channels = any(names) and example in _side_by_side(sample, numeric)
    raise InputError(
        f"nothing says which columns are the coordinates. These hold numbers: {listed}"
        f"{', ...' * (len(numeric) > 2 * _MOST_CHOICES)}. Choose two or three, as with "
        f"{sample.how_to_pick(example)}.{sample.FOR_EVERY_SET * has_channels}"
        + " Convert polar points to x and y first."
        * any(map(is_angle, names))
    )


def _example(sample: Sample, numeric: list[int], columns: list[int]) -> list[int]:
    """The likeliest coordinates among the `numeric` columns. `columns` lacks any named index."""
    if any(sample.names) and _side_by_side(sample, numeric):
        return numeric[:2]  # A channel, over the index, time or x.
    measured = [column for column in columns if column not in sample.whole]
    columns = measured if len(measured) > 2 else columns
    is_timed = len(columns) > 3 and columns[0] == numeric[0] and _rises(sample, columns[0])
    return columns[1:4] if is_timed else columns[:3]


def _rises(sample: Sample, column: int) -> bool:
    return never_falls(sample.values[:, column])


def _guess(sample: Sample, chosen: list[int], reason: str) -> str:
    return f"Took {sample.labels(chosen)} as the coordinates, since {reason}. {sample.TO_OVERRULE}"
