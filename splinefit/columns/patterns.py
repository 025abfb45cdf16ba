"""What the values of unnamed columns say: a counter, a clock, normals, colours or a pose."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.columns.sample import Sample
from splinefit.limits import MAX_COORDINATE

_FEWEST_TO_JUDGE = 3
_FEWEST_FOR_AN_INDEX = 6  # Fewer rows of 0, 1, 2, ... may well be an x that was typed in.
_EARLIEST_CLOCK = 1e8  # Seconds since 1970 exceed this, and no survey coordinate does.


def by_values(sample: Sample, columns: list[int]) -> tuple[list[int], str] | None:
    """Pick the coordinates among three or more columns, with a reason, if the rest are known."""
    table = sample.values[:, columns]
    table = table[(np.abs(table) <= MAX_COORDINATE).all(axis=1)]
    if len(table) < _FEWEST_TO_JUDGE:
        return None
    first, width = table[:, 0], len(columns)
    if width == 3:
        written_apart = columns[0] in sample.whole and not sample.whole.issuperset(columns)
        is_index = written_apart and len(table) >= _FEWEST_FOR_AN_INDEX and first[0] in (0, 1)
        is_time = _is_clock(first) and np.abs(table[:, 1:]).max() < first[0] / 100
        if (is_index and _is_counter(first)) or is_time:
            return columns[1:], "the first counts rows or time"
        if written_apart and np.ptp(first) > 0 and _is_serial(first, whole=True):
            return columns, "no header says that the first is an id"
        if (
            len(table) >= _FEWEST_FOR_AN_INDEX
            and _rises_evenly(first)
            and not sample.names[columns[0]]
        ):
            return columns, "no header says that the first, which rises evenly, is a time"
        return None
    if width == 12 and _is_pose_matrix(table):
        return columns[3::4], "each row is a 3 × 4 pose matrix"
    if width >= 8 and never_falls(first) and _is_unit(table[:, 4:8]):
        return columns[1:4], "each row is a time, a position and a quaternion"

    lead = 0
    while width - lead > 3 and _is_serial(table[:, lead], columns[lead] in sample.whole):
        lead += 1
    for start in (lead, 0):
        rest = table[:, start + 3 :]
        if rest.size == 0 or _describes_points(rest):
            return columns[start : start + 3], "the others look like indices, times or attributes"
    if width == 4 and _is_counter(table[:, 3]):
        return columns[:3], "the last counts rows"
    if sample.is_cloud:
        return columns[:3], "such files start with x, y, z"
    return None


def never_falls(values: Floats) -> bool:
    return not (values[1:] < values[:-1]).any()


def _is_counter(values: Floats) -> bool:
    return bool(values[0] % 1 == 0 and (np.diff(values) == 1).all())


def _rises_evenly(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(np.ptp(steps) < 0.01 * steps.min())


def _is_clock(values: Floats) -> bool:
    return bool(values[0] > _EARLIEST_CLOCK) and never_falls(values)


def _is_serial(values: Floats, whole: bool) -> bool:
    """An index, a time, the number of a curve, or an index that starts again with each curve."""
    if _is_counter(values) or _is_clock(values):
        return True
    steps = np.diff(values)
    if whole and steps.min() > 0 and np.median(steps) == 1:  # A surveyor skips some numbers.
        return True
    counts = (steps == 0) | (steps == 1) | (values[1:] == values[0])
    return bool(whole and values[0] in (0, 1) and values.any() and counts.all())


def _is_unit(vectors: Floats) -> bool:
    return bool((np.abs(np.hypot.reduce(vectors, axis=1) - 1) < 0.01).all())


def _is_colour(table: Floats) -> bool:
    return bool(((table >= 0) & (table <= 255) & (table % 1 == 0)).all())


def _describes_points(rest: Floats) -> bool:
    """Whether the columns after x, y, z are a normal, a colour, both, or a quaternion."""
    width = rest.shape[1]
    if width == 6:
        return _describes_points(rest[:, :3]) and _describes_points(rest[:, 3:])
    return width in (3, 4) and (_is_unit(rest) or _is_colour(rest[:, -3:]))


def _is_pose_matrix(table: Floats) -> bool:
    return all(_is_unit(table[:, row : row + 3]) for row in (0, 4, 8))
