"""All that the commands print: the report to standard output, the rest to standard error."""

import io
import logging
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from splinefit.errors import FileError

DONE, BAD_INPUT, MISSED = 0, 2, 3

_LOGGER = logging.getLogger("splinefit")

# The library's messages name keywords. Not where they are part of a file name, or of Python code.
_KEYWORD = re.compile(
    r"(?<![^\s(])(n_control|max_control|max_iter|start_tangent|end_tangent|chord_error"
    r"|split_corners|control_polygon|keep_parameters)(?=[.,;]?(\s|$))"
)


def report(*lines: str) -> None:
    try:
        _write(sys.stdout, lines)
    except BrokenPipeError:
        pass  # The reader has all that it wanted.
    except OSError as failure:
        raise FileError(f"cannot write the report: {failure.strerror}.") from None


def note(text: object) -> None:
    _remark(f"note: {text}")


def error(text: object) -> None:
    _remark(f"error: {text}")


def _remark(text: str) -> None:
    def flag(match: re.Match[str]) -> str:
        return "--" + match[1].replace("n_control", "control_points").replace("_", "-")

    try:
        _write(sys.stderr, (_KEYWORD.sub(flag, text),))
    except OSError:
        return  # There is nowhere left to say so.


def _write(stream: TextIO | None, lines: tuple[str, ...]) -> None:
    if stream is None:
        return
    try:
        stream.write("".join(f"{printable(line)}\n" for line in lines))
        stream.flush()
    except OSError:
        # Or Python would fail again, aloud, when it flushes the stream at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def printable(text: str) -> str:
    """`text` with control codes spelt out, so that no name can command the terminal."""
    return re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff]", lambda code: ascii(code[0])[1:-1], text)


class _Relay(logging.Handler):
    """Passes the package's log messages of one level to a function."""

    def __init__(self, level: int, show: Callable[[str], object]) -> None:
        super().__init__(level)
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == self.level:
            self._show(record.getMessage())


@contextmanager
def _relayed(level: int, show: Callable[[str], object]) -> Iterator[None]:
    relay, earlier = _Relay(level, show), _LOGGER.level
    _LOGGER.addHandler(relay)
    _LOGGER.setLevel(level)
    try:
        yield
    finally:
        _LOGGER.removeHandler(relay)
        _LOGGER.setLevel(earlier)


@contextmanager
def attached() -> Iterator[None]:
    """Show warnings as notes, and spell out letters that the console's encoding lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), _relayed(logging.WARNING, note):
        warnings.simplefilter("ignore", DeprecationWarning)  # Other libraries' own affairs.
        warnings.showwarning = lambda message, *where, **more: note(message)
        yield


@contextmanager
def working(activity: str, total: int = 1) -> Iterator[Callable[[int, int], object]]:
    """On a terminal, show a bar that is told (done, total), or for one item the log's last line."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    console = Console(file=sys.stderr, emoji=False, soft_wrap=True)
    columns: list[Any] = [
        progress.SpinnerColumn("dots" if console.encoding.startswith("utf") else "line"),
        progress.TextColumn("{task.description}", markup=False),
        *([progress.BarColumn(), progress.MofNCompleteColumn()] if total > 1 else []),
        progress.TimeElapsedColumn(),
    ]
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(activity), total=total)

        def describe(line: str) -> None:
            if total == 1:
                bar.update(task, description=printable(f"{activity}: {line}"))

        with _relayed(logging.INFO, describe):
            yield lambda done, total: bar.update(task, completed=done)
