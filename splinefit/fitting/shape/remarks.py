"""Notes on what a wire does between its points, where that would surprise."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from splinefit.arrays import Floats, Ints
from splinefit.fitting.shape.bulge import Bulges
from splinefit.fitting.shape.crossing import invented_crossings
from splinefit.fitting.shape.trend import backward_run
from splinefit.geometry import Wire
from splinefit.points.polyline import edges, height, moved, norm, turning
from splinefit.points.track import Tangents, point_name

# All are empirical: set so that published airfoils, tracks and coarse circles get no note.
_FAR_MORE = 3  # Times what explains a bulge.
_LONG = 5  # Times the spacing about it. Such an edge is a gap, or a straight side.
_ROUND, _LARGE = 0.15, 0.02  # Of the edge and of the size: more than six points give a circle.
_OVERSHOOT = 0.3  # Of the points' height. An even arc through three bulges by a quarter.
_VISIBLE = 3e-4  # Of the size. It stands in for the tolerance of a fit that has none.


def place_of(point: Floats) -> str:
    return f"({', '.join(f'{value:.9g}' for value in point)})"


@dataclass(frozen=True)
class Review:
    """A wire and the points that it was fitted to: in order, with their feet.

    `rows` are their places in the input, or None if they are all of it, as given.
    """

    wire: Wire
    points: Floats
    rows: Ints | None
    feet: Floats
    deviation: float
    tolerance: float | None
    tangents: Tangents

    @cached_property
    def bulges(self) -> Bulges:
        return Bulges(self.wire, self.points, self.feet)

    @cached_property
    def _size(self) -> float:
        return math.hypot(*(np.ptp(axis) for axis in self.points.T))

    def notes(self) -> tuple[str, ...]:
        found = self._on_bulge(), self._on_crossing(), self._on_running_back()
        return tuple(note for note in found if note)

    def _on_bulge(self) -> str | None:
        bulges, size = self.bulges, self._size
        least = _FAR_MORE * max(self.deviation, self.tolerance or _VISIBLE * size)
        if bulges.bounds.max() <= least:
            return None
        explained = least + self._explained_bulges()
        bulge = bulges.highest_of(np.flatnonzero(bulges.bounds > explained[bulges.edges]), least)
        if bulge is None or bulge.height <= explained[bulge.edge]:
            return None
        start, end = (self._name((bulge.edge + k) % len(self.points)) for k in (0, 1))
        return (
            f"The curve bulges {bulge.height:.3g} from the edge between {start} and {end}, at "
            f"{self._place(bulge.parameter)}. If the edges between the points are straight, use "
            'edges="straight" (--edges straight). Otherwise add points there.'
        )

    def _explained_bulges(self) -> Floats:
        """For each edge, a few times the sag of an arc that turns as the points about it do.

        Nothing explains a bulge over a long edge, or one that rivals the height of a shallow
        profile. A given tangent explains any.
        """
        is_new, closed = moved(self.bulges.vertices), self.wire.closed
        vertices = self.bulges.vertices[is_new]
        lengths = norm(edges(vertices, False))
        turns = turning(vertices[: len(vertices) - closed], closed)
        turns = np.pad(turns, (1, 2), mode="wrap" if closed else "constant")
        sags = _FAR_MORE * lengths * sliding_window_view(turns, 4).max(axis=1)[: len(lengths)] / 8
        if self.tolerance:  # Which is taken as a promise about the shape.
            sags = np.minimum(sags, np.maximum(_ROUND * lengths, _LARGE * self._size))
        sags = np.minimum(sags, _OVERSHOOT * height(vertices))
        beside = np.pad(lengths, 1, mode="wrap" if closed else "reflect")
        spacing = np.maximum(np.minimum(beside[:-2], beside[2:]), np.median(lengths))
        sags[lengths > _LONG * spacing] = 0.0
        for end, tangent in zip((np.s_[:2], np.s_[-2:]), self.tangents, strict=True):
            if tangent is not None:
                sags[end] = np.inf
        explained = np.zeros(len(is_new) - 1)
        explained[is_new[1:]] = sags
        return explained

    def _on_crossing(self) -> str | None:
        crossings = invented_crossings(self.wire, self.points)
        if not crossings.size:
            return None
        return (
            f"The curve crosses itself {self._near(crossings[0, 0])}, though the points do not. "
            'Fit to a finer tolerance (-t), or mark a sharp tip with corners="auto" '
            "(--corners auto)."
        )

    def _on_running_back(self) -> str | None:
        run = backward_run(self.wire, self.points, self.tangents)
        if run is None:
            return None
        return (
            f"The curve runs back in x by {run[1]:.3g} {self._near(run[0])}, though the points do "
            "not. Fit a spline to a tolerance (-t), with parameters of its own choosing."
        )

    def _near(self, u: float) -> str:
        return f"near {self._name(int(np.abs(self.feet - u).argmin()))}, at {self._place(u)}"

    def _name(self, index: int) -> str:
        return point_name(index if self.rows is None else self.rows[index])

    def _place(self, u: float) -> str:
        """To six digits of the size, which survey coordinates need and noise does not clutter."""
        digits = 5 - int(np.floor(np.log10(self._size)))
        return place_of(np.round(self.wire(u), digits) + 0.0)
