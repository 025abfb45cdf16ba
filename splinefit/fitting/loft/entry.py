"""`loft`: sections on one knot vector, and the surface through them."""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats, read_only
from splinefit.bspline.polynomials import foot_points
from splinefit.errors import InputError
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.loft.courses import courses_of
from splinefit.fitting.loft.matching import matched_arcs, same_way
from splinefit.fitting.loft.outline import outline_of
from splinefit.fitting.loft.result import LoftResult
from splinefit.fitting.loft.sections import Section, SectionCorners, Sections, prepared_sections
from splinefit.fitting.loft.skinning import skin
from splinefit.fitting.loft.stacking import stations_of
from splinefit.fitting.request import check_size, checked_form
from splinefit.fitting.result import FitResult, with_shortfall
from splinefit.fitting.shared_knots import SharedSearch
from splinefit.geometry import Curve
from splinefit.points.noise import default_tolerance
from splinefit.points.prepare import Closed, Edges, Order, Outliers
from splinefit.solvers import Solver
from splinefit.status import Status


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
    chosen_solver = iteration.solver
    given = prepared_sections(
        sections, corners, closed=closed, edges=edges, order=order, outliers=outliers
    )
    if given[0].prepared.closed:
        form = replace(form, closed=True, pinned=(False, False))
    notes: list[str] = []
    working = tolerance or max(default_tolerance(each.prepared.track.points) for each in given)
    if n_control is None and tolerance is None:
        notes.append(f"Chose a tolerance of {working:g} from the data's size and noise.")
    tolerance = float(working) if n_control is None else None

    outlines = same_way([outline_of(e.prepared.track, form, working, iteration) for e in given])
    arcs = matched_arcs(outlines)
    stations = stations_of(outlines, arcs, [each.label for each in given], working)
    courses, ids = zip(*courses_of(outlines, arcs, form.degree), strict=True)
    search = SharedSearch(list(courses), form, working, iteration, stations)
    search.lighten()
    if n_control is not None:
        search.resize(n_control)
        if search.count != n_control:
            raise InputError(f"these sections need at least {search.count} control points.")
    curves = search.curves()
    fits = tuple(
        _fit_of(section, curve, feet[own], tolerance, obeys, iteration)
        for section, curve, feet, own, obeys in zip(
            given, curves, search.feet(), ids, search.obeys_rules(), strict=True
        )
    )
    normals = np.array([each.area for each in outlines])
    missed = [index for index, each in enumerate(fits) if not each.converged]
    result = LoftResult(
        surface=skin(curves, stations, normals, working, chosen_solver),
        sections=fits,
        tolerance=tolerance,
        status=Status.TOLERANCE_MISSED if missed else Status.CONVERGED,
        notes=tuple(notes),
    )
    if not missed:
        return result
    return with_shortfall(result, f"The tolerance was not met in {given[missed[0]].label}.")


def _fit_of(
    section: Section,
    curve: Curve,
    feet: Floats,
    tolerance: float | None,
    obeys_rules: bool,
    iteration: GeometricIteration,
) -> FitResult:
    prepared = section.prepared
    feet, distances = foot_points(curve, prepared.points, prepared.by_row(feet))
    holds = tolerance is None or (obeys_rules and distances[~prepared.outliers].max() <= tolerance)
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
        _track=prepared.track,
        _on_feet=True,
    )
