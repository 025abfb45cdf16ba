"""Several curves on one knot vector, with their points held to parameters.

Each curve's `Course` is cut at its corners (`sides`). The like sides of all courses are a `family`,
which gains knots until its least-squares curves obey the rules (`linear`), and then loses them in
batches (`search`), with knots and control points optimised after each (`descent`).

In a loft the points may slide from their parameters, if they do so alike in all sections (`drift`).
With `keep_parameters` there is one course, and nothing slides (`kept`).

Lengths in a family are in tolerances, so the tolerance is 1.
"""

from splinefit.fitting.shared_knots.kept import lightest_kept
from splinefit.fitting.shared_knots.search import SharedSearch
from splinefit.fitting.shared_knots.sides import Course

__all__ = ["Course", "SharedSearch", "lightest_kept"]
