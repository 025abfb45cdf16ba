"""Compiled kernels on disk: never stale, compiled once, and never the cause of a failure."""

import gc
import logging
import os
import re
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import config, event
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

ROOT = Path(__file__).parents[1]
REMEDY = "Set NUMBA_CACHE_DIR to a writable folder with room to keep them."
KERNELS: list[Any] = []  # All those that are cached, in the modules imported so far.

_IMPORT = re.compile(r"^\s*(?:from|import) (splinefit[\w.]*)(?: import (\([^)]*\)|.*))?", re.M)
_PATIENCE, _PAUSE = 120.0, 0.01  # Seconds. A process that takes longer has probably been stopped.


def with_cache(dispatcher: Any) -> Any:
    """Numba's own cache would not notice a change to a callee, constant or type in another file."""
    function, load_or_compile = dispatcher.py_func, dispatcher.compile
    function.__qualname__ += f"_{_digest(function.__module__)}"  # Which names the cache's files.
    try:
        dispatcher._cache = _WritableCache(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        _CompileNotice.outlook = REMEDY
        with suppress(RuntimeError):
            dispatcher._cache = _ReadOnlyCache(function)

    def in_turn(signature: Any) -> Any:
        with global_compiler_lock, _turn(lock_of(dispatcher)):
            return load_or_compile(signature)

    dispatcher.compile = in_turn
    KERNELS.append(dispatcher)
    return dispatcher


def lock_of(kernel: Any) -> Path | None:
    """The file that a process holds while it compiles a kernel, if others can then load that."""
    store = kernel._cache
    if sys.platform == "win32" or not isinstance(store, _WritableCache):
        return None
    return Path(store.cache_path, f"{store._impl.filename_base}.lock")


def folder() -> str:
    """Where the imported kernels are saved. Raises `OSError` if any is not, or not as asked."""
    if _WritableCache.failure:
        raise OSError(_WritableCache.failure)
    if not all(isinstance(kernel._cache, _WritableCache) for kernel in KERNELS):
        raise OSError("neither the package's folder nor the user's cache can be written")
    common = Path(os.path.commonpath([Path(k._cache.cache_path).resolve() for k in KERNELS]))
    asked = vars(config)["CACHE_DIR"]
    if asked and not common.is_relative_to(Path(asked).resolve()):
        raise OSError(f"{asked} cannot be written")
    return str(common)


@contextmanager
def _turn(lock: Path | None) -> Iterator[None]:
    """Wait for any other process that is compiling the same. The system frees a dead one's lock."""
    with ExitStack() as held:
        if lock is not None:
            with suppress(OSError):  # Some file systems have no locks.
                file, deadline = held.enter_context(lock.open("ab")), time.monotonic() + _PATIENCE
                while not _take(file.fileno()) and time.monotonic() < deadline:
                    time.sleep(_PAUSE)
        if gc.isenabled():  # Searching the compiler's many objects for garbage would slow it.
            gc.disable()
            held.callback(gc.enable)
        yield


def _take(lock: int) -> bool:
    try:
        os.lockf(lock, os.F_TLOCK, 0)
    except (BlockingIOError, PermissionError):
        return False
    return True


@cache
def _digest(module: str) -> str:
    """Of the module and all of the package that it imports, directly or not."""
    reached = [module]
    for name in reached:
        reached += [other for other in _imports(name) if other not in reached]
    return f"{zlib.crc32(''.join(map(_source, reached)).encode()):08x}"


@cache
def _imports(module: str) -> list[str]:
    """An imported name may itself be a module."""
    found = []
    for parent, names in _IMPORT.findall(_source(module)):
        found += [parent, *(f"{parent}.{name}" for name in re.findall(r"\b[a-z]\w*", names))]
    return [name for name in dict.fromkeys(found) if _source(name)]


@cache
def _source(module: str) -> str:
    stem = ROOT.joinpath(*module.split("."))
    files = (file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file())
    return "".join(file.read_text("utf-8") for file in files)


class _Cache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        # The digest does that job, and an image's layers may round the times of its files.
        self._cache_file._source_stamp = None

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first import all that it can compile, which is a third of a short run."""
        rtsys.initialize(target_context)
        with suppress(OSError):
            return self._load_overload(sig, target_context)


class _ReadOnlyCache(_Cache):
    """What `splinefit compile` left in an image or a shared folder, which Numba would pass over."""

    class _impl_class(CompileResultCacheImpl):
        _locator_classes: Any = tuple(
            type(locator.__name__, (locator,), {"ensure_cache_path": lambda self: None})
            for locator in CompileResultCacheImpl._locator_classes
        )

    def save_overload(self, sig: Any, data: Any) -> None:
        pass


class _WritableCache(_Cache):
    failure = ""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        own = super().load_overload(sig, target_context)
        return own or _ReadOnlyCache(self._py_func).load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            if not _WritableCache.failure:
                _WritableCache.failure = error.strerror or str(error)
                logging.getLogger("splinefit").warning(
                    "The kernels cannot be saved (%s). %s", error.strerror, REMEDY
                )


class _CompileNotice(event.Listener):
    """Explains the pause of a first run, once."""

    outlook = "Later runs reuse them."
    given = False

    def on_start(self, started: event.Event) -> None:
        if not self.given and started.data["dispatcher"].__module__.startswith("splinefit."):
            self.given = True
            logging.getLogger("splinefit").warning(
                "splinefit is compiling its kernels, for up to half a minute. %s", self.outlook
            )

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
