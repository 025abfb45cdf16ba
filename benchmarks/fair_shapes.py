"""Seeded airfoils and outlines as they are published: to five decimals. And how fair a comb is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.special import comb

_DENT = 0.1  # Curvature, per chord, that counts on either side of a change of sign.
_PROMINENCE = 0.05  # Of an extremum of asinh(κ·length/π).


class Shape(NamedTuple):
    points: np.ndarray
    closed: bool

    @property
    def is_convex(self) -> bool:
        ring = np.vstack([self.points, self.points[:2]]) if self.closed else self.points
        steps = np.diff(ring, axis=0) @ (1, 1j)
        turns = np.angle(steps[1:] / steps[:-1])
        return bool(turns.min() >= 0 or turns.max() <= 0)


def airfoil(rng: np.random.Generator, symmetric: bool = False) -> Shape:
    """Kulfan's class and shape functions, at cosine spacing, from the trailing edge round."""
    x = (1 - np.cos(np.linspace(0, np.pi, rng.integers(17, 90)))) / 2
    k = np.arange(7)
    bernstein = comb(6, k) * x[:, None] ** k * (1 - x[:, None]) ** (6 - k)
    shape = rng.uniform(0.08, 0.25) * (1 + rng.choice([0.05, 0.1, 0.3]) * rng.uniform(-1, 1, 7))
    thickness = np.sqrt(x) * (1 - x) * (bernstein @ shape) + x * rng.choice([0, 0.001])
    lift = 0 if symmetric else rng.choice([0.02, 0.05, 0.3])
    camber = lift * x * (1 - x) * (bernstein @ rng.uniform(0, 1.5, 7))
    # Many published tables were read off drawings.
    thickness[1:-1] += rng.normal(0, rng.choice([0, 1e-5, 4e-5]), len(x) - 2)
    upper, lower = (np.column_stack([x, camber + sign * thickness]) for sign in (1, -1))
    return Shape(np.vstack([upper[::-1], lower[1:]]).round(5), False)


def outline(rng: np.random.Generator, symmetric: bool = False) -> Shape:
    """A superellipse about a chord long, with waves that may dent it."""
    t = np.linspace(0, 2 * np.pi, rng.integers(60, 400), endpoint=False)
    power, k = rng.uniform(2, 6), np.arange(2, 7)
    radius = (np.abs(np.cos(t)) ** power + np.abs(np.sin(t)) ** power) ** (-1 / power)
    phases = 0 if symmetric else rng.uniform(0, 7, 5)
    radius *= 1 + np.cos(np.outer(t, k) + phases) @ rng.normal(0, rng.choice([0.02, 0.3]) / k**2)
    points = radius[:, None] * np.column_stack([np.cos(t), rng.uniform(0.3, 1) * np.sin(t)])
    return Shape((points / 2).round(5), True)


def shapes(count: int, symmetric: bool = False, seed: int = 0) -> Iterator[Shape]:
    rng = np.random.default_rng(seed)
    return ((airfoil, airfoil, outline)[index % 3](rng, symmetric) for index in range(count))


def comb_of(spline: BSpline) -> tuple[np.ndarray, np.ndarray]:
    """Arc lengths, and the signed curvature there."""
    edges = np.unique(spline.t[spline.k : -spline.k])
    u = np.interp(np.linspace(0, len(edges) - 1, 40 * len(edges) - 39), range(len(edges)), edges)
    velocity, acceleration = (spline(u, order) @ (1, 1j) for order in (1, 2))
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(spline(u), axis=0), axis=1)))
    return along, (velocity.conj() * acceleration).imag / np.abs(velocity) ** 3


def is_dented(spline: BSpline, chord: float = 1.0) -> bool:
    curvature = comb_of(spline)[1] * chord
    return bool(curvature.min() < -_DENT and curvature.max() > _DENT)


def extrema(spline: BSpline) -> int:
    from scipy.signal import find_peaks

    along, curvature = comb_of(spline)
    teeth = np.arcsinh(curvature * along[-1] / np.pi)
    return sum(len(find_peaks(sign * teeth, prominence=_PROMINENCE)[0]) for sign in (1, -1))
