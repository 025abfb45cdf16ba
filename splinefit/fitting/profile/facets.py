"""The note for arcs that stayed lines, because their facets sag by more than the tolerance."""

import math

from splinefit.fitting.profile.chain import Chain
from splinefit.fitting.profile.free_form import runs
from splinefit.points.corners.turns import COARSEST_FACET

_ALIKE = 0.02  # The facets of one arc differ by less than this share, in length and in turn.
_FEWEST_ALIKE = 2  # Each has a like facet on either side, so these are four in a row.
_MARGIN = 1.1  # Covers the rounding of the advised tolerance.


def facet_notes(chain: Chain, tolerance: float) -> list[str]:
    pieces, sags = chain.rewind(), []
    for k, piece in enumerate(pieces):
        before, after = pieces[k - 1], pieces[(k + 1) % len(pieces)]
        turn = before.kink_to(piece)
        is_facet = (
            all(each.is_line for each in (before, piece, after))
            and all(
                math.isclose(each.length, piece.length, rel_tol=_ALIKE) for each in (before, after)
            )
            and math.isclose(turn, piece.kink_to(after), rel_tol=_ALIKE)
            and abs(turn) < COARSEST_FACET
        )
        sags.append(is_facet * piece.length / 2 * math.tan(abs(turn) / 4))
    rows = runs([sag > 0 for sag in sags], [False] * len(sags), chain.samples.closed)
    sag = tolerance * max(
        (sags[k] for row in rows if len(row) >= _FEWEST_ALIKE for k in row), default=0
    )
    if sag <= tolerance:
        return []
    return [
        f"Some lines seem to be the facets of arcs, and sag by up to {sag:.3g}. To get the arcs, "
        f"use tolerance={_MARGIN * sag:.2g} (-t {_MARGIN * sag:.2g})."
    ]
