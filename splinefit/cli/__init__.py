"""The command line: arguments in, a report out.

The modules that declare commands import only typer, so that `--help` does not wait for NumPy.
"""

import atexit
import gc
import os
import sys
import threading
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from splinefit.cli import terminal
from splinefit.cli.commands.compile import compile
from splinefit.cli.commands.fit import fit
from splinefit.cli.commands.loft import loft
from splinefit.cli.commands.profile import profile
from splinefit.cli.commands.saved import convert, render
from splinefit.cli.flags.declaring import SWITCH
from splinefit.errors import SplinefitError
from splinefit.version import __version__

_INTERRUPTED = 130


def _print_version(asked: bool) -> None:
    if asked:
        terminal.report(f"splinefit {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool,
        typer.Option(
            "--version", metavar=SWITCH, help="Show the version.", callback=_print_version
        ),
    ] = False,
) -> None:
    """Turn scanned points into splines, sketches and surfaces for CAD.

    Exit status: 0 done, 2 bad input or usage, 3 a fit missed what was asked.
    """


app = typer.Typer(
    callback=_overview,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (fit, profile, loft, convert, render, compile):
    app.command()(command)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and exit with its status. By default, the one on the command line."""
    if arguments is None:
        # Numba's imports make so many lasting objects that searching them for garbage, on the
        # way and again at exit, would take a third of a short run.
        gc.set_threshold(1_000_000)
        atexit.register(gc.freeze)
    with terminal.attached():
        try:
            app(arguments, prog_name="splinefit")
        except SplinefitError as error:
            terminal.error(error)
        except MemoryError:
            terminal.error("there is not enough memory. Use fewer points, or fewer files at once.")
        except SystemExit as end:
            if end.code == _INTERRUPTED:
                terminal.note("Interrupted.")
                if any(each.name.startswith("splinefit-batch") for each in threading.enumerate()):
                    os._exit(_INTERRUPTED)  # Python would wait for the fits in those threads.
            raise
    sys.exit(terminal.BAD_INPUT)
