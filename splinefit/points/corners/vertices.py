"""Corners among points that were drawn rather than sampled: a line may be given by its ends.

Points that turn gently, or as an arc's facets do, trace a curve. The others come in rough runs,
each of which is a tight bend or a row of vertices. A bend is led up to, and keeps the step of
its neighbours. Vertices break off from a line or an arc abruptly.
"""

import math

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.corners.noisy import LEAST_ANGLE
from splinefit.points.corners.regularity import MOSTLY, is_squared, teeth
from splinefit.points.corners.turns import (
    CLEAR_DOUBTS,
    COARSEST_FACET,
    FOLDED,
    LONG,
    SHARP,
    Turns,
    at,
)
from splinefit.points.polyline import TINY, dot, norm

# All are empirical.
_STRAIGHT = math.radians(0.3)  # Allows for rounded digits along a side.
_ABRUPT = 8  # A kink is so many times the error of the tangents on its sides.
_LONG_SIDE = 0.02  # Of the size. Sharp turns in shorter steps are the jitter of a pause.
_SHARP_SHARE = 0.4  # With this share of sharp points, a run is a polygon.
_WIDEST_FACET = math.radians(37)  # A circle of fewer than ten straight edges is meant as a polygon.
_FEW_SIDES = 0.18  # Of the size: the mean side of a polygon that only irregularity gives away.
# Eight points to a full turn may be any curve. The further that a run's mean turn exceeds theirs,
# the smaller the relative jumps in curvature that make a polygon of it: this is their product.
_IRREGULAR = math.radians(1)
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
    is_polygon &= breaks_off | (runs.sizes > MOSTLY * turns.inner.sum())
    is_sharp = runs.mean((turns.angles > SHARP) & ~ramped) >= _SHARP_SHARE
    is_angular = (is_sharp | _is_irregular(turns, runs)) & (runs.mean(turns.reach) > _LONG_SIDE)
    is_angular &= not (turns.on_ellipse or _is_wound(turns))
    is_polygon &= is_angular | (runs.mean(teeth(turns)) > MOSTLY) | is_squared(turns)
    return clear & ((breaks_off & stands_alone & ~turns.keeps_circle) | is_polygon)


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
    is_plate = runs.mean(turns.reach) > _FEW_SIDES  # Noise is irregular too, in smaller steps.
    return is_plate & (runs.mean(jumps) * (runs.mean(turns.angles) - math.pi / 4) > _IRREGULAR)


def _is_wound(turns: Turns) -> bool:
    """Whether the points coil, or make a figure of eight, as no part's outline does."""
    angles, is_loop = turns.angles[turns.inner], turns.inner.all()
    winding = float(norm(turns.angles @ turns.axes))
    is_coil = winding > max(math.tau + math.pi * is_loop, MOSTLY * angles.sum())
    return bool((is_coil or (is_loop and winding < math.pi)) and angles.mean() < FOLDED)
