"""How a window's curve meets its points: the feet, and the misses that are to be made small."""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.polynomials import (
    Vector,
    dot,
    fill_terms,
    foot,
    jet,
    locate,
    minus,
    plus_scaled,
    row_of,
)
from splinefit.compiled import inline_kernel, variable, vector_kernel
from splinefit.fitting.free_knots.window import ANCHORED, OUTSIDE, Samples, Shape

# The columns of `Contact.misses`. A miss is SCALE times the length of OFFSET, and SQUARED is its
# square. The curve may move along SLIDE, unless that is zero, without changing it.
PLACE, SQUARED, SCALE, OFFSET, SLIDE = 0, 1, 2, 3, 6

_MOST_LAG = 1.7  # Noise within the tolerance can put a point up to 2 behind an earlier one.
_PROBES_A_SPAN = 4
_PROBE_CAUTION = 1.1  # The curve may stray a little more between probes.


class Contact(NamedTuple):
    """A shape's polynomials, and its misses: one for each point, then one for each probe."""

    basis: Floats
    terms: Floats
    spans: Ints
    misses: Floats


@vector_kernel
def empty_contact(spans: int, degree: int, points: int) -> Contact:
    rows = points + _PROBES_A_SPAN * spans
    return Contact(
        np.empty((spans, degree + 1, degree + 1)),
        np.empty((spans, degree + 1, 3)),
        np.empty(rows, dtype=np.int64),
        np.empty((rows, 9)),
    )


@inline_kernel
def edges_of(shape: Shape) -> Floats:
    return shape.knots[len(shape.knots) - len(shape.control) - 1 : len(shape.control) + 1]


@inline_kernel
def from_edge(point: Vector, points: Floats, index: int) -> tuple[Vector, Vector, float]:
    """The offset of `point` from the edge after point `index`, its free slide, and the leeway."""
    edge = minus(row_of(points, index + 1), row_of(points, index))
    offset, squared = minus(point, row_of(points, index)), dot(edge, edge)
    share = min(max(dot(offset, edge) / max(squared, 1e-300), 0.0), 1.0)
    slide = edge if 0 < share < 1 else (0.0, 0.0, 0.0)
    return plus_scaled(offset, -share, edge), slide, 1 + math.sqrt(squared) / 4


@inline_kernel
def _record(
    misses: Floats, row: int, s: float, scale: float, offset: Vector, slide: Vector
) -> float:
    squared = scale * scale * dot(offset, offset)
    misses[row, PLACE], misses[row, SQUARED], misses[row, SCALE] = s, squared, scale
    misses[row, OFFSET], misses[row, OFFSET + 1], misses[row, OFFSET + 2] = offset
    misses[row, SLIDE], misses[row, SLIDE + 1], misses[row, SLIDE + 2] = slide
    return squared


@vector_kernel
def touch(shape: Shape, samples: Samples, contact: Contact, precision: float, push: bool) -> float:
    """Slide the feet to their points, fill in `contact`, and return the largest miss.

    No foot slides far behind an earlier one, and with `push` none stays there. Probes along the
    curve miss by their share of the leeway, so that an optimisation feels the curve straying.
    """
    feet, points, roles = shape.feet, samples.points, samples.roles
    edges, terms, spans, misses = edges_of(shape), contact.terms, contact.spans, contact.misses
    for span in range(len(terms)):
        fill_terms(
            shape.knots, shape.control, span + terms.shape[1] - 1, contact.basis[span], terms[span]
        )
    reach = 0.5 if samples.cyclic else 0.0
    low, high = edges[0] - reach, edges[len(terms)] + reach
    span, lead, lead_speed, worst = variable(0), -math.inf, 0.0, 0.0
    for i in range(len(feet)):
        if roles[i] == OUTSIDE:
            misses[i, SQUARED] = 0.0
            continue
        u = feet[i]
        lower, upper = (u, u) if roles[i] == ANCHORED else (low, high)
        farthest = upper if push else u
        while True:
            u, span, s, offset, velocity = foot(
                edges, terms, row_of(points, i), max(u, lower), span, lower, upper, precision
            )
            speed = math.sqrt(dot(velocity, velocity)) / (edges[span + 1] - edges[span])
            behind = 0.0
            if u < lead:
                between, middle = locate(edges, (u + lead) / 2, span)
                passing = jet(terms, between, middle)[1]
                middle_speed = math.sqrt(dot(passing, passing)) / (
                    edges[between + 1] - edges[between]
                )
                behind = (lead - u) * max(speed, middle_speed, lead_speed)
            if not (behind > _MOST_LAG and lower < farthest):
                break
            lower = min(lead - (lead - u) * max(0.98 * _MOST_LAG / behind, 0.5), farthest)
        if push and behind > _MOST_LAG + 0.3:  # An anchored point, overtaken.
            worst = math.inf
        if u > lead:
            lead, lead_speed = u, speed
        feet[i], spans[i] = u, span
        slide = velocity if lower < u < upper else (0.0, 0.0, 0.0)
        worst = max(worst, _record(misses, i, s, 1.0, offset, slide))

    row, edge = len(feet), variable(0)
    for span in range(len(terms)):
        for probe in range(_PROBES_A_SPAN):
            s = (probe + 0.5) / _PROBES_A_SPAN
            u = edges[span] + s * (edges[span + 1] - edges[span])
            while edge < len(feet) - 2 and feet[edge + 1] < u:
                edge += 1
            offset, slide, leeway = from_edge(jet(terms, span, s)[0], points, edge)
            worst = max(worst, _record(misses, row, s, _PROBE_CAUTION / leeway, offset, slide))
            spans[row], row = span, row + 1
    return math.sqrt(worst)
