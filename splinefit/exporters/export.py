"""What every format is given: the curves, their units, and the caller's options."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from splinefit.arrays import Floats, in_space, positive_number, whole_number
from splinefit.errors import InputError
from splinefit.geometry import Curve
from splinefit.limits import MAX_POINTS

PLANES = ("xy", "xz", "yz")


def numbered(name: str, count: int) -> list[str]:
    """One name made to serve for `count` curves."""
    return [name] if count == 1 else [f"{name} {number + 1}" for number in range(count)]


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """The keywords of `save` that only some formats use."""

    split_corners: bool = False
    chord_error: float | None = None
    samples: int | None = None
    control_polygon: bool = False
    plane: str | None = None
    radius: float | None = None

    def __post_init__(self) -> None:
        if self.chord_error is not None:
            positive_number(self.chord_error, "chord_error")
        if self.radius is not None:
            positive_number(self.radius, "radius")
        if self.samples is not None:
            whole_number(self.samples, "samples", 2, MAX_POINTS)
        if self.plane not in (None, *PLANES):
            raise InputError(f"unknown plane {self.plane!r}. Use one of {', '.join(PLANES)}.")

    @property
    def given(self) -> dict[str, object]:
        """The options that are not at their defaults."""
        return {name: value for name, value in vars(self).items() if value}


@dataclass(frozen=True)
class Export:
    """The content of one file. `title` names the whole, where a format needs that."""

    curves: list[Curve]
    units: str
    title: str
    options: ExportOptions

    @cached_property
    def hull(self) -> Floats:
        """Points in 3D whose convex hull holds everything."""
        return np.vstack([in_space(curve._hull) for curve in self.curves])

    @cached_property
    def size(self) -> float:
        """The diagonal of the hull's box, or 1 if it is all in one place."""
        return float(np.linalg.norm(np.ptp(self.hull, axis=0))) or 1.0
