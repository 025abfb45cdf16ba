"""The first step of every kind of fit: check, order and clean the points, and find corners."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, Ints, Mask, checked_choice
from splinefit.bspline.parameters import copy_and_parameterize, parameterize
from splinefit.errors import InputError
from splinefit.points.checks import as_points, checked_closure, checked_corners, checked_weights
from splinefit.points.closure import ends_meet, overlaps_its_start
from splinefit.points.corners import find_corners
from splinefit.points.glance import has_long_edges
from splinefit.points.long_edges import long_edges
from splinefit.points.notes import Advice, Pending, worked_out
from splinefit.points.ordering.disorder import looks_unordered
from splinefit.points.ordering.order import find_order
from splinefit.points.ordering.sequence import sequence_of
from splinefit.points.ordering.strays import find_strays
from splinefit.points.outliers import find_outliers
from splinefit.points.track import Tangents, Track, starts_of_runs

Closed = bool | Literal["auto"]
Edges = Literal["smooth", "straight"]
Corners = Literal["auto"] | Iterable[int] | None
Order = Literal["given", "auto"]
Outliers = Literal["keep", "reject"]

_SEAM = 0.002  # Of the length. Noise may put a seam's corner so far from the first point.


@dataclass(frozen=True)
class Prepared:
    """Points that are ready to be fitted.

    Attributes:
        points: A copy of the input, which the masks go with.
        track: What to fit: the rows in order, less those left out, with their corners.
        closed: As asked for, or as found.
        sequence: All rows in order along the curve, or None if that is as given.
        left_out: The outliers, and any weightless rows that were ignored.
        pending: What was chosen, and the checks that may give more notes.
    """

    points: Floats
    track: Track
    closed: bool
    sequence: Ints | None
    outliers: Mask
    left_out: Mask
    pending: tuple[Pending, ...]

    @cached_property
    def notes(self) -> list[str]:
        """What was chosen or noticed. The fit adds its own."""
        return worked_out(self.pending)

    def by_row(self, parameters: Floats) -> Floats:
        """Spread the track's parameters over the input. A row left out falls between others."""
        rows = self.track.rows
        if rows is None:
            return parameters
        place = np.arange(len(self.points)) if self.sequence is None else np.argsort(self.sequence)
        spread = np.interp(place, place[rows], parameters)
        spread[rows] = parameters
        return spread


def prepare(
    points: ArrayLike,
    *,
    closed: Closed = False,
    edges: Edges = "smooth",
    order: Order = "given",
    outliers: Outliers = "keep",
    corners: Corners = None,
    parameterization: str | ArrayLike = "chord",
    weights: ArrayLike | None = None,
    tangents: Tangents = (None, None),
    ignore_weightless: bool = False,
    pinned: bool = True,
    note_corners: bool = True,
) -> Prepared:
    """The options are those of `fit`. `tangents` say which way unordered points should run.

    With `ignore_weightless`, rows of weight 0 do not even shape the parameters, unless they are
    corners or `pinned` ends. A fit that finds corners in its own way turns `note_corners` off.
    """
    asked = checked_closure(closed)
    closed = bool(asked)
    straight = checked_choice(edges, "edges", ("smooth", "straight")) == "straight"
    own, parameters = copy_and_parameterize(as_points(points), parameterization, closed)
    reorder = checked_choice(order, "order", ("given", "auto")) == "auto"
    reject = checked_choice(outliers, "outliers", ("keep", "reject")) == "reject"
    is_computed = isinstance(parameterization, str)
    if reorder and not is_computed:
        raise InputError('given parameters already order the points. Leave out order="auto".')
    corner_rows = checked_corners(corners, len(own))
    if asked is None and all(tangent is None for tangent in tangents):
        closed = _is_loop(own, reorder, reject)
        parameters = parameterize(own, parameterization, closed=closed)
    track = Track(own, parameters, checked_weights(weights, len(own)))

    notes: list[str] = []
    sequence, rejected = None, np.zeros(len(own), dtype=bool)
    if reorder:
        sequence, rejected = sequence_of(own, closed, reject, tangents, notes)
    if reject:
        kept = _kept(sequence, rejected)
        rejected[kept] = find_outliers(own[kept], closed)
        rejected[corner_rows] = False
        notes.append(f"Rejected {rejected.sum()} of {len(own)} points as outliers.")

    left_out = rejected
    if ignore_weightless and is_computed and track.weights is not None:
        left_out = rejected | _weightless(track.weights, sequence, corner_rows, pinned)
    if sequence is not None or left_out.any():
        track = _through(track, _kept(sequence, left_out), parameterization, closed)
    if isinstance(corners, str) or (straight and corners is None):
        track = _with_corners(track, _found_corners(track, closed, straight), closed)
    else:
        has_seam = closed and asked is None and (corners is None or corner_rows.size > 0)
        track = _with_given_corners(track, corner_rows, closed, has_seam)
    jumps, as_given = track.corners[:0], None if reorder else own
    if straight:
        track = replace(track, straight=np.ones(len(track.points), dtype=bool))
    elif _shows_long_edges(track, closed, as_given):
        is_straight, jumps = long_edges(track, closed)
        track = replace(track, straight=is_straight)

    on_ends = not (closed or reorder or asked is None)  # The ordering tells of a loop by itself.
    on_corners = note_corners and corners is None and not straight
    advice = Advice(as_given, track, closed, jumps, on_ends, on_corners)
    return Prepared(own, track, closed, sequence, rejected, left_out, (*notes, advice))


