"""How a fit that missed says so: in its last note, and in a warning."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from splinefit.errors import FitWarning
from splinefit.fitting.result import AnyResult, FitResult, WireResult
from splinefit.fitting.shape.remarks import place_of
from splinefit.status import Status

_IS_QUIET = ContextVar("is_quiet", default=False)


@contextmanager
def without_warnings() -> Iterator[None]:
    """For the fits in this thread alone. A warning filter would be shared by all threads."""
    token = _IS_QUIET.set(True)
    try:
        yield
    finally:
        _IS_QUIET.reset(token)


def shortfall_of(result: WireResult, is_limited: bool = False) -> str:
    """What a fit missed, and what to do about it. It `is_limited` if `max_control` was given."""
    if result.status is not Status.TOLERANCE_MISSED:
        return result.status.explanation
    remedy = "Loosen the tolerance" + (", or raise max_control." if is_limited else ".")
    missed = f"The tolerance {result.tolerance:g} was not met"
    if isinstance(result, FitResult):
        missed += f" with {result.curve.n_control} control points"
    if result.max_deviation <= (result.tolerance or 0):
        return f"{missed}: the curve keeps to the points, but strays between them. {remedy}"
    return (
        f"{missed}: the deviation reaches {result.max_deviation:.4g} at point "
        f"{result.worst_index + 1} (counting from 1), "
        f"{place_of(result.points[result.worst_index])}. {remedy}"
    )


def with_shortfall(result: AnyResult, shortfall: str) -> AnyResult:
    """For an entry point: note last what the fit missed, and warn its caller."""
    if result.status is not Status.STOPPED and not _IS_QUIET.get():
        warnings.warn(shortfall, FitWarning, stacklevel=3)
    return result._with(notes=(*result.notes, shortfall))
