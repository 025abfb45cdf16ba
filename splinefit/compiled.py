"""How hot loops are compiled, cached and spread over the cores."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from splinefit.kernel_cache import ROOT, lock_of, with_cache
from splinefit.kernel_compiler import KernelCompiler
from splinefit.limits import MAX_DEGREE

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Value = TypeVar("Value")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_POINTS_WORTH_TWO_THREADS = 100_000
_HELPER = "import sys; sys.path[:] = sys.argv[1:]; import pickle; pickle.load(sys.stdin.buffer)()"

# Inside a kernel, hides that an integer is a literal, for which a callee would be compiled anew.
variable = cast("Callable[[int], int]", np.int64)

_njit: Any = numba.njit  # Its annotations lack some of these options.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": KernelCompiler,
}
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


def exact_inner_kernel(function: Function) -> Function:
    """An `inner_kernel` whose arithmetic is done exactly as written."""
    return _njit(**_INNER | {"fastmath": False})(function)


def inline_kernel(function: Function) -> Function:
    """A small `inner_kernel` that melts into its callers."""
    return _njit(forceinline=True, **_INNER)(function)


@exact_inner_kernel
def reciprocal(value: float) -> float:
    """In a vector kernel, a product with a plain `1 / value` is turned back into a division."""
    return 1 / value


def unrolled_kernel(function: Function) -> Function:
    """An `inline_kernel` whose first argument is a spline's order, with a copy for cubics.

    A loop of unknown length takes longer to set up than to run four times.
    """
    body = inline_kernel(function)

    def by_order(order: int, *others: Any) -> Any:
        if order == 4:
            return body(variable(4), *others)
        return body(min(max(order, 2), MAX_DEGREE + 1), *others)  # Too short to be vectorised.

    by_order.__qualname__ = f"{function.__qualname__}_by_order"  # Which names the machine code.
    return cast("Function", inline_kernel(by_order))


def pasted_kernel(function: Function) -> Function:
    """Never compiled on its own: its source takes the place of each call."""
    return _njit(inline="always")(function)


def can_start_python() -> bool:
    """Not if Python is embedded, in a CAD program perhaps, which must not be started."""
    return Path(sys.executable or "").name.lower().startswith("python")


def compile_aside(function: Any, rehearsal: Callable[[], object]) -> bool:
    """On a first run, have another process compile a kernel that will soon be needed.

    It calls `rehearsal`, a module's own function, which calls the kernel. If anything comes of
    that, this process finds the kernel in the cache. Returns whether the other was asked.
    """
    if function.overloads or CORES < 2 or not can_start_python():
        return False
    if (lock := lock_of(function)) is None:
        return False
    try:
        lock.touch(exist_ok=False)  # Only the very first of all processes gets past this.
    except OSError:
        return False
    threading.Thread(target=_ask_helper, args=[pickle.dumps(rehearsal)], daemon=True).start()
    return True


def _ask_helper(order: bytes) -> None:
    with suppress(OSError):
        command = [sys.executable, "-c", _HELPER, *map(str, sys.path), str(ROOT)]
        subprocess.run(command, input=order, capture_output=True, check=False)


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
