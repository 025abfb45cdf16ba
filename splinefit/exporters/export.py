"""What every format is given: the geometry, its units, and the caller's options."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from splinefit.arrays import Floats, checked_flag, in_space, positive_number, whole_number
from splinefit.errors import InputError
from splinefit.geometry import Curve, Geometry, Segment, Surface, Wire
from splinefit.geometry.skin.faces import Skin
from splinefit.geometry.splitting import halves
from splinefit.limits import MAX_POINTS
from splinefit.units import MILLIMETRES

PLANES = ("xy", "xz", "yz")


def numbered(name: str, count: int) -> list[str]:
    """One name made to serve for `count` curves."""
    return [name] if count == 1 else [f"{name} {number + 1}" for number in range(count)]


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """The keywords of `save` that only some formats use."""

    split_corners: bool | None = None
    flat: bool | None = None
    cap: bool = False
    chord_error: float | None = None
    samples: int | None = None
    control_polygon: bool = False
    plane: str | None = None
    radius: float | None = None

    def __post_init__(self) -> None:
        for switch in ("split_corners", "flat", "cap"):
            if (value := getattr(self, switch)) is not None:
                vars(self)[switch] = checked_flag(value, switch)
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
        chosen = {name: value for name, value in vars(self).items() if value is not None}
        return {name: value for name, value in chosen.items() if value != getattr(type(self), name)}


@dataclass(frozen=True)
class Export:
    """The content of one file. `title` names the whole, where a format needs that.

    A format takes each wire as lines, arcs and splines, so it need not know what a fit returns.
    """

    shapes: Sequence[Geometry]
    units: str
    title: str
    options: ExportOptions
    notes: list[str] = field(default_factory=list)

    @cached_property
    def wires(self) -> list[Wire]:
        return [shape for shape in self.shapes if isinstance(shape, Wire)]

    @cached_property
    def surfaces(self) -> list[Surface]:
        return [shape for shape in self.shapes if isinstance(shape, Surface)]

    def entities_of(self, wire: Wire) -> Sequence[Segment]:
        """Its segments, whole or cut at corners. By default a loop with one corner is halved."""
        if self.options.split_corners is False:
            return wire._segments
        sides = wire._sides
        is_drop = len(sides) == 1 and isinstance(sides[0], Curve) and wire.corners.size
        if self.options.split_corners or not is_drop:
            return sides
        parts = halves(sides[0].control_points, sides[0].knots, sides[0].degree)
        return [Curve(*arrays, sides[0].degree) for arrays in parts]

    def skin_of(self, surface: Surface) -> Skin:
        """Its faces, cut at their creases unless the caller wants them whole."""
        return surface._skin(self.options.split_corners is not False, bool(self.options.cap))

    def note(self, text: str) -> None:
        """Have `save` tell the user, once."""
        if text not in self.notes:
            self.notes.append(text)

    def holding(self, shapes: Sequence[Geometry]) -> "Export":
        return replace(self, shapes=shapes)

    def without_survey_feet(self) -> "Export":
        """For a format that lacks that unit: the same true size, in international feet."""
        if self.units != "usft":
            return self
        factor = MILLIMETRES["usft"] / MILLIMETRES["ft"]
        shapes = [shape._scaled(factor)._labelled(shape.name, "ft") for shape in self.shapes]
        return replace(self, shapes=shapes, units="ft")

    @cached_property
    def hull(self) -> Floats:
        """Points in 3D whose convex hull holds everything."""
        return np.vstack([in_space(shape._hull) for shape in self.shapes])

    @cached_property
    def size(self) -> float:
        """The diagonal of the hull's box, or 1 if it is all in one place."""
        return float(np.linalg.norm(np.ptp(self.hull, axis=0))) or 1.0
