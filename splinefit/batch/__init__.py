"""Many point sets, fitted on all cores or on any `concurrent.futures` executor."""

import inspect
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from numpy.typing import ArrayLike

from splinefit.batch.running import Progress, Task, run_fits
from splinefit.bspline.knots import checked_degree
from splinefit.errors import FitWarning, InputError, SplinefitError
from splinefit.fitting import FitResult, fit
from splinefit.fitting.request import check_size
from splinefit.solvers import as_solver
from splinefit.status import Status

__all__ = ["Task", "check_fit_options", "fit_many", "run_fits"]


def fit_many(
    sets: Iterable[ArrayLike],
    *,
    executor: Any = None,
    progress: Progress | bool | None = None,
    **fit_options: Any,
) -> list[FitResult | SplinefitError]:
    """Fit each set of points with the same options, and return the results in the same order.

    A set that cannot be fitted yields its `SplinefitError` in its place. One `FitWarning` counts
    the fits that missed what was asked.

    Args:
        sets: Any number of point sets, each as `fit` takes them.
        executor: A `concurrent.futures` executor or a Dask `Client`, which is left open. By
            default all cores are used, through threads or, for a long batch, processes.
        progress: True for a bar on standard error, or a function of (done, total).
        fit_options: The keywords of `fit`.

    >>> line, dot = [(0, 0), (1, 1), (2, 2)], [(5, 5)]
    >>> [type(each).__name__ for each in fit_many([line, dot], n_control=2, degree=1)]
    ['FitResult', 'InputError']
    """
    check_fit_options(fit_options)
    is_one_table = getattr(sets, "ndim", None) == 2
    if is_one_table or isinstance(sets, str | Mapping) or not isinstance(sets, Iterable):
        raise InputError("sets must be a list of point sets. For one set of points, use fit.")
    tasks = [Task(fit, points, fit_options) for points in sets]
    with _reporter(progress) as report:
        results = run_fits(tasks, executor, report)
    missed = [
        (index, each)
        for index, each in enumerate(results)
        if isinstance(each, FitResult) and each.status not in (Status.CONVERGED, Status.STOPPED)
    ]
    if missed:
        index, first = missed[0]
        warnings.warn(
            f"{len(missed)} of {len(tasks)} fits missed what was asked; see each one's status. "
            f"The first is set {index}: {first.notes[-1]}",
            FitWarning,
            stacklevel=2,
        )
    return results


def check_fit_options(options: Mapping[str, Any]) -> None:
    """Refuse at once the common mistakes that would fail every set alike."""
    call = inspect.signature(fit).bind(None, **options)
    call.apply_defaults()
    given = call.arguments
    check_size(**{key: given[key] for key in inspect.signature(check_size).parameters})
    checked_degree(given["degree"])
    if given["solver"] is not None:
        as_solver(given["solver"])


@contextmanager
def _reporter(progress: Progress | bool | None) -> Iterator[Progress]:
    if progress is True:
        from rich.console import Console
        from rich.progress import Progress as Bar

        with Bar(console=Console(stderr=True), redirect_stdout=False) as bar:
            task = bar.add_task("Fitting", total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
    elif callable(progress):
        yield progress
    elif progress is None or progress is False:
        yield lambda done, total: None
    else:
        raise InputError(f"progress must be True or a function of (done, total), not {progress!r}.")
