"""Small planes fitted to a cloud, along which its points slide into a section's plane.

Points here have the section's coordinates: two in its plane, then the height above it.
"""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Mask
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import TINY, dot, norm

PATCH_POINTS = 16  # Enough to fit a plane, and still measure the scatter about it.
# The rest are empirical.
_CHOICES = 5  # Patches that a point may take. Near an edge, some lie on one face alone.
_SURE = 4.0  # Deviations. A patch that slopes less may be level, and lead anywhere.
_LEVEL = 0.05  # The sine of a slope that is level, however sure: it makes noise 20 times as wide.


class Patches(NamedTuple):
    centres: Floats
    normals: Floats
    spreads: Floats  # The deviations along each one's three axes, the least first.
    radii: Floats

    @classmethod
    def around(cls, places: Floats, cloud: Floats) -> "Patches":
        distances, near = kd_tree(cloud).query(places, PATCH_POINTS)
        points = cloud[near]
        centres = np.einsum("nkd->nd", points) / PATCH_POINTS
        points -= centres[:, None]
        squares, axes = np.linalg.eigh(points.swapaxes(1, 2) @ points / PATCH_POINTS)
        return cls(centres, axes[..., 0], np.sqrt(squares.clip(TINY)), distances[:, -1])

    @property
    def roughness(self) -> Floats:
        """Thickness over width: small on a surface, and near 1 within noise."""
        return self.spreads[:, 0] / self.spreads[:, 1]

    @property
    def breadth(self) -> Floats:
        """Width over length: small on a single line of a scan."""
        return self.spreads[:, 1] / self.spreads[:, 2]

    def slide(self, points: Floats) -> tuple[Floats, Mask]:
        """Where the surface through each point meets the plane, and whether it is level instead.

        The slope is taken halfway there, so that a wall may also curve without a bias.
        """
        tree = kd_tree(self.centres)
        slopes = norm(self.normals[:, :2])
        is_level = slopes < np.maximum(_LEVEL, _SURE * self.roughness / PATCH_POINTS**0.5)
        runs = self.normals[:, :2] * (self.normals[:, 2] / (slopes**2 + TINY) * ~is_level)[:, None]
        moves = np.column_stack([runs, np.full(len(runs), -1.0)])  # For each unit of height.

        def best_patch(places: Floats) -> Floats:
            near = tree.query(places, np.arange(min(_CHOICES, len(runs))) + 1)[1]
            misses = dot(places[:, None] - self.centres[near], self.normals[near])
            return near[
                np.arange(len(near)), (misses**2 + 4 * self.spreads[near, 0] ** 2).argmin(1)
            ]

        heights, patch = points[:, 2:], best_patch(points)
        far = (np.abs(heights[:, 0]) * norm(moves[patch]) > self.radii[patch]) & ~is_level[patch]
        patch[far] = best_patch(points[far] + heights[far] / 2 * moves[patch[far]])
        return points[:, :2] + heights * runs[patch], is_level[patch]
