"""What a loft tells its user, besides the surface."""

import numpy as np

from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.loft.curves import SharedCurves
from splinefit.fitting.loft.stacking import LEAST_AREA
from splinefit.fitting.result import FitResult
from splinefit.fitting.shape.remarks import place_of
from splinefit.points.polyline import dot, norm, unit

_MOST_NOTES = 6  # From the sections. A long stack may have one for each section.
_PLACES = np.linspace(0, 1, 129)


def section_notes(fits: list[FitResult], labels: list[str]) -> list[str]:
    """The notes of the sections, each once."""
    owners: dict[str, list[str]] = {}
    for fit, label in zip(fits, labels, strict=True):
        for note in fit.notes:
            owners.setdefault(note, []).append(label)
    return [
        f"In {first}{f' and {len(others)} more' if others else ''}: {note}"
        for note, (first, *others) in list(owners.items())[:_MOST_NOTES]
    ]


def solver_notes(iteration: GeometricIteration) -> list[str]:
    if iteration.failure is None:
        return []
    return [f"Some linear stages were left unfinished. {iteration.failure.explanation}"]


def fold_notes(shared: SharedCurves, labels: list[str], tolerance: float) -> list[str]:
    """Of two sections that pass through each other, as slices of a tight bend can."""
    places = np.array([curve(_PLACES) for curve in shared.curves])
    steps, normals = np.diff(places, axis=0), shared.normals[1:] + shared.normals[:-1]
    heights = dot(steps, unit(normals)[:, None]) * (norm(normals) > 2 * LEAST_AREA)[:, None]
    heights *= np.sign(heights.sum(axis=1, keepdims=True))
    return [
        f"The surface folds near {place_of(places[gap, heights[gap].argmin()])}, where "
        f"{labels[gap + 1]} passes behind {labels[gap]}. Leave one of them out."
        for gap in np.flatnonzero(heights.min(axis=1) < -tolerance)[:1]
        if shared.curves[0].closed
    ]
