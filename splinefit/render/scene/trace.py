"""Curves as polylines."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.bspline.knots import subdivide
from splinefit.geometry import Curve, Profile, Wire

NO_POINTS = np.empty((0, 3))
_MOST_POLYGON_POINTS = 20_000  # A denser polygon cannot be told from its curve.


@dataclass(frozen=True)
class Trace:
    """A curve as a polyline in space, with the parameter and the distance at each vertex."""

    parameters: Floats
    points: Floats
    distances: Floats

    @classmethod
    def of(cls, curve: Wire, most: int) -> "Trace":
        """Sample each span and joint, and long spans more often, in about `most` samples."""
        edges = curve._edges
        edges = np.append(edges[: -1 : 1 + len(edges) // most], 1)
        spans = subdivide(edges, int(np.clip(most // len(edges), 1, 24)))
        joints = joints_of(curve)
        joints = joints[:: 1 + len(joints) // most]
        arriving = np.nextafter(joints, 0)
        u = np.unique(np.concatenate([spans, joints, arriving, np.linspace(0, 1, most // 60)]))
        points = in_space(curve(u))
        steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        return cls(u, points, np.append(0, np.cumsum(steps)))

    def distance_at(self, u: Floats) -> Floats:
        return np.interp(u, self.parameters, self.distances)

    @property
    def length(self) -> float:
        return float(self.distances[-1])


def joints_of(curve: Wire) -> Floats:
    """The parameters at which curvature may jump: corners, and where a profile's segments meet."""
    if isinstance(curve, Profile) and len(curve.segments) > 1:
        return curve._bounds[int(not curve.closed) : -1]
    return curve.corners


def polygon_of(curve: Curve) -> Floats:
    """The control polygon in space, once round if closed. Empty if too dense to be seen."""
    if curve.n_control > _MOST_POLYGON_POINTS:
        return NO_POINTS
    return in_space(curve.control_points[: curve.n_control + curve.closed])


def joined(lines: Iterable[Floats]) -> Floats:
    """Polylines as one, parted by NaN, which lifts the pen."""
    parts = [part for line in lines for part in (line, line[:1] * np.nan)][:-1]
    return np.vstack(parts) if parts else NO_POINTS


def strokes(starts: Floats, ends: Floats) -> Floats:
    """A straight line from each start to its end, as one polyline parted by NaN."""
    return np.hstack([starts, ends, starts * np.nan]).reshape(-1, starts.shape[1])
