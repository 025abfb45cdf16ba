"""Running many fits, so that their order is kept and no failure touches another."""

import logging
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from functools import partial
from operator import length_hint
from typing import Any, NamedTuple

from splinefit.batch.pools import local_pool, process_pool
from splinefit.compiled import CORES
from splinefit.errors import InputError, SplinefitError
from splinefit.fitting.result import Result
from splinefit.fitting.shortfall import without_warnings

FitOrError = Any  # What the task's function returns, or a SplinefitError.
Progress = Callable[[int, int], object]

# Sending a small fit to another process costs more than the fit, so they travel in parcels.
_LEAST_PARCELS, _LARGEST_PARCEL = 128, 32
_UNDER_WAY = 2 * CORES  # The first unfinished parcels, among which a worker's killer likely is.

_MANY_SETS, _TIMED_SETS = 48, 3
_LARGE_SET = 100_000  # Points.
_LONG_SECONDS = 4.0  # A process takes about one to start.
_WORKER_DIED = "its worker process died, perhaps for lack of memory. Fit this set on its own."


class Task(NamedTuple):
    """One fit of any kind."""

    function: Callable[..., Result]
    points: Any
    options: Mapping[str, Any]


def run_fits(tasks: Sequence[Task], executor: Any, progress: Progress) -> list[FitOrError]:
    """Fit without warnings. `progress` is only ever called in this thread."""
    if hasattr(executor, "get_executor"):  # A Dask Client, whose own futures are of another kind.
        executor = executor.get_executor(pure=False)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(
            f"executor must be a concurrent.futures executor or a Dask Client, not {executor!r}."
        )

    if executor is None:
        return _run_locally(tasks, progress)
    return _Batch(tasks, progress).run_on(executor, borrowed=True)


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
        batch = _Batch(rest, lambda done, _: progress(len(results) + done, len(tasks)))
        return results + batch.run_on(pool)


def _travels_well(task: Task) -> bool:
    """A callback must run in the caller's process, and a large set is mostly kernels anyway."""
    return task.options.get("callback") is None and length_hint(task.points) <= _LARGE_SET


class _Batch:
    """Tasks, and their results so far."""

    def __init__(self, tasks: Sequence[Task], progress: Progress) -> None:
        self._tasks, self._progress = tasks, progress
        self._results: dict[int, FitOrError] = {}
        self._parcel_size = min(1 + len(tasks) // _LEAST_PARCELS, _LARGEST_PARCEL)

    def run_on(self, executor: Executor, borrowed: bool = False) -> list[FitOrError]:
        everything = list(range(len(self._tasks)))
        if orphans := self._run(executor, everything, borrowed):
            logging.getLogger("splinefit").warning(
                "A worker died, so %d fits run again in new processes.", len(orphans)
            )
            self._rescue(orphans)
        return [self._results[index] for index in everything]

    def _rescue(self, orphans: list[int]) -> None:
        """The first suspects run one at a time, so that a culprit is known, and fails alone."""
        while orphans:
            with process_pool() as pool:
                if pool is None:
                    self._record(orphans, [SplinefitError(_WORKER_DIED) for _ in orphans])
                    return
                for _ in orphans[: _UNDER_WAY * self._parcel_size]:
                    if self._run(pool, suspect := [orphans.pop(0)]):
                        self._record(suspect, [SplinefitError(_WORKER_DIED)])
                        break
                else:
                    orphans = self._run(pool, orphans)

    def _run(self, executor: Executor, indices: list[int], borrowed: bool = False) -> list[int]:
        """Returns the tasks that were lost because the executor broke."""
        size, orphans = self._parcel_size, []
        parcels = [indices[start : start + size] for start in range(0, len(indices), size)]
        while parcels:
            futures, singly = {}, []
            try:
                for parcel in parcels:
                    futures[_submit(executor, [self._tasks[index] for index in parcel])] = parcel
                for future in as_completed(futures):
                    parcel = futures[future]
                    try:
                        results = future.result()
                    except BrokenExecutor:
                        orphans += parcel
                        continue
                    except Exception as error:  # It could not be sent, or a cluster gave up on it.
                        if len(parcel) > 1:
                            singly += [[index] for index in parcel]
                            continue
                        results = [_failure("the executor could not run the fit", error)]
                    self._record(parcel, results)
            finally:
                for future in futures if borrowed else ():  # Our own pools are shut down instead.
                    future.cancel()
            parcels = singly
        return sorted(orphans)

    def _record(self, indices: list[int], results: list[FitOrError]) -> None:
        self._results.update(zip(indices, results, strict=True))
        self._progress(len(self._results), len(self._tasks))


def _submit(executor: Executor, tasks: Sequence[Task]) -> Future[list[FitOrError]]:
    try:
        # As one opaque call: Dask would search arguments for tasks of its own.
        return executor.submit(partial(_fit_parcel, tasks))
    except Exception as error:
        refused: Future[list[FitOrError]] = Future()
        refused.set_exception(error)
        return refused


def _fit_parcel(tasks: Sequence[Task]) -> list[FitOrError]:
    return [_fit_one(task) for task in tasks]


def _fit_one(task: Task) -> FitOrError:
    try:
        with without_warnings():
            return task.function(task.points, **task.options)
    except SplinefitError as error:
        return error.with_traceback(None)  # Which would keep the fit's arrays alive.
    except Exception as error:
        return _failure("the fit failed", error)


def _failure(what: str, cause: Exception) -> SplinefitError:
    error = SplinefitError(f"{what} ({type(cause).__name__}: {cause}).")
    error.__cause__ = cause
    return error
