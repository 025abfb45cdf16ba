"""From scanned points to compact splines, sketches and lofted surfaces for CAD.

The names in `__all__` are the public interface. The modules behind them are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from splinefit.errors import FitWarning, SplinefitError
from splinefit.status import Status
from splinefit.version import __version__ as __version__

if TYPE_CHECKING:
    from splinefit.batch import fit_many
    from splinefit.bspline import collocation_matrix, default_knots, parameterize
    from splinefit.exporters import load, load_all, save
    from splinefit.fitting import FitResult, fit
    from splinefit.fitting.loft import LoftResult, loft
    from splinefit.fitting.profile import ProfileResult, fit_profile
    from splinefit.geometry import Arc, Curve, Line, Profile, Surface
    from splinefit.points.separation import separate
    from splinefit.readers import read_point_sets, read_points
    from splinefit.readers.sections import section
    from splinefit.render import animate, plot
    from splinefit.solvers import Solution, Solver, solve

__all__ = [
    "Arc",
    "Curve",
    "FitResult",
    "FitWarning",
    "Line",
    "LoftResult",
    "Profile",
    "ProfileResult",
    "Solution",
    "Solver",
    "SplinefitError",
    "Status",
    "Surface",
    "animate",
    "collocation_matrix",
    "default_knots",
    "fit",
    "fit_many",
    "fit_profile",
    "load",
    "load_all",
    "loft",
    "parameterize",
    "plot",
    "read_point_sets",
    "read_points",
    "save",
    "section",
    "separate",
    "solve",
]

# Imported on first use, so that `splinefit --help` does not wait for NumPy and Numba.
_SUBPACKAGES = {
    "batch": ("fit_many",),
    "bspline": ("collocation_matrix", "default_knots", "parameterize"),
    "exporters": ("load", "load_all", "save"),
    "fitting": ("FitResult", "fit"),
    "fitting.loft": ("LoftResult", "loft"),
    "fitting.profile": ("ProfileResult", "fit_profile"),
    "points.separation": ("separate",),
    "readers.sections": ("section",),
    "geometry": ("Arc", "Curve", "Line", "Profile", "Surface"),
    "readers": ("read_point_sets", "read_points"),
    "render": ("animate", "plot"),
    "solvers": ("Solution", "Solver", "solve"),
}


def __getattr__(name: str) -> Any:
    for subpackage, names in _SUBPACKAGES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"splinefit.{subpackage}"), name)
            return globals()[name]
    raise AttributeError(f"module 'splinefit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
