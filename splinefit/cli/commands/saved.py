"""`splinefit convert` and `splinefit render`, which start from saved curves."""

from typing import TYPE_CHECKING, Annotated

import typer

from splinefit.cli import terminal
from splinefit.cli.flags.declaring import FIGURES, flag, with_groups
from splinefit.cli.flags.writing import Name, Show, Units, writing
from splinefit.errors import InputError

if TYPE_CHECKING:
    from splinefit.cli.outputs import Outputs

Sources = Annotated[
    list[str], typer.Argument(metavar="CURVE.json", help="Curves saved by '-o FILE.json'.")
]


@with_groups(outputs=writing)
def convert(curves: Sources, outputs: "Outputs") -> None:
    """Write saved curves in other formats."""
    if not outputs.files:
        raise InputError("there is nothing to write. Name a file with -o, as in -o part.step.")
    _run(curves, outputs)


def render(
    curves: Sources,
    output: Annotated[
        list[str] | None,
        flag(
            FIGURES,
            "FILE",
            "Write .png, .svg, .pdf or .html. Repeatable. "
            "With {name} in it, one file for each curve.",
            "--output",
            "-o",
        ),
    ] = None,
    kind: Annotated[
        str,
        flag(FIGURES, "NAME", "report (the curve above its curvature), curve, comb or curvature."),
    ] = "report",
    show: Show = False,
    units: Units = None,
    name: Name = None,
) -> None:
    """Draw saved curves."""
    from splinefit.cli.outputs import Outputs

    if not output and not show:
        raise InputError("there is nowhere to draw. Name a file with -o, or use --show.")
    if kind not in ("report", "curve", "comb", "curvature"):
        raise InputError(
            f"--kind takes report, curve, comb or curvature, not {kind!r}. Deviation and "
            "convergence need the points: use 'fit' with --plot or --plot-convergence."
        )
    figures = [(kind, path) for path in output or []]
    _run(curves, Outputs(figures=figures, window=kind if show else None, units=units, name=name))


def _run(sources: list[str], outputs: "Outputs") -> None:
    from splinefit.cli.labels import names_in
    from splinefit.exporters import load_all

    outputs.check(sources)
    curves, own_names = [], []
    for source in sources:
        loaded = load_all(source)
        curves += loaded
        own_names += names_in(source, [curve.name for curve in loaded])
    labels = outputs.plan(sources, own_names, [curve.units for curve in curves])
    subjects = [curve._labelled(*label) for curve, label in zip(curves, labels, strict=True)]
    written, complete = outputs.write(subjects)
    terminal.report(*(f"wrote {path}" for path in written))
    outputs.show(subjects)
    raise typer.Exit(terminal.DONE if complete else terminal.BAD_INPUT)
