"""The flags of `splinefit fit`, and what each becomes."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from splinefit.cli.flags.declaring import (
    FIGURES,
    READING,
    SHAPE,
    SIZE,
    SWITCH,
    Text,
    Whole,
    flag,
    given,
    numbers,
    place,
)
from splinefit.cli.flags.fitting import (
    AsJson,
    ControlPoints,
    Degree,
    Scheduler,
    Tolerance,
    with_fitting_groups,
)
from splinefit.cli.flags.reading import Points

if TYPE_CHECKING:
    from splinefit.cli.outputs import Outputs
    from splinefit.readers import ReadOptions
    from splinefit.readers.sections import Cutting


@with_fitting_groups
def fit(
    points: Points,
    *,
    tolerance: Tolerance = None,
    control_points: ControlPoints = None,
    knots: Annotated[
        Text, flag(SIZE, "U,...", "Use these knots: all, or those inside (0, 1).")
    ] = None,
    max_control: Annotated[Whole, flag(SIZE, "N", "To a tolerance: use at most N.")] = None,
    optimize: Annotated[
        bool, flag(SIZE, SWITCH, "By count: also optimise knots and parameters.", "--optimize")
    ] = False,
    shape: dict[str, Any],
    degree: Degree = 3,
    fair: Annotated[
        bool, flag(SHAPE, SWITCH, "The fairest curve within T, for more control points.", "--fair")
    ] = False,
    pin_ends: Annotated[
        bool, flag(SHAPE, SWITCH, "End on the first and last points. Default: on.")
    ] = True,
    start_tangent: Annotated[Text, flag(SHAPE, "X,Y,Z", "The direction at the start.")] = None,
    end_tangent: Annotated[Text, flag(SHAPE, "X,Y,Z", "The direction at the end.")] = None,
    smoothing: Annotated[
        float, flag(SHAPE, "S", "Dimensionless: 0.01 is light, 1 is strong.")
    ] = 0.0,
    parameterization: Annotated[
        str, flag(SHAPE, "NAME", "chord (default), centripetal, uniform, or a column of values.")
    ] = "chord",
    keep_parameters: Annotated[
        bool, flag(SHAPE, SWITCH, "Hold T at each point's own parameter.", "--keep-parameters")
    ] = False,
    read: "ReadOptions",
    weights: Annotated[Text, flag(READING, "COLUMN", "The column of weights.")] = None,
    cut: "Cutting | None",
    outputs: "Outputs",
    as_json: AsJson = False,
    figures: dict[str, Any],
    plot_convergence: Annotated[Text, flag(FIGURES, "FILE", "The solver's residual.")] = None,
    animate: Annotated[Text, flag(FIGURES, "FILE", "The control points moving, as .gif.")] = None,
    method: dict[str, Any],
    scheduler: Scheduler = None,
) -> None:
    """Fit a curve to each set of points, and report how close it is."""
    from splinefit.bspline.parameters import METHODS
    from splinefit.cli.fit_run import run
    from splinefit.cli.inputs import Inputs
    from splinefit.fitting import fit

    if weights is not None:
        read = replace(read, weights=place(weights, "--weights"))
    if parameterization not in METHODS:
        read = replace(read, parameters=place(parameterization, "--parameterization"))
    fitting = {
        "tolerance": tolerance,
        "n_control": control_points,
        "knots": numbers(knots, "--knots"),
        "max_control": max_control,
        "optimize": optimize,
        "degree": degree,
        "fair": fair,
        "pin_ends": pin_ends,
        "start_tangent": numbers(start_tangent, "--start-tangent"),
        "end_tangent": numbers(end_tangent, "--end-tangent"),
        "smoothing": smoothing,
        "parameterization": parameterization,
        "keep_parameters": keep_parameters,
    }
    figures["figures"] += given(convergence=plot_convergence).items()
    outputs = replace(outputs, **figures, animation=animate)
    inputs = Inputs(points, read, cut)
    raise typer.Exit(run(fit, inputs, fitting | shape | method, outputs, scheduler, as_json))
