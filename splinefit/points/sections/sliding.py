"""A slab's points brought into its plane, along the walls that they lie on."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.polyline import spread_indices
from splinefit.points.sections.patches import PATCH_POINTS, Patches

_ANCHORS = 3  # One point in so many gets a patch,
_NEAREST = 0.3  # of this share at least: a slab may be much thinner than a patch.


class Slid(NamedTuple):
    rows: Ints  # Of the slab's points that lead to the plane.
    flat: Floats
    noise: float
    on_faces: float = 0.0  # The share of the slab that lies on level faces.


def slide_in(slab: Floats, support: Floats, half: float) -> Slid:
    """`support` is the cloud in and about the slab, thinned until its patches show the surface."""

    def patches_of(cloud: Floats) -> Patches:
        heights = np.abs(cloud[:, 2])
        near = cloud[heights <= max(half, np.quantile(heights, _NEAREST))]
        return Patches.around(near[spread_indices(len(near), len(near) // _ANCHORS + 1)], cloud)

    patches = patches_of(support)
    on_face, noise = patches.on_faces(slab), patches.noise
    rest = np.flatnonzero(~on_face)
    if on_face.any():  # A face would tilt the patches on the walls that meet it.
        walls = support[~patches.on_faces(support)]
        if len(walls) < PATCH_POINTS or not len(rest):
            return Slid(rest[:0], slab[:0, :2], noise, 1.0)
        patches = patches_of(walls)
    flat, is_known = patches.slide(slab[rest])
    return Slid(rest[is_known], flat[is_known], noise, float(on_face.mean()))
