"""What is to be drawn: the caller's results, curves or solutions, in one form."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.bspline.knots import subdivide
from splinefit.errors import InputError
from splinefit.fitting.result import FitResult, geometry_of
from splinefit.geometry import Curve, Wire
from splinefit.render.style import CURVE_COLOURS, printable
from splinefit.solvers import Solution
from splinefit.units import checked_units, shared_units

Drawable = FitResult | Curve | Solution
Subject = Drawable | Iterable[Drawable] | Mapping[Any, Drawable]

_MOST_SAMPLES = 120_000  # For all the curves of a figure.


@dataclass(frozen=True)
class Trace:
    """A curve as a polyline in space, with the parameter and the distance at each vertex."""

    parameters: Floats
    points: Floats
    distances: Floats

    @classmethod
    def of(cls, curve: Wire, most: int = _MOST_SAMPLES) -> "Trace":
        """Sample each span and corner, and long spans more often, in about `most` samples."""
        edges = curve._edges
        edges = np.append(edges[: -1 : 1 + len(edges) // most], 1)
        spans = subdivide(edges, int(np.clip(most // len(edges), 1, 24)))
        corners = curve.corners[:: 1 + len(curve.corners) // most]
        arriving = np.nextafter(corners, 0)  # Curvature jumps there.
        u = np.unique(np.concatenate([spans, corners, arriving, np.linspace(0, 1, most // 60)]))
        points = in_space(curve(u))
        steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        return cls(u, points, np.append(0, np.cumsum(steps)))

    def distance_at(self, u: Floats) -> Floats:
        return np.interp(u, self.parameters, self.distances)

    @property
    def length(self) -> float:
        return float(self.distances[-1])


@dataclass(frozen=True)
class Item:
    """One of the `among` things in a figure. If colours would run out, all share the first."""

    source: Drawable
    name: str | None
    position: int
    among: int

    @property
    def told_apart(self) -> bool:
        return 1 < self.among <= len(CURVE_COLOURS)

    @property
    def colour(self) -> str:
        return CURVE_COLOURS[self.position if self.told_apart else 0]

    @property
    def label(self) -> str | None:
        if not self.told_apart:
            return None
        label = printable(self.name or f"no. {self.position + 1}")
        return "\u200b" * label.startswith("_") + label  # Legends skip what starts with "_".

    @property
    def curve(self) -> Curve:
        if isinstance(self.source, Solution):
            raise InputError('a Solution has no curve. Plot it with kind="convergence".')
        return self.source if isinstance(self.source, Curve) else self.source.curve

    @property
    def history(self) -> Floats:
        if isinstance(self.source, Curve) or self.source.history is None:
            raise InputError(
                "there is no convergence history to plot. Give a FitResult, or a Solution from "
                "solve(..., history=True)."
            )
        return self.source.history

    @cached_property
    def trace(self) -> Trace:
        return Trace.of(self.curve, max(_MOST_SAMPLES // self.among, 200))


def items_of(subject: Subject) -> list[Item]:
    """Check the subject of a plot, and name its parts."""
    named: list[tuple[str | None, Any]]
    if isinstance(subject, Mapping):
        named = [(str(name), source) for name, source in subject.items()]
    else:
        several = isinstance(subject, Iterable) and not isinstance(subject, str)
        sources: Any = subject if several else [subject]
        named = [(getattr(geometry_of(s), "name", None), s) for s in sources]
    if not named:
        raise InputError("there is nothing to plot. Give at least one FitResult or Curve.")
    for position, (_, source) in enumerate(named):
        if isinstance(source, Exception):
            raise InputError(f"cannot plot item {position}, a failed fit ({source}) Leave it out.")
        if not isinstance(source, Drawable):
            raise InputError(
                f"cannot plot a value of type {type(source).__name__}. Give a FitResult, a Curve "
                "or a Solution, or a list or dict of them."
            )
    return [Item(source, name, i, len(named)) for i, (name, source) in enumerate(named)]


def fits_in(items: list[Item]) -> list[tuple[Item, FitResult]]:
    return [(item, item.source) for item in items if isinstance(item.source, FitResult)]


def worst_of(results: Iterable[FitResult]) -> FitResult:
    return max(results, key=lambda result: result.max_deviation)


def by_colour(items: list[Item], parts: list[Floats]) -> Iterator[tuple[Item, list[Floats]]]:
    """The first item of each colour, and that colour's parts: an artist a curve would be slow."""
    groups: dict[str, tuple[Item, list[Floats]]] = {}
    for item, part in zip(items, parts, strict=True):
        groups.setdefault(item.colour, (item, []))[1].append(part)
    return iter(groups.values())


def joined(lines: Iterable[Floats]) -> Floats:
    """Polylines as one, parted by NaN, which lifts the pen."""
    return np.vstack([part for line in lines for part in (line, line[:1] * np.nan)][:-1])


def common_units(curves: Iterable[Curve], given: str | None) -> str | None:
    """The units that were given, or else those that the curves state."""
    if given is not None:
        return checked_units(given)
    otherwise = "so they have no common scale. Plot them separately."
    return shared_units((curve.units for curve in curves), otherwise)
