"""The plane of 3D points, in which their curve must stay."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.geometry.planes import Plane
from splinefit.points.polyline import spread_indices
from splinefit.points.track import Tangents

_FIRST_LOOK = 64  # So many points show at once that most space curves are not flat.
_ROUNDING = 1e-12  # Of the size, or of a unit vector.


def plane_of(
    points: Floats, thickness: float = 0.0, tangents: Tangents = (None, None)
) -> Plane | None:
    """The plane that holds the tangents, and 3D points to within `thickness` or rounding.

    Its first axis is the one along which x rises fastest.
    """
    if points.shape[1] == 2:
        return None
    few = points[spread_indices(len(points), _FIRST_LOOK)]
    size = np.ptp(few, axis=0).max()
    slack = thickness + _ROUNDING * size + 8 * np.spacing(np.abs(few).max())
    given = [points[0] + size * tangent for tangent in tangents if tangent is not None]
    for some in (np.vstack([own, *given]) for own in (few, points)):
        offsets = some - some[0]
        mean = offsets.mean(axis=0)
        normal = np.linalg.svd(offsets - mean, full_matrices=len(some) < 3)[2][-1]
        if np.abs((offsets - mean) @ normal).max() > slack:
            return None
    level = np.flatnonzero(~offsets.any(axis=0))  # A constant coordinate stays so to the last bit.
    plane = Plane.at(some[0] + mean, np.eye(3)[level[-1]] if level.size else normal)
    slope = plane.axes[:, 0]
    if np.abs(slope).max() <= _ROUNDING:
        return plane
    cosine, sine = slope / np.linalg.norm(slope)
    return plane._replace(axes=np.array([[cosine, sine], [-sine, cosine]]) @ plane.axes)
