"""The rules of a faithful curve, checked by geometry.

1. Deviation: each point is within 1 of its foot, and the feet are in order, noise aside
   (`contact.touch` keeps them so, and `survey` measures it).
2. No straying: between two feet, the curve is within 1 + L/4 of their points' edge, of length L.
3. No invented cusps: a span turns little more than the data do around it, and its speed collapses
   only where they turn sharply. (`Side.turning_budget` limits the turning of the whole.)
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.polynomials import Vector, dot, jet, plus_scaled
from splinefit.compiled import inline_kernel, variable, vector_kernel
from splinefit.fitting.free_knots.contact import SQUARED, Contact, edges_of, from_edge
from splinefit.fitting.free_knots.window import Samples, Shape

MISSES, STRAYS, TWISTS = 1, 2, 4  # Flags for the rules that a span breaks.

_SHARP_TURN = 0.7  # Radians, over six of the guide's vertices.


class Rules(NamedTuple):
    reach: float  # The share of the tolerance, or of the leeway, that may be used.
    spare_turning: float  # Radians that one span may turn beyond the data.
    slowest: float  # The least share of a span's top speed.


PROMISED = Rules(reach=1 - 1e-9, spare_turning=1.2, slowest=0.05)
# The curve is built with room to spare, so that neither the grid nor rounding can undo it.
WORKING = Rules(reach=0.99, spare_turning=1.0, slowest=0.08)


@inline_kernel
def _greatest_bend(terms: Floats, span: int) -> float:
    """A bound on the second derivative in s."""
    bound = 1e-300
    for k in range(2, terms.shape[1]):
        term = terms[span, k, 0], terms[span, k, 1], terms[span, k, 2]
        bound += k * (k - 1) * math.sqrt(dot(term, term))
    return bound


@inline_kernel
def _angle(a: Vector, b: Vector) -> float:
    along, squared = dot(a, b), dot(a, a)
    across = plus_scaled(b, -along / max(squared, 1e-300), a)
    return math.atan2(math.sqrt(dot(across, across) * squared), along)


@inline_kernel
def _find_twists(
    shape: Shape, samples: Samples, terms: Floats, rules: Rules, faults: Ints, turns: Floats
) -> None:
    edges, feet, turned, last = edges_of(shape), shape.feet, samples.turned, len(shape.feet) - 1
    heading = jet(terms, len(terms) - 1 if samples.cyclic else 0, 1.0 * samples.cyclic)[1]
    before = 0
    for span in range(len(terms)):
        bend, width = _greatest_bend(terms, span), edges[span + 1] - edges[span]
        s, turn, slowest, fastest, slowest_at = 0.0, 0.0, math.inf, 0.0, 0.0
        while True:  # In steps too short to hide a loop.
            velocity = jet(terms, span, s)[1]
            speed = math.sqrt(dot(velocity, velocity))
            turn, heading = turn + _angle(heading, velocity), velocity
            fastest = max(fastest, speed)
            if speed < slowest:
                slowest, slowest_at = speed, edges[span] + s * width
            if not s < 1:
                break
            s = min(s + min(max(0.5 * speed / bend, 1e-3), 0.125), 1.0)
        while before < last and feet[before + 1] <= edges[span]:
            before += 1
        near = after = before
        while after < last and feet[after] < edges[span + 1]:
            near, after = after if feet[after] <= slowest_at else near, after + 1
        twists = not turn <= turned[after, 1] - turned[before, 0] + rules.spare_turning
        is_sharp = turned[min(near + 1, last), 1] - turned[near, 0] > _SHARP_TURN
        stalls = slowest <= rules.slowest * fastest and not is_sharp
        faults[span], turns[span] = TWISTS * (twists or stalls), turn


@inline_kernel
def _find_strays(shape: Shape, points: Floats, terms: Floats, rules: Rules, faults: Ints) -> None:
    """The leeway about an edge is convex, and a step h sags at most h²·bend/8 from its chord."""
    edges, feet = edges_of(shape), shape.feet
    span, u = variable(0), edges[0]
    bend = _greatest_bend(terms, span)
    for edge in range(len(feet) - 1):
        end, step, spare_before = min(feet[edge + 1], edges[len(terms)]), 0.0, math.inf
        while u < end:
            ahead, width = min(u + step, end, edges[span + 1]), edges[span + 1] - edges[span]
            place = jet(terms, span, (ahead - edges[span]) / width)[0]
            offset, _, leeway = from_edge(place, points, edge)
            spare = leeway - math.sqrt(dot(offset, offset))
            if not spare >= 0.8 * (1 - rules.reach) * leeway or (ahead == u and step > 0):
                faults[span] |= STRAYS
                ahead, spare = min(end, edges[span + 1]), leeway
            elif ((ahead - u) / width) ** 2 * bend / 8 > min(spare, spare_before):
                step = (ahead - u) / 2
                continue
            u, spare_before, step = ahead, spare, width * math.sqrt(4 * spare / bend)
            if u >= edges[span + 1] and span < len(terms) - 1:
                span += 1
                bend = _greatest_bend(terms, span)


@vector_kernel
def inspect(shape: Shape, samples: Samples, contact: Contact, rules: Rules) -> tuple[Ints, Floats]:
    """The rules that each span of a touched shape breaks, and its turning."""
    faults, turns = np.empty(len(contact.terms), dtype=np.int64), np.empty(len(contact.terms))
    _find_twists(shape, samples, contact.terms, rules, faults, turns)
    _find_strays(shape, samples.points, contact.terms, rules, faults)
    for i in range(len(shape.feet)):
        if not contact.misses[i, SQUARED] <= rules.reach**2:
            faults[contact.spans[i]] |= MISSES
    return faults, turns
