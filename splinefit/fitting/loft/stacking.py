"""Whether the sections make a stack, and where each stands in it."""

from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.fitting.loft.outline import Outline
from splinefit.points.polyline import dot, norm, principal_axes, unit

_PLACES = 16  # Of the matched arcs, every so many are compared.
_SAME = 1e-5  # Of a section's length: what the digits of a file can tell apart.
_THICKER = 2.0  # Noise may make two curves in one plane so much thicker than either.
LEAST_AREA = 1e-3  # Over length². A section with less, such as a camber line, may not be flat.


def stations_of(
    outlines: list[Outline], arcs: Floats, labels: list[str], tolerance: float
) -> Floats:
    """From 0 to 1, in steps of the mean distance between matched points. Refuses a false stack."""
    places = np.array([each.at(row[::_PLACES]) for each, row in zip(outlines, arcs, strict=True)])
    gaps = norm(np.diff(places, axis=0)).mean(axis=1)
    level = [_share_a_plane(*pair, tolerance) for pair in pairwise(outlines)]
    for index, gap in enumerate(gaps):
        if gap <= (tolerance if level[index] else min(tolerance, _SAME * outlines[index].length)):
            raise InputError(
                f"{labels[index + 1]} coincides with {labels[index]}, so there is no surface "
                "between them. Remove one."
            )
    if any(level) and (outlines[0].closed or not all(level)):  # Open ones may span a flat sheet.
        index = level.index(True)
        raise InputError(
            f"{labels[index + 1]} lies in the same plane as {labels[index]}, and a loft takes one "
            f"{'loop' if outlines[0].closed else 'curve'} in each plane. Keep one, or loft the "
            "parts, such as an outer and an inner wall, one at a time."
        )
    for index in range(1, len(outlines) - 1):
        if _turns_back(*outlines[index - 1 : index + 2]):
            raise InputError(
                f"{labels[index + 1]} is out of order: the loft would turn back to reach it from "
                f"{labels[index]}. Give the sections in their order along the part."
            )
    along = np.append(0, np.cumsum(gaps))
    return along / along[-1]


def _share_a_plane(one: Outline, other: Outline, tolerance: float) -> bool:
    """Whether two sections together are flat, and about as flat as the thicker alone."""
    own = max(_thickness(one.trace), _thickness(other.trace))
    both = _thickness(np.concatenate([one.trace, other.trace]))
    return both <= min(tolerance, _THICKER * own + _SAME * one.length)


def _thickness(points: Floats) -> float:
    offsets = points - points.mean(axis=0)
    return float(np.ptp(offsets @ principal_axes(offsets)[:, -1]))


def _turns_back(before: Outline, middle: Outline, after: Outline) -> bool:
    """Whether both neighbours are on one side of a section. A lean or a bend does not do that."""
    coming, going = middle.centre - before.centre, after.centre - middle.centre
    normal = unit(middle.area)
    same_side = (coming @ normal) * (going @ normal) < 0
    if middle.closed and norm(middle.area) > LEAST_AREA:
        return bool(same_side)
    is_across = norm(middle.area) > LEAST_AREA and abs(unit(coming) @ normal) > LEAST_AREA
    return bool(dot(coming, going) < 0 and (same_side or not is_across))
