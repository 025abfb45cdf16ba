"""The planes that a caller asks for, and what they are called."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, finite_array
from splinefit.errors import InputError
from splinefit.geometry.planes import Plane


class NamedPlane(NamedTuple):
    name: str  # As --section spells it, such as z=12.5.
    plane: Plane


def planes_through(origin: ArrayLike, normal: ArrayLike) -> list[NamedPlane]:
    """The plane through a point, or one through each of several."""
    origins, normal = np.atleast_2d(finite_array(origin, "origin")), finite_array(normal, "normal")
    if normal.shape != (3,) or not normal.any():
        raise InputError("normal must be three numbers, not all zero, such as (0, 0, 1).")
    if origins.shape[1:] != (3,) or not len(origins):
        raise InputError("origin must be a point x, y, z, or a list of one for each plane.")
    planes = [Plane.at(point, normal / np.abs(normal).max()) for point in origins]
    if np.count_nonzero(normal) == 1:
        axis = np.abs(normal).argmax()
        names = [f"{'xyz'[axis]}={point[axis] + 0.0:.12g}" for point in origins]
    else:
        direction = ",".join(f"{part + 0.0:.6g}" for part in normal)
        names = [f"{direction}={plane.origin @ plane.normal + 0.0:.10g}" for plane in planes]
    return list(map(NamedPlane, names, planes))


def extent_of(points: Floats, normal: Floats) -> str:
    """Where a part lies, in words: along the axes, and along a normal that is none of them."""
    columns = dict(zip("xyz", points.T, strict=True))
    if np.count_nonzero(normal) > 1:
        columns["along the normal"] = points @ normal
    return ", ".join(
        f"{name} from {values.min() + 0.0:.7g} to {values.max() + 0.0:.7g}"
        for name, values in columns.items()
    )
