"""The flags of `splinefit loft`, and what each becomes."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import typer

from splinefit.cli.flags.fitting import (
    AsJson,
    ControlPoints,
    Degree,
    Tolerance,
    with_fitting_groups,
)
from splinefit.cli.flags.reading import Points

if TYPE_CHECKING:
    from splinefit.cli.outputs import Outputs
    from splinefit.readers import ReadOptions
    from splinefit.readers.sections import Cutting


@with_fitting_groups
def loft(
    points: Points,
    *,
    tolerance: Tolerance = None,
    control_points: ControlPoints = None,
    shape: dict[str, Any],
    degree: Degree = 3,
    read: "ReadOptions",
    cut: "Cutting | None",
    outputs: "Outputs",
    as_json: AsJson = False,
    figures: dict[str, Any],
    method: dict[str, Any],
) -> None:
    """Fit all sections on one knot vector, and the surface through them."""
    from splinefit.cli.inputs import Inputs
    from splinefit.cli.loft_run import run

    fitting = {"tolerance": tolerance, "n_control": control_points, "degree": degree}
    inputs, outputs = Inputs(points, read, cut), replace(outputs, **figures)
    raise typer.Exit(run(inputs, fitting | shape | method, outputs, as_json))
