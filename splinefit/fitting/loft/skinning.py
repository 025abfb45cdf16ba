"""The surface through curves on one knot vector.

Across the sections it is the weighted cubic spline (Salkauskas), which minimises Σ w·∫|S″|² over
the gaps between them. With equal weights that is the usual C² spline, here with not-a-knot ends. A
gap in which it would overshoot gets more weight, which straightens it and leaves its ends C¹. All
control points share the weights, so what is smooth or flat in every section stays so between them.
"""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.basis import evaluate
from splinefit.fitting.loft.overshoot import Overshoot
from splinefit.geometry import Curve, Surface
from splinefit.solvers import Solver, as_solver, solve_banded

_PLACES = 64  # Along the sections, at which overshoot is judged. More if they are intricate.
_MOST_ROUNDS = 40  # Two gaps that overshoot in turn settle slowly.
_STIFFENING = 1.5, 4.0  # The bounds of a weight's factor in one round.
_SOLVED = 1e-13  # The slopes' relative residual.
_SMOOTH = 1e-8  # Of the size: how far a jump in S″ may move the surface, if its knot is simple.
_STEPS_A_SECTION = 1000  # Ample for the slowest solver, since the system is diagonally dominant.


def skin(
    curves: list[Curve], stations: Floats, normals: Floats, tolerance: float, solver: Solver
) -> Surface:
    """`normals` are those of the sections, which need not be unit vectors and may be zero."""
    first = curves[0]
    origin = first.control_points[0]
    rows = np.array([(curve.control_points - origin).ravel() for curve in curves])
    if len(curves) == 2:
        net, knots, degree = rows, np.array([0.0, 0.0, 1.0, 1.0]), 1
    else:
        weights = _weights(curves, stations, normals, tolerance)
        exact = replace(solver, rtol=_SOLVED, max_iter=_STEPS_A_SECTION * len(curves))
        slopes = _slopes(rows, stations, weights, exact)
        net, knots = _control_rows(rows, slopes, stations)
        degree = 3
    net = net.reshape(len(net), -1, 3) + origin
    net[0], net[-1] = first.control_points, curves[-1].control_points  # To the last bit.
    return Surface(
        net.swapaxes(0, 1), (first.knots, knots), (first.degree, degree), first.closed, stations
    )


def _weights(curves: list[Curve], stations: Floats, normals: Floats, tolerance: float) -> Floats:
    """Raise the weights of the gaps that overshoot until they no longer do."""
    first = curves[0]
    u = np.linspace(0, 1, max(_PLACES, 2 * first.n_control))
    control = np.hstack([curve.control_points - first.control_points[0] for curve in curves])
    places = evaluate(first.knots, control, first.degree, u).reshape(len(u), -1, 3).swapaxes(0, 1)
    rows, overshoot = places.reshape(len(curves), -1), Overshoot(places, stations, normals)
    weights = np.ones(len(curves) - 1)
    for _ in range(_MOST_ROUNDS):
        slopes = _slopes(rows, stations, weights, as_solver("direct")).reshape(places.shape)
        excess = overshoot.of(slopes, weights > 1) / tolerance
        if excess.max() <= 1:
            break
        weights[excess > 1] *= np.clip(np.sqrt(excess[excess > 1]), *_STIFFENING)
    return weights


def _slopes(rows: Floats, stations: Floats, weights: Floats, solver: Solver) -> Floats:
    """The spline's derivative at each station, for which w·S″ is continuous.

    At an end whose two gaps weigh the same, so is S‴. At another, S″ is 0.
    """
    gaps = np.diff(stations)
    secants, firmness = np.diff(rows, axis=0) / gaps[:, None], weights / gaps
    band, pull = np.zeros((2, len(rows))), np.zeros(rows.shape)
    band[1, :-1] = firmness
    for side in (slice(None, -1), slice(1, None)):
        band[0, side] += 2 * firmness
        pull[side] += 3 * firmness[:, None] * secants
    ends = []
    for end, inner in ((0, 1), (-1, -2)):
        if weights[end] != weights[inner]:
            continue
        near, far = gaps[end], gaps[inner]
        if len(rows) == 3:  # A parabola: S‴ is 0.
            share, known = 1.0, 2 * secants[end]
        else:
            share = (near + far) / far
            known = (3 * near + 2 * far) * secants[end] + near**2 / far * secants[inner]
            known /= near + far
        # The end's slope is known - share · the next. Without it the system stays symmetric.
        band[0, inner] -= share * firmness[end]
        pull[inner] -= firmness[end] * known
        band[0, end] = band[1, min(end, inner)] = pull[end] = 0.0
        ends.append((end, inner, share, known))
    start = np.concatenate([secants[:1], (secants[1:] + secants[:-1]) / 2, secants[-1:]])
    slopes = solve_banded(band, pull, solver=solver, x0=start).x
    for end, inner, share, known in ends:
        slopes[end] = known - share * slopes[inner]
    return slopes


def _control_rows(rows: Floats, slopes: Floats, stations: Floats) -> tuple[Floats, Floats]:
    """The B-spline of these values and slopes. A knot is simple where S″ is continuous."""
    gaps = np.diff(stations)[:, None]
    leaving, arriving = rows[:-1] + gaps * slopes[:-1] / 3, rows[1:] - gaps * slopes[1:] / 3
    net, knots = [rows[0], leaving[0]], [0.0] * 4
    for index in range(1, len(rows) - 1):
        before, after = gaps[index - 1], gaps[index]
        # Each gap's middle leg, carried on over the other gap, ends on the de Boor point.
        left = arriving[index - 1] + after / before * (arriving[index - 1] - leaving[index - 1])
        right = leaving[index] + before / after * (leaving[index] - arriving[index])
        if np.abs(left - right).max() <= _SMOOTH * np.abs(rows).max():
            net.append(left if before > after else right)
            knots.append(stations[index])
        else:
            net += [arriving[index - 1], leaving[index]]
            knots += [stations[index]] * 2
    return np.array([*net, arriving[-1], rows[-1]]), np.array(knots + [1.0] * 4)
