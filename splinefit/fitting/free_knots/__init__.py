"""The fit to a tolerance, and the optimisation of knots and parameters.

The track is cut at its corners into sides (`partition`). Each gains knots until its least-squares
curve obeys the `rules` (`insertion`), and then loses one after another (`removal`): the `window`
around the knot is optimised (`descent`), and the change is kept only if the rules still hold there.
If the finished curve crosses itself, all is done again with less room there (`uncrossing`).

Lengths in this subpackage are in tolerances, so the tolerance is 1.
"""

from splinefit.fitting.free_knots.search import Search
from splinefit.fitting.free_knots.uncrossing import lightest_uncrossed
from splinefit.fitting.free_knots.windows.windowed import expect_windows

__all__ = ["Search", "expect_windows", "lightest_uncrossed"]
