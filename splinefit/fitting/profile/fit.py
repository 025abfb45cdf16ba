"""`fit_profile`: lines, arcs and splines through one flat outline."""

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, checked_flag, positive_number, read_only
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.profile import free_form
from splinefit.fitting.profile.assembly import assemble
from splinefit.fitting.profile.facets import facet_notes
from splinefit.fitting.profile.frame import frame_of
from splinefit.fitting.profile.result import ProfileResult
from splinefit.fitting.profile.samples import samples_of
from splinefit.fitting.profile.search import search
from splinefit.fitting.shortfall import shortfall_of, with_shortfall
from splinefit.fitting.sizing import settled_tolerance
from splinefit.geometry import Profile
from splinefit.points.polyline import dot, norm
from splinefit.points.prepare import Closed, Corners, Edges, Order, Outliers, prepare
from splinefit.solvers import Solver
from splinefit.status import Status

_FOOT_STEPS = 8


def fit_profile(
    points: ArrayLike,
    *,
    tolerance: float | None = None,
    closed: Closed = False,
    splines: bool = True,
    edges: Edges = "smooth",
    corners: Corners = None,
    order: Order = "given",
    outliers: Outliers = "keep",
    solver: Solver | str | None = None,
) -> ProfileResult:
    """Fit the lines and arcs that a flat outline was drawn with, and splines where it is free-form.

    Joints are tangent except at corners. A fit that misses returns its best profile, with a
    `FitWarning`.

    Args:
        points: An (m, 2) array, or an (m, 3) one whose points lie in a plane. It is not changed.
        tolerance: The farthest that any point may lie from the profile, in the points' units.
            By default it is chosen from the data's size and noise.
        closed: Make a loop. The last point may repeat the first, or not. "auto" closes it if the
            ends meet.
        splines: False gives tangent arcs for the free-form stretches too, as few as it can.
        edges: "straight" if the edges between the points are part of the shape, as in a drawing or
            a mesh's section. They are then kept within the tolerance too.
        corners: Rows at which there must be a corner. Others are found in any case.
        order: "auto" puts shuffled points in order along the outline.
        outliers: "reject" leaves wild points out.
        solver: A `Solver` or its name, for the splines.

    >>> box = [(0, 0), (4, 0), (4, 3), (0, 3)]
    >>> fit_profile(box, tolerance=0.01, closed=True, edges="straight").profile
    <Profile: closed, 2D, lines: 4, arcs: 0, splines: 0>
    """
    splines = checked_flag(splines, "splines")
    if tolerance is not None:
        tolerance = positive_number(tolerance, "tolerance")
    iteration = GeometricIteration(solver)
    is_auto = corners is None or (isinstance(corners, str) and corners == "auto")
    prepared = prepare(
        points,
        closed=closed,
        edges=edges,
        order=order,
        outliers=outliers,
        corners=[] if is_auto else corners,
        note_corners=False,
    )
    track, notes = prepared.track, prepared.notes
    tolerance = settled_tolerance(track.points, tolerance, notes)

    frame = frame_of(track.points, tolerance)
    samples, distinct = samples_of(track, prepared.closed, frame)
    chain = search(samples, splines)
    assembly = assemble(chain, frame, iteration if splines else None)
    if assembly is None:
        notes.append("No spline kept the tolerance, so the free-form stretches are tangent arcs.")
        free_form.smooth(chain, everywhere=True)
        free_form.economise(chain)
        assembly = assemble(chain, frame, None)
        assert assembly is not None
    notes += facet_notes(chain, frame.unit)

    parameters, left_out = prepared.by_row(assembly.parameters[distinct]), prepared.left_out
    if left_out.any():
        others = prepared.points[left_out]
        parameters[left_out] = _feet_near(assembly.profile, others, parameters[left_out])
    result = ProfileResult(
        profile=assembly.profile,
        outliers=read_only(prepared.outliers),
        tolerance=tolerance,
        status=Status.CONVERGED,
        notes=tuple(notes),
        _points=prepared.points,
        _track=track,
        _foot_parameters=parameters,
    )
    if assembly.is_sound and result.max_deviation <= tolerance:
        return result
    result = result._with(status=Status.TOLERANCE_MISSED)
    return with_shortfall(result, shortfall_of(result))


def _feet_near(profile: Profile, points: Floats, guesses: Floats) -> Floats:
    """Slide each guess along the profile, as long as that brings it closer to its point."""
    for step in range(_FOOT_STEPS):
        offsets, velocities = points - profile(guesses), profile(guesses, 1)
        slides = dot(offsets, velocities) / (dot(velocities, velocities) + 1e-300) / (1 + step // 2)
        trials = (guesses + slides) % 1 if profile.closed else (guesses + slides).clip(0, 1)
        guesses = np.where(norm(points - profile(trials)) < norm(offsets), trials, guesses)
    return guesses
