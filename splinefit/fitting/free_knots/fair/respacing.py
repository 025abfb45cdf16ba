"""Nearly the same curve on more knots, whose spacing changes slowly."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats, in_space
from splinefit.bspline.knots import knot_vector, subdivide
from splinefit.fitting.free_knots.rules import inspect_side
from splinefit.fitting.free_knots.side import Side, State
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.least_squares import LeastSquares
from splinefit.fitting.request import Form
from splinefit.geometry import Curve
from splinefit.points.polyline import norm
from splinefit.points.track import Track

_SAMPLES = 16  # To a span of the old curve, for measuring along it.
_TARGETS = 4  # To a span of the new one, for fitting it to the old.
_GRADE = 1.0  # How fast the wanted length of a span may grow with the distance.
_LIFT = 0.8  # Of the way to its shorter neighbour. A sliver marks a step in curvature, not a need.
FAR = 2.0  # A miss that the descent would be slow to take back.
_MIRROR_SAMPLES = 1024
_MIRROR_SLACK = 2.0  # Two curves that keep to the same points may differ by so much.


def curve_of(side: Side) -> Curve:
    problem = side.problem
    control = side.stored_control()[:, : problem.dimension]
    return Curve._unchecked(control, side.knots(), problem.degree, problem.closed)


def respaced(side: Side, spans: int, form: Form, iteration: GeometricIteration) -> Iterator[Side]:
    """First on so many spans, then with more and more of its old knots where it misses by far.

    It keeps the old parameters, which suit the shape far better than arc length does.
    """
    (problem, state), old = side, curve_of(side)
    u = subdivide(side.edges(), _SAMPLES)
    places = old._evaluate(u, 0)
    steps = norm(np.diff(places, axis=0)) + 1e-9
    along, ranks, sites = _shares(steps), _shares(steps / _span_lengths(steps, problem.closed)), u
    if (axis := _mirror(places, along, problem.closed)) is not None:
        ranks, sites = (_symmetric(each, along, axis) for each in (ranks, sites))
    breaks = np.interp(np.arange(spans) / spans, ranks, sites)
    laps = np.floor(state.feet) * problem.closed
    feet = np.interp(state.feet - laps, u, sites) + laps
    old_breaks = np.interp(state.breaks, u, sites)
    while True:
        own = subdivide(np.append(breaks, 1.0), _TARGETS)
        track = Track(old._evaluate(np.interp(own, sites, u), 0), own, None)
        knots = knot_vector(breaks, problem.degree, problem.closed)
        linear = LeastSquares(track, knots, replace(form, smoothing=0.0))
        control = in_space(iteration.run(linear).control_points[: linear.count])
        new = Side(problem, State(breaks, control, feet, np.zeros(len(breaks)))).rising()
        yield new
        found = inspect_side(new)
        misses = found.feet[found.distances > FAR]
        breaks = _repaired(breaks, old_breaks, misses, problem.least_gap)
        if len(breaks) <= len(new.state.breaks):
            return


def _repaired(breaks: Floats, old: Floats, misses: Floats, least_gap: float) -> Floats:
    """A sharp turn needs the very knots that it had: take back those beside each miss."""
    taken = old.take(old.searchsorted(misses)[:, None] + (-1, 0), mode="wrap")
    merged = np.union1d(breaks, taken)
    return merged[np.diff(merged, prepend=-1) > least_gap]


def _shares(steps: Floats) -> Floats:
    along = np.append(0, np.cumsum(steps))
    return along / along[-1]


def _span_lengths(steps: Floats, closed: bool) -> Floats:
    """At each step along the old curve, its spans' length thereabouts, without sudden changes."""
    lengths = steps.reshape(-1, _SAMPLES).sum(axis=1)
    padded = np.pad(lengths, 1, mode="wrap" if closed else "edge")
    lengths = lengths + _LIFT * (np.minimum(padded[:-2], padded[2:]) - lengths).clip(0)
    laps = 3 if closed else 1
    sizes = np.tile(lengths.repeat(_SAMPLES), laps)
    rise = _GRADE * (np.cumsum(np.tile(steps, laps)) - np.tile(steps, laps) / 2)
    ahead = np.minimum.accumulate(sizes - rise) + rise
    behind = np.minimum.accumulate((sizes + rise)[::-1])[::-1] - rise
    return np.minimum(ahead, behind).reshape(laps, -1)[laps // 2]


def _mirror(places: Floats, along: Floats, closed: bool) -> float | None:
    """If the curve is symmetric, the sum of the shares of its length at any two mirrored places."""
    even = (np.arange(_MIRROR_SAMPLES) + 0.5) / _MIRROR_SAMPLES
    ring = np.column_stack([np.interp(even, along, axis) for axis in places.T])
    radii = norm(ring - ring.mean(axis=0))
    shifts = [0]
    if closed:  # The seam if it will do, since a knot stands there.
        shifts.append(int(np.fft.irfft(np.fft.rfft(radii) ** 2).argmax()) + 1)
    for shift in shifts:
        slack = _MIRROR_SLACK + np.abs(np.diff(radii)).max()
        if np.abs(radii - np.roll(radii[::-1], shift)).max() < slack:
            return 1 + shift / _MIRROR_SAMPLES
    return None


def _symmetric(shares: Floats, along: Floats, axis: float) -> Floats:
    """The mean of a measure along the curve and its mirror image."""
    laps, mirrored = np.divmod(axis - along, 1)
    summed = shares - laps - np.interp(mirrored, along, shares)
    return (summed - summed[0]) / (summed[-1] - summed[0])
