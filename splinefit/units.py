"""Units of length. They say what coordinates are in, and never rescale them."""

from collections.abc import Iterable

from splinefit.errors import InputError

MILLIMETRES = {
    "um": 0.001,
    "mm": 1.0,
    "cm": 10.0,
    "m": 1000.0,
    "km": 1e6,
    "in": 25.4,
    "ft": 304.8,
    "usft": 1.2e6 / 3937,  # The US survey foot.
}
DEFAULT_UNITS = "mm"


def checked_units(units: object) -> str:
    if not isinstance(units, str) or units not in MILLIMETRES:
        raise InputError(f"unknown units {units!r}. Use one of {', '.join(MILLIMETRES)}.")
    return units


def shared_units(units: Iterable[str | None], otherwise: str) -> str | None:
    """The one unit that some curves state, if any. `otherwise` ends the refusal of several."""
    stated = sorted({each for each in units if each})
    if len(stated) > 1:
        raise InputError(f"the curves are in different units ({', '.join(stated)}), {otherwise}")
    return stated[0] if stated else None
