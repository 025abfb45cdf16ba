"""The plane of 3D points, in which their curve must stay."""

import math
import operator

import numpy as np

from splinefit.arrays import Floats
from splinefit.geometry.planes import Plane
from splinefit.points.polyline import spread_indices
from splinefit.points.track import Tangents

_FIRST_LOOK = 64  # So many points show at once that most space curves are not flat.
_ROUNDING = 1e-12  # Of the size, or of a unit vector.
_FOUR_PLACES = 0.0, 0.23, 0.47, 0.79  # In step with no simple period.
_SURELY_SOLID = 1e-10  # A height over the coordinates' size that is far beyond their rounding.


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
    tips = [points[0] + size * tangent for tangent in tangents if tangent is not None]

    def holds(plane: Plane, some: Floats) -> bool:
        heights = np.append(some @ plane.normal, [tip @ plane.normal for tip in tips])
        return bool(np.abs(heights - plane.origin @ plane.normal).max() <= slack)

    plane = _nearest_plane(np.vstack([few, *tips]))
    if not holds(plane, few):
        return None
    if not holds(plane, points):
        plane = _nearest_plane(np.vstack([points, *tips]))
        if not holds(plane, points):
            return None
    slope = plane.axes[:, 0]
    if np.abs(slope).max() <= _ROUNDING:
        return plane
    cosine, sine = slope / np.linalg.norm(slope)
    return plane._replace(axes=np.array([[cosine, sine], [-sine, cosine]]) @ plane.axes)


def tilted_plane_of(points: Floats, tangents: Tangents) -> Plane | None:
    """As `plane_of`, but None for a plane across an axis. Most points are dismissed by just four.

    That takes microseconds, which count in a fit by count.
    """
    if points.shape[1] == 2:
        return None
    four = [points[int(share * len(points))].tolist() for share in _FOUR_PLACES]
    (a, b, c), (d, e, f), (g, h, i) = (map(operator.sub, point, four[0]) for point in four[1:])
    volume = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    reach = math.hypot(a, b, c, d, e, f, g, h, i)
    is_level = reach > 0 and not ((a or d or g) and (b or e or h) and (c or f or i))
    if is_level or abs(volume) > _SURELY_SOLID * reach**2 * (reach + math.hypot(*four[0])):
        return None
    return plane_of(points, tangents=tangents)


def _nearest_plane(points: Floats) -> Plane:
    offsets = points - points[0]
    mean = offsets.mean(axis=0)
    level = np.flatnonzero(~offsets.any(axis=0))  # A constant coordinate stays so to the last bit.
    if level.size:
        return Plane.at(points[0], np.eye(3)[level[-1]])
    normal = np.linalg.svd(offsets - mean, full_matrices=len(points) < 3)[2][-1]
    return Plane.at(points[0] + mean, normal)
