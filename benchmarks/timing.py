"""Timing that is fair on a busy machine."""

import statistics
import time
from collections.abc import Callable


def median_times(*functions: Callable[[], object], seconds: float = 2.0) -> list[float]:
    """Each function's median time, called in turn for about `seconds` and at least three rounds.

    One call each, so that none finds the caches warmed by itself. A round before them, which is
    not counted, takes the imports and the compilation.
    """
    times: list[list[float]] = [[] for _ in functions]
    for function in functions:
        function()
    deadline = time.perf_counter() + seconds
    while len(times[0]) < 3 or time.perf_counter() < deadline:
        for own, function in zip(times, functions, strict=True):
            start = time.perf_counter()
            function()
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]
