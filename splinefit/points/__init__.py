"""What the points say by themselves: their noise, corners, order and outliers.

Every function takes a finite float64 array of shape (m, 2) or (m, 3), and leaves it unchanged.
"""

from splinefit.points.corners import find_corners
from splinefit.points.noise import default_tolerance, estimate_noise, noise_floor
from splinefit.points.ordering.disorder import looks_unordered
from splinefit.points.ordering.order import Ordering, find_order
from splinefit.points.ordering.strays import find_strays
from splinefit.points.outliers import find_outliers

__all__ = [
    "Ordering",
    "default_tolerance",
    "estimate_noise",
    "find_corners",
    "find_order",
    "find_outliers",
    "find_strays",
    "looks_unordered",
    "noise_floor",
]
