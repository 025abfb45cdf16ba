"""Pieces joined end to end. Piece i has the ends 2i, its head, and 2i + 1, its tail."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Ints

LOOSE = -1  # The partner of an end that has none.


class Chain(NamedTuple):
    """Rows of some array, in order along a curve. A loop does not repeat its first."""

    rows: Ints
    closed: bool

    @property
    def path(self) -> Ints:
        """The rows, with a loop's first again at the end."""
        return np.append(self.rows, self.rows[0]) if self.closed else self.rows


def split_closed(chains: list[Chain]) -> tuple[list[Chain], list[Chain]]:
    return [each for each in chains if each.closed], [each for each in chains if not each.closed]


def pair_up(partner: Ints, first: Ints, second: Ints) -> list[int]:
    """Join each pair of ends in turn, if both are still loose. Return the places of those pairs."""
    joined = []
    for place, (a, b) in enumerate(zip(first.tolist(), second.tolist(), strict=True)):
        if partner[a] == partner[b] == LOOSE:
            partner[a], partner[b] = b, a
            joined.append(place)
    return joined


def walk(partner: Ints) -> list[Chain]:
    """Each run of joined pieces, as the ends by which they are entered."""
    partners, seen = partner.tolist(), [False] * (len(partner) // 2)
    runs = []
    for end in [*np.flatnonzero(partner == LOOSE).tolist(), *range(0, len(partner), 2)]:
        entries = []
        while end != LOOSE and not seen[end >> 1]:
            seen[end >> 1] = True
            entries.append(end)
            end = partners[end ^ 1]
        if entries:
            runs.append(Chain(np.array(entries), end != LOOSE))
    return runs


def join(pieces: list[Chain], partner: Ints) -> list[Chain]:
    """The chains that open pieces form."""
    return [
        Chain(np.concatenate([pieces[end >> 1].rows[:: 1 - 2 * (end & 1)] for end in ends]), closed)
        for ends, closed in walk(partner)
    ]
