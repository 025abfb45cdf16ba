"""Exact sections of a triangle mesh.

A vertex in the plane counts as lying just off it, all to the same side, so that every face is cut
in one segment or none. Segments then join by the edges that they share, with no tolerance.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.geometry.planes import Plane
from splinefit.points.ordering.cloud import components, distinct_points
from splinefit.points.polyline import TINY, norm
from splinefit.points.sections import ABOVE_SAG
from splinefit.points.sections.cut import Cut, Outline
from splinefit.points.sections.facets import facet_sag
from splinefit.points.sections.mending import bridge_holes, close_cracks, partners_at_nodes
from splinefit.points.separation.arrangement import arrange, region, signed_area
from splinefit.points.separation.chains import LOOSE, Chain, walk

_SINGLE = 2.0**-22  # Two roundings in single precision, in which most meshes are stored.
_MOST_ROUNDING = 1e-5  # Of the size. A mesh far from the origin is in double precision.
_CRACK = 1e-4  # Of the size: what five printed digits may leave between copies of a vertex.
_FEW_EDGES = 8  # A rim of no more is a hole however long it is, since facets can be slender.
_SAME_AREA = 1e-6  # Regions that differ by a smaller share are the same.


class _Line(NamedTuple):
    flat: Floats
    closed: bool
    bridged: tuple[float, ...] = ()


class Mesh:
    """Triangles, ready to be cut by many planes."""

    def __init__(self, vertices: Floats, faces: Ints) -> None:
        owner = distinct_points(vertices)[1]
        used, faces = np.unique(owner[faces], return_inverse=True)
        self.points = vertices[np.unique(owner, return_index=True)[1][used]]
        self.faces = faces.reshape(-1, 3)
        self.size = float(norm(np.ptp(self.points, axis=0)))
        self.rounding = min(_SINGLE * np.abs(self.points).max(), _MOST_ROUNDING * self.size)

    def cut(self, plane: Plane) -> Cut:
        heights = plane.heights(self.points)
        heights[np.abs(heights) <= self.rounding] = 0.0
        lines, along_face = self._lines_below(plane, heights, heights >= 0), False
        if not heights.all():
            above = self._lines_below(plane, -heights, heights <= 0, flipped=True)
            lines, along_face = _both_sides(lines, above)
            if not lines:
                lines = self._rim_of_sheet(plane, heights)
        if not lines:
            return Cut([])
        flat = np.concatenate([line.flat for line in lines])
        rows = np.split(np.arange(len(flat)), np.cumsum([len(line.flat) for line in lines])[:-1])
        chains = [Chain(own, line.closed) for own, line in zip(rows, lines, strict=True)]
        outlines = []
        for name, chain in arrange(flat, chains):
            corners = _without_collinear(flat[chain.path], self.rounding)
            sag = facet_sag(corners[: len(corners) - chain.closed], chain.closed)
            outlines.append(Outline(name, plane.lift(corners), chain.closed, ABOVE_SAG * sag))
        return Cut(outlines, along_face, sum((line.bridged for line in lines), ()))

    def _lines_below(
        self, plane: Plane, heights: Floats, is_above: Mask, flipped: bool = False
    ) -> list[_Line]:
        """The section just below height 0. `flipped` says that the heights run downward."""
        above = is_above[self.faces]
        is_cut = (above[:, 0] != above[:, 1]) | (above[:, 1] != above[:, 2])
        faces, above = self.faces[is_cut], above[is_cut]
        # With the solid on its left, a segment runs from the falling edge to the rising one.
        later, faces_later = np.roll(above, -1, axis=1), np.roll(faces, -1, axis=1)
        falls, rises, step = above & ~later, later & ~above, -1 if flipped else 1
        high = np.column_stack([faces[falls], faces_later[rises]])[:, ::step]
        low = np.column_stack([faces_later[falls], faces[rises]])[:, ::step]
        low = np.where(heights[high] == 0, high, low)
        share = (heights[high] / (heights[high] - heights[low] + TINY))[..., None]
        ends = self.points[high] + share * (self.points[low] - self.points[high])
        return self._chained(high, low, plane.flatten(ends))

    def _rim_of_sheet(self, plane: Plane, heights: Floats) -> list[_Line]:
        """The outline of faces that lie in the plane, and bound no solid."""
        rim = _lone_edges(self.faces[~heights[self.faces].any(axis=1)])
        return self._chained(rim, rim, plane.flatten(self.points[rim]))

    def _chained(self, high: Ints, low: Ints, ends: Floats) -> list[_Line]:
        """Join segments, each of whose two ends lies on the edge from `high` to `low`."""
        nodes = high * len(self.points) + low
        kept = np.unique(nodes, axis=0, return_index=True)[1]  # A face may be there twice.
        kept = kept[nodes[kept, 0] != nodes[kept, 1]]
        nodes, high, ends = nodes[kept].ravel(), high[kept].ravel(), ends[kept].reshape(-1, 2)
        partner = partners_at_nodes(nodes, ends)
        close_cracks(partner, ends, _CRACK * self.size)
        was_loose = partner == LOOSE
        if was_loose.any():
            length = float(norm(ends[::2] - ends[1::2]).sum())
            bridge_holes(partner, ends, self._rim_lengths[high] < length, length)

        lines = {}
        for entries, closed in walk(partner):
            # An exit that was loose is a point of its own. Any other is the next entry.
            rows = np.column_stack([entries, entries ^ 1]).ravel()
            flat = ends[rows[was_loose[rows] | (np.arange(len(rows)) % 2 == 0)]]
            gaps = entries[was_loose[entries] & (partner[entries] != LOOSE)]
            extent = norm(np.ptp(flat, axis=0))
            if (abs(signed_area(flat)) / (extent + TINY) if closed else extent) > self.rounding:
                widths = tuple(norm(ends[gaps] - ends[partner[gaps]]).tolist())
                lines[np.unique(nodes[rows]).tobytes()] = _Line(flat, closed, widths)
        return list(lines.values())

    @cached_property
    def _rim_lengths(self) -> Floats:
        """For each vertex, the length of the open rim that it lies on: 0 if that has few edges."""
        rim = _lone_edges(self.faces)
        labels = components(len(self.points), *rim.T)
        lengths = norm(self.points[rim[:, 0]] - self.points[rim[:, 1]])
        totals, counts = (np.bincount(labels[rim[:, 0]], w, len(labels)) for w in (lengths, None))
        return np.where(counts > _FEW_EDGES, totals, 0.0)[labels]


def _lone_edges(faces: Ints) -> Ints:
    """The edges that belong to one face only, as pairs of vertices."""
    pairs = np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2)
    keys = pairs.min(axis=1) * (faces.max(initial=0) + 1) + pairs.max(axis=1)
    _, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
    return pairs[firsts[counts == 1]]


def _both_sides(below: list[_Line], above: list[_Line]) -> tuple[list[_Line], bool]:
    """The section that holds the solid on either side of a plane, and whether they differ."""
    import shapely

    if not (below and above):
        return below or above, False
    if not all(line.closed for line in below + above):
        return max(below, above, key=lambda lines: sum(len(line.flat) for line in lines)), False
    regions = _solid(below), _solid(above)
    whole = shapely.union(*regions)
    is_whole = [each.area >= (1 - _SAME_AREA) * whole.area for each in regions]
    if any(is_whole):
        return below if is_whole[0] else above, not all(is_whole)
    rings = shapely.get_rings(shapely.get_parts(whole))
    return [_Line(shapely.get_coordinates(ring)[:-1], True) for ring in rings], True


def _solid(loops: list[_Line]) -> Any:
    """What lies inside an odd number of the loops."""
    solid = region(loops[0].flat)
    for loop in loops[1:]:
        solid = solid.symmetric_difference(region(loop.flat))
    return solid


def _without_collinear(path: Floats, rounding: float) -> Floats:
    """Drop the points at which the plane only passes from one triangle of a facet to the next."""
    import shapely

    line = shapely.simplify(shapely.LineString(path), rounding, preserve_topology=False)
    path = shapely.get_coordinates(line)
    # That keeps the farthest point from a chord, which may be in the middle of a parallel facet.
    steps, chords = (path[1:-1] - path[:-2]) @ (1, 1j), (path[2:] - path[:-2]) @ (1, 1j)
    is_flat = np.abs((steps * chords.conj()).imag) < rounding * np.abs(chords)
    is_flat &= np.abs(steps) < np.abs(chords)
    is_flat[1:] &= ~is_flat[:-1]
    return np.delete(path, np.flatnonzero(is_flat) + 1, axis=0)
