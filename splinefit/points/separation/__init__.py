"""The separate curves among unordered points.

The points become nodes along the middle of each band, the nodes are linked into chains, and the
chains that chance cannot explain gather their points.
"""

import warnings

from numpy.typing import ArrayLike

from splinefit.arrays import Floats, require_finite
from splinefit.errors import FitWarning
from splinefit.points.checks import as_points
from splinefit.points.separation.parting import part_points

__all__ = ["separate"]


def separate(points: ArrayLike) -> list[Floats]:
    """Part unordered points in 2D or 3D into their curves, each with its own points in order.

    A loop ends on its first point. If the points are flat, outlines run anticlockwise and holes
    clockwise, and each outline comes before its holes. Open curves come last. Stray points and
    filled areas are left out; they, and branches, give a `FitWarning`.

    >>> import numpy as np
    >>> angles = np.random.default_rng(0).permutation(60) * 2 * np.pi / 60
    >>> circle = np.column_stack([np.cos(angles), np.sin(angles)])
    >>> [len(curve) for curve in separate(np.concatenate([3 * circle, circle]))]
    [61, 61]
    """
    points = as_points(points)
    require_finite(points, "points")
    curves, findings = part_points(points)
    for note in findings.stray_notes() + findings.shape_notes():
        warnings.warn(note, FitWarning, stacklevel=2)
    return [points[curve.chain.path] for curve in curves]
