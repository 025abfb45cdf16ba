"""A surface's bare arrays, and how it is cut at its creases."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import differentiate, evaluate
from splinefit.geometry.splitting import corners_of, cut

_COINCIDENT = 1e-10  # Of the size. Control points that are closer differ by rounding.


class Patch(NamedTuple):
    """The arrays of a `Surface`. Its methods need it clamped, as `patches_of` returns it."""

    net: Floats
    knots: tuple[Floats, Floats]
    degrees: tuple[int, int]

    @property
    def transposed(self) -> "Patch":
        """With u and v exchanged."""
        return Patch(self.net.swapaxes(0, 1), self.knots[::-1], self.degrees[::-1])

    @property
    def rounding(self) -> float:
        """The distance within which two of its points are the same."""
        size = np.linalg.norm(np.ptp(self.net, axis=(0, 1)))
        return float(_COINCIDENT * size + 4 * np.spacing(np.abs(self.net).max()))

    @property
    def is_loop(self) -> bool:
        """Whether every section ends where it starts."""
        return bool(np.abs(self.net[0] - self.net[-1]).max() <= self.rounding)

    def is_tip(self, end: int) -> bool:
        """Whether the first (0) or the last (-1) section is one point, as on a cone."""
        return bool(np.ptp(self.net[:, end], axis=0).max() <= self.rounding)

    def grid(self, u: Floats, v: Floats) -> Floats:
        """The points at each of `u` and each of `v`."""
        points = self.net
        for knots, degree, each in zip(self.knots, self.degrees, (u, v), strict=True):
            rows = evaluate(knots, points.reshape(len(points), -1), degree, each)
            points = rows.reshape(len(each), -1, 3).swapaxes(0, 1)
        return points

    def differentiated(self) -> "Patch":
        """The derivative in u."""
        rows = self.net.reshape(len(self.net), -1)
        knots, rates = differentiate(self.knots[0], rows, self.degrees[0])
        degrees = self.degrees[0] - 1, self.degrees[1]
        return Patch(rates.reshape(len(rates), -1, 3), (knots, self.knots[1]), degrees)


def patches_of(patch: Patch, closed: bool, split: bool = False) -> list[list[Patch]]:
    """Clamped patches, indexed along and then across: one, or with `split` one between creases."""
    return [
        [each.transposed for each in _strips(strip.transposed, False, split)]
        for strip in _strips(patch, closed, split)
    ]


def _strips(patch: Patch, closed: bool, split: bool) -> list[Patch]:
    knots, degree = patch.knots[0], patch.degrees[0]
    cuts = corners_of(knots, degree, closed) if split else np.empty(0)
    return [
        Patch(rows.reshape(len(rows), -1, 3), (own, patch.knots[1]), patch.degrees)
        for rows, own in cut(patch.net.reshape(len(patch.net), -1), knots, degree, closed, cuts)
    ]
