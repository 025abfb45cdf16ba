"""From a chain's pieces to a profile's segments."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.bspline.parameters import parameterize
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.profile.chain import USABLE, Chain
from splinefit.fitting.profile.frame import Frame
from splinefit.fitting.profile.free_form import is_sharp, runs
from splinefit.fitting.profile.kernels.inspection import ALONG, OWNER
from splinefit.fitting.profile.kernels.layout import HEADING, LIMIT
from splinefit.fitting.profile.pieces import Piece
from splinefit.fitting.profile.regularity import RIGHT_ANGLE
from splinefit.fitting.profile.samples import Samples
from splinefit.fitting.request import Form
from splinefit.fitting.sizing import Job
from splinefit.geometry import Arc, Curve, Line, Profile
from splinefit.geometry.profile import Segment
from splinefit.points.track import Track
from splinefit.status import Status

_DEGREE = 3
# A short spline's time goes on rounds of knot insertion, so it starts with knots to spare.
_FEW_ARCS, _SPANS_PER_ARC = 10, 2
_FLATTEST = 5e-7  # Radians. An arc that turns less has a centre too far away to place it by.


class Assembly(NamedTuple):
    """`parameters` are those of the points' feet. It `is_sound` if it keeps the rules."""

    profile: Profile
    parameters: Floats
    is_sound: bool


class _End(NamedTuple):
    """Of a spline. At a corner it has no heading to keep."""

    place: complex
    heading: float | None

    @property
    def tangent(self) -> Floats | None:
        return (
            None
            if self.heading is None
            else np.array([math.cos(self.heading), math.sin(self.heading)])
        )


def assemble(chain: Chain, frame: Frame, iteration: GeometricIteration | None) -> Assembly | None:
    """With an `iteration`, free-form stretches become splines. None if one of those misses."""
    pieces, closed = chain.rewind(), chain.samples.closed
    is_sound, feet = chain.feet()
    owners = feet[chain.samples.own, OWNER].astype(np.int64)
    shares = feet[chain.samples.own, ALONG] / np.array([p.length for p in pieces])[owners]
    joints = _joints(pieces, closed)

    curves: dict[int, Curve | None] = {}  # By their first piece. None for the others.
    cut = [is_sharp(pieces[k - 1], piece, chain) for k, piece in enumerate(pieces)]
    stretches = [run for run in runs([bool(p.free) for p in pieces], cut, closed) if len(run) > 1]
    if iteration and stretches:
        ranks = np.argsort(owners, kind="stable")
        members = np.split(ranks, np.searchsorted(owners[ranks], np.arange(1, len(pieces))))
        for run in stretches:
            own = np.concatenate([members[k] for k in run])
            # In order from the middle of the rest of a loop, for it may run through the seam.
            first = np.searchsorted(chain.samples.own, pieces[run[0]].first)
            first = (first - (len(owners) - len(own)) // 2) * closed
            own = own[np.argsort((own - first) % len(owners))]
            after = (run[-1] + 1) % len(pieces)
            before = pieces[run[0] - 1]
            ends = (
                _End(joints[run[0]], None if cut[run[0]] else before.heading + before.sweep),
                _End(joints[run[-1] + 1], None if cut[after] else pieces[after].heading),
            )
            is_loop = len(run) == len(pieces) and not any(cut)
            fitted = _spline(chain.samples, own, None if is_loop else ends, len(run), iteration)
            if fitted is None:
                return None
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
    return Assembly(profile, parameters.clip(0, 1), is_sound)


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


def _spline(
    samples: Samples,
    own: Ints,
    ends: tuple[_End, _End] | None,
    arcs: int,
    iteration: GeometricIteration,
) -> tuple[Curve, Floats] | None:
    """One spline for these points, and their feet. None if it misses. A loop has no `ends`."""
    rows = samples.own[own]
    places, straight = samples.places[rows], samples.straight[rows]
    tolerance = USABLE * samples.rows[rows, LIMIT].min(initial=1.0)
    low, high = 0, len(own)
    tangents = (None, None) if ends is None else (ends[0].tangent, ends[1].tangent)
    if ends is not None:
        start, end = ends[0].place, ends[1].place
        # The ends themselves serve the points beside them, which noise may have put beyond.
        while low < high and abs(places[low] - start) < tolerance:
            low += 1
        while low < high and abs(places[high - 1] - end) < tolerance:
            high -= 1
        places = np.concatenate([[start], places[low:high], [end]])
        arriving = samples.straight[rows[low : low + 1] - 1].any()
        straight = np.concatenate([[arriving], straight[low:high], [False]])
    points, closed = np.column_stack([places.real, places.imag]), ends is None
    track = Track(
        points,
        parameterize(points, closed=closed),
        None,
        straight=straight if straight.any() else None,
    )
    spans = _SPANS_PER_ARC * arcs * (arcs <= _FEW_ARCS)
    form = Form(_DEGREE, closed, (not closed, not closed), tangents, 0.0, first_spans=spans)
    outcome = Job(track, form, iteration, None, []).to_tolerance(tolerance, None, False)
    feet = outcome.parameters
    if not closed:
        feet = np.concatenate([np.zeros(low), feet[1:-1], np.ones(len(own) - high)])
    return (outcome.curve, feet) if outcome.status is Status.CONVERGED else None
