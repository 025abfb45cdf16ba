"""Compiled kernels on disk: never stale, and never the cause of a failure."""

import logging
import re
import zlib
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import event
from numba.core.caching import FunctionCache

_ROOT = Path(__file__).parents[1]
_IMPORT = re.compile(r"^\s*(?:from|import) (splinefit[\w.]*)(?: import (\([^)]*\)|.*))?", re.M)
_NO_CACHE = "Set NUMBA_CACHE_DIR to a writable folder with room to keep them."


def with_cache(dispatcher: Any) -> Any:
    """Numba's own cache would not notice a change to a callee, constant or type in another file."""
    function = dispatcher.py_func
    function.__qualname__ += f"_{_digest(function.__module__)}"  # Which names the cache's files.
    try:
        dispatcher._cache = _ForgivingCache(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        _CompileNotice.outlook = _NO_CACHE
    return dispatcher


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
    stem = _ROOT.joinpath(*module.split("."))
    files = (file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file())
    return "".join(file.read_text("utf-8") for file in files)


class _ForgivingCache(FunctionCache):
    has_failed = False

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            if not _ForgivingCache.has_failed:
                _ForgivingCache.has_failed = True
                logging.getLogger("splinefit").warning(
                    "The kernels cannot be saved (%s). %s", error.strerror, _NO_CACHE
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
