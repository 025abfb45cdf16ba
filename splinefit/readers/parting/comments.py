"""Comments that head curves, as `# Profile 2` does, and those that merely stand in one."""

import re
from collections import Counter

import numpy as np

from splinefit.arrays import Floats
from splinefit.readers.parting.jumps import (
    around,
    goes_straight_on,
    leaps,
    may_start_anew,
    runs_on,
    starts_anew,
)

_NUMBER = re.compile(r"[-+\d.,\s]+")
_FIRST_WORD = re.compile(r"[^\W\d_]+")


def comment_headings(
    points: Floats, comments: dict[int, list[str]], notes: list[str]
) -> dict[int, str]:
    """The rows that start a curve, with its heading. `comments` holds the text above each row."""
    rows = sorted(comments.keys() - {0})
    if not rows or len(rows) + 1 >= len(points):
        return {}
    if series := _series(points, comments):
        return series
    if not _leave_curves(rows, len(points)):
        return {}
    pairs = around(points, rows)
    leaping = [leaps(*pair) for pair in pairs]
    if 0 in comments and all(leaping):  # Such as `# hub` and `# shroud`.
        return {row: texts[-1] for row, texts in comments.items()}
    if 0 in comments and not any(leaping):
        leaping = [may_start_anew(*pair) for pair in pairs]
    if any(leaping):
        notes.append(
            f"The points jump at the comment {comments[rows[leaping.index(True)]][-1][:60]!r}, but "
            "were read as one curve. If another starts there, put a blank line before it."
        )
    return {}


def _series(points: Floats, comments: dict[int, list[str]]) -> dict[int, str]:
    """The commonest comments that start with the same word, if the points bear them out."""
    worded = {row: {_first_word(text): text for text in texts} for row, texts in comments.items()}
    counts = Counter(word for texts in worded.values() for word in texts)
    for word, count in sorted(counts.items(), key=lambda item: (-item[1], not item[0])):
        if count < 2:
            break
        series = {row: texts[word] for row, texts in worded.items() if word in texts}
        rows = sorted(series.keys() - {0})
        if not _leave_curves(rows, len(points)):
            continue
        pairs = around(points, rows)
        is_repeated = len({_NUMBER.sub("", text) for text in series.values()}) < len(series)
        is_numbered = is_repeated and len(set(series.values())) > 1
        # The more they look like headings, the less of a break in the path it takes.
        if is_numbered and 0 in series:
            breaks = sum(not goes_straight_on(*pair) for pair in pairs)
        elif is_numbered or (is_repeated and 0 in series):
            breaks = sum(not runs_on(*pair) for pair in pairs)
        else:
            breaks = sum(starts_anew(*pair) for pair in pairs)
        if 2 * breaks > len(pairs) or (0 in series and any(leaps(*pair) for pair in pairs)):
            return series if len(set(series.values())) > 1 else dict.fromkeys(series, "")
    return {}


def _leave_curves(rows: list[int], count: int) -> bool:
    """Comments above single points are remarks on those."""
    return bool(np.median(np.diff([0, *rows, count])) > 1)


def _first_word(text: str) -> str:
    return found[0].casefold() if (found := _FIRST_WORD.search(text)) else ""
