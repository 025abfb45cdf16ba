"""Which strokes meet end to end.

ezdxf.edgeminer does not serve: its chains start and run at random, and stop wherever another line
touches the outline.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.ordering.cloud import components
from splinefit.readers.drawing.strokes import Stroke

_SAME_POINT = 1e-8  # Of the drawing's extent: what the last digits of a file account for.
_UNSEEN_GAP = 1e-7  # Of the same: too slight for a note.
_WIDEST_GAP = 3e-4  # Of an outline's extent: what rounding to three or four decimals leaves.


class Style(NamedTuple):
    layer: str
    is_dashed: bool


@dataclass(frozen=True)
class Chain:
    """Ends by which strokes are entered in turn. Stroke i starts at end 2i, and stops at 2i + 1."""

    ends: list[int]
    closed: bool

    @property
    def strokes(self) -> list[int]:
        return [end // 2 for end in self.ends]


def chains_of(strokes: Sequence[Stroke], styles: Sequence[Style], notes: list[str]) -> list[Chain]:
    """Chains in the drawing's order, without strokes that are drawn twice or have no length.

    Loops are found first, and first among strokes of one style, so that a centre line or a leader
    that touches an outline does not break it.
    """
    ends = np.array([stroke.points[[0, -1]] for stroke in strokes]).reshape(-1, 3)
    inner = np.array([_thirds(stroke.points) for stroke in strokes])
    extent = float(np.linalg.norm(np.ptp(np.vstack([ends, *inner]), axis=0)))
    nodes, marks = (_clusters(each.reshape(-1, 3), _SAME_POINT * extent) for each in (ends, inner))
    # Strokes are the same if their ends and two points between are, in either direction.
    shapes = np.hstack([np.sort(nodes.reshape(-1, 2)), np.sort(marks.reshape(-1, 2))])
    has_length = (shapes[:, ::2] != shapes[:, 1::2]).any(axis=1)
    distinct = np.sort(np.unique(shapes, axis=0, return_index=True)[1])
    kept = distinct[has_length[distinct]]
    if (gap := _close_gaps(ends, nodes, kept)) > _UNSEEN_GAP * extent:
        notes.append(f"Ends that miss each other by up to {gap:.2g} were joined.")

    node_of, left = nodes.tolist(), set(kept.tolist())
    alone = [[stroke] for stroke in left if node_of[2 * stroke] == node_of[2 * stroke + 1]]
    by_style = defaultdict(list)
    for stroke in left:
        by_style[styles[stroke]].append(stroke)
    chains: list[Chain] = []
    for group in [*alone, *by_style.values(), kept.tolist()]:
        for chain in _walks(_without_tails(left.intersection(group), node_of), node_of):
            if chain.closed:
                chains.append(chain)
                left.difference_update(chain.strokes)
    dashed = {stroke for stroke in left if styles[stroke].is_dashed}
    chains += _walks(left - dashed, node_of) + _walks(dashed, node_of)
    forks = [own[0] for own in _meeting(left - dashed, node_of).values() if len(own) > 2]
    if forks:
        x, y, _ = ends[forks[0]]
        notes.append(
            f"Three or more lines meet in {len(forks):,} of the drawing's points, such as ({x:g}, "
            f"{y:g}), and the curves end there. For a whole outline, move the others to another "
            "layer."
        )
    return sorted(chains, key=lambda chain: min(chain.ends))


def _thirds(points: Floats) -> Floats:
    third = len(points) // 3
    return points[[third, -1 - third]]


def _clusters(points: Floats, reach: float) -> Ints:
    """A label for each point, which those within reach of each other share."""
    from scipy.spatial import KDTree

    distinct, places = np.unique(points, axis=0, return_inverse=True)
    pairs = KDTree(distinct).query_pairs(reach, output_type="ndarray")
    return components(len(distinct), *pairs.T)[places.ravel()]


def _close_gaps(ends: Floats, nodes: Ints, strokes: Ints) -> float:
    """Join loose ends that are near, and each other's nearest. Return the widest gap."""
    from scipy.spatial import KDTree

    own = np.column_stack([2 * strokes, 2 * strokes + 1])
    loose = own[np.bincount(nodes[own].ravel(), minlength=1)[nodes[own]] == 1]
    if len(loose) < 2:
        return 0.0
    distances, nearest = (each[:, 1] for each in KDTree(ends[loose]).query(ends[loose], 2))
    is_pair = (nearest[nearest] == np.arange(len(loose))) & (loose < loose[nearest])
    first, second, gaps = loose[is_pair], loose[nearest[is_pair]], distances[is_pair]
    # A gap is judged by the size of the outline that it is in, and not by that of the sheet.
    is_close = np.ones(len(gaps), bool)
    for _ in range(2):
        links = np.vstack([own, np.column_stack([first, second])[is_close]])
        outlines = components(nodes.max() + 1, *nodes[links].T)[nodes]
        low, high = np.full((2, outlines.max() + 1, 3), [[[np.inf]], [[-np.inf]]])
        np.minimum.at(low, outlines, ends)
        np.maximum.at(high, outlines, ends)
        is_close &= gaps <= _WIDEST_GAP * np.linalg.norm(high - low, axis=1)[outlines[first]]
    nodes[second[is_close]] = nodes[first[is_close]]
    return float(gaps[is_close].max(initial=0))


def _meeting(strokes: Iterable[int], node_of: list[int]) -> dict[int, list[int]]:
    """The ends that meet in each node."""
    meeting = defaultdict(list)
    for stroke in sorted(strokes):
        for end in (2 * stroke, 2 * stroke + 1):
            meeting[node_of[end]].append(end)
    return meeting


def _without_tails(strokes: set[int], node_of: list[int]) -> set[int]:
    """Take away strokes with a loose end, until none is left."""
    meeting = _meeting(strokes, node_of)
    loose = [own[0] for own in meeting.values() if len(own) == 1]
    while loose:
        end = loose.pop()
        if end // 2 in strokes:
            strokes.remove(end // 2)
            others = meeting[node_of[end ^ 1]]
            others.remove(end ^ 1)
            loose += others * (len(others) == 1)
    return strokes


def _walks(strokes: set[int], node_of: list[int]) -> list[Chain]:
    """Follow the strokes wherever just two meet. A chain runs as its earliest stroke does."""
    partner = {}
    for own in _meeting(strokes, node_of).values():
        if len(own) == 2:
            partner[own[0]], partner[own[1]] = own[1], own[0]
    chains, seen = [], set()

    def onward(end: int | None) -> list[int]:
        entered = []
        while end is not None and end // 2 not in seen:
            seen.add(end // 2)
            entered.append(end)
            end = partner.get(end ^ 1)
        return entered

    for stroke in sorted(strokes):
        if ahead := onward(2 * stroke):
            ends = [end ^ 1 for end in reversed(onward(partner.get(2 * stroke)))] + ahead
            chains.append(Chain(ends, node_of[ends[0]] == node_of[ends[-1] ^ 1]))
    return chains
