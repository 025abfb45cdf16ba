"""The flags that every kind of fit takes."""

from typing import Annotated, Any

from splinefit.cli.flags.declaring import (
    OUTPUT,
    SHAPE,
    SOLVER,
    SWITCH,
    Real,
    Text,
    Whole,
    flag,
    given,
    place,
)
from splinefit.errors import InputError

AsJson = Annotated[bool, flag(OUTPUT, SWITCH, "Print the report as JSON.", "--json")]
Scheduler = Annotated[Text, flag(SOLVER, "ADDRESS", "Fit on the Dask cluster at this address.")]


def preparing(
    closed: Annotated[bool, flag(SHAPE, SWITCH, "Make the curve periodic.", "--closed")] = False,
    corners: Annotated[
        Text, flag(SHAPE, "auto|I,...", "Find corners, or number their points from 1.")
    ] = None,
    order: Annotated[
        str, flag(SHAPE, "given|auto", "auto puts shuffled points in order.")
    ] = "given",
    outliers: Annotated[str, flag(SHAPE, "keep|reject", "reject leaves wild points out.")] = "keep",
) -> dict[str, Any]:
    return {
        "closed": closed,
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


def _corner_rows(text: str | None) -> str | list[int] | None:
    if text is None or text == "auto":
        return text
    places = [place(item, "--corners") for item in text.split(",")]
    rows = [row for row in places if isinstance(row, int)]
    if len(rows) < len(places):
        raise InputError(f"--corners takes 'auto' or point numbers such as 1,21,41, not {text!r}.")
    return rows
