"""Running many fits, so that their order is kept and no failure touches another."""

import os
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, Future, as_completed
from functools import partial
from operator import length_hint
from typing import Any

from numpy.typing import ArrayLike

from splinefit.batch.pools import local_pool
from splinefit.compiled import CORES
from splinefit.errors import FitWarning, InputError, SplinefitError
from splinefit.fitting import FitResult, fit

Task = tuple[ArrayLike, Mapping[str, Any]]  # The points and the keywords of one fit.
FitOrError = FitResult | SplinefitError
Progress = Callable[[int, int], object]

# Sending a small fit to another process costs more than the fit, so they travel in parcels.
_LEAST_PARCELS, _LARGEST_PARCEL = 128, 32

_MANY_SETS, _TIMED_SETS = 48, 3
_LARGE_SET = 100_000  # Points.
_LONG_SECONDS = 4.0  # A process takes about one to start.


def run_fits(tasks: Sequence[Task], executor: Any, progress: Progress) -> list[FitOrError]:
    """Fit without warnings. `progress` is only ever called in this thread."""
    if hasattr(executor, "get_executor"):  # A Dask Client, whose own futures are of another kind.
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask Client, not {executor!r}."
        )
    with warnings.catch_warnings():
        _mute_fit_warnings()
        if executor is None:
            return _run_locally(tasks, progress)
        return _run_on(executor, tasks, progress, borrowed=True)


def _run_locally(tasks: Sequence[Task], progress: Progress) -> list[FitOrError]:
    """Threads start at once and share memory, but small fits hold the GIL half the time or more.

    So a few of many sets are timed first, and processes take over if the rest would take long.
    """
    results: list[FitOrError] = []
    seconds = []
    is_many = len(tasks) >= _MANY_SETS and CORES > 1
    for task in tasks[:_TIMED_SETS] if is_many or len(tasks) == 1 else ():
        start = time.perf_counter()
        results.append(_fit_one(task))
        seconds.append(time.perf_counter() - start)
        progress(len(results), len(tasks))
    rest = tasks[len(results) :]
    wants_processes = (
        is_many
        and sorted(seconds)[len(seconds) // 2] * len(rest) > _LONG_SECONDS
        and all(_travels_well(task) for task in rest)
    )
    with local_pool(wants_processes) as pool:
        later = _run_on(pool, rest, lambda done, _: progress(len(results) + done, len(tasks)))
    return results + later


def _travels_well(task: Task) -> bool:
    """A callback must run in the caller's process, and a large set is mostly kernels anyway."""
    points, options = task
    return options.get("callback") is None and length_hint(points) <= _LARGE_SET


def _run_on(
    executor: Executor, tasks: Sequence[Task], progress: Progress, borrowed: bool = False
) -> list[FitOrError]:
    results: dict[int, FitOrError] = {}
    size = min(1 + len(tasks) // _LEAST_PARCELS, _LARGEST_PARCEL)
    parcels = [range(len(tasks))[start : start + size] for start in range(0, len(tasks), size)]
    while parcels:
        futures, singly = {}, []
        try:
            for parcel in parcels:
                futures[_submit(executor, tasks[parcel.start : parcel.stop])] = parcel
            for future in as_completed(futures):
                parcel = futures[future]
                try:
                    results.update(zip(parcel, future.result(), strict=True))
                except Exception as error:  # It could not be sent, or its worker died.
                    if len(parcel) > 1:
                        singly += [range(index, index + 1) for index in parcel]
                        continue
                    results[parcel.start] = _failure("the executor could not run the fit", error)
                progress(len(results), len(tasks))
        finally:
            for future in futures if borrowed else ():  # Our own pools are shut down instead.
                future.cancel()
        parcels = singly
    return [results[index] for index in range(len(tasks))]


def _submit(executor: Executor, tasks: Sequence[Task]) -> Future[list[FitOrError]]:
    try:
        # As one opaque call: Dask would search arguments for tasks of its own.
        return executor.submit(partial(_fit_parcel, tasks, os.getpid()))
    except Exception as error:
        refused: Future[list[FitOrError]] = Future()
        refused.set_exception(error)
        return refused


def _fit_parcel(tasks: Sequence[Task], caller: int) -> list[FitOrError]:
    if os.getpid() != caller:
        _mute_fit_warnings()
    return [_fit_one(task) for task in tasks]


def _fit_one(task: Task) -> FitOrError:
    points, options = task
    try:
        return fit(points, **options)
    except SplinefitError as error:
        return error.with_traceback(None)  # Which would keep the fit's arrays alive.
    except Exception as error:
        return _failure("the fit failed", error)


def _failure(what: str, cause: Exception) -> SplinefitError:
    error = SplinefitError(f"{what} ({type(cause).__name__}: {cause}).")
    error.__cause__ = cause
    return error


def _mute_fit_warnings() -> None:
    """Only those of the fits that this module starts."""
    warnings.filterwarnings("ignore", category=FitWarning, module=__name__)
