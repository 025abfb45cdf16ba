"""Stretches that were never drawn as lines and arcs: which they are, and their fewest arcs."""

import math
from collections.abc import Iterator

from splinefit.fitting.profile import edits
from splinefit.fitting.profile.chain import Chain, Edit
from splinefit.fitting.profile.kernels.layout import CORNER, PINNED, TANGENT, WEIGHT
from splinefit.fitting.profile.pieces import Piece

_SPIRAL = 72 * math.sqrt(3)  # Arcs of length h miss a spiral by κ′h³ over this.
_VAGUE, DISTINCT = 12.0, 50.0  # Free-form pieces are mostly below the one, seldom above the other.
# Fitted free-form pieces seldom rate above 5. Where many rate above 7, those were drawn, if small.
_CLEAR, _FEWEST_CLEAR, _CLEAR_SHARE = 7.0, 4, 1 / 8
_LEAST_SCATTER = 1e-3  # What the rounding of exact points may amount to.
_EARLY_SIGNS, _EARLY_SHARE = 3, 0.25  # A draft of a drawing may show a sign or two by chance.
_MOST_BENDS = 3  # Joints between vague arcs that bend the same way. An oval has no more.
_WITNESSES = 5  # Fewer points than this may lie on a circle by chance.
_SHARP = math.radians(30)  # Between well-known sides, this is a corner whatever they are.
_SUSPECT, _BLUNTEST = math.radians(22.5), math.radians(11.25)  # Perhaps one, and never one.
_PLAIN = 4.0  # And so is a lesser kink that would take so large a move to smooth.
_PLAIN_SCATTERS = 40.0  # Arcs that approximate a curve have kinks that take up to half as much.
_SLIGHT = 0.5  # A kink that so small a move takes out is no corner, however clear in the points.
_FILLETS = (0.3, 1), (0.1, 1), (0.1, 0), (0.01, 0)  # Shares of the shorter side, and reaches.
_MERGING_REACH = 3  # The arcs that share the work of the one that goes. More save under 1%.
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


def is_sharp(before: Piece, after: Piece, chain: Chain) -> bool:
    """Whether a joint is a corner beyond doubt, even between free-form sides."""
    if after.joint != CORNER:
        return after.joint == PINNED
    kink = abs(before.kink_to(after))
    least = max(_PLAIN, _PLAIN_SCATTERS * max(before.scatter, after.scatter))
    is_plain = kink > _SHARP or (kink > _BLUNTEST and edits.touching(before, after)[1] > least)
    if is_plain and _is_known(before, chain) and _is_known(after, chain):
        return True
    first, sharp = int(after.first), chain.samples.sharp
    return bool(kink > _BLUNTEST and (sharp[first] or sharp[first - 1]))


def distinctness(piece: Piece, before: Piece | None, after: Piece | None) -> float:
    """How many times farther its points would be, if it changed gradually into a neighbour.

    A free-form shape does just that. A neighbour is None beyond a corner.
    """
    misses = [math.inf]
    for other, pair in ((before, (before, piece)), (after, (piece, after))):
        if other is not None:
            rate = 2 * abs(piece.curvature - other.curvature) / (piece.length + other.length)
            kink = abs(Piece.kink_to(*pair))
            misses.append(rate * piece.length**3 / _SPIRAL + kink * piece.length / 16)
    return min(misses) / max(piece.scatter, _LEAST_SCATTER)


