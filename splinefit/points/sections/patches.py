"""Small planes fitted to a cloud, along which its points slide into a section's plane.

Points here have the section's coordinates: two in its plane, then the height above it.
"""

from typing import Any, NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.ordering.cloud import kd_tree
from splinefit.points.polyline import TINY, dot, norm

PATCH_POINTS = 16  # Enough to fit a plane, and still measure the scatter about it.
# The rest are empirical.
LINE = 0.3  # The breadth below which a patch lies along one line of a scan.
_CHOICES = 8  # Patches that a point may take. Near an edge, some lie on one face alone.
_FACE_CHOICES, _FACE_REACH = 3, 3.0  # Level patches that vouch for a point, and how far in radii.
_FACE_SHARE = 0.03  # Fewer patches may be level by chance.
_ROUNDING = 1e-6  # The slope that rounding gives an exact face.
_THICK = 1.7  # Times the noise. A thicker patch spans an edge or a wall.
_WIDE, _FLAT = 5, 0.4  # One of so many times the points is believed, if smoother or this smooth.
_ON_FACE = 5.0  # Times a patch's thickness, which is a little below the noise.
_ALIKE, _EDGE = 0.95, 0.8  # Cosines between normals: of one face, and across an edge.
_FAR, _SLIP = 0.25, 0.01  # In radii: half a slide on which the slope changes, and an error to bear.
_EXIT_CHOICES = 16  # Patches among which to find the face beyond an edge.
_SURE = 4.0  # Deviations. A patch that slopes less may be level, and lead anywhere.
_LEVEL = 0.05  # The sine of a slope that is level, however sure: it makes noise 20 times as wide.


class Patches(NamedTuple):
    centres: Floats
    normals: Floats
    spreads: Floats  # The deviations along each one's three axes, the least first.
    radii: Floats
    tilts: Floats  # The deviation of each normal, in radians.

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
            spreads = np.sqrt(squares.clip(TINY))
            tilts = spreads[:, 0] / spreads[:, 1] / count**0.5
            return cls(centres, axes[..., 0], spreads, distances[:, -1], tilts)

        patches = fitted(places, PATCH_POINTS)
        thick = np.flatnonzero(patches.is_thick)
        wide = fitted(places[thick], min(_WIDE * PATCH_POINTS, len(cloud)))
        is_better = wide.roughness < np.maximum(patches.roughness[thick], _FLAT)
        patches.normals[thick[is_better]] = wide.normals[is_better]
        patches.tilts[thick[is_better]] = wide.tilts[is_better]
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
        doubt = _SURE * np.minimum(self.tilts, np.median(self.tilts))
        return norm(self.normals[:, :2]) < np.maximum(_LEVEL, doubt)

    @property
    def noise(self) -> float:
        return float(np.median(self.spreads[:, 0]))

    @property
    def is_thick(self) -> Mask:
        return self.spreads[:, 0] > _THICK * self.noise

    def on_faces(self, points: Floats) -> Mask:
        """Which points lie on a level face, right up to its edge, where no patch is level."""
        level = np.flatnonzero(self.is_level & ~self.is_thick)
        if len(level) < max(_FACE_CHOICES, _FACE_SHARE * len(self.radii)):
            return np.zeros(len(points), bool)
        distances, near = kd_tree(self.centres[level]).query(points, _FACE_CHOICES)
        near = level[near]
        misses = dot(points[:, None] - self.centres[near], self.normals[near])
        reaches = distances[:, 0] / (self.radii[near[:, 0]] + TINY)
        slack = _ON_FACE * self.noise * np.hypot(1, reaches / 2) + _ROUNDING * distances[:, 0]
        return (reaches < _FACE_REACH) & (np.abs(np.median(misses, axis=1)) <= slack)

    def slide(self, points: Floats) -> tuple[Floats, Mask]:
        """Where the surface through each point meets the plane, and whether it surely does.

        The slope is taken halfway there, so that a wall may also curve without a bias.
        """
        tree, heights = kd_tree(self.centres), points[:, 2:]
        runs, near = self._runs_at(points, tree)
        halfway = points + heights / 2 * np.column_stack([runs, np.full(len(runs), -1.0)])
        far = norm(halfway - points) > _FAR * self.radii[near[:, 0]]
        runs[far], near[far] = self._runs_at(halfway[far], tree)
        flat, own = points[:, :2] + heights * runs, near[:, 0]

        # A point near an edge may have no patch on its own face, and can then move only a little.
        errors = np.abs(heights[:, 0]) * self.tilts[own] * np.hypot(1, norm(runs))
        slips = np.maximum(2 * self.noise, _SLIP * self.radii[own])
        is_known = np.where(self.is_thick[own], errors <= slips, ~self.is_level[own])
        rows = np.flatnonzero(is_known & self.is_thick[near].any(axis=1))
        feet = np.pad(flat[rows], ((0, 0), (0, 1)))
        is_known[rows] = ~self._exits(points[rows], feet, self.normals[own[rows]], slips[rows])
        return flat, is_known

    def _exits(self, points: Floats, feet: Floats, normals: Floats, slips: Floats) -> Mask:
        """Which points slide out through another face, since their own ends before the plane."""
        thin = np.flatnonzero(~self.is_thick)
        ranks = np.arange(min(_EXIT_CHOICES, len(thin))) + 1
        distances, near = kd_tree(self.centres[thin]).query(feet, ranks)
        near = thin[near]
        centres, others = self.centres[near], self.normals[near]
        before, after = (dot(each[:, None] - centres, others) for each in (points, feet))
        is_across = np.abs(dot(others, normals[:, None])) < _EDGE
        is_across &= distances < _FACE_REACH * self.radii[near]
        exits = is_across & (before * after < 0) & (np.abs(after) > slips[:, None])
        return np.asarray(exits.any(axis=1))

    def _runs_at(self, places: Floats, tree: Any) -> tuple[Floats, Ints]:
        """The surface's run for each unit of fall, and the patches nearby, the best first."""
        distances, near = tree.query(places, np.arange(min(_CHOICES, len(self.radii))) + 1)
        normals, is_line = self.normals[near], self.breadth < LINE * np.median(self.breadth)
        doubts = 2 * np.where(is_line, self.spreads[:, 2], self.spreads[:, 0])
        misses = dot(places[:, None] - self.centres[near], normals)
        costs = np.hypot(misses, doubts[near]) * (1 + distances / (self.radii[near] + TINY))
        best = near[np.arange(len(near)), costs.argmin(axis=1)]
        # Patches on the same face are averaged, which evens out both noise and curvature.
        agreement = dot(normals, self.normals[best, None])
        weights = (costs.min(axis=1, keepdims=True) / costs) ** 2 * (np.abs(agreement) > _ALIKE)
        normal = np.einsum("nk,nkd->nd", weights * np.sign(agreement), normals)
        flat = normal[:, :2]
        runs = flat * (normal[:, 2] / (dot(flat, flat) + TINY) * ~self.is_level[best])[:, None]
        return runs, np.column_stack([best, near])
