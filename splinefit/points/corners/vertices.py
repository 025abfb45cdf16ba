"""Corners among points that were drawn rather than sampled: a line may be given by its ends.

Points that turn gently, or as an arc's facets do, trace a curve. The others come in rough runs,
each of which is a tight bend or a row of vertices. A bend is led up to, and keeps the step of
its neighbours. Vertices break off from a line or an arc abruptly.
"""

import math

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.corners.noisy import LEAST_ANGLE
from splinefit.points.corners.turns import CLEAR_DOUBTS, COARSEST_FACET, LONG, SHARP, Turns, at
from splinefit.points.polyline import TINY, dot, norm

# All are empirical.
_STRAIGHT = math.radians(0.3)  # Allows for rounded digits along a side.
_ABRUPT = 8  # A kink is so many times the error of the tangents on its sides.
_LONG_SIDE, _CLEAR = 0.02, math.radians(3)  # A polygon's least side, of the size, and most doubt.
_MOSTLY = 0.7  # A run with this share of the points is judged by itself, however it begins.
_SHARP_SHARE = 0.4  # With this share of sharp points, a run is a polygon.
_WIDEST_FACET = math.radians(37)  # A circle of fewer than ten straight edges is meant as a polygon.
_FEW_SIDES = 0.18  # Of the size: the mean side of a polygon that only irregularity gives away.
_EXACT, _FEWEST_TEETH = 0.01, 3  # So many turns that agree to this share were drawn alike.
_COPLANAR = 0.99  # The cosine between the axes of two turns in one plane.
# Eight points to a full turn may be any curve. The further that a run's mean turn exceeds theirs,
# the smaller the relative jumps in curvature that make a polygon of it: this is their product.
_IRREGULAR = math.radians(1)
_SQUARE, _UNEVEN = math.radians(0.5), 0.25  # A drawn right angle's error, and sides' log ratio.
_SLIGHTEST = math.radians(2)  # Two straight edges that turn less are as good as one line.
_FACET_GROWTH = 3  # A facet turns at most so many times as far as the next: twice, at an arc's end.


def drawn_corners(turns: Turns) -> Mask:
    """The vertices of polygons, and the kinks between lines and arcs."""
    facets, joints = turns.on_arcs(COARSEST_FACET)
    gentle = turns.inner & ((turns.angles < LEAST_ANGLE) | facets | joints)
    flat = turns.angles < _STRAIGHT + 2 * turns.doubt
    traced = gentle & (facets | flat | at(gentle, -1) | at(gentle, 1))
    rough = turns.inner & ~traced
    runs = _Runs(rough)
    kinks, errors = _kinks(turns, traced)
    clear = (kinks > LEAST_ANGLE) & ~gentle & (turns.angles > CLEAR_DOUBTS * turns.doubt)
    ramped = turns.is_ramped()

    borders = rough & (at(traced, -1) | at(traced, 1))
    abrupt = clear & (kinks > _ABRUPT * errors) & ~ramped
    breaks_off = runs.any(borders) & ~runs.any(borders & ~abrupt)
    is_pair = (runs.sizes == 2) & runs.any(at(rough, 1) & ~turns.cuts_apex)
    stands_alone = (runs.sizes == 1) | is_pair | _has_lines(turns, traced, runs)

    is_polygon = (runs.sizes > 2) | (not traced.any())
    is_polygon &= breaks_off | (runs.sizes > _MOSTLY * turns.inner.sum())
    is_large = (runs.mean(turns.reach) > _LONG_SIDE) & (runs.mean(turns.doubt) < _CLEAR)
    is_sharp = runs.mean((turns.angles > SHARP) & ~ramped) >= _SHARP_SHARE
    is_toothed = (runs.mean(_teeth(turns)) > _MOSTLY) & (runs.sizes >= _FEWEST_TEETH)
    is_angular = is_large & (is_sharp | _is_irregular(turns, runs)) & (not turns.on_ellipse)
    is_polygon &= is_toothed | is_angular | (is_large & _is_squared(turns, runs))
    return clear & ((breaks_off & stands_alone & ~turns.keeps_circle()) | is_polygon)


def polyline_corners(turns: Turns) -> Mask:
    """Where every edge is straight: the vertices that are not merely facets of a curve."""
    angles = turns.angles
    slight = angles < _WIDEST_FACET
    company = np.zeros(len(angles))
    for side in (-1, 1):
        near = at(angles * slight, side) * turns.same_way(side)
        # A mesh is also cut between its facets' edges, where it hardly turns.
        far = at(angles * slight, 2 * side) * turns.same_way(2 * side)
        far *= _FACET_GROWTH * at(angles, side) < angles
        # Among uneven steps a longer one turns further, but a line does not.
        stretch = np.maximum(turns.reach / at(turns.reach, side) * ~turns.ends_steps(side), 1)
        is_line = turns.is_long(side) | turns.ends_steps(-side)
        company += np.maximum(near, far) * stretch * ~is_line
    is_facet = slight & (angles < _FACET_GROWTH * company)
    return ~is_facet & (angles > _SLIGHTEST + CLEAR_DOUBTS * turns.doubt)


