"""The stages from samples to a finished chain."""

import math

import numpy as np

from splinefit.arrays import Ints, Mask
from splinefit.fitting.profile import free_form
from splinefit.fitting.profile.chain import Chain
from splinefit.fitting.profile.draft import (
    LEAST_NOISE,
    Division,
    division,
    draft,
    first_look,
    noise_of,
)
from splinefit.fitting.profile.kernels.layout import WEIGHT
from splinefit.fitting.profile.pieces import Piece, sweep_through
from splinefit.fitting.profile.recovery import recover
from splinefit.fitting.profile.regularity import regularise
from splinefit.fitting.profile.samples import Samples
from splinefit.points.corners import find_corners
from splinefit.points.noise import estimate_noise

_FINEST_NOISE = 3e-3  # The scale at which exact lines and arcs are sought amid free-form stretches.
_CLEAN = 3.0  # Points whose own noise is so many times below their scatter show a misfit of shape.
_CLEAN_SPARE = 0.2  # The share of the points that must be left over to confirm that noise.
_EXACT_SPARE, _EXACT_LENGTH = 3, 8.0  # The fewest spare points of an exact piece, and least length.
_EXACT_WEIGHT = 1e4  # No error of approximation adds to the noise of its points.


def search(samples: Samples, corners: Ints, splines: bool) -> Chain:
    """`corners` are the rows at which there must be one. The samples' weights may be raised."""
    points = samples.rows[samples.own, :2]
    seam, noise = first_look(samples, corners)
    divided, grain = division(samples, corners, seam, noise), math.inf
    noise = max(noise_of(divided.squares, divided.spare), LEAST_NOISE)
    doubtful = _doubtful(samples, divided)
    if doubtful.any():
        own_noise = max(estimate_noise(points), _FINEST_NOISE)
        if _CLEAN * own_noise < noise:
            fine = division(samples, corners, seam, own_noise)
            if fine.spare.sum() > _CLEAN_SPARE * len(points):
                grain = _CLEAN * own_noise
                if splines and (ends := _weigh_exact_pieces(samples, fine, doubtful)).size:
                    divided = division(samples, np.union1d(corners, ends), ends[0], noise)

    chain = draft(samples, divided, corners)
    recover(chain, noise)
    sharp = np.zeros(len(samples.rows), dtype=bool)
    sharp[samples.own[find_corners(points, samples.closed)]] = True
    free_form.mark(chain, sharp, grain)
    free_form.smooth(chain, sharp)
    regularise(chain)
    if not splines:
        free_form.economise(chain)
    return chain


def _loose_pieces(samples: Samples, divided: Division) -> list[Piece]:
    pieces, count = [], len(samples.rows)
    for first, last, bent, feet, squares, spare in zip(
        divided.breaks.tolist(),
        divided.breaks[1:].tolist(),
        *(x.tolist() for x in divided[1:]),
        strict=False,
    ):
        blank = Piece(
            0, 0, 0, 0, 0, first, pin=(last - first) % count, squares=squares, size=spare + 2 + bent
        )
        pieces.append(blank.spanning(feet[0], feet[2], sweep_through(*feet) if bent else None))
    return pieces


def _rows_of(divided: Division, k: int, count: int) -> Ints:
    first, last = divided.breaks[k : k + 2]
    return np.arange(first, first + (last - first) % count + 1) % count


def _doubtful(samples: Samples, divided: Division) -> Mask:
    """The rows of the pieces that may only approximate a free-form stretch."""
    pieces, count = _loose_pieces(samples, divided), len(samples.rows)
    doubtful = np.zeros(count, dtype=bool)
    for k, piece in enumerate(pieces):
        sides = pieces[k - 1], pieces[(k + 1) % len(pieces)]
        if (
            piece.scatter > _FINEST_NOISE
            and free_form.distinctness(piece, *sides) <= free_form.DISTINCT
        ):
            doubtful[_rows_of(divided, k, count)] = True
    return doubtful


def _weigh_exact_pieces(samples: Samples, fine: Division, doubtful: Mask) -> Ints:
    """Raise the weights of the points of true lines and arcs. Returns the rows at their ends."""
    pieces, ends = _loose_pieces(samples, fine), []
    for k in np.flatnonzero(fine.spare >= _EXACT_SPARE).tolist():
        piece, sides = pieces[k], (pieces[k - 1], pieces[(k + 1) % len(pieces)])
        if (
            piece.length > _EXACT_LENGTH
            and free_form.distinctness(piece, *sides) > free_form.DISTINCT
        ):
            ends.append(k)
    if not any(doubtful[_rows_of(fine, k, len(doubtful))].any() for k in ends):
        return np.empty(0, dtype=np.int64)
    for k in ends:
        rows = _rows_of(fine, k, len(doubtful))
        samples.rows[rows, WEIGHT] = _EXACT_WEIGHT * (samples.rows[rows, WEIGHT] > 0)
    return np.union1d(fine.breaks[ends], fine.breaks[np.add(ends, 1)])
