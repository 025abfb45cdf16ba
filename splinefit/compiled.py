"""How hot loops are compiled, cached and spread over the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np

from splinefit.kernel_cache import with_cache

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Value = TypeVar("Value")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_POINTS_WORTH_TWO_THREADS = 100_000

# Inside a kernel, hides that an integer is a literal, for which a callee would be compiled anew.
variable = cast("Callable[[int], int]", np.int64)

_njit: Any = numba.njit  # Its annotations lack some of these options.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# Sums may be reordered and fused, so that loops vectorise. Full `fastmath` would also assume away
# NaN, and defeat the checks for it.
_VECTOR = _OPTIONS | {"fastmath": {"reassoc", "contract"}}
_INNER = _VECTOR | {"no_cpython_wrapper": True}


def _cached(function: Function, options: dict[str, Any]) -> Function:
    return with_cache(_njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Arithmetic is done exactly as written."""
    return _cached(function, _OPTIONS)


def vector_kernel(function: Function) -> Function:
    """A kernel whose loops may vectorise."""
    return _cached(function, _VECTOR)


def inner_kernel(function: Function) -> Function:
    """A `vector_kernel` that only other kernels call. It is cached as a part of them."""
    return _njit(**_INNER)(function)


def inline_kernel(function: Function) -> Function:
    """A small `inner_kernel` that melts into its callers."""
    return _njit(forceinline=True, **_INNER)(function)


@cache
def _threads(process_id: int) -> ThreadPoolExecutor:
    """One pool for each process: threads do not survive a fork."""
    return ThreadPoolExecutor(max(CORES - 1, 1), thread_name_prefix="splinefit")


def in_parallel(work: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
    """Return `[work(item) for item in items]`, shared between this thread and the other cores.

    Worth it for kernels that run a millisecond or more. Calls may nest, since the caller
    never waits for a thread that has not started.
    """
    values: dict[int, Value] = {}
    waiting = iter(range(len(items)))

    def drain() -> None:
        for index in waiting:
            values[index] = work(items[index])

    others = [_threads(os.getpid()).submit(drain) for _ in range(min(CORES, len(items)) - 1)]
    try:
        drain()
    finally:
        for _ in waiting:  # After an error or an interrupt, leave the others nothing to start.
            pass
    for other in others:
        if not other.cancel():
            other.result()
    return [values[index] for index in range(len(items))]


def in_halves(work: Callable[[int, int], Value], size: int) -> list[Value]:
    """Call `work(start, stop)` for a pass over `size` points: for each half, if that pays.

    Two cores use up the memory's bandwidth, and a fixed split keeps rounding the same everywhere.
    """
    if size < _POINTS_WORTH_TWO_THREADS:
        return [work(0, size)]
    return in_parallel(lambda bounds: work(*bounds), [(0, size // 2), (size // 2, size)])
