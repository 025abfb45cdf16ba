"""True lines and arcs amid the free-form stretches of clean points, such as a gear's tips.

They may be too slight to stand out at the tolerance. At the scale of the points' own noise they do.
"""

from collections.abc import Iterator

import numpy as np

from splinefit.arrays import Ints
from splinefit.fitting.profile.draft import Division, division
from splinefit.fitting.profile.free_form import DISTINCT, distinctness
from splinefit.fitting.profile.kernels.layout import WEIGHT
from splinefit.fitting.profile.pieces import Piece, sweep_through
from splinefit.fitting.profile.samples import Samples

_FINEST_NOISE, _LEAST_SCATTER = 3e-3, 1e-4
_CLEAN = 3.0  # Scatter of so many times the points' own noise is a misfit of shape.
_CLEAN_SPARE = 0.2  # The share of the points that must be left over to confirm that noise.
_FEWEST_SPARE, _SHORTEST = 3, 8.0
# A seventh of its length beyond an arc, a smooth curve has left it by some 30 times its scatter.
_BEYOND, _ABRUPT = 1 / 7, 150.0
_WEIGHT = 1e4  # No error of approximation adds to the noise of an exact piece's points.


def finer_look(samples: Samples, divided: Division, noise: float) -> tuple[Division | None, float]:
    """The division at the points' own `noise`, if that is far finer and may show something new.

    Also returns the scatter beyond which a piece is known not to have been drawn.
    """
    noise = max(noise, _FINEST_NOISE)
    if _CLEAN * noise < divided.noise and _has_doubtful_piece(samples, divided):
        fine = division(samples, divided.breaks[0], noise)
        if fine.spare.sum() > _CLEAN_SPARE * len(samples.own):
            return fine, _CLEAN * noise
    return None, np.inf


def weigh_exact_pieces(samples: Samples, fine: Division) -> Ints:
    """Raise the weights of the points of true lines and arcs. Returns the rows at their ends."""
    places, count, ends = samples.places, len(samples.places), []
    for piece, rows in _pieces(samples, fine, _FEWEST_SPARE):
        beyond = np.array([rows[0], rows[-1]]) + np.array([-1, 1]) * (1 + int(_BEYOND * len(rows)))
        beyond = beyond % count if samples.closed else beyond[(beyond >= 0) & (beyond < count)]
        # A line that the shape leaves by less than the tolerance may be a facet.
        least = max(_ABRUPT * max(piece.scatter, _LEAST_SCATTER), piece.is_line)
        if piece.length > _SHORTEST and (piece.distance(places[beyond]) > least).all():
            samples.rows[rows, WEIGHT] = _WEIGHT * (samples.rows[rows, WEIGHT] > 0)
            ends += [rows[0], rows[-1]]
    return np.array(ends, dtype=np.int64)


def _pieces(samples: Samples, divided: Division, spare: int) -> Iterator[tuple[Piece, Ints]]:
    """Those with at least so many spare points, and their rows."""
    count = len(samples.rows)
    for k in np.flatnonzero(divided.spare >= spare).tolist():
        feet, bent = divided.feet[k].tolist(), bool(divided.bent[k])
        first, last = divided.breaks[k : k + 2].tolist()
        blank = Piece(0, 0, 0, 0, 0, squares=float(divided.squares[k]))
        piece = blank.spanning(feet[0], feet[2], sweep_through(*feet) if bent else None)
        rows = np.arange(first, first + (last - first) % count + 1) % count
        yield piece._replace(size=int(divided.spare[k]) + piece.parameters), rows


def _has_doubtful_piece(samples: Samples, divided: Division) -> bool:
    """Whether any may only approximate a free-form stretch."""
    pieces = [piece for piece, _ in _pieces(samples, divided, 0)]
    return any(
        pieces[k - 1].scatter > _FINEST_NOISE
        and distinctness(pieces[k - 1], pieces[(k - 2) % len(pieces)], after) <= DISTINCT
        for k, after in enumerate(pieces)
    )
