"""What is to be drawn: the caller's results, geometry or solutions, in one form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.errors import InputError
from splinefit.fitting.loft import LoftResult
from splinefit.fitting.result import FitResult, Result, WireResult, geometry_of
from splinefit.geometry import Arc, Curve, Geometry, Line, Profile, Surface, Wire
from splinefit.render import style
from splinefit.render.scene.part import Part
from splinefit.render.scene.trace import Trace
from splinefit.render.style import Pen
from splinefit.solvers import Solution
from splinefit.units import checked_units, shared_units

Drawable = Result | Geometry | Solution
Subject = Drawable | Iterable[Drawable] | Mapping[Any, Drawable]

_MOST_SAMPLES = 120_000  # For all the curves of a figure.
_LEAST_SAMPLES = 200  # For each.
KIND_PENS = {Line: style.LINE_PEN, Arc: style.ARC_PEN, Curve: style.SPLINE_PEN}


@dataclass(frozen=True)
class Item:
    """One curve, profile, section of a loft or solution."""

    source: WireResult | Wire | Solution
    name: str | None
    pen: Pen
    samples: int

    @property
    def curve(self) -> Wire:
        return geometry_of(self.source)

    @property
    def history(self) -> Floats:
        if not isinstance(self.source, FitResult | Solution) or self.source.history is None:
            raise InputError(
                "there is no convergence history to plot. Give the result of fit or loft, or a "
                "Solution from solve(..., history=True)."
            )
        return self.source.history

    @cached_property
    def trace(self) -> Trace:
        return Trace.of(self.curve, self.samples)

    @cached_property
    def pens(self) -> list[Pen]:
        """One for each segment of a profile, by its kind, or one for the whole of a curve."""
        if isinstance(self.curve, Profile):
            return [KIND_PENS[type(each)] for each in self.curve.segments]
        return [self.pen]

    def segment_at(self, u: Floats) -> Ints:
        """Which of `pens` draws each parameter."""
        inner = self.curve._bounds[1:-1] if isinstance(self.curve, Profile) else np.empty(0)
        return np.searchsorted(inner, u, side="right")


@dataclass(frozen=True)
class Scene:
    """`subjects` are the caller's, by name. In `items`, a loft stands as its sections."""

    subjects: list[tuple[str | None, Drawable]]
    items: list[Item]
    part: Part | None
    title: str | None
    given_units: str | None

    @classmethod
    def of(
        cls, subject: Subject, part: Any = None, title: Any = None, units: str | None = None
    ) -> "Scene":
        """Check the arguments of a plot."""
        named = _named(subject)
        pens = _pens(named, are_cut=part is not None)
        members = [
            (*m, pen) for each, pen in zip(named, pens, strict=True) for m in _members(*each)
        ]
        samples = max(_MOST_SAMPLES // len(members), _LEAST_SAMPLES)
        items = [Item(source, name, pen, samples) for name, source, pen in members]
        title = style.checked_title(named[0][0] if title is None and len(named) == 1 else title)
        units = None if units is None else checked_units(units)
        return cls(named, items, None if part is None else Part.of(part), title, units)

    def check_shapes(self) -> None:
        if any(isinstance(item.source, Solution) for item in self.items):
            raise InputError('a Solution has no curve. Make a picture with kind="convergence".')

    @cached_property
    def units(self) -> str | None:
        """Those that were given, or else those that the geometry states."""
        otherwise = "so they have no common scale. Plot them separately."
        stated = (geometry_of(s).units for _, s in self.subjects if not isinstance(s, Solution))
        return self.given_units or shared_units(stated, otherwise)

    @cached_property
    def fits(self) -> list[tuple[Item, WireResult]]:
        return [(item, item.source) for item in self.items if isinstance(item.source, WireResult)]

    @cached_property
    def surfaces(self) -> list[Surface]:
        return [g for _, s in self.subjects if isinstance(g := geometry_of(s), Surface)]

    @cached_property
    def profiles(self) -> list[Profile]:
        return [item.curve for item in self.items if isinstance(item.curve, Profile)]

    @property
    def is_plain(self) -> bool:
        """Whether there are only splines, which leave room for their control polygons."""
        return not (self.profiles or self.surfaces or self.part)

    @property
    def worst(self) -> WireResult:
        return max((result for _, result in self.fits), key=lambda result: result.max_deviation)


def _named(subject: Subject) -> list[tuple[str | None, Drawable]]:
    named: list[tuple[str | None, Any]]
    if isinstance(subject, Mapping):
        named = [(str(name), source) for name, source in subject.items()]
    else:
        several = isinstance(subject, Iterable) and not isinstance(subject, str)
        sources: Any = subject if several else [subject]
        named = [(getattr(geometry_of(s), "name", None), s) for s in sources]
    if not named:
        raise InputError("there is nothing to plot. Give at least one result or curve.")
    for position, (_, source) in enumerate(named):
        if isinstance(source, Exception):
            raise InputError(f"cannot plot item {position}, a failed fit ({source}) Leave it out.")
        if not isinstance(source, Drawable):
            raise InputError(
                f"cannot plot a value of type {type(source).__name__}. Give the result of a fit, "
                "a Curve, Profile or Surface, a Solution, or a list or dict of them."
            )
    return named


def _pens(named: list[tuple[str | None, Drawable]], are_cut: bool) -> list[Pen]:
    """A colour for each subject. If colours would run out, all share the first."""
    geometries = [geometry_of(source) for _, source in named]
    has_profiles = any(isinstance(each, Profile | Line | Arc) for each in geometries)
    taken = {pen.colour for pen in KIND_PENS.values()} if has_profiles else set()
    colours = [colour for colour in style.CURVE_COLOURS if colour not in taken]
    if not 1 < len(named) <= len(colours):
        are_sections = (are_cut or isinstance(each, Surface) for each in geometries)
        return [Pen(colours[0], "sections" if each else None) for each in are_sections]
    labels = (name or f"no. {number}" for number, (name, _) in enumerate(named, start=1))
    return [Pen(c, style.printable(label)) for c, label in zip(colours, labels, strict=False)]


def _members(name: str | None, source: Any) -> list[tuple[str | None, Any]]:
    """The named curves that a subject is drawn as."""
    if isinstance(source, Line | Arc):
        return [(name, Profile([source], source.closed))]
    if isinstance(source, LoftResult):
        sections: Iterable[Any] = source.sections
    elif isinstance(source, Surface):
        sections = map(source._section, source.stations if len(source.stations) else (0, 1))
    else:
        return [(name, source)]
    return [(geometry_of(s).name or f"section {n}", s) for n, s in enumerate(sections, start=1)]
