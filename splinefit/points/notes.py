"""What to tell a user whose points call for an option that was not given."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.closure import ends_meet, is_trailing_edge
from splinefit.points.corners.finding import clear_corners
from splinefit.points.corners.noisy import apex_of
from splinefit.points.glance import Bend, around
from splinefit.points.noise import estimate_noise
from splinefit.points.polyline import TINY, diameter
from splinefit.points.track import Track, starts_of_runs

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
_SIDE, _SHORTEST_SIDE = 120, 6  # The sides fitted under noise: in deviations, and least strides.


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
        f"The points jump at {_named(track, jumps[0])}{others}. If they are separate curves, fit "
        "each by itself: sf.separate (--separate or --group-by) parts them. If a jump is a "
        'straight side between corners, use edges="straight" (--edges straight).'
    ]


def corner_notes(track: Track, closed: bool, bend: Bend) -> list[str]:
    """A note if `corners="auto"` would find a corner near this bend that is not yet marked."""
    if len(track.points) < _FEWEST and not (closed or ends_meet(track.points)):
        return []
    found = [bend.position] if bend.is_plain else _corners_near(track.points, closed, bend)
    unmarked = set(found) - set(track.corners.tolist())
    if not unmarked:
        return []
    nearest = min(unmarked, key=lambda position: abs(position - bend.position))
    return [
        f"There seem to be corners, as at {_named(track, nearest)}, which a smooth curve rounds "
        'or swings wide of. To keep them, use corners="auto" (--corners auto), or '
        'edges="straight" (--edges straight) if the points are a polygon\'s vertices.'
    ]


def _corners_near(points: Floats, closed: bool, bend: Bend) -> list[int]:
    count, noise = len(points), estimate_noise(points)
    near = points[around(bend.position, bend.stride, count, closed)]
    step = diameter(near) / (len(near) - 1) + TINY
    if bend.stride == 1:
        is_whole = count <= 2 * _WINDOW
        window = np.arange(count) if is_whole else around(bend.position, _WINDOW, count, closed)
        window = window[starts_of_runs(points[window], closed and is_whole)]
        found = window[clear_corners(points[window], closed and is_whole, noise)]
        if found.size or noise < _BLUR * step:
            return found.tolist()
    side = min(max(round(_SIDE * noise / step), _SHORTEST_SIDE * bend.stride), count // 2 - 1)
    window = around(bend.position, side, count, closed)
    if noise == 0 or len(window) <= 2 * _SHORTEST_SIDE:
        return []
    size = diameter(points[window])
    apex = apex_of((points[window] - points[bend.position]) / size, noise / size)
    return [] if apex is None else [int(window[apex])]


def _named(track: Track, position: int) -> str:
    return f"point {track.row(position) + 1} (counting from 1)"
