"""Part a table's points into curves by a column of ids or codes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.columns import Sample
from splinefit.columns.names import may_name_curve, names_curve
from splinefit.readers.parting.jumps import around, leaps, steps
from splinefit.readers.reading import PointSet

_ROWS_JUDGED = 100_000
_SMOOTH, _ZIGZAG = 0.9, 0.5  # Mean cosines of a path's turns: about 25° and 60°.
_MOST_RETURNS = 1000  # An id that comes back more often than this is interleaved with the others.


def likely_id_column(sample: Sample, rows: list[list[str]], used: list[int]) -> int | None:
    """A column whose name or place suggests ids of curves, and whose values repeat."""
    names = sample.names
    free = [column for column in range(len(names)) if column not in used]
    labels = [c for c in free if c not in sample.numeric]
    if any(names):
        named = [c for c in free if names_curve(names[c])]
        candidates = named + [c for c in free if may_name_curve(names[c])]
        candidates += [c for c in labels if len({row[c] for row in rows}) > 1]
    else:
        # A surveyor's code follows the point's number; more whole numbers are colours or the like.
        others = [c for c in free if c in labels or c in sample.whole]
        is_survey = len(others) == 2 and others[0] < min(used) < others[1]
        candidates = others[: 1 + is_survey] + labels
    distinct = {column: len({row[column] for row in rows}) for column in candidates}
    repeating = [c for c in candidates if 2 * distinct[c] <= len(rows) and rows[0][c]]
    return next((c for c in repeating if distinct[c] > 1), repeating[0] if repeating else None)


def by_id(whole: PointSet, ids: Ints, names: list[str]) -> list[PointSet]:
    """One set for each id that has rows, in order of appearance."""
    ends = np.cumsum(np.bincount(ids, minlength=len(names)))
    order = np.argsort(ids, kind="stable") if (ids[1:] < ids[:-1]).any() else None
    return [
        whole.take(slice(start, end) if order is None else order[start:end], name or None)
        for (start, end), name in zip(pairwise([0, *ends]), names, strict=True)
        if end > start
    ]


def without_flags(ids: Ints, names: list[str]) -> Ints:
    """Count `KERB START` as `KERB`: a word after a code, on single rows, only flags them."""
    place = {name: index for index, name in enumerate(names)}
    plain = np.array([place.get(name.partition(" ")[0], place[name]) for name in names])
    in_runs = ids[1:][ids[1:] == ids[:-1]] if len(set(plain)) < len(names) else []
    plain[in_runs] = in_runs
    return plain[ids]


def lie_apart(points: Floats, ids: Ints) -> bool:
    """Whether the path jumps where the id changes, or zigzags between curves that are smooth."""
    changes = np.flatnonzero(ids[1:] != ids[:-1])
    order = np.argsort(ids[:_ROWS_JUDGED], kind="stable")
    is_within = np.diff(ids[order]) == 0
    within = steps(points[order])[is_within]
    if len(within) < len(order) / 2 or not len(changes):
        return False
    jumps = np.linalg.norm(points[changes + 1] - points[changes], axis=1)
    if np.median(jumps) > 2 * np.median(within):
        return True
    turns = _turns(points[order])[is_within[1:] & is_within[:-1]]
    return bool(
        len(turns) and turns.mean() > _SMOOTH and _turns(points[: len(order)]).mean() < _ZIGZAG
    )


def strings_of(coded: PointSet) -> list[PointSet]:
    """Part the rows of one code where it comes back elsewhere, as for a road's other kerb."""
    if coded.lines is None:
        return [coded]
    returns = (np.flatnonzero(np.diff(coded.lines) > 1) + 1).tolist()
    if len(returns) > _MOST_RETURNS:
        return [coded]
    pairs = zip(returns, around(coded.points, returns), strict=True)
    strings = coded.split([row for row, pair in pairs if leaps(*pair)])
    if len(strings) == 1 or not coded.name:
        return strings if len(strings) > 1 else [coded]
    return [replace(each, name=f"{coded.name} {n}") for n, each in enumerate(strings, 1)]


def _turns(points: Floats) -> Floats:
    lengths = steps(points)
    headings = np.diff(points, axis=0) / np.where(lengths > 0, lengths, 1)[:, None]
    return np.einsum("ij,ij->i", headings[1:], headings[:-1])
