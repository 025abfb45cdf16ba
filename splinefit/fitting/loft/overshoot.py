"""Where a loft swings out beyond two neighbouring sections, with nothing to call for it.

Heights are taken outward from the sections, in their planes. A smooth part may well be widest
between two sections, as a barrel or a bend is, but then it curves alike at both of them. And as a
blade twists or leans, some place on it always stops moving outward and turns back.
"""

import numpy as np

from splinefit.arrays import Floats, Mask
from splinefit.points.polyline import dot, norm, unit

_PROBES = np.linspace(0, 1, 9)[1:-1, None, None]
_CALLED_FOR = 2.0  # Times the overshoot of a parabola with the lesser curvature of the two ends.
_MOST_CHANGE = 1.5  # Of that curvature. Ends that differ more belong to a step, not to one arc.
_MOST_BULGE = 0.2  # Of the range of all sections. No curvature is trusted to call for more.
# Over a whole section, an overshoot is felt beyond these shares of the gap's bulge and, if the gap
# curves alike at both ends, of its rise. Twisted and leaning blades stay below them.
_OF_BULGE, _OF_RISE = 0.3, 0.25
_WIDE, _SLIGHT = 0.6, 0.1  # Less is felt if so many places have over that share of the worst.
_UNEVEN = 1.5  # The ratio of an end's gap to the next, beyond which it is a long guess.
_FLATNESS = 1e-4  # A section with a smaller normal, such as a straight one, takes the travel's.


class Overshoot:
    """For the matched `places` of some sections, by section."""

    def __init__(self, places: Floats, stations: Floats, normals: Floats) -> None:
        self._gaps = gaps = np.diff(stations)[:, None]
        steps = np.diff(places, axis=0)
        travel, normals = unit(steps.mean(axis=1)), normals[1:] + normals[:-1]
        normals = normals * np.sign(dot(normals, travel))[:, None] + _FLATNESS * travel
        along = np.diff(places[1:] + places[:-1], axis=1)
        along = np.concatenate([along[:, :1], along[:, 1:] + along[:, :-1], along[:, -1:]], axis=1)
        self._outward = outward = unit(np.cross(along, normals[:, None]))
        self._rises = dot(steps, outward)

        bends = np.diff(steps / gaps[..., None], axis=0) / (gaps[1:] + gaps[:-1])[..., None]
        inward = -unit(outward[1:] + outward[:-1])
        bends, spine = dot(bends, inward), dot(bends.mean(axis=1, keepdims=True), inward)
        first = np.clip(np.arange(len(gaps)) - 1, 0, max(len(bends) - 2, 0))
        one, other = (
            bends.take(first + ahead, axis=0, mode="clip") * gaps**2 / 4 for ahead in (0, 1)
        )
        is_alike = norm(one - other) <= _MOST_CHANGE * np.minimum(norm(one), norm(other))
        self._unfelt = _OF_RISE * norm(self._rises) * is_alike
        bulges = np.where(np.abs(one) < np.abs(other), one, other)
        for end, inner, third in ((0, 1, 2), (-1, -2, -3)):
            if gaps[end] > _UNEVEN * gaps[inner]:  # Seen from one side, it takes a third witness.
                witness = bends[third] * gaps[end] ** 2 / 4 if len(bends) > 2 else np.inf
                agrees = np.abs(witness - bulges[end]) <= _MOST_CHANGE * np.abs(bulges[end])
                bulges[end] = np.where(agrees, bulges[end], spine[end] * gaps[end] ** 2 / 4)
        heights = outward.swapaxes(0, 1) @ places.transpose(1, 2, 0)
        bulges *= np.abs(one - other) <= _MOST_CHANGE * np.abs(bulges)
        bulges *= np.abs(bulges) <= _MOST_BULGE * np.ptp(heights, axis=2).T
        parabolas = _PROBES * (self._rises + 4 * bulges * (1 - _PROBES))
        top, bottom = np.maximum(self._rises, 0), np.minimum(self._rises, 0)
        self._highest = top + _CALLED_FOR * np.maximum(parabolas.max(axis=0) - top, 0)
        self._lowest = bottom + _CALLED_FOR * np.minimum(parabolas.min(axis=0) - bottom, 0)

    def of(self, slopes: Floats, suspect: Mask) -> Floats:
        """The largest overshoot in each gap. But in a `suspect` gap, one that is slight is 0."""
        s, rises = _PROBES, self._rises
        leaving, arriving = (
            dot(each, self._outward) * self._gaps - rises for each in (slopes[:-1], slopes[1:])
        )
        bulges = s * (1 - s) * ((1 - s) * leaving - s * arriving)
        heights = s * rises + bulges
        excess = np.maximum(np.maximum(heights - self._highest, self._lowest - heights), 0).max(0)
        is_felt = norm(excess) > np.maximum(_OF_BULGE * norm(np.abs(bulges).max(0)), self._unfelt)
        is_wide = np.mean(excess > _SLIGHT * excess.max(axis=1, keepdims=True), axis=1) > _WIDE
        return excess.max(axis=1) * (is_felt | is_wide | suspect)
