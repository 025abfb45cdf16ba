"""Which place on each section belongs with which on the next.

Sections are first made to run the same way, and loops are turned to their best start. Then the arcs
of one are stretched, from coarse to fine, until its tangents agree with the other's: so a leading
edge finds a leading edge and a bilge a bilge, and between them equal shares of length are matched.
"""

from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.loft.outline import Outline
from splinefit.geometry.planes import Plane
from splinefit.points.polyline import dot, unit
from splinefit.solvers import solve_banded

_GRIDS = 32, 64, 128, 256, 512, 1024  # The last resolves the edge of a thin blade, but not noise.
_STEPS = 2  # On each grid.
_STIFFNESS = 1.0  # The cost of a squared stretch, against that of a squared angle between tangents.
_LEAST_STRETCH = 0.2  # Of a step along one section, on the next.
_UNTWISTED = 0.3  # The share of a start's score that allows no twist. It decides for a circle.
_START_GRID = 256
_ALONG_TRAVEL = 2.0  # Lets the planes of neighbours differ by a right angle and more, as in a bend.


def same_way(outlines: list[Outline]) -> list[Outline]:
    """Reverse those that run against the one before. That would flip their area and their chord."""
    aligned = outlines[:1]
    for outline in outlines[1:]:
        pair = aligned[-1], outline
        travel = unit(outline.centre - aligned[-1].centre)
        chords = [(each.trace[-1] - each.trace[0]) / each.length for each in pair]
        areas = [each.area for each in pair]
        agreement = dot(*chords) + dot(*areas) + _ALONG_TRAVEL * np.prod(np.dot(areas, travel))
        aligned.append(outline if agreement >= 0 else outline.reversed())
    return aligned


def matched_arcs(outlines: list[Outline]) -> Floats:
    """A row of rising arcs for each section, in which a column belongs together.

    A row covers its section once. That of a loop starts anywhere, and ends 1 further on.
    """
    grid = np.linspace(0, 1, _GRIDS[-1] + 1)
    rows = [grid]
    for one, other in pairwise(outlines):
        shifts = _shifts(one, other)
        rows.append(rows[-1] + np.interp(rows[-1] % 1 if one.closed else rows[-1], grid, shifts))
    return np.array(rows)


def _shifts(one: Outline, other: Outline) -> Floats:
    """For even arcs of `one`, how much further on `other` their match is.

    Gauss-Newton on ∫ |tangent - rotated other tangent|² + stiffness · (shift′)².
    """
    closed = one.closed
    shifts = np.full(2, _best_start(one, other) if closed else 0.0)
    for cells in _GRIDS:
        grid = np.linspace(0, 1, cells + 1)
        shifts = np.interp(grid, np.linspace(0, 1, len(shifts)), shifts)
        tangents, turns = _tangents(one.at(grid), closed)
        for _ in range(_STEPS):
            others, other_turns = _tangents(other.at(grid + shifts), closed)
            rotation = _rotation(others, tangents)
            slopes = (turns + other_turns @ rotation) / 2
            firmness = (dot(turns, turns) + dot(other_turns, other_turns)) / 2 + 1e-6 / cells**2
            strain = np.diff(shifts) * cells
            pull = dot(slopes, tangents - others @ rotation)
            pull += _STIFFNESS * (strain - np.roll(strain, 1))
            band = np.array([firmness + 2 * _STIFFNESS, np.full(cells, -_STIFFNESS)])
            if not closed:  # The first node stands for both ends, which stay.
                band[:, 0] = band[1, -1] = pull[0] = 0.0
            step = solve_banded(band, pull[:, None], solver="direct", x0=np.zeros((cells, 1))).x
            moved = grid + shifts + np.clip(np.append(step, step[0]), -1, 1) / cells
            gaps = np.maximum(np.diff(moved), _LEAST_STRETCH / cells)
            shifts = moved[0] + np.append(0, np.cumsum(gaps)) / gaps.sum() - grid
    return shifts


def _tangents(points: Floats, closed: bool) -> tuple[Floats, Floats]:
    """At all but the last of these points, the smoothed tangent and its change over a step."""
    steps = np.diff(points, axis=0)
    steps = unit(steps)
    steps = steps.take(np.arange(-3, len(steps) + 2), axis=0, mode="wrap" if closed else "clip")
    for _ in range(4):
        steps = (steps[1:] + steps[:-1]) / 2
    return (steps[1:] + steps[:-1]) / 2, np.diff(steps, axis=0)


def _rotation(vectors: Floats, targets: Floats) -> Floats:
    """The rotation R that brings `vectors @ R` closest to `targets` (Kabsch)."""
    left, _, right = np.linalg.svd(vectors.T @ targets)
    left[:, -1] *= np.sign(np.linalg.det(left @ right))
    return left @ right


def _best_start(one: Outline, other: Outline) -> float:
    """The arc of a loop from which it is most like another, with the least twist between them."""
    from_one, from_other = (unit(each.area) for each in (one, other))
    grid = np.arange(_START_GRID) / _START_GRID
    shape, other_shape = (each.at(grid) - each.centre for each in (one, other))
    between = unit(from_one + from_other)
    if not (from_one.any() and between.any()):  # No area, as in a figure of eight.
        from_one = between = np.linalg.svd(shape, full_matrices=False)[2][-1]
    for mirror in (between, from_one):  # Two reflections tilt one plane on to the other.
        other_shape = other_shape - 2 * np.outer(other_shape @ mirror, mirror)
    plane = Plane.at(np.zeros(3), from_one)
    spectra = [np.fft.fft(plane.flatten(each) @ (1, 1j)) for each in (shape, other_shape)]
    likeness = np.fft.ifft(spectra[0].conj() * spectra[1])
    scores = (1 - _UNTWISTED) * np.abs(likeness) + _UNTWISTED * likeness.real
    best = int(np.argmax(scores))
    before, top, after = scores.take(best + np.arange(-1, 2), mode="wrap")
    return (best + (after - before) / (2 * (2 * top - before - after) + 1e-300)) / _START_GRID
