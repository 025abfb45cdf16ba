"""The plane that holds some points."""

import numpy as np

from splinefit.arrays import Floats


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
