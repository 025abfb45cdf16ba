"""How flags are declared and shared, and how lists and positions are spelt."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

import typer

from splinefit.errors import InputError

SIZE, SHAPE, READING, OUTPUT, FIGURES, SOLVER = (
    "Size of the curve (with none, a tolerance is chosen)",
    "Shape",
    "Reading",
    "Output",
    "Figures",
    "Solver",
)
SWITCH = " "  # For a flag without a value, where typer would show <bool>.

Text = str | None
Whole = int | None
Real = float | None


def flag(panel: str, metavar: str, help: str, *names: str) -> Any:
    """An option named after its argument, unless `names` are given."""
    return typer.Option(
        *names, metavar=metavar, help=help, rich_help_panel=panel, show_default=False
    )


def with_groups(**groups: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Show the flags of each group in place of the argument of its name, which gets its result.

    A group is a function whose arguments are flags.
    """
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def gather(**values: Any) -> Any:
            for name, group in groups.items():
                values[name] = group(**{key: values.pop(key) for key in members[name]})
            return command(**values)

        flags = [
            member.replace(kind=member.KEYWORD_ONLY)
            for name, own in inspect.signature(command).parameters.items()
            for member in members.get(name, {name: own}).values()
        ]
        gather.__annotations__ = {each.name: each.annotation for each in flags}
        vars(gather)["__signature__"] = inspect.Signature(flags)
        return gather

    return decorate


def given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def numbers(text: str | None, option: str) -> list[float] | None:
    """Read a list such as 1,0,0."""
    try:
        return None if text is None else [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(f"{option} takes numbers between commas, not {text!r}.") from None


def place(text: str, option: str) -> str | int:
    """A name as it is, or a position from 1 as one from 0."""
    text = text.strip()
    if not text.removeprefix("-").isdecimal() or len(text) > 18:
        return text
    if int(text) < 1:
        raise InputError(f"{option} counts from 1, so there is no position {text}.")
    return int(text) - 1
