"""This machine's cores, as threads or as processes."""

import logging
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

from splinefit.compiled import CORES, can_start_python


@contextmanager
def local_pool(wants_processes: bool) -> Iterator[Executor]:
    """On leaving, as after Ctrl-C, any work that is left is dropped."""
    with ExitStack() as cleanup:
        processes = _processes(cleanup, "the fits run on threads") if wants_processes else None
        yield processes or _threads(cleanup)


@contextmanager
def process_pool() -> Iterator[Executor | None]:
    """For work that might end its process. None where processes cannot be started."""
    with ExitStack() as cleanup:
        yield _processes(cleanup, "those fits fail")


def _threads(cleanup: ExitStack) -> Executor:
    threads = ThreadPoolExecutor(CORES, thread_name_prefix="splinefit-batch")
    cleanup.callback(threads.shutdown, wait=False, cancel_futures=True)
    return threads


def _processes(cleanup: ExitStack, otherwise: str) -> Executor | None:
    if not can_start_python():
        return None
    try:
        import loky  # Unlike multiprocessing, it does not run the caller's script again.

        processes = loky.ProcessPoolExecutor(loky.cpu_count(), initializer=_ignore_ctrl_c)
        cleanup.callback(processes.shutdown, kill_workers=True)
        with ExitStack() as launch:
            # Workers inherit this, which covers them until their initializer runs.
            if threading.current_thread() is threading.main_thread():
                launch.callback(signal.signal, signal.SIGINT, _ignore_ctrl_c())
            started = processes.submit(int)
        started.result()
    except Exception as error:
        logging.getLogger("splinefit").warning(
            "Processes could not be started (%s), so %s.", error, otherwise
        )
        return None
    return processes


def _ignore_ctrl_c() -> Any:
    """The caller answers it, and ends the pool. Returns the earlier handler."""
    return signal.signal(signal.SIGINT, signal.SIG_IGN)
