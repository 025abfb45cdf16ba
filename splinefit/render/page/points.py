"""The points that a page holds, with all that it says of each."""

from collections.abc import Sequence

import numpy as np

from splinefit.arrays import Floats, Ints, in_space
from splinefit.fitting.result import WireResult
from splinefit.render.page.packing import Json, Packer, packed, packed_counts
from splinefit.render.scene.series import Deviations
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.thinning import spread
from splinefit.render.style import printable, round_down

_MOST_POINTS = 20_000
_WORST = 3000  # How many of those are chosen for their deviation, and as many again if rejected.
_WHISKER = 0.04  # The length of the tallest magnified deviation, as a share of the size.


def points_of(
    scene: Scene, series: Deviations, lines: Sequence[Ints | range | None], packer: Packer
) -> Json:
    """Coordinates are exact, for they are quoted. A line of 0 stands for none."""
    points = np.vstack([in_space(result.points) for _, result in scene.fits])
    rows = _chosen(series, points)
    owners = np.searchsorted(series.firsts, rows, side="right") - 1
    own_rows = rows - series.firsts[owners]
    in_files = [*lines, *[None] * len(scene.items)]
    fitted = [i for i, item in enumerate(scene.items) if isinstance(item.source, WireResult)]
    feet, numbers = [], []
    groups = np.split(own_rows, np.searchsorted(rows, series.firsts[1:-1]))
    for (item, result), index, own in zip(scene.fits, fitted, groups, strict=True):
        feet.append(in_space(item.curve(result.foot_parameters[own])))
        numbers.append(0 * own if in_files[index] is None else np.asarray(in_files[index])[own])
    several = len(scene.items) > 1
    return {
        "total": len(points),
        "places": packed(points[rows]),
        "offsets": packer.lengths(points[rows] - np.vstack(feet)),
        "deviations": packer.lengths(series.values[rows]),
        "along": packer.lengths(series.along[rows]),
        "rejected": packed_counts(series.rejected[rows].astype(int)),
        "pens": packed_counts(series.pen_of[rows]),
        "rows": packed_counts(own_rows + 1),
        "lines": packed_counts(np.concatenate(numbers)),
        "owners": packed_counts(owners),
        "names": [
            printable(item.name or f"no. {index + 1}") * several
            for (item, _), index in zip(scene.fits, fitted, strict=True)
        ],
        "worst": int(np.searchsorted(rows, series.worst)),
    }


def magnification(series: Deviations, size: float) -> float:
    """A round factor that makes the deviations plain to see, but not those of rounding."""
    largest = max(series.values[series.worst], 1e-12 * size)
    return round_down(max(_WHISKER * size / largest, 1))


def _chosen(series: Deviations, points: Floats) -> Ints:
    """The worst overall and of each stretch, then others evenly, in ascending order."""
    every = np.arange(len(points))
    if len(points) <= _MOST_POINTS:
        return every
    kept = every[~series.rejected]
    worst = [np.array([series.worst])]
    for rows in kept, every[series.rejected]:
        worst += [rows[np.argsort(series.values[rows])[-_WORST:]], series.peaks_of(rows)]
    rows = np.unique(np.concatenate(worst))
    rows = np.union1d(rows, kept[spread(points[kept], _MOST_POINTS - len(rows))])
    room = _MOST_POINTS - len(rows)
    return np.union1d(rows, kept[np.linspace(0, len(kept) - 1, room).astype(np.int64)])
