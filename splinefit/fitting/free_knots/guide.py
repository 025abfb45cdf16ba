"""The data's polyline without its jitter, which gives first parameters and the data's turning."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.polyline import TINY, dot, norm, unit

_CLUSTER_RADIUS = 0.9  # Below 1, so that a curve close enough to the guide obeys the rules.
_SHORTEST_CHORD = 1e-2  # Vertices that coincide still need parameters of their own.
_HERMITE_PEAK = 4 / 27  # Of s·(1 - s)².
_BOW_SHARE = 0.8  # Of a chord's leeway. The rest is for the turn at its other end.
_SITES_A_BOW = 8  # Enough to hold a piece of any degree.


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
        bows: What the first and the last chord add to their own step, to set off along a tangent.
    """

    vertices: Floats
    sizes: Ints
    sites: Floats
    length: float
    data_turning: Floats
    lap_turning: float
    bows: Floats

    def at(self, u: Floats) -> Floats:
        """A bowed chord is a Hermite cubic. Against a straight one, a tangent would make a hook."""
        places = np.array([np.interp(u, self.sites, axis) for axis in self.vertices.T]).T
        if self.bows.any():
            head, tail = (np.interp(u, ends, (0, 1)) for ends in (self.sites[:2], self.sites[-2:]))
            places += np.c_[head * (1 - head) ** 2, tail**2 * (tail - 1)] @ self.bows
        return places

    def bow_sites(self) -> Floats:
        """Parameters all along the bowed chords."""
        if not self.bows.any():
            return np.empty(0)
        ends = self.sites[[[0, 1], [-2, -1]]][self.bows.any(axis=1)]
        return np.unique(np.linspace(ends[:, 0], ends[:, 1], _SITES_A_BOW + 2)[1:-1])


def guide_through(
    points: Floats, radii: Floats, closed: bool, tangents: Floats, shares: Floats | None = None
) -> Guide:
    """The guide of a side's points. Those of a closed side end on their first.

    `radii` and `shares` are the columns of the room. Without `shares`, no chord is bowed.
    """
    starts, vertices = _clusters(points, _CLUSTER_RADIUS * radii, norm(tangents) > 0)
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
    bows = 0 * tangents if shares is None else _bows(chords, tangents, shares[starts[[1, -1]] - 1])
    return Guide(vertices, sizes, along / along[-1], float(along[-1]), data_turning, total, bows)


def _bows(chords: Floats, tangents: Floats, shares: Floats) -> Floats:
    """Each end chord leaves as a circular arc would, or less far if its leeway is less."""
    if not tangents.any():
        return tangents
    steps = chords[[0, -1]]
    lengths, headings = norm(steps), unit(steps)
    if len(chords) == 1 and not tangents.any(axis=1).all():  # An arc's ends mirror each other.
        other = tangents[::-1]
        tangents = tangents + 2 * dot(other, headings)[:, None] * headings - other
    cosines = dot(tangents, headings)
    away = norm(tangents - np.maximum(cosines, 0)[:, None] * headings)
    most = _BOW_SHARE * shares / (_HERMITE_PEAK * away + TINY)
    speeds = np.minimum(2 / (1 + np.maximum(cosines, 0)), most)
    is_bowed = tangents.any(axis=1) & (shares > 0)
    return is_bowed[:, None] * ((speeds * lengths)[:, None] * tangents - steps)


def _clusters(points: Floats, radii: Floats, is_directed: Mask) -> tuple[Ints, Floats]:
    """Halve runs of points until each lies close about its mean. The ends are vertices.

    One with a tangent takes in the points that are close to it, which would leave it no leg.
    """
    if is_directed.any():
        points = points.copy()
        for run, own_radii in compress([(points, radii), (points[::-1], radii[::-1])], is_directed):
            is_close = norm(run[:-1] - run[0]) <= own_radii[:-1]
            run[:-1][np.logical_and.accumulate(is_close)] = run[0]
    steps = np.diff(points, axis=0)
    is_start = np.append(True, np.einsum("ij,ij->i", steps, steps) > 4 * radii[1:] ** 2)
    moves = np.flatnonzero(steps.any(axis=1)) + 1 if is_directed.any() else np.empty(0, np.int64)
    is_start[np.where(is_directed, moves[[0, -1]], [1, -1]) if moves.size else [1, -1]] = True
    while True:
        starts = np.flatnonzero(is_start)
        sizes = np.diff(starts, append=len(points))
        means = np.add.reduceat(points, starts) / sizes[:, None]
        offsets = points - np.repeat(means, sizes, axis=0)
        wide = np.logical_or.reduceat(np.einsum("ij,ij->i", offsets, offsets) > radii**2, starts)
        if not wide.any():
            return starts, means
        is_start[starts[wide] + sizes[wide] // 2] = True
