"""The changes that a chain may be offered at its cursor, each with a start for the descent.

Each function yields only edits that could succeed, judged by how far they would move the chain.
"""

import cmath
import math
from collections.abc import Iterator

from splinefit.fitting.profile.chain import Chain, Edit
from splinefit.fitting.profile.kernels.layout import CORNER, PINNED, TANGENT
from splinefit.fitting.profile.pieces import Piece, sweep_through

_PLAUSIBLE = 2.5  # In tolerances. No descent makes up for a start that moves the chain by more.
_SHARPEST_ROUNDED = 1.5  # Radians. A fillet's chord may have been drawn far to one side.
_ON_POINT = 0.01  # A joint so near a point stands on it.
_CROSSING_STEPS = 3
_SLIGHT_KINK = 0.6  # Radians. A sharper joint is never tangent by itself.


def joined(first: Piece, second: Piece) -> Piece:
    """One arc in the place of two pieces."""
    blank = first._replace(size=first.size + second.size, free=first.free and second.free)
    length, end = first.length + second.length, second.end
    sweep = first.sweep + first.kink_to(second) + second.sweep
    if abs(end - first.start) < length / 8 and abs(sweep) > math.pi:  # Nearly a whole circle.
        return blank._replace(curvature=sweep / length, length=length, held=0)
    middle = (
        first.at(length / 2)
        if first.length > second.length
        else second.at(length / 2 - first.length)
    )
    return blank.spanning(first.start, end, sweep_through(first.start, middle, end))


def merges(chain: Chain) -> Iterator[Edit]:
    """One line or arc for this piece and the next."""
    first, second = chain[0], chain[1]
    if len(chain) < 2 or second.joint == PINNED:
        return
    arc = joined(first, second)
    probes = first.at(first.length / 2), second.start, second.at(second.length / 2)
    if max(map(arc.distance, probes)) > _PLAUSIBLE:
        return
    if arc.sag < _PLAUSIBLE and len(chain) > 2:
        yield Edit(0, 2, [arc.spanning(arc.start, arc.end, None)])
    if len(chain) == 2:
        yield from [Edit(0, 2, [arc._replace(joint=TANGENT)])] * (arc.joint != PINNED)
        return
    yield from _rounded(chain, arc, 2)
    yield Edit(0, 2, [arc])


def roundings(chain: Chain) -> Iterator[Edit]:
    """This piece as an arc that is tangent at both ends, unless it is just one straight edge."""
    if len(chain) > 1 and not _is_straight_edge(chain):
        yield from _rounded(chain, chain[0]._replace(held=0), 1)


def _is_straight_edge(chain: Chain) -> bool:
    samples, line = chain.samples, chain[0]
    if not (line.is_line and samples.straight[int(line.first)]):
        return False
    return all(
        min(abs(end.start - samples.places[int(end.first) - back]) for back in (0, 1)) < _ON_POINT
        for end in (line, chain[1])
    )


def _rounded(chain: Chain, arc: Piece, replaced: int) -> Iterator[Edit]:
    before, after = chain[-1], chain[replaced]
    if PINNED in (arc.joint, after.joint) or arc.joint == after.joint == TANGENT:
        return
    entering, leaving = before.kink_to(arc), arc.kink_to(after)
    kink = max(abs(entering), abs(leaving))
    if kink < _SHARPEST_ROUNDED and kink * arc.length / 8 < 2 * _PLAUSIBLE:
        rounded = arc.spanning(
            arc.start, arc.end, arc.sweep + (entering + leaving) * (abs(arc.sweep) < math.pi)
        )
        yield Edit(0, replaced, [rounded._replace(joint=TANGENT)], TANGENT)


def drops(chain: Chain) -> Iterator[Edit]:
    """The neighbours extended until they meet, in the place of this piece."""
    before, piece, after = chain[-1], chain[0], chain[1]
    if (
        len(chain) < 3
        or not (before.length and after.length)
        or piece.joint == after.joint == PINNED
    ):
        return
    middle = piece.at(piece.length / 2)
    if piece.size > 3 and min(before.distance(middle), after.distance(middle)) > _PLAUSIBLE:
        return
    share = piece.size // 2
    before = before._replace(size=before.size + share)
    after = after._replace(size=after.size + piece.size - share, joint=CORNER)
    if PINNED in (piece.joint, chain[1].joint):
        after = after._replace(joint=PINNED, pin=piece.pin if piece.joint == PINNED else after.pin)
    else:
        tangent, move = touching(*_extended(before, after, piece.length / 2, piece.length / 2))
        if _is_plausible(tangent, move):
            yield Edit(-1, 2, tangent)
    onward = back = piece.length / 2
    for _ in range(_CROSSING_STEPS):  # Newton's method, for where they cross.
        pair = _extended(before, after, onward, back)
        gap, kink = pair[1].start - pair[0].end, pair[0].kink_to(pair[1])
        gap *= cmath.rect(1, -pair[1].heading)
        step = -gap.imag / (math.sin(kink) or math.inf)
        onward, back = onward + step, back + gap.real - step * math.cos(kink)
    pair = _extended(before, after, onward, back)
    if abs(pair[1].start - pair[0].end) < 1 and min(pair[0].length, pair[1].length) > 0:
        yield Edit(-1, 2, pair)


def _extended(before: Piece, after: Piece, onward: float, back: float) -> tuple[Piece, Piece]:
    return before._replace(length=before.length + onward), after.between(-back, after.length)


