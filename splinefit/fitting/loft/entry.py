"""`loft`: sections on one knot vector, and the surface through them."""

from dataclasses import replace

from splinefit.arrays import read_only, whole_number
from splinefit.bspline.knots import checked_count, distinct_sites
from splinefit.bspline.polynomials import foot_points
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.loft.curves import SectionFitter, SharedCurves
from splinefit.fitting.loft.remarks import fold_notes, section_notes, solver_notes
from splinefit.fitting.loft.result import LoftResult
from splinefit.fitting.loft.sections import Section, SectionCorners, Sections, prepared_sections
from splinefit.fitting.loft.skinning import skin
from splinefit.fitting.request import Form, check_size, checked_form
from splinefit.fitting.result import FitResult
from splinefit.fitting.shortfall import shortfall_of, with_shortfall
from splinefit.fitting.sizing import settled_tolerance
from splinefit.points.noise import default_tolerance, noise_floor
from splinefit.points.prepare import Closed, Edges, Order, Outliers
from splinefit.points.track import Track
from splinefit.solvers import Solver
from splinefit.status import Status

_SLIGHT = 0.01  # Of the default tolerance: the least overshoot that a loft by count takes out.
_MOST_CONTROL = 10_000  # By count, along straight edges, which have points without number.


def loft(
    sections: Sections,
    *,
    tolerance: float | None = None,
    n_control: int | None = None,
    closed: Closed = False,
    degree: int = 3,
    order: Order = "given",
    outliers: Outliers = "keep",
    corners: SectionCorners = None,
    edges: Edges = "smooth",
    solver: Solver | str | None = None,
) -> LoftResult:
    """Fit sections with one degree and knot vector, and pass a B-spline surface through them.

    The sections may differ in their number of points, start anywhere and run either way. Like
    features get like parameters, so the curves also loft well in another program. With neither
    `tolerance` nor `n_control`, a tolerance is chosen from the data's size and noise.

    Args:
        sections: At least two sets of 3D points, in their order along the part: a list of arrays,
            a dict of named ones, or an array of shape (sections, points, 3). It is not changed.
        tolerance: The farthest that any point may lie from its section's curve.
        n_control: The number of distinct control points of each curve.
        closed: Whether the sections are loops. With "auto" they are if their ends meet.
        degree: Along the sections, from 1 to 5.
        order: "auto" puts the shuffled points of each section in order.
        outliers: "reject" leaves wild points out.
        corners: "auto" to find them; or row indices, for all sections alike; or a list or dict
            with either for each section.
        edges: "straight" if the polyline through each section's points is its shape.
        solver: A `Solver` or its name, for the linear stages.

    >>> import numpy as np
    >>> angles = np.linspace(0, 2 * np.pi, 100)
    >>> rings = [np.column_stack([r * np.cos(angles), r * np.sin(angles), np.full(100, z)])
    ...          for r, z in [(3, 0), (2, 2), (2.5, 5)]]
    >>> result = loft(rings, tolerance=0.01, closed=True)
    >>> result.converged, len(result.curves), result.surface(0, 1).max().round(1).item()
    (True, 3, 5.0)
    """
    check_size(n_control, tolerance, None, None, False)
    form = checked_form(3, degree, False, True, (None, None), 0.0)
    iteration = GeometricIteration(solver)
    exact_solver = iteration.solver
    given = prepared_sections(
        sections, corners, closed=closed, edges=edges, order=order, outliers=outliers
    )
    if given[0].prepared.closed:
        form = replace(form, closed=True, pinned=(False, False))
    tracks, labels = [each.prepared.track for each in given], [each.label for each in given]
    point_sets, fitter = [track.points for track in tracks], SectionFitter(given, form, iteration)

    notes: list[str] = []
    if n_control is None:
        roughness = noise_floor if tolerance else default_tolerance
        tolerance = settled_tolerance(max(point_sets, key=roughness), tolerance, notes)
        shared = fitter.to_tolerance(slack := tolerance)
    else:
        guess = max(map(default_tolerance, point_sets))
        shared = fitter.by_count(_checked_count(n_control, tracks, form), guess)
        slack = _SLIGHT * guess
    fits = [_fit_of(each, shared, index, tolerance, iteration) for index, each in enumerate(given)]
    slack = max(slack, *(each.max_deviation for each in fits))
    notes += solver_notes(iteration) + fold_notes(shared, labels, slack)
    notes += section_notes(fits, labels)
    missed = [index for index, each in enumerate(fits) if not each.converged]
    result = LoftResult(
        surface=skin(shared.curves, shared.stations, shared.normals, slack, exact_solver),
        sections=tuple(fits),
        tolerance=tolerance,
        status=Status.TOLERANCE_MISSED if missed else Status.CONVERGED,
        notes=tuple(notes),
    )
    if not missed:
        return result
    worst = max(missed, key=lambda index: fits[index].max_deviation)
    shortfall = f"The loft fails at {labels[worst]}. {shortfall_of(fits[worst])}"
    return with_shortfall(result, shortfall)


def _checked_count(n_control: int, tracks: list[Track], form: Form) -> int:
    if any(track.straight is not None for track in tracks):
        return whole_number(n_control, "n_control", form.degree + 1, _MOST_CONTROL)
    most = max(len(distinct_sites(track.parameters, form.closed)) for track in tracks)
    return checked_count(n_control, form.degree, most)


def _fit_of(
    section: Section,
    shared: SharedCurves,
    index: int,
    tolerance: float | None,
    iteration: GeometricIteration,
) -> FitResult:
    prepared, curve, order = section.prepared, shared.curves[index], shared.orders[index]
    feet, distances = foot_points(curve, prepared.points, prepared.by_row(shared.feet[index]))
    holds = tolerance is None or (
        shared.obey[index] and distances[~prepared.outliers].max() <= tolerance
    )
    rows = order if prepared.track.rows is None else prepared.track.rows[order]
    return FitResult(
        curve=curve._labelled(section.name, None),
        parameters=read_only(feet),
        outliers=read_only(prepared.outliers),
        tolerance=tolerance,
        iterations=iteration.iterations,
        history=read_only(iteration.history),
        status=Status.CONVERGED if holds else Status.TOLERANCE_MISSED,
        notes=tuple(prepared.notes),
        _points=prepared.points,
        _track=Track(prepared.points[rows], feet[rows], None, rows),
        _on_feet=True,
    )
