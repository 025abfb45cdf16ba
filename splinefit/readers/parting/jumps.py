"""What the step across a gap in a table says: the points run on, or they start anew."""

from itertools import compress, pairwise

import numpy as np

from splinefit.arrays import Floats

AS_ONE = "--group-by none (in Python, group_by='none') reads them as one."

_NEIGHBOURS = 20  # Steps on each side of a gap that show how far apart the points lie there.
_USUAL_STRIDE = 1.5  # Spacing varies by less than this from one step to the next.
_JUMP_STRIDE = 3  # Uneven spacing seldom explains a stride this long.
_LONE_POINT_STRIDE = 5
_SELDOM = 0.25  # If a greater share of the steps turn back, one more that does says nothing.
_STRAIGHT_ON = 0.7  # The cosine of 45°: a scanner that starts its next line turns by twice that.


def around(points: Floats, starts: list[int]) -> list[tuple[Floats, Floats]]:
    """The points before and after each start, as far as the neighbouring starts."""
    return list(pairwise(np.split(points, starts)))


def true_starts(points: Floats, starts: list[int], has_header: bool, notes: list[str]) -> list[int]:
    """Those rows after blank lines that start a curve. An empty row may also be a slip.

    The points run on across a slip, but also from one stroke of a sketch to the next. So it takes
    more to make one curve: a single gap, or a header that makes the rows one table. Otherwise only
    a lone point is joined to the curve that it continues.
    """
    pairs = around(points, starts)
    all_run_on = all(runs_on(*pair) for pair in pairs)
    if np.count_nonzero(np.diff([0, *starts, len(points)]) > 1) < 2:
        parts = [_stride(*pair) > _LONE_POINT_STRIDE for pair in pairs]
    elif all_run_on and (has_header or len(pairs) == 1):
        parts = []
    else:
        parts = [not is_slip(*pair) for pair in pairs]
    if not any(parts):
        notes.append(
            "The points run on across the blank lines, and were read as one curve. "
            "--group-by blank (in Python, group_by='blank') parts them there."
        )
    elif all_run_on:
        notes.append(
            f"Blank lines parted the rows into {sum(parts) + 1} curves, though the points run on "
            f"across them. {AS_ONE}"
        )
    return list(compress(starts, parts))


def is_slip(before: Floats, after: Floats) -> bool:
    """Whether a blank line only cuts a lone point off the curve that it continues."""
    return min(len(before), len(after)) == 1 and runs_on(before, after)


def runs_on(before: Floats, after: Floats) -> bool:
    """Whether the step from one piece to the next is like the steps within them."""
    if _is_loop(before) or _is_loop(after) or not 0 < _stride(before, after) <= _USUAL_STRIDE:
        return False
    # Among few points, length alone says little: the step must not turn back either.
    return len(before) + len(after) > _NEIGHBOURS or bool((_turns(before, after) >= 0).all())


def goes_straight_on(before: Floats, after: Floats, missing: int = 0) -> bool:
    """Whether the second piece keeps the first one's pace and heading, past `missing` rows."""
    if _is_loop(before) or not 0 < _stride(before, after) <= _USUAL_STRIDE * (missing + 1):
        return False
    # Noise hides the heading of single steps, so that of several may speak for them.
    reach = _NEIGHBOURS // 2
    coarse = before[::-reach][::-1], after[::reach]
    return bool((_turns(before, after) > _STRAIGHT_ON).all()) or (
        min(map(len, coarse)) > 1
        and _cosines(coarse[0][-1:] - coarse[0][-2], coarse[1][1] - coarse[1][0])[0] > _STRAIGHT_ON
    )


def starts_anew(before: Floats, after: Floats, missing: int = 0, usual_step: float = 0) -> bool:
    """Whether the jump to the second piece is more than `missing` rows could have covered."""
    if min(len(before), len(after)) < 2:
        return False
    stride = _stride(before, after, usual_step) / (missing + 1)
    if stride > _JUMP_STRIDE or _is_loop(before):
        return True
    turns = _turns(before, after)
    turns_back = stride > 1 and (turns < 0).all()
    steps_off = _comes_round(before) and (turns < _STRAIGHT_ON).all()
    return bool(turns_back or steps_off) and not _is_angular(before, after)


def may_start_anew(before: Floats, after: Floats, missing: int = 0) -> bool:
    """Whether the step to the second piece is unusual, which among coarse points proves nothing."""
    is_long = _stride(before, after) > _USUAL_STRIDE * (missing + 1)
    is_aside = not (_turns(before, after) > _STRAIGHT_ON).all()
    return is_long and is_aside and min(len(before), len(after)) > 1


def leaps(before: Floats, after: Floats) -> bool:
    """Whether the points start anew, and so far off that no gap in one curve explains it."""
    if not starts_anew(before, after):
        return False
    extent = min(np.linalg.norm(np.ptp(piece, axis=0)) for piece in (before, after))
    is_far = 2 * np.linalg.norm(after[0] - before[-1]) > extent
    is_aside = not (_turns(before, after) > _STRAIGHT_ON).all()
    return bool((is_far and is_aside) or _is_loop(before))


def steps(points: Floats) -> Floats:
    return np.linalg.norm(np.diff(points, axis=0), axis=1)


def _is_loop(piece: Floats) -> bool:
    """A closed outline is complete."""
    return len(piece) > 3 and bool((piece[0] == piece[-1]).all())


def _comes_round(piece: Floats) -> bool:
    """Whether one more step would close it: an outline need not repeat its first point."""
    if len(piece) <= _NEIGHBOURS // 2:
        return False
    reach = _USUAL_STRIDE * max(steps(piece[:2])[0], steps(piece[-2:])[0])
    return bool(np.linalg.norm(piece[-1] - piece[0]) <= reach)


def _is_angular(before: Floats, after: Floats) -> bool:
    """Whether the pieces often turn back themselves, as a polygon or a random walk does."""
    moves = [np.diff(side, axis=0) for side in (before[-_NEIGHBOURS:], after[:_NEIGHBOURS])]
    products = np.concatenate([(each[1:] * each[:-1]).sum(axis=1) for each in moves])
    return bool(np.count_nonzero(products < 0) > _SELDOM * len(products))


def _stride(before: Floats, after: Floats, least_step: float = 0) -> float:
    """The step from one piece to the next, relative to the longest on either side of it."""
    sides = before[-_NEIGHBOURS:], after[:_NEIGHBOURS]
    longest = [steps(side).max() for side in sides if len(side) > 1]
    if not any(longest):
        return 1.0
    return float(np.linalg.norm(after[0] - before[-1]) / max(np.mean(longest), least_step))


def _turns(before: Floats, after: Floats) -> Floats:
    """The cosines of the turns into and out of the step from one piece to the next."""
    neighbours = np.vstack([np.diff(before[-2:], axis=0), np.diff(after[:2], axis=0)])
    return _cosines(neighbours, after[0] - before[-1])


def _cosines(vectors: Floats, other: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=1) * np.linalg.norm(other)
    return vectors @ other / np.where(lengths > 0, lengths, 1)
