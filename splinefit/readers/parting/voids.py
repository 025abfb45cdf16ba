"""Numbers that are no coordinates: what a scanner writes for no echo, and rows such as 999 999."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from splinefit.arrays import Floats, Ints
from splinefit.readers.parting.jumps import (
    AS_ONE,
    around,
    goes_straight_on,
    may_start_anew,
    starts_anew,
    steps,
)

Mask = NDArray[np.bool_]

# The digits of what programs choose as a mark: nines, or the limits of an integer at any scale.
_MARK_DIGITS = re.compile(r"9{3,}[78]?|3276[78]|6553[56]|838860[78]|214748\d*|429496\d*")
_LIKE_MARK = 1e-4
_HUGE = 1e20  # Such as 1e30, or the largest single-precision number.
_FAR = 10  # Times the extent of the other points: no part reaches that far.
_FEWEST_VALUES = 5  # With fewer other values, the points are the corners of a polygon or steps.
_SAME_PACE = 3  # Times the median step.
_ROWS_JUDGED = 10_000
_ROWS_A_LANE = 512


def filled_with(points: Floats, values: Sequence[float]) -> Mask:
    """The rows that have nothing but these values and NaN."""
    return np.asarray((_equal(points, values) | np.isnan(points)).all(axis=1))


def holding(points: Floats, values: Sequence[float]) -> Mask:
    """The rows that hold one of the values in place of a coordinate.

    A value such as 0 may also be a true x. So where it stands apart in some columns, or fills whole
    rows, it counts only there.
    """
    found = _equal(points, values)
    is_whole = np.asarray(found.all(axis=1))
    partial = found & ~is_whole[:, None]
    varying = [c for c in range(points.shape[1]) if not found[:, c].all()]
    apart = [c for c in varying if partial[:, c].any() and _is_apart(points[:, c], found[:, c])]
    columns = apart if apart or is_whole.sum() > 1 else varying
    return is_whole | found[:, columns].any(axis=1)


def separators(points: Floats) -> Ints:
    """Single rows of one number over again, far from the points, that stand between curves."""
    rows = np.flatnonzero(points[:, 0] == points[:, 1])
    rows = rows[(points[rows, -1] == points[rows, 0]) & (points[rows, 0] != 0)]
    if not 0 < 2 * len(rows) < len(points) - 2:
        return rows[:0]
    value = points[rows[np.abs(points[rows, 0]).argmax()], 0]
    rows = rows[points[rows, 0] == value]
    rest = np.delete(points, rows, axis=0)
    low, high = _extremes(rest)
    distance = np.linalg.norm(np.clip(value, low, high) - value)
    inner = rows[(rows > 0) & (rows < len(points) - 1)]
    if _is_mark(value):
        is_far = bool(distance > _SAME_PACE * np.median(steps(rest[:_ROWS_JUDGED])))
    else:
        is_far = len(inner) > 0 and bool(distance > _FAR * np.linalg.norm(high - low))
    if not is_far or (np.diff(rows) == 1).any():
        return rows[:0]
    pairs = around(rest, (inner - np.searchsorted(rows, inner)).tolist())
    is_lost_point = bool(pairs) and all(goes_straight_on(*pair, missing=1) for pair in pairs)
    return rows[:0] if is_lost_point else rows


def starts_at_voids(points: Floats, voids: dict[int, int], notes: list[str]) -> list[int]:
    """Those rows that start a curve, of the rows before which so many empty ones were left out."""
    rows = sorted(row for row in voids if 0 < row < len(points))
    if not rows:
        return []
    usual = float(np.median(steps(points[:_ROWS_JUDGED])))
    pairs = list(zip(rows, around(points, rows), strict=True))
    starts = [row for row, pair in pairs if starts_anew(*pair, max(voids[row], 1), usual)]
    if starts:
        notes.append(
            f"The points jump where rows were left out, and were parted into curves there. {AS_ONE}"
        )
    elif any(may_start_anew(*pair, voids[row]) for row, pair in pairs):
        notes.append(
            "The points take a long step where rows were left out, but were read as one curve. If "
            "another starts there, put a blank line before it."
        )
    return starts


def no_data_notes(points: Floats, labels: Sequence[str]) -> list[str]:
    """A note on a value that repeats exactly and stands apart from the rest, if there is one."""
    if len(points) <= _FEWEST_VALUES:
        return []
    for column, ends in enumerate(zip(*_extremes(points), strict=True)):
        for value in sorted(map(float, ends), key=abs, reverse=True):
            if len(found := _no_data(points, column, value)):
                texts = [_shortest(each) for each in np.unique(found).tolist()]
                keyword = texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"
                return [
                    f"{labels[column]} is exactly {' or '.join(texts)} in {len(found):,} of the "
                    "rows, far from its other values. If that stands for no data, leave them out "
                    f"with --no-data {','.join(texts)} (in Python, no_data={keyword})."
                ]
    return []


def _equal(points: Floats, values: Sequence[float]) -> Mask:
    """Which coordinates are one of the values, even in single precision."""
    with np.errstate(over="ignore"):
        return np.isin(points, np.r_[values, np.array(values, np.float32)])


def _no_data(points: Floats, column: int, value: float) -> Floats:
    """Each of a column's values that seems to stand for no data, if this one does."""
    values, is_mark, none = points[:, column], _is_mark(value), np.empty(0)

    def is_like(others: Floats) -> Mask:
        """A scanner may have a mark for each cause: -99.9999, -99.9998, 99.9999."""
        return np.isclose(np.abs(others), abs(value), _LIKE_MARK, 0) if is_mark else others == value

    some = values[:: len(values) // _ROWS_JUDGED + 1]
    if not len(some := some[~is_like(some)]):
        return none
    # A mark need only lie clear of the others. Any other value must lie beyond their whole range.
    gap, extent = np.abs(some - value).min(), np.ptp(some)
    if gap <= (extent / 4 if is_mark else extent):
        return none
    found = is_like(values)
    count = int(found.sum())
    if is_mark:
        is_few = len(np.unique(values[found])) <= _FEWEST_VALUES
        is_void = is_few and (count > 1 or gap > _FAR * extent > 0)
    elif count - (found[0] and found[-1]) < 2:  # A loop repeats its first point.
        is_void = False
    elif (points[found] == value).all():
        is_void = True
    else:
        # A scanner keeps its pace while it sees nothing, as the far side of an outline does not.
        paces = steps(np.delete(points, column, axis=1))
        keeps_pace = paces[found[1:] | found[:-1]].max() <= _SAME_PACE * np.median(paces)
        is_void = keeps_pace and len(np.unique(some)) >= _FEWEST_VALUES
    return values[found] if is_void else none


def _is_apart(values: Floats, found: Mask) -> bool:
    """Whether a value that was found lies beyond the others, by more than their usual step."""
    rest, value = values[~found], values[found][0]
    gap = max(rest.min() - value, value - rest.max())
    return len(rest) < 2 or bool(gap > _SAME_PACE * np.median(np.abs(np.diff(rest))))


def _is_mark(value: float) -> bool:
    digits = _shortest(abs(value)).partition("e")[0].replace(".", "").strip("0")
    return abs(value) >= _HUGE or (abs(value) > 1 and bool(_MARK_DIGITS.fullmatch(digits)))


def _shortest(value: float) -> str:
    """The number as it was typed, even if it was then stored in single precision."""
    with np.errstate(over="ignore"):
        single = np.float32(value)
    return repr(float(str(single)) if float(single) == value else float(value)).removesuffix(".0")


def _extremes(points: Floats) -> tuple[Floats, Floats]:
    """Each column's least and greatest value. NumPy reduces long rows far faster than short."""
    whole, width = len(points) // _ROWS_A_LANE * _ROWS_A_LANE, points.shape[1]
    if whole:
        lanes = points[:whole].reshape(-1, _ROWS_A_LANE * width)
        ends = [each.reshape(-1, width) for each in (lanes.min(axis=0), lanes.max(axis=0))]
        points = np.vstack([*ends, points[whole:]])
    return points.min(axis=0), points.max(axis=0)
