"""The B-spline basis, parameters, knots and collocation: arrays in, arrays out."""

from splinefit.bspline.collocation import collocation_matrix
from splinefit.bspline.knots import default_knots
from splinefit.bspline.parameters import parameterize

__all__ = ["collocation_matrix", "default_knots", "parameterize"]
