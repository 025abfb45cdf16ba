"""Arc length, and the search for closest points."""

from collections.abc import Callable

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import Spline, evaluate
from splinefit.bspline.knots import span_edges, subdivide
from splinefit.bspline.polynomials import foot_points

_QUERIES_AT_ONCE = 4096
_NODES, _SHARES = np.polynomial.legendre.leggauss(6)


class ArcLength:
    """A table of distance along a curve, and its inverse."""

    def __init__(self, velocity: Callable[[Floats], Floats], edges: Floats) -> None:
        self._velocity = velocity
        starts, ends = edges[:-1], edges[1:]
        lengths = self._between(starts, ends)
        allowed = 1e-13 * lengths.sum()
        settled = []
        while starts.size:  # Halve until the quadrature agrees with itself, as it won't at a cusp.
            middles = (starts + ends) / 2
            starts, ends = np.stack([starts, middles]), np.stack([middles, ends])
            halves = self._between(starts, ends)
            rough = np.abs(halves.sum(axis=0) - lengths) > allowed
            settled.append(np.stack([starts[:, ~rough].ravel(), halves[:, ~rough].ravel()]))
            starts, ends, lengths = (part[:, rough].ravel() for part in (starts, ends, halves))
        table = np.hstack(settled)
        starts, lengths = table[:, np.argsort(table[0])]
        self._parameters = np.append(starts, edges[-1])
        self._distances = np.append(0.0, np.cumsum(lengths))
        self.total = float(self._distances[-1])

    def _speed(self, u: Floats) -> Floats:
        return np.linalg.norm(self._velocity(u), axis=-1)

    def _between(self, starts: Floats, ends: Floats) -> Floats:
        halves = (ends - starts) / 2
        return self._speed(starts[..., None] + halves[..., None] * (_NODES + 1)) @ _SHARES * halves

    def even_parameters(self, count: int) -> Floats:
        u = self.parameters_at(np.linspace(0, self.total, count))
        u[0], u[-1] = 0, 1
        return u

    def parameters_at(self, distances: Floats) -> Floats:
        """Invert the table, then correct by Newton's method within each interval."""
        index = np.searchsorted(self._distances[1:-1], distances, side="right")
        starts, ends = self._parameters[index], self._parameters[index + 1]
        u = np.interp(distances, self._distances, self._parameters)
        for _ in range(20):
            excess = self._distances[index] + self._between(starts, u) - distances
            if np.abs(excess).max() <= 1e-12 * self.total:
                break
            speed = self._speed(u)
            step = np.divide(excess, speed, out=np.zeros_like(u), where=speed > 0)
            u = np.clip(u - step, (starts + u) / 2, (u + ends) / 2)
        return u


def closest_parameters(curve: Spline, arc: ArcLength, points: Floats) -> Floats:
    """The parameter of the closest point of the whole curve to each of `points`.

    The closest point lies within one spacing of some sample, so only samples that are nearly
    as close as the closest one need to be followed downhill.
    """
    from scipy.spatial import KDTree

    edges = span_edges(curve.knots)
    count = max(512, 4 * len(edges))
    cuts = np.union1d(arc.even_parameters(count), subdivide(edges, 8))
    seeds = (cuts[:-1] + cuts[1:]) / 2  # Not on a corner, from which only one side is seen.
    tree = KDTree(evaluate(curve.knots, curve.control_points, curve.degree, seeds))
    closest = np.empty(len(points))
    for start in range(0, len(points), _QUERIES_AT_ONCE):
        part = points[start : start + _QUERIES_AT_ONCE]
        reach = tree.query(part)[0] * (1 + 1e-12) + arc.total / (count - 1)
        neighbours = tree.query_ball_point(part, reach)
        owners = np.repeat(np.arange(len(part)), [len(found) for found in neighbours])
        guesses = seeds[np.concatenate(neighbours)]
        along = np.argsort(guesses)
        owners = owners[along]
        feet, distances = foot_points(curve, part[owners], guesses[along])
        ranked = np.lexsort((distances, owners))
        closest[start : start + len(part)] = feet[
            ranked[np.searchsorted(owners[ranked], np.arange(len(part)))]
        ]
    return closest
