"""The part that sections were cut from, made light enough to draw."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from splinefit.arrays import Floats, Ints, in_space, point_rows, real_array, require_finite
from splinefit.points.ordering.cloud import components
from splinefit.points.polyline import unit
from splinefit.render.scene.trace import strokes

_MOST_POINTS = 20_000
_MOST_FACES = 24_000
_MOST_EDGES = 6000
_FINEST_GRID = 2**20  # Cells across the part. Three such indices fit one integer.
_LEAST_CHAIN = 0.04  # The shortest outline that is drawn, as a share of the size.
_EDGE_ON = 1e-4  # A wall seen this nearly edge on faces away, whatever its rounding.
_CREASE = np.cos(np.radians(35))  # Facets of a round wall meet at less than this angle.


@dataclass(frozen=True)
class Part:
    """A mesh, or a cloud if it has no `faces`."""

    vertices: Floats
    faces: Ints

    @classmethod
    def of(cls, source: Any) -> "Part":
        """Take points (n, 3), triangles (n, 3, 3), or a trimesh mesh or cloud."""
        held = getattr(source, "triangles", getattr(source, "vertices", source))
        array = real_array(held, "the points of the part")
        is_mesh = array.shape[1:] == (3, 3)
        points = point_rows(array.reshape(-1, 3) if is_mesh else array, "points of the part")
        require_finite(points, "the points of the part")
        if is_mesh:
            return _welded(points, np.arange(len(points)).reshape(-1, 3), _FINEST_GRID)
        if len(points) > _MOST_POINTS:  # At random, as every nth of a scan makes stripes.
            points = points[np.random.default_rng(0).choice(len(points), _MOST_POINTS, False)]
        return cls(in_space(points), np.empty((0, 3), np.int64))

    @cached_property
    def normals(self) -> Floats:
        first, second, third = self.vertices[self.faces.T] / (np.ptp(self.vertices) or 1.0)
        return unit(np.cross(second - first, third - first))

    @cached_property
    def coarse(self) -> "Part":
        """With few enough faces to fill quickly. A cloud is returned as it is."""
        part, cells = self, 256
        while len(part.faces) > _MOST_FACES:
            part = _welded(part.vertices, part.faces, cells)
            cells = int(0.9 * cells * (_MOST_FACES / max(len(part.faces), _MOST_FACES)) ** 0.5) or 1
        return part

    def outlines(self, toward: Floats | None = None) -> Floats:
        """Strokes along the creases, and along the silhouette as seen from `toward`."""
        edges, one, other = self._hinges
        drawn = np.sum(one * other, axis=1) < _CREASE
        if toward is not None:
            drawn |= (one @ toward > _EDGE_ON) != (other @ toward > _EDGE_ON)
        return strokes(*self.vertices[self._longest_chains(edges[drawn]).T])

    @cached_property
    def _hinges(self) -> tuple[Ints, Floats, Floats]:
        """The edges that two faces share, and the normals of those faces."""
        ends = np.stack([self.faces.ravel(), np.roll(self.faces, 1, axis=1).ravel()])
        keys = ends.min(axis=0) * len(self.vertices) + ends.max(axis=0)
        order = np.argsort(keys)
        shared = np.flatnonzero(np.diff(keys[order]) == 0)
        one, other = order[shared], order[shared + 1]
        return ends.T[one], self.normals[one // 3], self.normals[other // 3]

    def _longest_chains(self, edges: Ints) -> Ints:
        """Leave out the flecks that a scan's noise makes."""
        lengths = np.linalg.norm(np.subtract(*self.vertices[edges.T]), axis=1)
        chains = components(len(self.vertices), *edges.T)[edges[:, 0]]
        reach = np.bincount(chains, lengths)[chains]
        rows = np.argsort(-reach, kind="stable")[:_MOST_EDGES]
        return edges[rows[reach[rows] > _LEAST_CHAIN * np.ptp(self.vertices, axis=0).max()]]


def _welded(vertices: Floats, faces: Ints, cells: int) -> Part:
    """Merge the vertices in each cell of a grid, and drop the faces that collapse."""
    low, size = vertices.min(axis=0), np.ptp(vertices, axis=0).max() or 1.0
    places = ((vertices - low) / size * cells).astype(np.int64)
    keys = np.ravel_multi_index(tuple(places.T), (cells + 1,) * 3)
    _, owners, counts = np.unique(keys, return_inverse=True, return_counts=True)
    merged = np.column_stack([np.bincount(owners, axis) / counts for axis in vertices.T])
    faces = owners[faces]
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    if not len(faces):  # They were small and scattered.
        return Part.of(merged)
    used, faces = np.unique(faces, return_inverse=True)
    return Part(merged[used], faces.reshape(-1, 3))
