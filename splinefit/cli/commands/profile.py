"""The flags of `splinefit profile`, and what each becomes."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from splinefit.cli.flags.declaring import SHAPE, SWITCH, flag
from splinefit.cli.flags.fitting import AsJson, Scheduler, Tolerance, with_fitting_groups
from splinefit.cli.flags.reading import Points

if TYPE_CHECKING:
    from splinefit.cli.outputs import Outputs
    from splinefit.readers import ReadOptions
    from splinefit.readers.sections import Cutting


@with_fitting_groups
def profile(
    points: Points,
    *,
    tolerance: Tolerance = None,
    splines: Annotated[
        bool, flag(SHAPE, SWITCH, "Use splines where the shape is free-form. Default: on.")
    ] = True,
    shape: dict[str, Any],
    read: "ReadOptions",
    cut: "Cutting | None",
    outputs: "Outputs",
    as_json: AsJson = False,
    figures: dict[str, Any],
    method: dict[str, Any],
    scheduler: Scheduler = None,
) -> None:
    """Give back the lines and arcs of each outline, as a sketch has them."""
    from splinefit.cli.fit_run import run
    from splinefit.cli.inputs import Inputs
    from splinefit.fitting.profile import fit_profile

    fitting = {"tolerance": tolerance, "splines": splines} | shape | method
    inputs, outputs = Inputs(points, read, cut), replace(outputs, **figures)
    raise typer.Exit(run(fit_profile, inputs, fitting, outputs, scheduler, as_json))
