"""Whether the sections make a stack, and where each stands in it."""

from itertools import pairwise

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.fitting.loft.outline import Outline
from splinefit.points.polyline import dot, norm, unit

_PLACES = 16  # Of the matched arcs, every so many are compared.
_SAME = 1e-4  # Of a section's length. Within it and the tolerance, two places are one.
_LEAST_AREA = 1e-3  # Over length². A section with less, such as a camber line, may not be flat.


def stations_of(
    outlines: list[Outline], arcs: Floats, labels: list[str], tolerance: float
) -> Floats:
    """From 0 to 1, in steps of the mean distance between matched points. Refuses a false stack."""
    places = np.array([each.at(row[::_PLACES]) for each, row in zip(outlines, arcs, strict=True)])
    steps = np.diff(places, axis=0)
    slack = [min(tolerance, _SAME * max(a.length, b.length)) for a, b in pairwise(outlines)]
    for index in np.flatnonzero(norm(steps).mean(axis=1) <= slack):
        raise InputError(
            f"{labels[index + 1]} coincides with {labels[index]}, so there is no surface between "
            "them. Remove one."
        )
    level = [
        _share_a_plane(*pair, gap) for pair, gap in zip(pairwise(outlines), slack, strict=True)
    ]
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
    along = np.append(0, np.cumsum(norm(steps).mean(axis=1)))
    return along / along[-1]


def _share_a_plane(one: Outline, other: Outline, slack: float) -> bool:
    offsets = np.concatenate([one.trace, other.trace])
    offsets -= offsets.mean(axis=0)
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    return bool(np.abs(offsets @ normal).max() <= slack / 2)


def _turns_back(before: Outline, middle: Outline, after: Outline) -> bool:
    """Whether both neighbours are on one side of a section. A lean or a bend does not do that."""
    coming, going = middle.centre - before.centre, after.centre - middle.centre
    normal = unit(middle.area)
    same_side = (coming @ normal) * (going @ normal) < 0
    if middle.closed and norm(middle.area) > _LEAST_AREA:
        return bool(same_side)
    is_across = norm(middle.area) > _LEAST_AREA and abs(unit(coming) @ normal) > _LEAST_AREA
    return bool(dot(coming, going) < 0 and (same_side or not is_across))
