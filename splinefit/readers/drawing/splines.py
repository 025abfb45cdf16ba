"""A drawing's splines, which may be rational, periodic or given by fit points, as strokes."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from splinefit.arrays import Floats
from splinefit.readers.drawing.strokes import FEWEST_STEPS, WIDEST_STEP, Stroke, joined

_MOST_HALVINGS = 12
_PROBES = np.array([0.25, 0.5, 0.75])
_PROBE_MARGIN = 1.1  # A spline's farthest point may lie between the probes.
_TANGENT_STEP = 0.01  # Of a step. A derivative would vanish where control points coincide.
_ROUNDING = 1e-14


def nurbs_of(spline: Any) -> tuple[Floats, Floats, Floats]:
    """The control points, weights and knots of a SPLINE entity."""
    from scipy.interpolate import make_interp_spline

    if spline.closed and not len(spline.control_points):  # ezdxf would leave it open.
        through = np.array([*spline.fit_points, spline.fit_points[0]], np.float64)
        chords = np.linalg.norm(np.diff(through, axis=0), axis=1)
        through, along = through[np.r_[chords > 0, True]], np.r_[0, chords[chords > 0].cumsum()]
        loop = make_interp_spline(along, through, bc_type="periodic")
        return loop.c, np.ones(len(loop.c)), loop.t
    shape = spline.construction_tool()
    control = np.array([point.xyz for point in shape.control_points])
    return control, np.array(shape.weights() or np.ones(len(control))), np.array(shape.knots())


def spline_stroke(
    control: Floats, weights: Floats, knots: Floats, chord_error: float | None
) -> Stroke | None:
    from scipy.interpolate import BSpline

    degree = len(knots) - len(control) - 1
    lifted = BSpline(knots, np.column_stack([control * weights[:, None], weights]), degree)

    def curve(parameters: Floats) -> Floats:
        values = lifted(parameters)
        return values[..., :3] / values[..., 3:]

    # It can have a corner only where a knot or a control point comes as often as the degree.
    domain = knots[degree : len(control) + 1]
    breaks, repeats = np.unique(domain, return_counts=True)
    is_at_rest = ~np.ptp(sliding_window_view(control, degree, axis=0), axis=2).any(axis=1)
    may_turn = (repeats >= degree) | np.isin(breaks, domain[is_at_rest])
    ends = np.flatnonzero(np.r_[True, may_turn[1:-1], True])
    fewest = FEWEST_STEPS if degree > 1 else 1
    sides = (_flattened(curve, breaks[a : b + 1], fewest, chord_error) for a, b in pairwise(ends))
    strokes = [side for side in sides if np.ptp(side.points, axis=0).max() > _rounding(side.points)]
    return joined(strokes) if strokes else None


def _flattened(
    curve: Callable[[Floats], Floats], breaks: Floats, fewest: int, chord_error: float | None
) -> Stroke:
    """Halve the steps along a smooth curve until each sags as little as an arc's would."""
    places = np.linspace(0, len(breaks) - 1, fewest * (len(breaks) - 1) + 1)
    parameters = np.interp(places, np.arange(len(breaks)), breaks)
    for halvings in range(_MOST_HALVINGS + 1):
        points, widths = curve(parameters), np.diff(parameters)
        chords = np.diff(points, axis=0)[:, None]
        probes = curve(parameters[:-1, None] + widths[:, None] * _PROBES) - points[:-1, None]
        squares = (chords**2).sum(axis=2)
        along = ((probes * chords).sum(axis=2) / np.where(squares > 0, squares, 1)).clip(0, 1)
        sags = _PROBE_MARGIN * np.linalg.norm(probes - along[..., None] * chords, axis=2).max(1)
        allowed = np.minimum(np.sqrt(squares[:, 0]) * WIDEST_STEP / 8, chord_error or np.inf)
        is_coarse = sags > np.maximum(allowed, _rounding(points))
        if not is_coarse.any() or halvings == _MOST_HALVINGS:
            break
        parameters = np.sort(np.r_[parameters, (parameters[:-1] + widths / 2)[is_coarse]])
    near = curve(parameters[[0, -1]] + _TANGENT_STEP * widths[[0, -1]] * [1, -1])
    headings = np.array([near[0] - points[0], points[-1] - near[1]])
    return Stroke.smooth(points, headings, float(sags.max()))


def _rounding(points: Floats) -> float:
    return _ROUNDING * float(np.abs(points).max())
