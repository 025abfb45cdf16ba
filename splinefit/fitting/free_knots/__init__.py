"""The fit to a tolerance, and the optimisation of knots and parameters.

The track is cut at its corners into sides (`chain`). Each gets a plain least-squares curve that
obeys the rules (`refine`), and then loses one knot after another (`prune`): a window around the
knot is optimised (`descent`), and the change is kept only if the rules still hold there (`rules`).

Lengths in this subpackage are in tolerances, so the tolerance is 1.
"""

from splinefit.fitting.free_knots.search import Search

__all__ = ["Search"]
