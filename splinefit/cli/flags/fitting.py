"""The flags that every kind of fit takes."""

from typing import Annotated, Any

from splinefit.cli.flags.cutting import cutting
from splinefit.cli.flags.declaring import (
    OUTPUT,
    SHAPE,
    SIZE,
    SOLVER,
    SWITCH,
    Real,
    Text,
    Whole,
    flag,
    given,
    place,
    with_groups,
)
from splinefit.cli.flags.reading import reading
from splinefit.cli.flags.writing import drawing, writing
from splinefit.errors import InputError

AsJson = Annotated[bool, flag(OUTPUT, SWITCH, "Print the report as JSON.", "--json")]
Tolerance = Annotated[
    Real,
    flag(SIZE, "T", "Stay within T of every point.", "--tolerance", "-t"),
]
ControlPoints = Annotated[Whole, flag(SIZE, "N", "Use N control points.", "--control-points", "-n")]
Degree = Annotated[int, flag(SHAPE, "D", "From 1 to 5. Default: 3.")]
Scheduler = Annotated[Text, flag(SOLVER, "ADDRESS", "Fit on the Dask cluster at this address.")]


def preparing(
    closed: Annotated[bool, flag(SHAPE, SWITCH, "Make the curve periodic.", "--closed")] = False,
    close_loops: Annotated[
        bool, flag(SHAPE, SWITCH, "Close each curve whose ends meet.", "--close-loops")
    ] = False,
    edges: Annotated[
        Text,
        flag(
            SHAPE,
            "straight|smooth",
            "straight: the polyline is the shape. Default: straight for drawings and meshes.",
        ),
    ] = None,
    corners: Annotated[
        Text, flag(SHAPE, "auto|I,...", "Find corners, or number their points from 1.")
    ] = None,
    order: Annotated[
        str, flag(SHAPE, "given|auto", "auto puts shuffled points in order.")
    ] = "given",
    outliers: Annotated[str, flag(SHAPE, "keep|reject", "reject leaves wild points out.")] = "keep",
) -> dict[str, Any]:
    if edges not in (None, "straight", "smooth"):
        raise InputError(f"--edges takes straight or smooth, not {edges!r}.")
    return {
        "closed": "auto" if close_loops and not closed else closed,
        "edges": edges,
        "corners": _corner_rows(corners),
        "order": order,
        "outliers": outliers,
    }


def solving(
    solver: Annotated[
        Text, flag(SOLVER, "NAME", "adaptive (default), mwrk, mmwrk, fdbk, mfdbk or direct.")
    ] = None,
    form: Annotated[Text, flag(SOLVER, "row|column", "Default: column, for least squares.")] = None,
    alpha: Annotated[Real, flag(SOLVER, "A", "The step size, between 0 and 2.")] = None,
    beta: Annotated[Real, flag(SOLVER, "B", "The momentum, from 0 to below 1.")] = None,
    theta: Annotated[Real, flag(SOLVER, "T", "How greedy a block method is, from 0 to 1.")] = None,
    rtol: Annotated[Real, flag(SOLVER, "R", "The relative residual to reach.")] = None,
    max_iter: Annotated[Whole, flag(SOLVER, "N", "The most steps.")] = None,
) -> dict[str, Any]:
    from splinefit.solvers import Solver

    method = given(
        name=solver, form=form, alpha=alpha, beta=beta, theta=theta, rtol=rtol, max_iter=max_iter
    )
    return {"solver": Solver(method.pop("name", "adaptive"), **method) if method else None}


with_fitting_groups = with_groups(
    shape=preparing, read=reading, cut=cutting, outputs=writing, figures=drawing, method=solving
)


def _corner_rows(text: str | None) -> str | list[int] | None:
    if text is None or text == "auto":
        return text
    places = [place(item, "--corners") for item in text.split(",")]
    rows = [row for row in places if isinstance(row, int)]
    if len(rows) < len(places):
        raise InputError(f"--corners takes 'auto' or point numbers such as 1,21,41, not {text!r}.")
    return rows
