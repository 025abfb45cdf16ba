"""Which kernels a first fit has compiled in another process, while it compiles the rest."""

from functools import cache

import numpy as np

from splinefit.bspline.polynomials import foot_points
from splinefit.compiled import compile_aside
from splinefit.geometry import Curve
from splinefit.solvers import solve_banded
from splinefit.solvers.banded.block import advance


@cache
def expect_kernels(moves_knots: bool) -> None:
    """On a first run, leave the kernels that a fit needs last to another core."""
    if moves_knots:
        from splinefit.fitting.free_knots import expect_windows

        expect_windows()
    else:
        compile_aside(advance, _rehearse)


def _rehearse() -> None:
    ends = np.eye(2)
    solve_banded(np.ones((1, 2)), ends, solver="adaptive", x0=0 * ends)
    foot_points(Curve(ends, [0, 0, 1, 1], 1), ends, ends[1])