def _ratings(chain: Chain) -> tuple[list[bool], list[float]]:
    """Which pieces start at a sharp corner, and how distinct each is.

    That is infinite if its points are exact, and 0 if they are too few.
    """
    pieces, rows, rated = chain.rewind(), chain.samples.rows, []
    cut = [is_sharp(pieces[k - 1], piece, chain) for k, piece in enumerate(pieces)]
    for k, piece in enumerate(pieces):
        after = (k + 1) % len(pieces)
        if rows[int(piece.first + piece.size // 2) % len(rows), WEIGHT] > 1 or len(pieces) == 1:
            rated.append(math.inf)
        else:
            sides = None if cut[k] else pieces[k - 1], None if cut[after] else pieces[after]
            rated.append(distinctness(piece, *sides) if _is_known(piece, chain) else 0.0)
    return cut, rated


def mark(chain: Chain, grain: float, early: bool) -> None:
    """Label the free-form pieces: those that show it, and their indistinct neighbours.

    Scatter beyond `grain` is a misfit of shape. An `early` look, at a draft, labels only what is
    beyond doubt and away from corners, to spare the search for a drawing there.
    """
    pieces, (cut, rated) = chain.rewind(), _ratings(chain)

    def shows_it(k: int) -> bool:
        """Whether this piece and the one before cannot both have been drawn."""
        before, piece, after = pieces[k - 1], pieces[k], pieces[(k + 1) % len(pieces)]
        if cut[k] or max(rated[k - 1], rated[k]) > DISTINCT:
            return False
        if min(before.scatter, piece.scatter) > grain and not (before.is_line and piece.is_line):
            return True
        trio = [rated[(k + step) % len(pieces)] for step in (-1, 0, 1)]
        if cut[(k + 1) % len(pieces)] or len(pieces) < 3 or max(trio) > _VAGUE:
            return False
        is_passing = (piece.curvature - before.curvature) * (after.curvature - piece.curvature) > 0
        if not any(trio):  # Too sparse to tell, unless it is just one arc that the draft has split.
            return piece.is_line or not math.isclose(before.curvature, piece.curvature)
        return is_passing and not piece.is_line

    def bends_on(k: int) -> bool:
        return (
            pieces[k - 1].curvature * pieces[k].curvature > 0
            and max(rated[k - 1], rated[k]) < _VAGUE
        )

    free = [False] * len(pieces)
    # A line has no curvature to fit by chance, so less sets it apart.
    is_vague = [
        bool(p.free) or rating <= (_VAGUE if p.is_line else DISTINCT)
        for p, rating in zip(pieces, rated, strict=True)
    ]
    for run in [] if early else list(runs(is_vague, cut, chain.samples.closed)):
        clear = [k for k in run if rated[k] > _CLEAR and not pieces[k].free]
        if len(clear) >= max(_FEWEST_CLEAR, _CLEAR_SHARE * len(run)):
            for k in clear:
                is_vague[k] = False
    for run in runs(is_vague, cut, chain.samples.closed):
        signs = sum(pieces[k].free or shows_it(k) for k in run)
        if early:
            is_free = signs >= max(_EARLY_SIGNS, _EARLY_SHARE * len(run))
        else:
            is_free = signs > 0 or sum(map(bends_on, run[1:])) > _MOST_BENDS
        if is_free and len(run) > 1:
            for k in run:
                free[k] = True
    for k, piece in enumerate(pieces if early else ()):
        if cut[k] or abs(pieces[k - 1].kink_to(piece)) > _SUSPECT:
            free[k - 1] = free[k] = False
    chain.update(lambda k, piece: piece._replace(free=free[k]))


def smooth(chain: Chain, everywhere: bool) -> None:
    """Take out the kinks that are only a by-product of approximating a smooth shape.

    Those at free-form pieces may stay, if splines are to take their place.
    """

    def visit() -> None:
        before, piece = chain[-1], chain[0]
        is_free = before.free or piece.free
        if len(chain) == 1 or (is_free and not everywhere) or is_sharp(before, piece, chain):
            return
        pair, move = edits.touching(_loosened(before), _loosened(piece))
        offers = []
        if (is_free or move < _SLIGHT) and not (pair[0].is_line and pair[1].is_line):
            offers.append(Edit(-1, 1, pair))
        if before.free and piece.free and len(chain) > 2:
            offers.append(Edit(-1, 1, [edits.joined(before, piece)]))
        if any(chain.attempt(edit, _REACH, _PRECISION) for edit in offers) or not is_free:
            return
        for share, reach in _FILLETS:
            fillet = edits.insertion(chain, share * min(before.length, piece.length))
            if chain.attempt(fillet, reach, _PRECISION):
                return

    chain.sweep(visit, lambda piece: piece.joint == CORNER)


def _loosened(piece: Piece) -> Piece:
    return piece._replace(held=0) if piece.free else piece


def economise(chain: Chain) -> None:
    """Leave the fewest free-form pieces that keep the tolerance, and straighten what can be."""

    def merge() -> None:
        first, second = chain[0], chain[1]
        if len(chain) > 1 and second.free and second.joint == TANGENT:
            chain.attempt(Edit(0, 2, [edits.joined(first, second)]), _MERGING_REACH, _PRECISION)

    def straighten() -> None:
        if chain[0].sag < 1:
            for edit in edits.straightenings(chain):
                if edit.exit is None and edit.pieces[0].joint == chain[0].joint:
                    chain.attempt(edit, _REACH, _PRECISION)

    chain.update(lambda _, piece: _loosened(piece))
    chain.sweep(merge, lambda piece: piece.free)
    chain.sweep(straighten, lambda piece: piece.free)
