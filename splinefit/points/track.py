"""The points that a curve is fitted to: the caller's rows in order, less those left out."""

from dataclasses import dataclass, field

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.points.polyline import moved

Tangents = tuple[Floats | None, Floats | None]  # Unit vectors at the start and the end.


@dataclass(frozen=True)
class Track:
    """Points in order along the curve, with their parameters.

    Attributes:
        rows: The input row of each point, or None if the track is the whole input as given.
        corners: Sorted positions in the track, with distinct parameters, none at an open end.
        straight: For each point, whether the edge to the next is part of the shape; None for none.
    """

    points: Floats
    parameters: Floats
    weights: Floats | None
    rows: Ints | None = None
    corners: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    straight: Mask | None = None

    def row(self, position: int) -> int:
        """The input row of the point at this position."""
        return int(position if self.rows is None else self.rows[position])


def starts_of_runs(points: Floats, closed: bool) -> Mask:
    """False where a point repeats the one before, or closes a loop by repeating the first."""
    is_new = moved(points)
    if closed and np.abs(points[-1] - points[0]).max() <= 1e-12 * np.ptp(points, axis=0).max():
        is_new[np.flatnonzero(is_new)[-1]] = False
    return is_new


def point_name(row: int) -> str:
    """How a message names an input row. The command line adds the file's line to this form."""
    return f"point {row + 1} (counting from 1)"