def is_pattern(turns: Turns) -> bool:
    """Whether the points are mostly the teeth of a zigzag or a comb, which may pass for noise."""
    return bool(_teeth(turns).mean() > _MOSTLY)


def _teeth(turns: Turns) -> Mask:
    """Turns that recur exactly two points away, and not as an arc's do: in even steps, one way."""
    angles = turns.angles
    recurs = np.minimum(*(np.abs(angles - at(angles, side)) for side in (-2, 2))) < _EXACT * angles
    reverses = ~(turns.same_way(1) & turns.same_way(2))
    is_uneven = np.abs(np.log(turns.edge(1) / turns.edge(-1))) > math.log(LONG)
    return recurs & (reverses | is_uneven) & (angles > LEAST_ANGLE)


class _Runs:
    """The runs of marked points. Each measure of a run is given to all of its points."""

    def __init__(self, marked: Mask) -> None:
        starts = marked & ~at(marked, -1)
        # Points before the first start belong to the last run, across the seam.
        self.labels: Ints = (np.cumsum(starts) % max(starts.sum(), 1) + 1) * marked
        self.sizes = np.bincount(self.labels)[self.labels]

    def mean(self, values: Floats | Mask) -> Floats:
        return np.bincount(self.labels, values)[self.labels] / self.sizes

    def any(self, mask: Mask) -> Mask:
        return self.mean(mask) > 0


def _kinks(turns: Turns, traced: Mask) -> tuple[Floats, Floats]:
    """The angle between the tangents on each point's two sides, and how wrong that may be.

    An edge towards a traced point either carries on the arc there, or is a line tangent to it.
    """
    curvatures = turns.curvatures * traced[:, None]
    explained, errors = np.zeros_like(curvatures), np.zeros(len(traced))
    for side in (-1, 1):
        edge, beyond = turns.edge(side), turns.edge(side, 1)
        near = at(curvatures, side)
        far = at(curvatures, 2 * side)
        as_arc = norm(near - far) * np.maximum(edge, beyond) / 2
        as_line = norm(near * (edge + beyond)[:, None] - far * beyond[:, None]) / 2
        as_line[(edge < LONG * beyond) & (as_line > _STRAIGHT / 2)] = np.inf
        explained += near * (edge / 2 * (as_arc < as_line))[:, None]
        errors += (np.minimum(as_arc, as_line) + at(turns.doubt, side)) * at(traced, side)
    if traced.any():  # One tangent may be right by chance, on a curve where most are not.
        changes = [norm(curvatures - at(curvatures, side)) for side in (-1, 1)]
        errors += np.median((np.minimum(*changes) * turns.reach)[traced])
    along = dot(explained, turns.axes)
    across = norm(explained - along[:, None] * turns.axes)
    return np.hypot(turns.angles - along, across), errors


def _has_lines(turns: Turns, traced: Mask, runs: _Runs) -> Mask:
    """Whether a run has an edge that is far longer than the steps of a curve next to it."""
    found = np.zeros(len(traced), bool)
    for side in (-1, 1):
        longest = np.maximum(turns.edge(side), runs.mean(turns.reach))
        found |= at(traced, side) & (longest > LONG * turns.step_beyond(side))
    return runs.any(found)


def _is_irregular(turns: Turns, runs: _Runs) -> Mask:
    """Whether a run turns further than facets do, and less regularly than a sampled curve."""
    curvatures, back, on = turns.curvatures, at(turns.inner, -1), at(turns.inner, 1)
    expected = (at(curvatures, -1) + at(curvatures, 1)) / np.where(back & on, 2, 1)[:, None]
    jumps = norm(curvatures - expected) / (norm(curvatures) + norm(expected) + TINY)
    # Noise is irregular too, in smaller steps, and so is a coarse curve that twists.
    is_plate = runs.mean(turns.reach) > _FEW_SIDES
    is_plate &= ~runs.any(on & (np.abs(dot(turns.axes, at(turns.axes, 1))) < _COPLANAR))
    return is_plate & (runs.mean(jumps) * (runs.mean(turns.angles) - math.pi / 4) > _IRREGULAR)


def _is_squared(turns: Turns, runs: _Runs) -> Mask:
    """Whether a run's sides are unequal and often at right angles, at once or across a chamfer."""
    across = (np.abs(turns.joint - math.pi / 2) < _SQUARE) & turns.inner & at(turns.inner, 1)
    is_square = (np.abs(turns.angles - math.pi / 2) < _SQUARE) | across | at(across, -1)
    is_uneven = runs.mean(np.abs(np.log(turns.edge(1) / turns.edge(-1)))) > _UNEVEN
    return is_uneven & (runs.mean(is_square) > _MOSTLY)