def touching(before: Piece, after: Piece) -> tuple[list[Piece], float]:
    """Two neighbours with a tangent joint, and about how far they must move to make it so.

    Where their curvatures differ, most of a kink goes by sliding the joint along them.
    """
    kink, shortest = before.kink_to(after), min(before.length, after.length)
    slide = kink / (before.curvature - after.curvature or math.inf)
    move = abs(kink) * shortest / 8
    if slide and abs(kink) < _SLIGHT_KINK and -before.length < 2 * slide < after.length:
        before, after = _extended(before, after, slide, -slide)
        move = min(move, abs(kink * slide) / 2)
    return [before, after._replace(joint=TANGENT)], move


def _is_plausible(pair: list[Piece], move: float) -> bool:
    is_rigid = pair[0].is_line and pair[1].is_line
    return move < 2 * _PLAUSIBLE and abs(pair[0].kink_to(pair[1])) < _SLIGHT_KINK and not is_rigid


def straightenings(chain: Chain) -> Iterator[Edit]:
    """This arc as a line. Beside another line, it then needs a corner."""
    before, piece, after = chain[-1], chain[0], chain[1]
    if not piece.is_line and piece.sag < _PLAUSIBLE and len(chain) > 1:
        line = piece.spanning(piece.start, piece.end, None)
        if before.is_line and line.joint == TANGENT:
            line = line._replace(joint=CORNER)
        yield Edit(0, 1, [line], CORNER if after.is_line and after.joint == TANGENT else None)


def chamferings(chain: Chain) -> Iterator[Edit]:
    """This fillet as a chamfer that touches its middle."""
    before, arc, after = chain[-1], chain[0], chain[1]
    is_fillet = len(chain) > 2 and arc.joint == after.joint == TANGENT and not arc.is_line
    if is_fillet and arc.sag < 4 * _PLAUSIBLE and abs(arc.sweep) < math.pi:
        before, after = _extended(before, after, arc.length / 4, arc.length / 4)
        line = arc._replace(joint=CORNER).spanning(before.end, after.start, None)
        yield Edit(-1, 2, [before, line, after._replace(joint=CORNER)])


def smoothings(chain: Chain) -> Iterator[Edit]:
    """The corner at the start of this piece as a tangent joint."""
    if chain[0].joint == CORNER and len(chain) > 1:
        pair, move = touching(chain[-1], chain[0])
        if _is_plausible(pair, move):
            yield Edit(-1, 1, pair)


def insertion(chain: Chain, reach: float, straight: bool = False) -> Edit:
    """A tangent piece in the place of the joint at the cursor, and `reach` on either side."""
    before, after = chain[-1], chain[0]
    sweep = before.kink_to(after) + (before.curvature + after.curvature) * reach
    given, taken = (int(side.size * reach / side.length) for side in (before, after))
    before = before._replace(length=before.length - reach, size=before.size - given)
    after = after.between(reach, after.length)._replace(joint=TANGENT, size=after.size - taken)
    blank = after._replace(size=given + taken, free=before.free or after.free)
    return Edit(
        -1, 1, [before, blank.spanning(before.end, after.start, None if straight else sweep), after]
    )


def partings(chain: Chain) -> Iterator[Edit]:
    """Two fillets with a line between, for two arcs that have shared its points out."""
    before, after = chain[-1], chain[0]
    joints = before.joint, after.joint, chain[1].joint
    if (
        len(chain) < 4
        or before.is_line
        or after.is_line
        or PINNED in joints
        or CORNER not in joints
    ):
        return
    kinks = chain[-2].kink_to(before), before.kink_to(after), after.kink_to(chain[1])
    if max(map(abs, kinks)) < _SHARPEST_ROUNDED and max(before.sag, after.sag) < 4 * _PLAUSIBLE:
        first, line, second = insertion(chain, min(before.length, after.length) / 4, True).pieces
        yield Edit(-1, 1, [first._replace(joint=TANGENT), line, second], TANGENT)


def insertions(chain: Chain) -> Iterator[Edit]:
    """A fillet in the corner at the cursor, or a line or an arc in its tangent joint."""
    before, after = chain[-1], chain[0]
    if after.joint == PINNED or len(chain) < 2:
        return
    step = (before.length + after.length) / (before.size + after.size + 1)
    shortest = min(before.length, after.length)
    if after.joint == CORNER:
        cut = 2 / max(abs(before.kink_to(after)), 1e-9)  # Takes half a tolerance off the corner.
        yield insertion(chain, min(max(cut, 1.5 * step), shortest / 3))
        return
    if not (before.is_line or after.is_line):
        yield insertion(chain, shortest / 6, straight=True)
    yield insertion(chain, shortest / 4)


def bendings(chain: Chain) -> Iterator[Edit]:
    """A line beside the corner at the cursor as an arc that is tangent there."""
    before, after = chain[-1], chain[0]
    kink = before.kink_to(after)
    if after.joint == CORNER and len(chain) > 2 and abs(kink) < _SLIGHT_KINK:
        after = after._replace(joint=TANGENT)
        for side, line in enumerate((before, after)):
            if line.is_line and abs(kink) * line.length / 4 < 2 * _PLAUSIBLE:
                arc = line.spanning(line.start, line.end, 2 * kink)
                yield Edit(-1, 1, [before, arc] if side else [arc, after])


def loosenings(chain: Chain) -> Iterator[Edit]:
    """This line as an arc, or its tangent start as a corner."""
    piece = chain[0]
    if piece.is_line:
        yield Edit(0, 1, [piece._replace(held=0)])
    if piece.joint == TANGENT:
        yield Edit(0, 1, [piece._replace(joint=CORNER)])
