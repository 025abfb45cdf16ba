"""The search for the drawing: the chain with the shortest description of the points.

A parameter is kept if it lowers the sum of squares by more than noise would, and by enough to
matter beside the tolerance.
"""

from itertools import takewhile

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.profile import edits
from splinefit.fitting.profile.chain import Chain, Edit
from splinefit.fitting.profile.draft import PRICE
from splinefit.fitting.profile.kernels.layout import CORNER, TANGENT
from splinefit.fitting.profile.pieces import Piece

_REACH = 2
_POLISHED_AT_ONCE = 6
# A parameter must gain the square of this for each point. An arc that sags by 0.4 tolerances does.
_NEGLIGIBLE = 0.12
_WAVES, _MOST_NEGLIGIBLE = 3.0, 0.5  # Or of so many times the scatter that is waves, up to this.
_ENRICHMENTS = (
    2  # For each piece. Edits are priced locally, so some could undo each other for ever.
)
_FLAT_SWEEP = 0.02  # Radians. Offsets in OpenCASCADE fail on flatter arcs.
_PRECISION = 0.02  # Of a parameter's price.
_SIMPLER = edits.merges, edits.drops, edits.roundings, edits.straightenings, edits.smoothings
_RICHER = edits.partings, edits.bendings, edits.chamferings, edits.insertions, edits.loosenings


def polish(chain: Chain, precision: float, variances: list[Floats] | None = None) -> None:
    """Fit all but the free-form pieces again, in overlapping windows.

    `variances` gets those of each piece's heading and curvature, for noise of variance 1.
    """
    left, singly = len(chain.rewind()), 0
    while left:
        most = 1 if singly > 0 else left if left <= 2 * _POLISHED_AT_ONCE else _POLISHED_AT_ONCE
        pieces = list(takewhile(lambda piece: not piece.free, (chain[k] for k in range(most))))
        edit, count = Edit(0, len(pieces), pieces), max(len(pieces), 1)
        if not (pieces and chain.attempt(edit, _REACH, precision, variances=variances)):
            if count > 1:
                singly = count
                continue
            if variances is not None:
                variances.append(np.full(3, np.nan))
        chain.pieces.rotate(-count)
        left, singly = left - count, singly - 1


def _cost(piece: Piece) -> int:
    """Its parameters, and one more if it is an arc so long and flat as is seldom drawn."""
    is_flat = abs(piece.sweep) < _FLAT_SWEEP and piece.length * _FLAT_SWEEP / 8 > 1
    return piece.parameters + (is_flat and not piece.is_line)


def recover(chain: Chain, noise: float, waves: float) -> None:
    """Edit all but the free-form pieces until no edit shortens the description.

    `waves` is the part of the `noise` that neighbours share, which never averages out.
    """
    price, enrichments = PRICE * noise**2, _ENRICHMENTS * len(chain)
    negligible = min(max(_NEGLIGIBLE, _WAVES * waves), _MOST_NEGLIGIBLE) ** 2

    def pays(edit: Edit) -> bool:
        old = [chain[index] for index in range(edit.low, edit.high)]
        low = edit.low - (edit.pieces[0].joint != old[0].joint)
        if any(chain[index].free for index in range(low, edit.high + (edit.exit is not None))):
            return False
        saved = sum(map(_cost, old)) - sum(map(_cost, edit.pieces))
        if edit.exit is not None and len(old) < len(chain):
            saved += (edit.exit == TANGENT) - (chain[edit.high].joint == TANGENT)
        size = min(piece.size for piece in (*old, *edit.pieces))
        worth = max(price, negligible * size)
        allowance = (saved - 2 * _PRECISION) * worth
        if sum(chain[i].squares for i in range(edit.low - 1, edit.high + 1)) + allowance < 0:
            return False
        return chain.attempt(edit, _REACH, _PRECISION * price, allowance)

    def visit() -> None:
        nonlocal enrichments
        if any(pays(edit) for offers in _SIMPLER for edit in offers(chain)):
            return
        excess = max(piece.squares - piece.size * noise**2 for piece in (chain[-1], chain[0]))
        if enrichments and (excess > 0 or chain[0].joint == CORNER):
            enrichments -= any(map(pays, (edit for offers in _RICHER for edit in offers(chain))))

    polish(chain, _PRECISION * price)
    chain.sweep(visit, lambda piece: not piece.free)
