"""Small planes fitted to a cloud, along which its points slide into a section's plane.

Points here have the section's coordinates: two in its plane, then the height above it.
"""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import TINY, dot, norm

PATCH_POINTS = 16  # Enough to fit a plane, and still measure the scatter about it.
# The rest are empirical.
LINE = 0.3  # The breadth below which a patch lies along one line of a scan.
_CHOICES = 8  # Patches that a point may take. Near an edge, some lie on one face alone.
_FACE_CHOICES, _FACE_REACH = 3, 3.0  # Level patches that vouch for a point, and how far in radii.
_ROUNDING = 1e-6  # The slope that rounding gives an exact face.
_THICK = 1.7  # Times the noise. A thicker patch spans an edge or a wall.
_WIDE, _FLAT = 5, 0.4  # One of so many times the points is believed, if smoother or this smooth.
_SURE = 4.0  # Deviations. A patch that slopes less may be level, and lead anywhere.
_LEVEL = 0.05  # The sine of a slope that is level, however sure: it makes noise 20 times as wide.


class Patches(NamedTuple):
    centres: Floats
    normals: Floats
    spreads: Floats  # The deviations along each one's three axes, the least first.
    radii: Floats

    @classmethod
    def around(cls, places: Floats, cloud: Floats) -> "Patches":
        """A patch that takes in both sides of a thin wall is widened, to find the wall's slope."""
        tree = kd_tree(cloud)

        def fitted(middles: Floats, count: int) -> Patches:
            distances, near = tree.query(middles, count)
            points = cloud[near]
            centres = np.einsum("nkd->nd", points) / count
            points -= centres[:, None]
            squares, axes = np.linalg.eigh(points.swapaxes(1, 2) @ points / count)
            return cls(centres, axes[..., 0], np.sqrt(squares.clip(TINY)), distances[:, -1])

        patches = fitted(places, PATCH_POINTS)
        thick = np.flatnonzero(patches.spreads[:, 0] > _THICK * patches.noise)
        wide = fitted(places[thick], min(_WIDE * PATCH_POINTS, len(cloud)))
        is_better = wide.roughness < np.maximum(patches.roughness[thick], _FLAT)
        patches.normals[thick[is_better]] = wide.normals[is_better]
        return patches

    @property
    def roughness(self) -> Floats:
        """Thickness over width: small on a surface, and near 1 within noise."""
        return self.spreads[:, 0] / self.spreads[:, 1]

    @property
    def breadth(self) -> Floats:
        """Width over length: small on a single line of a scan."""
        return self.spreads[:, 1] / self.spreads[:, 2]

    @property
    def is_level(self) -> Mask:
        """Whether each may be parallel to the plane, and so lead anywhere."""
        doubt = _SURE * np.minimum(self.roughness, np.median(self.roughness)) / PATCH_POINTS**0.5
        return norm(self.normals[:, :2]) < np.maximum(_LEVEL, doubt)

    @property
    def noise(self) -> float:
        return float(np.median(self.spreads[:, 0]))

    def on_faces(self, points: Floats) -> Mask:
        """Which points lie on a level face, right up to its edge, where no patch is level."""
        level = np.flatnonzero(self.is_level & (self.spreads[:, 0] <= _THICK * self.noise))
        if len(level) < PATCH_POINTS:
            return np.zeros(len(points), bool)
        distances, near = kd_tree(self.centres[level]).query(points, _FACE_CHOICES)
        near = level[near]
        misses = dot(points[:, None] - self.centres[near], self.normals[near])
        reaches = distances[:, 0] / (self.radii[near[:, 0]] + TINY)
        slack = _SURE * self.noise * np.hypot(1, reaches / 2) + _ROUNDING * distances[:, 0]
        return (reaches < _FACE_REACH) & (np.abs(np.median(misses, axis=1)) <= slack)

    def slide(self, points: Floats) -> tuple[Floats, Ints, Mask]:
        """Where the surface through each point meets the plane, and whether it is level instead.

        The slope is taken halfway there, so that a wall may also curve without a bias.
        """
        tree, is_level, flat = kd_tree(self.centres), self.is_level, self.normals[:, :2]
        runs = flat * (self.normals[:, 2] / (dot(flat, flat) + TINY) * ~is_level)[:, None]
        moves = np.column_stack([runs, np.full(len(runs), -1.0)])  # For each unit of height.
        is_line = self.breadth < LINE * np.median(self.breadth)
        doubts = 2 * np.where(is_line, self.spreads[:, 2], self.spreads[:, 0])

        def best_patch(places: Floats) -> Ints:
            distances, near = tree.query(places, np.arange(min(_CHOICES, len(runs))) + 1)
            misses = np.abs(dot(places[:, None] - self.centres[near], self.normals[near]))
            costs = np.hypot(misses, doubts[near]) * (1 + distances / (self.radii[near] + TINY))
            return near[np.arange(len(near)), costs.argmin(axis=1)]

        heights, patch = points[:, 2:], best_patch(points)
        far = np.abs(heights[:, 0]) * norm(moves[patch]) > self.radii[patch]
        patch[far] = best_patch(points[far] + heights[far] / 2 * moves[patch[far]])
        return points[:, :2] + heights * runs[patch], is_level[patch]
