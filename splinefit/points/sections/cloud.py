"""Sections of a cloud: a slab of its points, slid into the plane and parted into curves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.geometry.planes import Plane
from splinefit.points.noise import two_digits
from splinefit.points.polyline import TINY, norm, spread_indices
from splinefit.points.sections.cut import Cut, Outline
from splinefit.points.sections.patches import LINE, PATCH_POINTS, Patches
from splinefit.points.sections.sliding import Slid, slide_in
from splinefit.points.separation.parting import part_points

_LEVELS = 2**16 - 1  # NumPy sorts 16 bits in linear time.
_ROUNDING = 1e-6  # Of the size. A point this close to a plane lies in it.
# The rest are empirical.
_SAMPLE, _PROBES = 2000, 128  # Points that show the cloud's size, and its density at a plane.
_SPARSE = 0.85  # The quantile of the patches' radii that sets the slab, so that no side is starved.
_HALF, _LEAST_HALF = 0.7, 0.3  # Of that radius: slabs of about 3 and 1.5 spacings.
_PLENTY = 6000  # Points in a slab. It is made thinner for more, down to the least.
_SMOOTH, _OBLONG, _ROUGHER = 0.15, 0.55, 1.1  # A surface's roughness; and one that met another's.
_LAYER, _ALONE = 0.1, 0.9  # Lines lie in the plane if so near it, in radii, is this share of them.
_FACE = 0.25  # A slab with this share of its points on level patches holds a face.
_FACE_HALF = 1.5  # In radii. A wall that ends at a face is on one side, and blurred by it.
_FACE_STRIDE = 4  # Such a slab is thinned too, but so many times less than its support.
_MOST_SUPPORT, _SPARE = 100_000, 1.2  # Bounds the work; and room for a patch, in its radii.
_TAIL, _NEAR, _BLUR = 0.05, 0.1, 7  # So many of a wall's points are this near, in halves and noise.


class _Survey(NamedTuple):
    half: float  # Of the slab's thickness.
    support: Floats | None = None  # Thinned points; none if they are curves along the plane.
    stride: int = 1  # One in so many of the slab's points is taken.


class Cloud:
    """Points, ready to be cut by many planes."""

    def __init__(self, points: Floats, thickness: float | None) -> None:
        self.points, self.thickness = points, thickness
        sample = points[spread_indices(len(points), _SAMPLE)]
        self.size = float(norm(np.ptp(np.quantile(sample, [0.02, 0.98], axis=0), axis=0))) + TINY
        self._layers: _Layers | None = None

    def cut(self, plane: Plane) -> Cut:
        if self._layers is None or (self._layers.normal != plane.normal).any():
            self._layers = _Layers(self.points, plane.normal)
        level, rounding = plane.origin @ plane.normal, _ROUNDING * self.size
        if not self._layers.low - rounding <= level <= self._layers.high + rounding:
            return Cut([])
        is_flat = self._layers.high - self._layers.low <= rounding
        half, support, stride = _Survey(2 * rounding) if is_flat else self._survey(plane)
        rows, slab = self._within(plane, half, stride)
        if support is None or not len(slab):
            slid = Slid(np.arange(len(slab)), slab[:, :2], np.inf)
        else:
            slid = slide_in(slab, support, half)
        rows, heights, flat = rows[slid.rows], slab[slid.rows, 2], slid.flat
        near = _NEAR * half + _BLUR * slid.noise
        curves, findings = part_points(flat, lambda own: _reaches(heights[own], near))
        outlines = [
            Outline(name, plane.lift(flat[chain.path]), chain.closed, least, rows[chain.path])
            for name, chain, least in curves
        ]
        findings = replace(
            findings,
            areas=tuple(map(plane.lift, findings.areas)),
            branches=tuple(map(plane.lift, findings.branches)),
        )
        along_face = bool(outlines) and slid.on_faces > _FACE
        return Cut(outlines, along_face, thickness=0.0 if is_flat else 2 * half, findings=findings)

    def _within(self, plane: Plane, reach: float, stride: int) -> tuple[Ints, Floats]:
        """One in `stride` of the rows near a plane, and their coordinates there."""
        rows = self._rows_near(plane, reach)
        rows = rows[spread_indices(len(rows), -(-len(rows) // stride))]
        points = self.points[rows]
        heights = plane.heights(points)
        is_near = np.abs(heights) <= reach
        return rows[is_near], np.column_stack([plane.flatten(points), heights])[is_near]

    def _rows_near(self, plane: Plane, reach: float) -> Ints:
        assert self._layers is not None
        level = float(plane.origin @ plane.normal)
        return self._layers.rows_between(level - reach, level + reach)

    def _survey(self, plane: Plane) -> _Survey:
        """Thin the points about the plane until their patches show the surface."""
        half = None if self.thickness is None else self.thickness / 2
        reach, stride = 2 * self.size / len(self.points) ** 0.5, 1
        best, least = None, np.inf
        while True:
            span = 2 * reach + (half or 0)
            stride = max(stride, len(self._rows_near(plane, span)) // _MOST_SUPPORT)
            support, is_all = self._within(plane, span, stride)[1], span > 2 * self.size
            probes = support[np.abs(support[:, 2]) <= span - reach]
            if len(support) < 2 * PATCH_POINTS or not len(probes):
                if is_all:
                    break
                reach *= 2
                continue
            patches = Patches.around(probes[spread_indices(len(probes), _PROBES)], support)
            usual, radius = np.quantile(patches.radii, [0.5, _SPARSE]).tolist()
            if usual > reach and not is_all:
                reach = _SPARE * usual
                continue
            heights = np.sort(np.abs(support[:, 2]))
            is_lines = np.quantile(patches.breadth, 1 - _SPARSE) < LINE
            layer, around = np.searchsorted(heights, [_LAYER * usual, max(usual, half or 0)])
            if is_lines and layer > _ALONE * around:
                return _Survey(half or _round_half(_LAYER * usual))
            if not is_lines:
                plenty = heights[min(_PLENTY // stride, len(heights) - 1)]
                half = half or _round_half(np.clip(plenty, _LEAST_HALF * radius, _HALF * radius))
                roughness = float(np.median(patches.roughness))
                if least < min(_OBLONG, roughness / _ROUGHER):
                    break
                if roughness < least:
                    best, least = _Survey(half, support), roughness
                    if (
                        self.thickness is None
                        and roughness < 2 * _SMOOTH
                        and _is_face(patches, half)
                    ):
                        wide = max(half, _round_half(_FACE_HALF * radius))
                        best = _Survey(wide, support, max(stride // _FACE_STRIDE, 1))
                if roughness < _SMOOTH and radius > half:
                    break
            stride, reach = 2 * stride, 2**0.5 * reach
        return best or _Survey(half or _ROUNDING * self.size)


def _is_face(patches: Patches, half: float) -> bool:
    """Whether many of the patches in and beside the slab are level."""
    is_near = np.abs(patches.centres[:, 2]) < half + _BLUR * patches.noise
    return bool((is_near & patches.is_level).sum() > _FACE * is_near.sum() > 1)


def _reaches(heights: Floats, near: float) -> bool:
    """Whether a wall comes up to the plane, rather than end short of it within the slab."""
    low, high = np.quantile(heights, [_TAIL, 1 - _TAIL])
    return bool(low <= near and high >= -near)


def _round_half(half: float) -> float:
    return two_digits(2 * half) / 2


class _Layers:
    """A cloud's rows sorted by their height along a normal, so that any slab is found at once."""

    def __init__(self, points: Floats, normal: Floats) -> None:
        heights = points @ normal
        self.normal, self.low, self.high = normal, heights.min(), heights.max()
        self._scale = _LEVELS / (self.high - self.low + TINY)
        heights -= self.low
        heights *= self._scale
        levels = heights.astype(np.uint16)
        del heights
        self._starts = np.append(0, np.cumsum(np.bincount(levels, minlength=_LEVELS + 1)))
        self._order = np.argsort(levels, kind="stable")

    def rows_between(self, low: float, high: float) -> Ints:
        """These, and a few just outside."""
        first, last = np.clip((np.array([low, high]) - self.low) * self._scale, 0, _LEVELS)
        return self._order[self._starts[int(first)] : self._starts[int(last) + 1]]
