"""`splinefit compile`: small jobs that between them call every kernel, with every set of types."""

import logging
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import suppress
from functools import partial

import splinefit as sf
from splinefit.cli import terminal
from splinefit.errors import FileError


def compile() -> None:
    """Compile every kernel now, as for an image or a cluster, so that no later run waits."""
    from splinefit.batch.pools import process_pool

    count = len(_jobs())  # Which imports kernels.
    _cache_folder()  # Fail before the work, if possible.
    with terminal.working("Compiling", count) as progress:
        with process_pool() as pool, suppress(BrokenExecutor):
            shared = [pool.submit(_rehearse, index) for index in range(count)] if pool else []
            for done, _ in enumerate(as_completed(shared)):
                progress(done, count)
        for index in range(count):  # Loads what they saved, and compiles anything else.
            _rehearse(index)
            progress(max(index + 1, len(shared) - 1), count)
    terminal.report(f"All kernels are compiled, and cached under {_cache_folder()}")


def _jobs() -> list[Callable[[], object]]:
    """The slowest first, and then those that share no kernel with it."""
    bend = [(x, x * x / 20) for x in range(-20, 21)]
    scatter = [(k / 100, k * 37 % 101 / 101) for k in range(1000)]
    plate = [(0, 0), (4, 0), (8, 0), (8, 3), (8, 6), (4, 6), (0, 6), (0, 3)]
    by_count = partial(sf.fit, bend, n_control=8)
    return [
        partial(sf.fit, bend, tolerance=0.01),
        partial(sf.fit_profile, plate, tolerance=0.01, closed=True),
        partial(sf.solve, [[2, 1], [1, 3]], [3, 4]),
        partial(sf.solve, [[2j, 1], [1, 3]], [3, 4]),
        partial(by_count, solver="mwrk"),
        partial(by_count, solver="direct"),
        lambda: sf.fit(scatter, n_control=8, degree=2).max_bulge,
        partial(sf.loft, [[(x, y, z) for x, y in bend] for z in (0, 9)], tolerance=0.01),
        partial(sf.fit, bend, tolerance=0.01, fair=True),
    ]


def _rehearse(index: int) -> None:
    logging.disable(logging.WARNING)  # The notice of a first compilation.
    try:
        _jobs()[index]()
    finally:
        logging.disable(logging.NOTSET)


def _cache_folder() -> str:
    from splinefit import kernel_cache

    try:
        return kernel_cache.folder()
    except OSError as error:
        raise FileError(f"the kernels cannot be saved: {error}. {kernel_cache.REMEDY}") from None
