"""Stretches that were never drawn as lines and arcs: which they are, and their fewest arcs."""

import math
from collections.abc import Iterator

from splinefit.arrays import Mask
from splinefit.fitting.profile import edits
from splinefit.fitting.profile.chain import Chain, Edit
from splinefit.fitting.profile.kernels.layout import CORNER, PINNED, TANGENT
from splinefit.fitting.profile.pieces import Piece

_SPIRAL = 72 * math.sqrt(3)  # Arcs of length h miss a spiral by κ′h³ over this.
_DISTINCT = 2.0  # In tolerances. Pieces of a free-form stretch show a third of this, or less.
_EXACT = 2e-3  # A root mean square miss that only a true line or arc achieves.
_WITNESSES = 5  # Fewer points than this may lie on a circle by chance.
_SHARP = math.radians(45)  # Between well-known sides, this is a corner whatever they are.
_ARC_JOINTS = 2  # So many joints between indistinct arcs make a stretch free-form.
_REACH, _PRECISION = 2, 0.02


def runs(marked: list[bool], cut: list[bool], closed: bool) -> Iterator[list[int]]:
    """The longest rows of marked pieces in which none but the first starts at a `cut`."""
    count = len(marked)
    follows = [marked[k - 1] and not cut[k] and (closed or k > 0) for k in range(count)]
    if all(follows):
        yield list(range(count))
    for first in range(count):
        if marked[first] and not follows[first]:
            run = [first]
            while marked[after := (run[-1] + 1) % count] and follows[after]:
                run.append(after)
            yield run


def _is_known(piece: Piece, chain: Chain) -> bool:
    """Whether the points leave no doubt that the shape follows it."""
    if chain.samples.straight[int(piece.first)] and piece.is_line:
        return True
    return piece.size >= _WITNESSES - piece.is_line


def _contrast(piece: Piece, other: Piece, kink: float) -> float:
    """How far the shape would leave `piece`, if it changed into `other` gradually."""
    rate = 2 * abs(piece.curvature - other.curvature) / (piece.length + other.length)
    return rate * piece.length**3 / _SPIRAL + abs(kink) * piece.length / 16


def _is_sharp(before: Piece, after: Piece, chain: Chain, sharp: Mask) -> bool:
    """Whether a joint is a corner beyond doubt, even between free-form sides."""
    if after.joint != CORNER:
        return after.joint == PINNED
    kink = abs(before.kink_to(after))
    if kink > _SHARP and _is_known(before, chain) and _is_known(after, chain):
        return True
    first = int(after.first)
    return bool(kink > _SHARP / 4 and (sharp[first] or sharp[first - 1]))


def mark(chain: Chain, sharp: Mask) -> None:
    """Label the free-form pieces. `sharp` is True where the points themselves show a corner."""
    pieces = chain.rewind()
    cut = [_is_sharp(pieces[k - 1], piece, chain, sharp) for k, piece in enumerate(pieces)]
    vague, bends = [], []
    for k, piece in enumerate(pieces):
        before, after = pieces[k - 1], pieces[(k + 1) % len(pieces)]
        contrast = min(
            math.inf if cut[k] else _contrast(piece, before, before.kink_to(piece)),
            math.inf if cut[(k + 1) % len(cut)] else _contrast(piece, after, piece.kink_to(after)),
        )
        is_known = _is_known(piece, chain)
        is_exact = piece.size > _WITNESSES and piece.squares < piece.size * _EXACT**2
        vague.append(not (is_exact or (is_known and contrast > _DISTINCT)))
        bends.append(not (piece.is_line and is_known))
    free = [False] * len(pieces)
    for run in runs(vague, cut, chain.samples.closed):
        if sum(bends[k - 1] and bends[k] for k in run[1:]) >= _ARC_JOINTS:
            for k in run:
                free[k] = True
    chain.update(lambda k, piece: piece._replace(free=free[k]))


def smooth(chain: Chain, sharp: Mask) -> None:
    """Take out the kinks that are only a by-product of approximating a smooth shape."""

    def visit() -> None:
        before, piece = chain[-1], chain[0]
        if _is_sharp(before, piece, chain, sharp):
            return
        is_free = before.free or piece.free
        if not is_free:
            is_slight = abs(before.kink_to(piece)) * min(before.length, piece.length) < 8
            if (before.is_line and piece.is_line) or not is_slight:
                return
        pair = [_loosened(before), _loosened(piece)._replace(joint=TANGENT)]
        is_bendable = not (pair[0].is_line and pair[1].is_line)
        edit = Edit(-1, 1, pair) if len(chain) > 1 else Edit(0, 1, pair[1:])
        if (is_bendable and chain.attempt(edit, _REACH, _PRECISION)) or not is_free:
            return
        reach = min(before.length, piece.length) / 3
        for shrinking in (1, 4, 30):
            if chain.attempt(edits.insertion(chain, reach / shrinking), 1, _PRECISION):
                return

    chain.sweep(visit, lambda piece: piece.joint == CORNER)


def _loosened(piece: Piece) -> Piece:
    return piece._replace(held=0) if piece.free else piece


def economise(chain: Chain) -> None:
    """Leave the fewest free-form pieces that keep the tolerance, and straighten what can be."""

    def merge() -> None:
        first, second = chain[0], chain[1]
        if len(chain) > 1 and second.free and second.joint == TANGENT:
            chain.attempt(Edit(0, 2, [edits.joined(first, second)]), _REACH, _PRECISION)

    def straighten() -> None:
        if chain[0].sag < 1:
            for edit in edits.straightenings(chain):
                if edit.exit is None and edit.pieces[0].joint == chain[0].joint:
                    chain.attempt(edit, _REACH, _PRECISION)

    chain.update(lambda _, piece: _loosened(piece))
    chain.sweep(merge, lambda piece: piece.free)
    chain.sweep(straighten, lambda piece: piece.free)
