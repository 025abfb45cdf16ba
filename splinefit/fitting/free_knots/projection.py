"""Point projection in a window: the feet, and the residuals that are to be made small."""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.polynomials import (
    Vector,
    dot,
    fill_piece,
    foot,
    jet,
    locate,
    minus,
    plus_scaled,
    row_of,
)  # fmt: skip
from splinefit.compiled import inline_kernel, pasted_kernel, variable, vector_kernel
from splinefit.fitting.free_knots.side import RADIUS, SHARE
from splinefit.fitting.free_knots.windows.window import ANCHORED, OUTSIDE, Iterate, Samples

# The columns of `Projection.residuals`. A residual is SCALE times the length of OFFSET,
# and SQUARED its square. The curve may move along SLIDE, unless that is zero, without changing it.
PLACE, SQUARED, SCALE, OFFSET, SLIDE = 0, 1, 2, 3, 6

_MOST_LAG = 1.7  # Noise within the tolerance can put a point up to 2 behind an earlier one.
_MOST_ANCHORED_LAG = 2.0  # A foot that cannot move gets all of that.
_CATCH_UP = 0.98  # Aim just inside the lag, or a foot creeps up to it for ever.
_PROBES_A_SPAN = 4  # Enough to feel a bulge. The rules then check every parameter.
_PROBE_CAUTION = 1.1  # The curve may stray a little more between probes.


class Projection(NamedTuple):
    """An iterate's polynomials, and its residuals: one for each point, then one for each probe."""

    basis: Floats
    pieces: Floats
    spans: Ints
    residuals: Floats


@vector_kernel
def empty_projection(spans: int, degree: int, points: int) -> Projection:
    rows = points + _PROBES_A_SPAN * spans
    return Projection(
        np.empty((spans, degree + 1, degree + 1)),
        np.empty((spans, degree + 1, 3)),
        np.empty(rows, dtype=np.int64),
        np.empty((rows, 9)),
    )


@pasted_kernel  # A call that returns an array would make its caller count references.
def edges_of(iterate: Iterate) -> Floats:
    return iterate.knots[len(iterate.knots) - len(iterate.control) - 1 : len(iterate.control) + 1]


@inline_kernel
def from_chord(
    point: Vector, points: Floats, room: Floats, index: int
) -> tuple[Vector, Vector, float]:
    """The offset of `point` from the chord after point `index`, its free slide, and the leeway."""
    chord = minus(row_of(points, index + 1), row_of(points, index))
    offset, squared = minus(point, row_of(points, index)), dot(chord, chord)
    share = min(max(dot(offset, chord) / max(squared, 1e-300), 0.0), 1.0)
    slide = chord if 0 < share < 1 else (0.0, 0.0, 0.0)
    radius = max(room[index, RADIUS], room[index + 1, RADIUS])
    leeway = radius + room[index, SHARE] * math.sqrt(squared)
    return plus_scaled(offset, -share, chord), slide, leeway


@inline_kernel
def _record(
    residuals: Floats, row: int, s: float, scale: float, offset: Vector, slide: Vector
) -> float:
    squared = scale * scale * dot(offset, offset)
    residuals[row, PLACE], residuals[row, SQUARED], residuals[row, SCALE] = s, squared, scale
    residuals[row, OFFSET], residuals[row, OFFSET + 1], residuals[row, OFFSET + 2] = offset
    residuals[row, SLIDE], residuals[row, SLIDE + 1], residuals[row, SLIDE + 2] = slide
    return squared


@vector_kernel
def project(
    iterate: Iterate, samples: Samples, projection: Projection, precision: float, reorder: bool
) -> float:
    """Slide the feet to their points, fill in `projection`, and return the largest residual.

    No foot slides far behind an earlier one, and with `reorder` none stays there. Probes along
    the curve are measured in leeways, so that an optimisation feels the curve straying.
    """
    feet, points, roles, room = iterate.feet, samples.points, samples.roles, samples.room
    basis, pieces, spans, residuals = projection
    edges, degree = edges_of(iterate), pieces.shape[1] - 1
    for span in range(len(pieces)):
        fill_piece(iterate.knots, iterate.control, span + degree, basis[span], pieces[span])
    overrun = 0.5 if samples.cyclic else 0.0  # A loop's feet may cross its seam.
    low, high = edges[0] - overrun, edges[len(pieces)] + overrun
    span, lead, lead_speed, worst = variable(0), -math.inf, 0.0, 0.0
    for i in range(len(feet)):
        if roles[i] == OUTSIDE:
            residuals[i, SQUARED] = 0.0
            continue
        u = feet[i]
        lower, upper = (u, u) if roles[i] == ANCHORED else (low, high)
        farthest = upper if reorder else u
        while True:
            u, span, s, offset, velocity = foot(
                edges, pieces, row_of(points, i), max(u, lower), span, lower, upper, precision
            )
            speed = math.sqrt(dot(velocity, velocity)) / (edges[span + 1] - edges[span])
            behind = 0.0
            if u < lead:
                between, middle = locate(edges, (u + lead) / 2, span)
                passing = jet(pieces, between, middle)[1]
                width = edges[between + 1] - edges[between]
                middle_speed = math.sqrt(dot(passing, passing)) / width
                behind = (lead - u) * max(speed, middle_speed, lead_speed)
            if not (behind > _MOST_LAG and lower < farthest):
                break
            lower = min(lead - (lead - u) * max(_CATCH_UP * _MOST_LAG / behind, 0.5), farthest)
        if reorder and behind > _MOST_ANCHORED_LAG:  # An anchored point, overtaken.
            worst = math.inf
        if u > lead:
            lead, lead_speed = u, speed
        feet[i], spans[i] = u, span
        slide = velocity if lower < u < upper else (0.0, 0.0, 0.0)
        worst = max(worst, _record(residuals, i, s, 1 / room[i, RADIUS], offset, slide))

    row, chord = len(feet), variable(0)
    for span in range(len(pieces)):
        for probe in range(_PROBES_A_SPAN):
            s = (probe + 0.5) / _PROBES_A_SPAN
            u = edges[span] + s * (edges[span + 1] - edges[span])
            while chord < len(feet) - 2 and feet[chord + 1] < u:
                chord += 1
            offset, slide, leeway = from_chord(jet(pieces, span, s)[0], points, room, chord)
            worst = max(worst, _record(residuals, row, s, _PROBE_CAUTION / leeway, offset, slide))
            spans[row], row = span, row + 1
    return math.sqrt(worst)
