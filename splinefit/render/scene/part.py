"""The part that sections were cut from, made light enough to draw."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from splinefit.arrays import Floats, Ints, in_space, point_rows, real_array, require_finite
from splinefit.render.scene.trace import strokes

_MOST_POINTS = 20_000
_MOST_FACES = 24_000
_MOST_EDGES = 6000
_CREASE = np.cos(np.radians(35))  # Facets of a round wall meet at less than this angle.


@dataclass(frozen=True)
class Part:
    """A mesh, or a cloud if it has no `faces`. A mesh that was coarsened has no true creases."""

    vertices: Floats
    faces: Ints
    is_coarsened: bool = False

    @classmethod
    def of(cls, source: Any) -> "Part":
        """Take points (n, 3), triangles (n, 3, 3), or a trimesh mesh or cloud."""
        held = getattr(source, "triangles", getattr(source, "vertices", source))
        array = real_array(held, "the points of the part")
        is_mesh = array.shape[1:] == (3, 3)
        points = point_rows(array.reshape(-1, 3) if is_mesh else array, "points of the part")
        require_finite(points, "the points of the part")
        if is_mesh:
            return _welded(points)
        if len(points) > _MOST_POINTS:  # At random, as every nth of a scan makes stripes.
            points = points[np.random.default_rng(0).choice(len(points), _MOST_POINTS, False)]
        return cls(in_space(points), np.empty((0, 3), np.int64))

    @cached_property
    def normals(self) -> Floats:
        first, second, third = self.vertices[self.faces.T] / (np.ptp(self.vertices) or 1.0)
        return unit(np.cross(second - first, third - first))

    def outlines(self, toward: Floats | None = None) -> Floats:
        """Strokes along the creases, and along the silhouette as seen from `toward`."""
        edges = np.sort(np.stack([self.faces, np.roll(self.faces, 1, axis=1)], axis=2), axis=2)
        edges = edges.reshape(-1, 2)
        order = np.lexsort(edges.T)
        shared = np.flatnonzero((edges[order[1:]] == edges[order[:-1]]).all(axis=1))
        one, other = self.normals[order[shared] // 3], self.normals[order[shared + 1] // 3]
        drawn = (np.sum(one * other, axis=1) < _CREASE) & (not self.is_coarsened)
        if toward is not None:
            drawn |= (one @ toward > 1e-6) != (other @ toward > 1e-6)
        starts, ends = self.vertices[edges[order[shared[drawn]]].T]
        longest = np.argsort(-np.linalg.norm(ends - starts, axis=1))[:_MOST_EDGES]
        return strokes(starts[longest], ends[longest])


def unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-300)


def _welded(corners: Floats) -> Part:
    """Merge the corners in each cell of a grid, as coarse as it takes to leave few faces."""
    low, size = corners.min(axis=0), np.ptp(corners, axis=0).max() or 1.0
    is_coarsened = len(corners) > 3 * _MOST_FACES
    cells = 256 if is_coarsened else 2**20
    while True:
        places = ((corners - low) / size * cells).astype(np.int64)
        keys = np.ravel_multi_index(tuple(places.T), (cells + 1,) * 3)
        _, owners, counts = np.unique(keys, return_inverse=True, return_counts=True)
        vertices = np.column_stack([np.bincount(owners, axis) / counts for axis in corners.T])
        faces = owners.reshape(-1, 3)
        faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
        if not len(faces):  # Scattered small triangles.
            return Part.of(vertices)
        if len(faces) <= _MOST_FACES:
            used, faces = np.unique(faces, return_inverse=True)
            return Part(vertices[used], faces.reshape(-1, 3), is_coarsened)
        corners = vertices[faces.ravel()]
        cells = max(int(0.9 * cells * (_MOST_FACES / len(faces)) ** 0.5), 1)
