"""Sections on shared knots, and the surface through them."""

from splinefit.fitting.loft.result import LoftResult

__all__ = ["LoftResult"]
