"""What a fit gives, and how it is measured, split, flattened and handed to other libraries."""

from splinefit.geometry.base import Geometry, Wire
from splinefit.geometry.curve import Curve
from splinefit.geometry.profile import Profile, Segment
from splinefit.geometry.segments import Arc, Line
from splinefit.geometry.surface import Surface

__all__ = ["Arc", "Curve", "Geometry", "Line", "Profile", "Segment", "Surface", "Wire"]
