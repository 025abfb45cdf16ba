"""From a chain's pieces to a profile's segments."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.fit import fit
from splinefit.fitting.profile.chain import USABLE, Chain
from splinefit.fitting.profile.frame import Frame
from splinefit.fitting.profile.free_form import runs
from splinefit.fitting.profile.kernels.inspection import ALONG, OWNER
from splinefit.fitting.profile.kernels.layout import HEADING, LIMIT, TANGENT
from splinefit.fitting.profile.pieces import Piece
from splinefit.fitting.profile.regularity import RIGHT_ANGLE
from splinefit.fitting.result import without_warnings
from splinefit.geometry import Arc, Curve, Line, Profile
from splinefit.geometry.profile import Segment
from splinefit.solvers import Solver

_FLATTEST = 5e-7  # Radians. An arc that turns less has a centre too far away to place it by.


class Assembly(NamedTuple):
    """Attributes:
    parameters: Those of the points' feet on the profile.
    is_sound: Whether it keeps the rules.
    unfitted: How many free-form stretches stayed arcs, since no spline kept the tolerance.
    """

    profile: Profile
    parameters: Floats
    is_sound: bool
    unfitted: int


def assemble(chain: Chain, frame: Frame, splines: bool, solver: Solver | str | None) -> Assembly:
    pieces, closed = chain.rewind(), chain.samples.closed
    is_sound, feet = chain.feet()
    owners = feet[chain.samples.own, OWNER].astype(np.int64)
    shares = feet[chain.samples.own, ALONG] / np.array([p.length for p in pieces])[owners]
    joints = _joints(pieces, closed)

    curves: dict[int, Curve | None] = {}  # By their first piece. None for the others.
    members = np.split(
        np.argsort(owners, kind="stable"), np.cumsum(np.bincount(owners, minlength=len(pieces)))
    )
    cut, unfitted = [piece.joint != TANGENT for piece in pieces], 0
    for run in runs([bool(splines and piece.free) for piece in pieces], cut, closed):
        if len(run) > 1:
            own = np.concatenate([members[k] for k in run])
            own = own[_in_order(own, len(owners), closed)]
            fitted = _spline(chain, pieces, run, own, joints, solver)
            if fitted is None:
                unfitted += 1
                continue
            curves |= dict.fromkeys(run) | {run[0]: fitted[0]}
            owners[own], shares[own] = run[0], fitted[1]

    places = frame.points(joints)
    segments: dict[int, Segment] = {}
    for k, piece in enumerate(pieces):
        if k not in curves:
            segments[k] = _exact(
                piece, places[k], places[k + 1], frame, closed and len(pieces) == 1
            )
        elif (curve := curves[k]) is not None:
            control = frame.points(curve.control_points @ (1, 1j))
            segments[k] = Curve(control, curve.knots, curve.degree, curve.closed)
    profile = Profile(segments.values(), closed)
    index = np.searchsorted(list(segments), owners)
    parameters = profile._bounds[index] + shares * np.diff(profile._bounds)[index]
    return Assembly(profile, parameters.clip(0, 1), is_sound, unfitted)


def _joints(pieces: list[Piece], closed: bool) -> np.ndarray:
    """Each piece's start, and the last one's end. A line along an axis keeps to it, to the bit."""
    joints = np.array([piece.start for piece in pieces] + [pieces[-1].end] * (not closed))
    for k, piece in enumerate(pieces):
        if int(piece.held) >> HEADING & 1 and piece.heading % RIGHT_ANGLE == 0:
            across = joints.real if piece.heading % math.pi else joints.imag
            across[(k + 1) % len(joints)] = across[k]
    return np.append(joints, joints[0]) if closed else joints


def _exact(piece: Piece, start: Floats, end: Floats, frame: Frame, is_all: bool) -> Line | Arc:
    if abs(piece.sweep) < _FLATTEST:
        return Line(start, end)
    spoke = -1j * cmath.rect(1, piece.heading) / piece.curvature
    return Arc(
        frame.points(np.array(piece.start - spoke)),
        frame.unit / abs(piece.curvature),
        cmath.phase(spoke),
        math.copysign(math.tau, piece.sweep) if is_all else piece.sweep,
        None if frame.plane is None else frame.plane.axes,
    )


def _in_order(own: Ints, count: int, closed: bool) -> Ints:
    """What sorts the points of a stretch, which may run through the seam."""
    return np.argsort(
        (own - own[0] + (count - len(own)) // 2) % count if closed and own.size else own
    )


def _spline(
    chain: Chain,
    pieces: list[Piece],
    run: list[int],
    own: Ints,
    joints: np.ndarray,
    solver: Solver | str | None,
) -> tuple[Curve, Floats] | None:
    """One spline in the place of a run of pieces, and its points' feet. None if it misses."""
    rows = chain.samples.own[own]
    places, limits = chain.samples.places[rows], chain.samples.rows[rows, LIMIT]
    first, after = pieces[run[0]], pieces[(run[-1] + 1) % len(pieces)]
    is_loop = len(run) == len(pieces) and first.joint == TANGENT
    tolerance = USABLE * limits.min(initial=1.0)
    low, high, tangents = 0, len(own), [None, None]
    if not is_loop:
        start, end = joints[run[0]], joints[run[-1] + 1]
        # The ends themselves serve the points beside them, which noise may have put beyond.
        while low < high and abs(places[low] - start) < tolerance:
            low += 1
        while low < high and abs(places[high - 1] - end) < tolerance:
            high -= 1
        places = np.concatenate([[start], places[low:high], [end]])
        tangents = [
            (math.cos(piece.heading), math.sin(piece.heading)) if piece.joint == TANGENT else None
            for piece in (first, after)
        ]
    with without_warnings():
        result = fit(
            np.column_stack([places.real, places.imag]),
            tolerance=tolerance,
            closed=is_loop,
            edges="straight" if rows.size and chain.samples.straight[rows].all() else "smooth",
            corners=[],
            start_tangent=tangents[0],
            end_tangent=tangents[1],
            solver=solver,
        )
    feet = result.foot_parameters
    if not is_loop:
        feet = np.concatenate([np.zeros(low), feet[1:-1], np.ones(len(own) - high)])
    return (result.curve, feet) if result.converged else None
