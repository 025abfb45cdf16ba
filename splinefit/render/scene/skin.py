"""A surface as a grid of points, and the lines that run across its sections."""

from dataclasses import dataclass

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.geometry import Surface
from splinefit.points.polyline import unit
from splinefit.render.scene.thinning import telling
from splinefit.render.scene.trace import Trace, joined

_GRID = np.array([200, 64])  # Along and across, for a surface that is alone in its figure.
_CROSS_LINES = 12


@dataclass(frozen=True)
class Skin:
    """`grid` has the shape (along, across, 3). `cross_lines` are at even steps of u."""

    grid: Floats
    cross_lines: Floats

    @classmethod
    def of(cls, surface: Surface, among: int) -> "Skin":
        along, across = np.maximum(_GRID / among**0.5, 4).astype(int)
        middle = surface._section(0.5)
        trace = Trace.of(middle, 20 * along)
        # Even steps keep facets small, for sorting by depth. The others round a leading edge.
        even = np.interp(
            np.linspace(0, trace.length, along // 2), trace.distances, trace.parameters
        )
        u = np.union1d(even, trace.parameters[telling(trace.points, along // 2)])
        v = np.linspace(0, 1, across)
        if len(surface.stations) < across // 2:
            v = np.union1d(v, surface.stations)
        lines = np.linspace(0, 1, _CROSS_LINES + 1)[: _CROSS_LINES + (not surface.closed)]
        if 0 < len(corners := middle.corners) <= _CROSS_LINES:  # Edges, in place of lines nearby.
            apart = np.abs(lines[:, None] - corners).min(axis=1) > 0.5 / _CROSS_LINES
            lines = np.union1d(lines[apart], corners)
        return cls(surface(u[:, None], v), joined(surface(lines[:, None], v)))

    @property
    def quads(self) -> Ints:
        """The corners of each cell, as rows of the flattened grid."""
        rows = np.arange(self.grid[..., 0].size).reshape(self.grid.shape[:2])
        corners = rows[:-1, :-1], rows[1:, :-1], rows[1:, 1:], rows[:-1, 1:]
        return np.stack(corners, axis=-1).reshape(-1, 4)

    @property
    def triangles(self) -> Ints:
        return self.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)

    @property
    def normals(self) -> Floats:
        along, across = (unit(np.gradient(self.grid, axis=axis)) for axis in (0, 1))
        return unit(np.cross(along, across))

    @property
    def vertices(self) -> Floats:
        return self.grid.reshape(-1, 3)


def skins_of(surfaces: list[Surface]) -> list[Skin]:
    return [Skin.of(surface, len(surfaces)) for surface in surfaces]
