"""The flags that cut sections from a part, or tell a file's curves apart."""

import math
from typing import TYPE_CHECKING, Annotated

from splinefit.cli.flags.declaring import READING, SWITCH, Real, flag
from splinefit.errors import InputError

if TYPE_CHECKING:
    from splinefit.readers.sections import Cutting

_AXES = {"x": [1.0, 0.0, 0.0], "y": [0.0, 1.0, 0.0], "z": [0.0, 0.0, 1.0]}
_MOST_PLANES = 10_000  # More come of a slip in the step.
_SLACK = 1e-9  # In steps, so that rounding does not lose the last plane.


def cutting(
    section: Annotated[
        list[str] | None,
        flag(
            READING,
            "PLANES",
            "Cut a mesh or cloud: z=12.5, z=5,8, or z=10:90:20 (first, last, step). "
            "Any normal: 1,1,0=5 at a distance, 1,1,0@4,0,2 through a point.",
        ),
    ] = None,
    thickness: Annotated[
        Real, flag(READING, "W", "The slab taken from a cloud. Default: from its density.")
    ] = None,
    separate: Annotated[
        bool, flag(READING, SWITCH, "Part unordered points into their curves.", "--separate")
    ] = False,
) -> "Cutting | None":
    if thickness is not None and not section:
        raise InputError("--thickness is that of a section. Give --section too, or leave it out.")
    if not (section or separate):
        return None
    from splinefit.arrays import positive_number
    from splinefit.points.sections.planes import planes_through
    from splinefit.readers.sections import Cutting

    planes = [plane for text in section or () for plane in planes_through(*_parsed(text))]
    if thickness is not None:
        positive_number(thickness, "--thickness")
    return Cutting(tuple(planes), thickness)


def _parsed(text: str) -> tuple[list[list[float]], list[float]]:
    """A point of each plane, and their normal."""
    direction, mark, places = text.partition("@" if "@" in text else "=")
    try:
        normal = _AXES.get(direction.strip().lower()) or _finite(direction, ",")
        length = math.hypot(*normal)
        if len(normal) != 3 or not length:
            raise ValueError(direction)
        if mark == "@":
            x, y, z = _finite(places, ",")
            return [[x, y, z]], normal
        distances = [value for item in places.split(",") for value in _stack(item)]
    except InputError:
        raise
    except ValueError:
        raise InputError(
            "--section takes z=12.5, z=10:90:20 (first, last, step), a normal and a distance as "
            f"in 1,1,0=5, or a normal and a point as in 1,1,0@4,0,2; not {text!r}."
        ) from None
    return [[distance * part / length for part in normal] for distance in distances], normal


def _finite(text: str, separator: str) -> list[float]:
    values = [float(item) for item in text.split(separator)]
    if not all(map(math.isfinite, values)):
        raise ValueError(text)
    return values


def _stack(text: str) -> list[float]:
    """One distance, or first:last:step."""
    values = _finite(text, ":")
    if len(values) == 1:
        return values
    first, last, step = values
    if not step or (step < 0 and last > first):
        raise InputError(f"--section {text} never reaches {last:g}. Give a positive step.")
    steps = abs((last - first) / step) + _SLACK
    if steps >= _MOST_PLANES:
        raise InputError(f"--section {text} is over {_MOST_PLANES:,} planes. Give a larger step.")
    step = math.copysign(step, last - first)
    digits = 12 - math.floor(math.log10(abs(step)))  # So that 0.1 + 0.2 is 0.3.
    return [round(first + index * step, digits) for index in range(int(steps) + 1)]
