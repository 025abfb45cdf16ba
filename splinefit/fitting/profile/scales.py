"""What it means when points scatter more about lines and arcs than from one point to the next.

Either the shape is free-form, and true lines and arcs amid it, such as a gear's tips, show only on
a finer scale. Or the measurement is wavy, and the flat sides show only on a coarser one.
"""

import math
from collections.abc import Iterator

import numpy as np

from splinefit.arrays import Ints
from splinefit.fitting.profile.draft import PRICE, Division, division
from splinefit.fitting.profile.free_form import DISTINCT, distinctness
from splinefit.fitting.profile.pieces import Piece, sweep_through
from splinefit.fitting.profile.samples import Samples

_FINEST_NOISE, _LEAST_SCATTER = 3e-3, 1e-4
_CLEAN = 3.0  # Scatter of so many times the points' own noise is a misfit of shape.
_CLEAN_SPARE = 0.2  # The share of the points that must be left over to confirm that noise.
_FEWEST_SPARE, _SHORTEST = 3, 8.0
# A seventh of its length beyond an arc, a smooth curve has left it by some 30 times its scatter.
_BEYOND, _ABRUPT = 1 / 7, 150.0
_WAVY, _LEAST_WAVES = 1.7, 0.04  # Waves are so many times the points' own noise, and so high.
_WAVE_SQUARES, _LEAST_PRICE = 10.0, 4.0  # What following one wave gains, at a point per tolerance.
_FLAT_SWEEP = 0.1  # Radians. Waves may bend a line so far.
_FLAT_POINTS = 24  # Fewer cannot show a wave.
_FLAT_SHARE = 0.25  # Flat sides with this share of the points speak for the whole measurement.


def finer_look(samples: Samples, divided: Division) -> tuple[Division | None, float]:
    """The division at the points' own noise, if that is far finer and may show something new.

    Also returns the scatter beyond which a piece is known not to have been drawn.
    """
    noise = max(samples.noise, _FINEST_NOISE)
    doubts = (p.scatter > noise and rating <= DISTINCT for p, rating in _rated(samples, divided))
    if _CLEAN * noise < divided.noise and any(doubts):
        fine = division(samples, divided.breaks[0], noise)
        count = len(samples.own)  # Among few points, some fall on a circle by chance.
        if fine.spare.sum() > _CLEAN_SPARE * count + math.sqrt(count):
            return fine, _CLEAN * noise
    return None, np.inf


def coarser_look(samples: Samples, seam: int) -> tuple[Division, float] | None:
    """A division that ignores waves, and their height, if flat sides show any."""
    step = np.abs(np.diff(samples.places)).mean()
    coarse = division(samples, seam, math.sqrt(max(_WAVE_SQUARES / step, _LEAST_PRICE) / PRICE))
    flats = [
        p
        for p, rating in _rated(samples, coarse)
        if abs(p.sweep) < _FLAT_SWEEP and rating > DISTINCT
    ]
    flats = [piece for piece in flats if piece.size >= _FLAT_POINTS]
    size = sum(piece.size for piece in flats)
    if size < _FLAT_SHARE * len(samples.own):
        return None
    waves = math.sqrt(sum(piece.squares for piece in flats) / size)
    return (coarse, waves) if waves > max(_WAVY * samples.noise, _LEAST_WAVES) else None


def exact_pieces(samples: Samples, fine: Division) -> Iterator[Ints]:
    """The rows of each true line or arc."""
    places, count = samples.places, len(samples.places)
    for piece, rows in _pieces(samples, fine, _FEWEST_SPARE):
        beyond = np.array([rows[0], rows[-1]]) + np.array([-1, 1]) * (1 + int(_BEYOND * len(rows)))
        beyond = beyond % count if samples.closed else beyond[(beyond >= 0) & (beyond < count)]
        # A line that the shape leaves by less than the tolerance may be a facet.
        least = max(_ABRUPT * max(piece.scatter, _LEAST_SCATTER), piece.is_line)
        if piece.length > _SHORTEST and (piece.distance(places[beyond]) > least).all():
            yield rows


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


def _rated(samples: Samples, divided: Division) -> Iterator[tuple[Piece, float]]:
    """Each piece and its distinctness."""
    pieces = [piece for piece, _ in _pieces(samples, divided, 0)]
    for k, piece in enumerate(pieces):
        yield piece, distinctness(piece, pieces[k - 1], pieces[(k + 1) % len(pieces)])
