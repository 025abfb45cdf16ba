"""`splinefit convert` and `splinefit render`, which start from saved curves."""

from typing import TYPE_CHECKING, Annotated

import typer

from splinefit.cli import flags, terminal
from splinefit.cli.flags import FIGURES, flag
from splinefit.errors import InputError

if TYPE_CHECKING:
    from splinefit.cli.outputs import Outputs

Sources = Annotated[
    list[str], typer.Argument(metavar="CURVE.json", help="Curves saved by 'fit -o FILE.json'.")
]


def convert(
    curves: Sources,
    output: flags.Output = None,
    units: flags.Units = None,
    format: flags.Format = None,
    name: flags.Name = None,
    split_corners: flags.SplitCorners = False,
    chord_error: flags.ChordError = None,
    samples: flags.Samples = None,
    control_polygon: flags.ControlPolygon = False,
    plane: flags.Plane = None,
    radius: flags.Radius = None,
) -> None:
    """Write saved curves in other formats."""
    from splinefit.cli.outputs import Outputs
    from splinefit.exporters.export import ExportOptions

    if not output:
        raise InputError("there is nothing to write. Name a file with -o, as in -o part.step.")
    options = ExportOptions(
        split_corners=split_corners,
        chord_error=chord_error,
        samples=samples,
        control_polygon=control_polygon,
        plane=plane,
        radius=radius,
    )
    _run(curves, Outputs(files=output, format=format, options=options, units=units, name=name))


def render(
    curves: Sources,
    output: Annotated[
        list[str] | None,
        flag(
            FIGURES,
            "FILE",
            "Write .png, .svg or .pdf. Repeatable. With {name} in it, one file for each curve.",
            "--output",
            "-o",
        ),
    ] = None,
    kind: Annotated[
        str,
        flag(FIGURES, "NAME", "report (the curve above its curvature), curve, comb or curvature."),
    ] = "report",
    show: flags.Show = False,
    units: flags.Units = None,
    name: flags.Name = None,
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
