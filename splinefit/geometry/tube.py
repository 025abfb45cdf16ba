"""A watertight tube round a polyline."""

import numpy as np

from splinefit.arrays import Floats, Ints

_SIDES = 24
_LONGEST_MITRE = 2.0  # In radii. A sharper corner is pinched rather than drawn out to a spike.


def tube(path: Floats, radius: float) -> tuple[Floats, Ints]:
    """Vertices and outward triangles. A path that ends where it began gives a ring, else caps."""
    is_loop = len(path) > 3 and np.array_equal(path[0], path[-1])
    rings = path[:, None] + radius * _ring_offsets(path, is_loop)
    vertices = (rings[:-1] if is_loop else rings).reshape(-1, 3)
    here = np.arange(len(path) * _SIDES).reshape(-1, _SIDES) % len(vertices)
    beside = np.roll(here, -1, axis=1)
    corners = [(here[:-1], beside[:-1], beside[1:]), (here[:-1], beside[1:], here[1:])]
    if not is_loop:
        centre = np.full(_SIDES, len(vertices))
        corners += [(centre, beside[0], here[0]), (centre + 1, here[-1], beside[-1])]
        vertices = np.vstack([vertices, path[[0, -1]]])
    return vertices, np.vstack([np.stack(each, axis=-1).reshape(-1, 3) for each in corners])


def _ring_offsets(path: Floats, is_loop: bool) -> Floats:
    """A ring of radius 1 at each vertex, mitred, and turned so that the tube does not twist."""
    steps = np.diff(path, axis=0)
    chords = _unit(steps)
    arriving = np.vstack([chords[-1 if is_loop else 0], chords])
    leaving = np.vstack([chords, chords[0 if is_loop else -1]])
    bisectors = arriving + leaving
    half_cosines = np.linalg.norm(bisectors, axis=1, keepdims=True) / 2
    tangents = _unit(np.where(half_cosines > 1e-6, bisectors, _any_normal(arriving)))
    normals = _any_normal(tangents)
    binormals = np.cross(tangents, normals)

    # Carry each normal along its chord to the next ring, and see how far that ring must turn.
    carried = _rotated(_rotated(normals[:-1], tangents[:-1], chords), chords, tangents[1:])
    slips = np.arctan2(_dot(carried, binormals[1:]), _dot(carried, normals[1:])).ravel()
    turns = np.append(0, np.cumsum(slips))
    if is_loop:  # A frame carried round a loop in space comes back turned: spread that evenly.
        distances = np.append(0, np.cumsum(np.linalg.norm(steps, axis=1)))
        turns -= np.angle(np.exp(1j * turns[-1])) * distances / distances[-1]
    angles = (turns[:, None] + np.arange(_SIDES) * (2 * np.pi / _SIDES))[..., None]
    offsets = np.cos(angles) * normals[:, None] + np.sin(angles) * binormals[:, None]

    inward = _unit(leaving - arriving)[:, None]
    stretch = 1 / np.maximum(half_cosines, 1 / _LONGEST_MITRE)[:, None]
    return offsets + (stretch - 1) * _dot(offsets, inward) * inward


def _dot(a: Floats, b: Floats) -> Floats:
    return np.sum(a * b, axis=-1, keepdims=True)


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def _any_normal(directions: Floats) -> Floats:
    return _unit(np.cross(directions, np.eye(3)[np.argmin(np.abs(directions), axis=1)]))


def _rotated(normals: Floats, start: Floats, end: Floats) -> Floats:
    """Normals of `start`, after the smallest rotation that takes `start` to `end`."""
    return normals - _dot(normals, end) / (1 + _dot(start, end)) * (start + end)
