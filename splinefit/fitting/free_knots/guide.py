"""The data's polyline without its jitter, which gives first parameters and the data's turning."""

from dataclasses import dataclass

import numpy as np

from splinefit.arrays import Floats, Ints

_CLUSTER_RADIUS = 0.9  # Below 1, so that a curve close enough to the guide obeys the rules.
_SHORTEST_CHORD = 1e-2  # Vertices that coincide still need parameters of their own.


@dataclass(frozen=True)
class Guide:
    """A polyline through the means of runs of points that the tolerance cannot tell apart.

    Chord lengths along raw points would give a tracker that stands and jitters a long stretch of
    parameter, which the curve could fill only by doubling back.

    Attributes:
        vertices: A closed guide ends on its first.
        sizes: The number of points in each vertex.
        sites: Chord-length parameters of the vertices.
        data_turning: For each vertex, the turning summed to a little before it, and after it.
    """

    vertices: Floats
    sizes: Ints
    sites: Floats
    length: float
    data_turning: Floats
    lap_turning: float

    def at(self, u: Floats) -> Floats:
        return np.column_stack([np.interp(u, self.sites, axis) for axis in self.vertices.T])


def guide_through(points: Floats, radii: Floats, closed: bool, tangents: Floats) -> Guide:
    """The guide of a side's points. Those of a closed side end on their first."""
    starts, vertices = _clusters(points, _CLUSTER_RADIUS * radii)
    sizes = np.diff(starts, append=len(points))
    chords = np.diff(vertices, axis=0)
    lengths = np.sqrt(np.einsum("ij,ij->i", chords, chords))
    along = np.append(0, np.cumsum(np.maximum(lengths, _SHORTEST_CHORD)))

    at_ends = np.where(tangents.any(axis=1, keepdims=True), tangents, chords[[0, -1]])
    beyond = chords[[-1, 0]] if closed else at_ends
    directions = np.concatenate([beyond[:1], chords, beyond[1:]])
    directions /= np.maximum(np.linalg.norm(directions, axis=1, keepdims=True), 1e-300)
    angles = 2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(directions, axis=0), axis=1) / 2, 1))
    if closed:
        padded = angles[:-1].take(np.arange(-2, len(angles) + 2), mode="wrap")
    else:
        angles[[0, -1]] *= 2  # A curve that sets off at an angle must also turn back.
        padded = np.concatenate([[0, 0], angles, [0, 0]])
    summed = np.append(0, np.cumsum(padded))
    data_turning = np.column_stack([summed[:-5], summed[5:]])
    total = float(angles[1:].sum() if closed else angles.sum())
    return Guide(vertices, sizes, along / along[-1], float(along[-1]), data_turning, total)


def _clusters(points: Floats, radii: Floats) -> tuple[Ints, Floats]:
    """Halve runs of points until each lies close about its mean. The ends stand alone."""
    steps = np.diff(points, axis=0)
    is_start = np.append(True, np.einsum("ij,ij->i", steps, steps) > 4 * radii[1:] ** 2)
    is_start[[1, -1]] = True
    while True:
        starts = np.flatnonzero(is_start)
        sizes = np.diff(starts, append=len(points))
        means = np.add.reduceat(points, starts) / sizes[:, None]
        offsets = points - np.repeat(means, sizes, axis=0)
        wide = np.logical_or.reduceat(np.einsum("ij,ij->i", offsets, offsets) > radii**2, starts)
        if not wide.any():
            return starts, means
        is_start[starts[wide] + sizes[wide] // 2] = True
