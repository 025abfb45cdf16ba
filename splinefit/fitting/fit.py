"""`fit`: one B-spline through one set of points."""

from dataclasses import replace

from numpy.typing import ArrayLike

from splinefit.arrays import read_only
from splinefit.bspline.polynomials import foot_points
from splinefit.errors import InputError
from splinefit.fitting.first_run import expect_kernels
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.request import (
    Callback,
    check_size,
    checked_fairness,
    checked_form,
    checked_keeping,
)
from splinefit.fitting.result import FitResult
from splinefit.fitting.shortfall import shortfall_of, with_shortfall
from splinefit.fitting.sizing import Job
from splinefit.points.checks import as_points, checked_closure
from splinefit.points.prepare import Closed, Corners, Edges, Order, Outliers, prepare
from splinefit.solvers import Solver


def fit(
    points: ArrayLike,
    *,
    n_control: int | None = None,
    tolerance: float | None = None,
    knots: ArrayLike | None = None,
    degree: int = 3,
    closed: Closed = False,
    edges: Edges = "smooth",
    parameterization: str | ArrayLike = "chord",
    keep_parameters: bool = False,
    weights: ArrayLike | None = None,
    pin_ends: bool = True,
    start_tangent: ArrayLike | None = None,
    end_tangent: ArrayLike | None = None,
    corners: Corners = None,
    smoothing: float = 0.0,
    max_control: int | None = None,
    optimize: bool = False,
    fair: bool = False,
    order: Order = "given",
    outliers: Outliers = "keep",
    solver: Solver | str | None = None,
    callback: Callback | None = None,
) -> FitResult:
    """Fit a B-spline curve to points in 2D or 3D.

    Give one of `n_control`, `tolerance` and `knots`. With none, a tolerance is chosen from the
    data's size and noise. A fit that misses returns its best curve, with a `FitWarning`.

    Args:
        points: An (m, 2) or (m, 3) array, a list of rows, or a data frame. It is not changed.
        n_control: The number of distinct control points.
        tolerance: The farthest that any point may lie from the curve, in the points' units.
            The fit looks for the fewest control points that keep it.
        knots: A full knot vector, or only the knots strictly between 0 and 1.
        degree: From 1 to 5.
        closed: Make the curve periodic. The last point may repeat the first, or not.
            "auto" closes it if the ends meet, with a corner if they meet sharply.
        edges: "straight" if the polyline through the points is the shape. A tolerance then holds
            all along it, both ways, and corners are found unless given. "smooth" bridges the
            points roundly, but for a long edge that the points on both sides run along.
        parameterization: "chord", "centripetal", "uniform", or a rising value for each point.
        keep_parameters: Hold the tolerance, and measure deviations, at those parameters, as for
            a path in time. They are scaled to [0, 1], as `result.parameters` shows.
        weights: One for each point, to minimise Σ w·distance². A tolerance holds for every point,
            whatever its weight.
        pin_ends: Start and end exactly on the first and last points.
        start_tangent: The direction of travel at the start of an open curve.
        end_tangent: The direction of travel at its end.
        corners: Row indices, or "auto" to find them. The curve passes through each and is C⁰ there.
        smoothing: Dimensionless. 0.01 is light; 1 flattens ripples about as short as a few spans.
        max_control: The most control points that a fit to a tolerance may use.
        optimize: In a fit by `n_control`, also optimise the knots and the parameters.
        fair: To a tolerance: the fairest curve within it, for about twice the control points.
        order: "auto" puts shuffled points in order along the curve.
        outliers: "reject" leaves wild points out.
        solver: A `Solver` or its name. The default is "adaptive", and it alone may finish with
            "direct".
        callback: Called with each iterate as a `Curve`. A true return value stops the fit.

    >>> import numpy as np
    >>> angles = np.linspace(0, 2 * np.pi, 200)
    >>> result = fit(np.column_stack([np.cos(angles), np.sin(angles)]), n_control=12, closed=True)
    >>> result.converged, result.curve.n_control, result.max_deviation < 1e-3
    (True, 12, True)
    """
    points, tangents = as_points(points), (start_tangent, end_tangent)
    is_closed = bool(checked_closure(closed))
    form = checked_form(points.shape[1], degree, is_closed, pin_ends, tangents, smoothing)
    check_size(n_control, tolerance, knots, max_control, optimize)
    keep_parameters = checked_keeping(keep_parameters, optimize)
    is_free = n_control is None and knots is None and not keep_parameters
    if checked_fairness(fair, form.degree, is_free):
        form = replace(form, fair=True)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function of one curve, not {callback!r}.")
    iteration = GeometricIteration(solver)
    expect_kernels(is_free or optimize)
    prepared = prepare(
        points,
        closed=closed,
        edges=edges,
        order=order,
        outliers=outliers,
        corners=corners,
        parameterization=parameterization,
        weights=weights,
        tangents=form.tangents,
        ignore_weightless=n_control is not None,
        pinned=form.pinned[0],
    )

    if prepared.closed:
        form = replace(form, closed=True, pinned=(False, False))
    notes = list(prepared.pending)
    job = Job(prepared.track, form, iteration, callback, notes)
    if knots is not None:
        outcome = job.with_knots(knots)
    elif n_control is not None:
        outcome = job.optimized(n_control) if optimize else job.by_count(n_control)
    elif keep_parameters:
        outcome = job.at_own_parameters(tolerance, max_control)
    else:
        if not (isinstance(parameterization, str) and parameterization == "chord"):
            notes.append(
                "A fit to a tolerance finds its own parameters, whatever it is given, unless "
                "keep_parameters=True (--keep-parameters)."
            )
        finds_corners = edges == "straight" and (corners is None or isinstance(corners, str))
        outcome = job.to_tolerance(tolerance, max_control, finds_corners)
    if iteration.factorised:
        notes.append("The adaptive solver was slow on this system, so the direct one finished it.")

    parameters, left_out = prepared.by_row(outcome.parameters), prepared.left_out
    if outcome.on_feet and left_out.any():
        others = prepared.points[left_out]
        parameters[left_out] = foot_points(outcome.curve, others, parameters[left_out])[0]
    result = FitResult(
        curve=outcome.curve,
        parameters=read_only(parameters),
        outliers=read_only(prepared.outliers),
        tolerance=outcome.tolerance,
        iterations=iteration.iterations,
        history=read_only(iteration.history),
        status=outcome.status,
        notes=tuple(notes),
        _points=prepared.points,
        _track=prepared.track,
        _tangents=form.tangents,
        _on_feet=outcome.on_feet or keep_parameters,
    )
    if result.converged:
        return result
    return with_shortfall(result, shortfall_of(result, max_control is not None))
