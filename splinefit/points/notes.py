"""What to tell a user whose points call for an option that was not given."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.closure import ends_meet, is_trailing_edge, overlaps_its_start
from splinefit.points.corners.finding import clear_corners
from splinefit.points.corners.noisy import apex_of
from splinefit.points.corners.turns import SHARP, Turns
from splinefit.points.glance import LEAST_SHARE, Bend, around, likeliest_corner
from splinefit.points.noise import estimate_noise
from splinefit.points.ordering.disorder import looks_unordered
from splinefit.points.polyline import TINY, diameter, moved, norm
from splinefit.points.track import Track, point_name, starts_of_runs

Pending = str | Callable[[], list[str]]  # A note, or a check to make if the notes are read.

UNORDERED = (
    "The points do not seem to be in order along a curve. If they are not, use "
    'order="auto" (--order auto).'
)
OVERLAP = (
    "The points run on past their start, so the closed curve doubles back there. "
    "Remove the overlap."
)
_WINDOW = 60  # Points on each side of a bend: enough to tell a polygon from a curve.
_BLUR = 0.02  # Of a step. Less noise hides no plain corner.
_FEWEST = 8  # Fewer points on an open curve are as likely places for it to pass through.
_BEND, _GENTLE = 10, 0.7  # Points on each side of a kink, and the share of its turn that they make.
_SIDES = 120, 60  # The lengths of the sides fitted under noise, in deviations.
_SHORTEST_SIDE = 6  # Points.


def worked_out(pending: Iterable[Pending]) -> list[str]:
    return [note for each in pending for note in ([each] if isinstance(each, str) else each())]


@dataclass(frozen=True)
class Advice:
    """The checks on a track that change no curve. They would take a fifth of a fit by count."""

    as_given: Floats | None  # The input, unless it was put in order.
    track: Track
    closed: bool
    jumps: Ints
    on_ends: bool
    on_corners: bool

    def __call__(self) -> list[str]:
        as_given, track, closed, jumps = self.as_given, self.track, self.closed, self.jumps
        notes = [UNORDERED] * (as_given is not None and looks_unordered(as_given))
        notes += [OVERLAP] * (closed and overlaps_its_start(track))
        if notes:
            return notes
        notes += (end_notes(track) if self.on_ends else []) + jump_notes(track, jumps)
        is_loop = closed and 0 not in track.corners
        bend = likeliest_corner(track.points, is_loop) if self.on_corners else None
        if bend and not (np.abs(jumps - bend.position) <= 2).any():
            notes += corner_notes(track, closed, bend)
        return notes


def end_notes(track: Track) -> list[str]:
    """A note if an open track's ends meet, unless that is how its kind is written."""
    if ends_meet(track.points) and not is_trailing_edge(track.points):
        return [
            "The ends meet, but the curve is open. To close it, use "
            'closed="auto" (--close-loops) or closed=True (--closed).'
        ]
    return []


def jump_notes(track: Track, jumps: Ints) -> list[str]:
    """A note on the first of these positions, each far from the point before it."""
    if not jumps.size:
        return []
    others = f" and in {len(jumps) - 1} more place{'s' * (len(jumps) > 2)}" * (len(jumps) > 1)
    return [
        f"The points jump at {point_name(track.row(jumps[0]))}{others}. If they are separate "
        "curves, fit each by itself: sf.separate (--separate or --group-by) parts them. If a jump "
        'is a straight side between corners, use edges="straight" (--edges straight).'
    ]


def corner_notes(track: Track, closed: bool, bend: Bend) -> list[str]:
    """A note if `corners="auto"` would find a corner near this bend that is not yet marked."""
    if len(track.points) < _FEWEST and not (closed or ends_meet(track.points)):
        return []
    found = _corners_near(track.points, closed, bend)
    corner = next((k for k in found if k not in track.corners), None)
    if corner is None:
        return []
    return [
        f"There seem to be corners, as at {point_name(track.row(corner))}, which a smooth curve "
        'rounds or swings wide of. To keep them, use corners="auto" (--corners auto), or '
        'edges="straight" (--edges straight) if the points are a polygon\'s vertices.'
    ]


def _corners_near(points: Floats, closed: bool, bend: Bend) -> Iterator[int]:
    """The corners worth a note, the nearest first. Each is looked for only when it is asked for."""
    count, position = len(points), bend.position
    if bend.is_plain:
        yield from [] if _is_blemish(points, closed, position) else [position]
        return
    noise = estimate_noise(points)
    near = points[around(position, bend.stride, count, closed)]
    step = norm(near[[0, -1]] - points[position]).sum() / (len(near) - 1) + TINY
    if bend.stride == 1:
        is_whole = count <= 2 * _WINDOW
        window = np.arange(count) if is_whole else around(position, _WINDOW, count, closed)
        window = window[starts_of_runs(points[window], closed and is_whole)]
        found = window[clear_corners(points[window], closed and is_whole, noise)]
        found = found[np.abs(found - position).argsort()]
        yield from (k for k in found.tolist() if not _is_blemish(points, closed, k))
        if found.size or noise < _BLUR * step:
            return
    # Long sides show a slight corner, and short ones keep clear of the next bend.
    least = max(_SHORTEST_SIDE, 2 * bend.stride)
    for side in {min(max(round(k * noise / step), least), count // 2 - 1) for k in _SIDES}:
        window = around(position, side, count, closed)
        if noise and len(window) > 2 * _SHORTEST_SIDE:
            size = diameter(points[window])
            apex = apex_of((points[window] - points[position]) / size, noise / size)
            yield from [] if apex is None else [int(window[apex])]


def _is_blemish(points: Floats, closed: bool, position: int) -> bool:
    """Whether a kink is slight, and lies at the very end or in a tight bend, as tables have it."""
    rows = around(position, min(_BEND, len(points) // 2), len(points), closed)
    rows = rows[moved(points[rows])]
    distances = norm(points[rows] - points[position])
    is_near = distances < LEAST_SHARE * diameter(points[:: len(points) // _WINDOW + 1])
    turns = Turns(points[rows], False, 0.0)
    kink = distances.argmin()
    if turns.angles[kink] > SHARP:
        return False
    if not closed and is_near[(rows == 0) | (rows == len(points) - 1)].any():
        return True
    is_gentle = is_near & (turns.angles < _GENTLE * turns.angles[kink])
    bending = (turns.angles * is_gentle) @ turns.axes @ turns.axes[kink]
    return bool(bending > _GENTLE * turns.angles[kink])