def _is_loop(points: Floats, reorder: bool, reject: bool) -> bool:
    if reorder:
        return find_order(points[~find_strays(points)] if reject else points, False).is_loop
    if looks_unordered(points):
        return False
    return ends_meet(points) or (reject and ends_meet(points[~find_outliers(points, False)]))


def _kept(sequence: Ints | None, left_out: Mask) -> Ints:
    return np.flatnonzero(~left_out) if sequence is None else sequence[~left_out[sequence]]


def _weightless(weights: Floats, sequence: Ints | None, corners: Ints, pinned: bool) -> Mask:
    mask = weights == 0
    mask[corners] = False
    if pinned:
        mask[[0, -1] if sequence is None else sequence[[0, -1]]] = False
    return mask


def _through(whole: Track, rows: Ints, parameterization: str | ArrayLike, closed: bool) -> Track:
    """The track through these rows of the whole input."""
    points = whole.points[rows]
    own = parameterization if isinstance(parameterization, str) else whole.parameters[rows]
    weights = None if whole.weights is None else whole.weights[rows]
    if weights is not None and not weights.any():
        raise InputError("every point with a positive weight is an outlier. Keep the outliers.")
    return Track(points, parameterize(points, own, closed=closed), weights, rows)


def _found_corners(track: Track, closed: bool, straight: bool) -> Ints:
    distinct = np.flatnonzero(starts_of_runs(track.points, closed))
    return distinct[find_corners(track.points[distinct], closed, straight)]


def _with_given_corners(track: Track, rows: Ints, closed: bool, has_seam: bool) -> Track:
    """Mark corners at these input rows, and with `has_seam` at the seam too, if that is sharp."""
    positions = rows if track.rows is None else np.flatnonzero(np.isin(track.rows, rows))
    if has_seam:
        found = _found_corners(track, closed, straight=False)
        places = track.parameters[found]
        at_seam = (np.minimum(places, 1 - places) < _SEAM) | (found == len(track.points) - 1)
        positions = np.append(positions, found[at_seam])
    return _with_corners(track, positions, closed) if positions.size else track


def _shows_long_edges(track: Track, closed: bool, as_given: Floats | None) -> bool:
    """A glance spares most points the search. In points that are muddled, edges mean nothing."""
    return (
        has_long_edges(track.points, closed and 0 not in track.corners)
        and not (closed and overlaps_its_start(track))
        and (as_given is None or not looks_unordered(as_given))
    )


def _with_corners(track: Track, positions: Ints, closed: bool) -> Track:
    """Mark corners at these positions in the track: one for each place, and none at an open end."""
    parameters = track.parameters
    if closed:
        positions = np.where(parameters[positions] == 1, 0, positions)
    else:
        positions = positions[(parameters[positions] > 0) & (parameters[positions] < 1)]
    return replace(track, corners=np.searchsorted(parameters, np.unique(parameters[positions])))
