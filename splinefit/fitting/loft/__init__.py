"""Sections on shared knots, and the surface through them.

Each section gets a plain fit (`outline`). These are `matching`, checked for their `stacking`, and
put on one parameter (`courses`). `shared_knots` fits them all, and `skinning` joins the curves.
"""

from splinefit.fitting.loft.entry import loft
from splinefit.fitting.loft.result import LoftResult

__all__ = ["LoftResult", "loft"]
