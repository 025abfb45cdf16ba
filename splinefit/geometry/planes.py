"""Planes, and the one that holds some points."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats


class Plane(NamedTuple):
    """`axes` are two unit vectors in the plane, at right angles. They turn about the normal.

    The origin is the plane's closest point to that of space, so that flat coordinates in a plane
    across an axis are exactly the other two.
    """

    origin: Floats
    axes: Floats

    @classmethod
    def at(cls, point: Floats, normal: Floats) -> "Plane":
        """The first axis is level, and the second points upward. In a level plane, x and y."""
        normal = normal / np.linalg.norm(normal)
        right = np.cross((0, 0, 1), normal) if normal[:2].any() else np.eye(3)[0]
        right /= np.linalg.norm(right)
        return cls((point @ normal) * normal, np.array([right, np.cross(normal, right)]) + 0.0)

    @property
    def normal(self) -> Floats:
        return np.cross(*self.axes) + 0.0

    def flatten(self, points: Floats) -> Floats:
        return points @ self.axes.T

    def lift(self, flat: Floats) -> Floats:
        return self.origin + flat @ self.axes

    def heights(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.normal


def plane_normal(points: Floats) -> Floats | None:
    """The unit normal of a plane that holds these 3D points, or None if they are not flat.

    A coordinate axis is preferred, and z most of all. Any other normal points upward.
    """
    offsets = points - points[0]
    slack = 1e-9 * np.abs(offsets).max() + 4 * np.spacing(np.abs(points).max())
    thinnest = np.linalg.svd(offsets, full_matrices=len(points) < 3)[2][-1]
    thinnest *= np.sign(thinnest[np.abs(thinnest) > 1e-9][-1])
    for normal in (*np.eye(3)[::-1], thinnest):
        if np.abs(offsets @ normal).max() <= slack:
            return normal
    return None
