"""The plane of an outline, and coordinates in it that are measured in tolerances."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.geometry.planes import Plane, plane_normal
from splinefit.points.polyline import diameter

_HIGHEST = 0.97  # Of the tolerance. A point farther from the plane leaves no room within it.
_TILT_PRICE = 25.0  # In variances. Noise alone seldom gains so much from a plane's two slopes.
_LEVELLING_STEPS = 100
_FINEST, _COARSEST = 1e-9, 0.25  # Of the size. Beyond these, rounding rules, or any shape will do.


class Frame(NamedTuple):
    """`plane` is None in 2D. Places are complex, from `origin` in the plane.

    Their `unit` is the tolerance, unless that is absurd beside the outline's size.
    """

    plane: Plane | None
    origin: Floats
    tolerance: float
    unit: float

    def places(self, points: Floats) -> np.ndarray:
        flat = points if self.plane is None else self.plane.flatten(points)
        return (flat - self.origin) / self.unit @ (1, 1j)

    def points(self, places: np.ndarray) -> Floats:
        flat = self.origin + self.unit * np.stack([places.real, places.imag], axis=-1)
        return flat if self.plane is None else self.plane.lift(flat)

    def limits(self, points: Floats) -> Floats:
        """What each point's height above the plane leaves of the tolerance."""
        if self.plane is None:
            return np.ones(len(points))
        return np.sqrt(1 - (self.plane.heights(points) / self.tolerance) ** 2)


def frame_of(points: Floats, tolerance: float) -> Frame:
    plane = None if points.shape[1] == 2 else _plane_of(points, tolerance)
    flat = points if plane is None else plane.flatten(points)
    size = diameter(flat)
    unit = min(max(tolerance, _FINEST * size), _COARSEST * size)
    return Frame(plane, (flat.min(axis=0) + flat.max(axis=0)) / 2, tolerance, unit)


def _plane_of(points: Floats, tolerance: float) -> Plane:
    """Across an axis if the scatter allows it, else by least squares, else by minimax."""
    if (normal := plane_normal(points)) is not None:
        return Plane.at(points[0], normal)
    middle = points.mean(axis=0)
    offsets, weights = points - middle, np.full(len(points), 1 / len(points))
    variances = np.mean(offsets**2, axis=0)
    nearest, axis = np.inf, np.eye(3)[variances.argmin()]
    for step in range(_LEVELLING_STEPS):  # Lawson's reweighting.
        centred = offsets - weights @ offsets
        values, vectors = np.linalg.eigh(centred.T * weights @ centred)
        normal = vectors[:, 0] * np.sign(vectors[np.abs(vectors[:, 0]) > 1e-9, 0][-1])
        is_level = step == 0 and variances.min() <= values[0] * (1 + _TILT_PRICE / len(points))
        for candidate in (axis, normal) if is_level else (normal,):
            heights = np.abs(centred @ candidate)
            if heights.max() <= _HIGHEST * tolerance:
                return Plane.at(middle + weights @ offsets, candidate)
        nearest = min(nearest, heights.max())
        if values[0] > tolerance**2:  # A weighted mean square is a lower bound.
            break
        weights = weights * heights / (weights @ heights)
    raise InputError(
        f"a profile lies in a plane, but these points are up to {nearest:.4g} from their best one, "
        f"and the tolerance is {tolerance:g}. Use fit (splinefit fit) for a curve in space, or "
        "loosen the tolerance."
    )
