"""Lines, arcs and splines through a flat outline."""

from splinefit.fitting.profile.result import ProfileResult

__all__ = ["ProfileResult"]
