"""Where ordered points have corners, whether they were sampled, drawn or scanned."""

from splinefit.points.corners.finding import find_corners

__all__ = ["find_corners"]
