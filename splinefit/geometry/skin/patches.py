"""A surface's bare arrays, and how it is cut at its creases."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import differentiate, evaluate
from splinefit.geometry.splitting import corners_of, cut, halves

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
    def rows(self) -> Floats:
        """The net as the control points of one curve in u, of many coordinates."""
        return self.net.reshape(len(self.net), -1)

    @property
    def rounding(self) -> float:
        """The distance within which two of its points are the same."""
        size = np.linalg.norm(np.ptp(self.net, axis=(0, 1)))
        return float(_COINCIDENT * size + 4 * np.spacing(np.abs(self.net).max()))

    @property
    def girth(self) -> float:
        """The diagonal of the largest section's box."""
        return float(np.linalg.norm(np.ptp(self.net, axis=0), axis=1).max())

    @property
    def is_loop(self) -> bool:
        """Whether every section ends where it starts."""
        return bool(np.abs(self.net[0] - self.net[-1]).max() <= self.rounding)

    def is_tip(self, end: int) -> bool:
        """Whether the first (0) or the last (-1) section is one point, as on a cone."""
        return bool(np.ptp(self.net[:, end], axis=0).max() <= self.rounding)

    def border(self, end: int) -> tuple[Floats, Floats, int]:
        """The control points, knots and degree of the first (0) or the last (-1) section."""
        return self.net[:, end], self.knots[0], self.degrees[0]

    def grid(self, u: Floats, v: Floats) -> Floats:
        """The points at each of `u` and each of `v`."""
        points = self.net
        for knots, degree, each in zip(self.knots, self.degrees, (u, v), strict=True):
            rows = evaluate(knots, points.reshape(len(points), -1), degree, each)
            points = rows.reshape(len(each), -1, 3).swapaxes(0, 1)
        return points

    def differentiated(self) -> "Patch":
        """The derivative in u."""
        knots, rates = differentiate(self.knots[0], self.rows, self.degrees[0])
        degrees = self.degrees[0] - 1, self.degrees[1]
        return Patch(rates.reshape(len(rates), -1, 3), (knots, self.knots[1]), degrees)


def patches_of(patch: Patch, closed: bool, split: bool = False) -> list[list[Patch]]:
    """Clamped patches, indexed along and then across: one, or with `split` one between creases."""
    return [
        [each.transposed for each in _strips(strip.transposed, False, split)]
        for strip in _strips(patch, closed, split)
    ]


def halved(strip: list[Patch]) -> list[list[Patch]]:
    """Patches that follow each other across, each cut in two along."""
    pairs = [_like(each, halves(each.rows, each.knots[0], each.degrees[0])) for each in strip]
    return [list(half) for half in zip(*pairs, strict=False)]


def _strips(patch: Patch, closed: bool, split: bool) -> list[Patch]:
    knots, degree = patch.knots[0], patch.degrees[0]
    cuts = corners_of(knots, degree, closed) if split else np.empty(0)
    return _like(patch, cut(patch.rows, knots, degree, closed, cuts))


def _like(patch: Patch, stretches: list[tuple[Floats, Floats]]) -> list[Patch]:
    return [
        Patch(rows.reshape(len(rows), -1, 3), (knots, patch.knots[1]), patch.degrees)
        for rows, knots in stretches
    ]
