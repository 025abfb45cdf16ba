"""What a fit gives, and how it is measured, split, flattened and handed to other libraries."""

from splinefit.geometry.base import Geometry, Wire
from splinefit.geometry.curve import Curve

__all__ = ["Curve", "Geometry", "Wire"]
