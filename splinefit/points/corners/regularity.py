"""Coincidences that tell how points were made: by drawing, or by tracing an image."""

import math

import numpy as np

from splinefit.arrays import Mask
from splinefit.points.corners.noisy import LEAST_ANGLE
from splinefit.points.corners.turns import COARSEST_FACET, DOUBTS, LONG, Turns, at
from splinefit.points.polyline import TINY, dot, edges, norm

# All are empirical.
MOSTLY = 0.7  # Of the points, or of the length.
_EXACT = 0.01  # Turns or lengths that agree to this share were drawn alike.
_SQUARE = math.radians(0.2)  # The error of a drawn right angle, in rounded digits.
_VERTEX = math.radians(0.5)  # A point that turns less may only divide a side.
_FEWEST_SIDES = 3  # Any symmetric curve has two parallel edges.
_WHOLE = 0.02  # Of a step: the error in counting those that are missing from a gap.
_ONE_PIXEL, _FEWEST_STEPS = 0.3, 10  # A traced outline has more steps of a pixel: a share, a count.
_FEWEST_CHANGES = 4  # In the length of its steps. Those of a staircase or a saw repeat.


def is_drawn(turns: Turns) -> bool:
    """Whether the points are so regular that what passes for their noise is their shape."""
    return bool(teeth(turns).sum() > MOSTLY * turns.inner.sum() or is_squared(turns))


def pixel_of(turns: Turns) -> float:
    """The size of a pixel, if the points were traced from an image, or else 0.

    They then run in eight directions, in a stair of short steps that vary with the slope.
    """
    eighths = turns.angles / (math.pi / 4)
    vertices = np.flatnonzero(eighths.round())
    if len(vertices) < 2 or np.abs(eighths - eighths.round()).max() > _EXACT:
        return 0.0
    sides = norm(edges(turns.points[vertices], False))
    is_step = dot(turns.axes[vertices[1:]], turns.axes[vertices[:-1]]) < 0
    pixel = float(turns.lengths[:-1].min())
    runs = np.round(sides[is_step] / pixel)
    is_stair = np.sum(runs == 1) > max(_ONE_PIXEL * len(sides), _FEWEST_STEPS)
    return pixel if is_stair and np.sum(runs[2:] != runs[:-2]) >= _FEWEST_CHANGES else 0.0


def teeth(turns: Turns) -> Mask:
    """Turns that recur as a zigzag's or a rack's do. An arc's come in even steps, one way."""
    curvatures = turns.curvatures
    changes = [norm(curvatures - at(curvatures, offset)) for offset in (-4, -2, 2, 4)]
    recurs = np.min(changes, axis=0) < _EXACT * norm(curvatures)
    reverses = ~(turns.same_way(1) & turns.same_way(2))
    is_uneven = np.abs(np.log(turns.edge(1) / turns.edge(-1))) > math.log(LONG)
    return recurs & (reverses | is_uneven) & (turns.angles > LEAST_ANGLE)


def is_squared(turns: Turns) -> bool:
    """Whether most of the length is in sides that are parallel or square to the longest."""
    cosines = np.abs(turns.directions @ turns.directions[turns.lengths.argmax()])
    is_vertex = (turns.angles > _VERTEX) | ~turns.inner
    is_side = (cosines > math.cos(_SQUARE)) | (cosines < math.sin(_SQUARE))
    is_side &= is_vertex & at(is_vertex, 1) & (turns.inner | at(turns.inner, 1))
    sides = turns.lengths[is_side]
    return len(sides) >= _FEWEST_SIDES and bool(sides.sum() > MOSTLY * turns.lengths.sum())


def beside_flats(turns: Turns) -> Mask:
    """The ends of the chords that are cut from an evenly faceted circle, as on a D-shaped shaft.

    Points that are merely missing leave a gap of a whole number of steps, and seldom a quarter.
    """
    is_end, is_cut = [], []
    for side in (-1, 1):
        steps = np.array([turns.edge(side, skipped) for skipped in range(4)])
        step = steps.mean(axis=0)
        spread = np.ptp(steps, axis=0) / step
        facet = 2 * np.arcsin(np.minimum(norm(turns.circles) * step / 2, 1)) + TINY
        off = np.max([np.abs(at(turns.angles, k * side) - facet) for k in (1, 2, 3)], axis=0)
        is_round = (spread < _EXACT) & (off < _EXACT * facet + DOUBTS * at(turns.doubt, side))
        is_round &= turns.same_way(side) & turns.same_way(2 * side)
        is_end.append(is_round & turns.ends_steps(side) & (turns.angles > LEAST_ANGLE))
        missing = 2 * turns.angles / facet
        is_whole = np.abs(missing - missing.round()) < _WHOLE + missing * spread
        is_cut.append(~is_whole | (turns.angles - facet / 2 > COARSEST_FACET))
    is_flat = is_end[0] & at(is_end[1], 1) & (is_cut[0] | at(is_cut[1], 1))
    return is_flat | at(is_flat, -1)
