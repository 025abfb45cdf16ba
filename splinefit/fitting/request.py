"""The options of a fit that do not go row by row, checked once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, checked_flag, finite_array, positive_number, whole_number
from splinefit.bspline.knots import checked_degree
from splinefit.errors import InputError
from splinefit.geometry import Curve
from splinefit.limits import MAX_CONTROL_POINTS
from splinefit.points.track import Tangents

Callback = Callable[[Curve], object]


@dataclass(frozen=True)
class Form:
    """What kind of curve is wanted, whatever its size. Tangents are unit vectors."""

    degree: int
    closed: bool
    pinned: tuple[bool, bool]
    tangents: Tangents
    smoothing: float
    fair: bool = False
    first_spans: int = 0  # A guess at how many spans will do, which saves rounds of insertion.

    def least_control(self, corners: int = 0) -> int:
        """The fewest control points that have this form, with so many corners."""
        if self.closed:
            return max(self.degree * corners, self.degree + 1)
        directed = sum(tangent is not None for tangent in self.tangents)
        if corners:  # At degree 1 a tangent needs a control point between the end and the corner.
            return self.degree * (corners + 1) + 1 + (directed if self.degree == 1 else 0)
        return max(self.degree + 1, 2 + directed)


def checked_form(
    dimension: int,
    degree: int,
    closed: bool,
    pin_ends: bool,
    tangents: tuple[ArrayLike | None, ArrayLike | None],
    smoothing: float | None,
) -> Form:
    pinned = checked_flag(pin_ends, "pin_ends")
    if closed and any(tangent is not None for tangent in tangents):
        raise InputError(
            "a closed curve has no ends, so it takes no end tangent. Leave it out, or fit an "
            "open curve."
        )
    return Form(
        degree=checked_degree(degree),
        closed=closed,
        pinned=(pinned and not closed,) * 2,
        tangents=(
            _direction(tangents[0], "start_tangent", dimension),
            _direction(tangents[1], "end_tangent", dimension),
        ),
        smoothing=positive_number(0 if smoothing is None else smoothing, "smoothing", or_zero=True),
    )


def _direction(values: ArrayLike | None, what: str, dimension: int) -> Floats | None:
    if values is None:
        return None
    vector = finite_array(values, f"the components of {what}")
    if vector.shape != (dimension,):
        raise InputError(
            f"{what} must have {dimension} components, as the points have, "
            f"not shape {vector.shape}."
        )
    if not vector.any():
        raise InputError(f"{what} is zero, which is no direction. Give one, or leave it out.")
    vector /= np.abs(vector).max()
    return vector / np.linalg.norm(vector)


def checked_fairness(fair: bool, degree: int, is_free: bool) -> bool:
    if not checked_flag(fair, "fair"):
        return False
    if not is_free:
        raise InputError(
            "a fair curve is the fairest within a tolerance, on knots and parameters of its own. "
            "Give a tolerance, and leave out n_control, knots and keep_parameters."
        )
    if degree < 3:
        raise InputError(
            f"the curvature of a curve of degree {degree} jumps at every knot, so it cannot be "
            "fair. Use degree 3 or more."
        )
    return True


def check_size(
    n_control: int | None,
    tolerance: float | None,
    knots: ArrayLike | None,
    max_control: int | None,
    optimize: bool,
) -> None:
    """Refuse ways of sizing a curve that contradict each other."""
    sizes = {"n_control": n_control, "tolerance": tolerance, "knots": knots}
    given = [name for name, value in sizes.items() if value is not None]
    if len(given) > 1:
        raise InputError(
            f"{' and '.join(given)} each decide the number of control points. Give only one; "
            "max_control limits a fit to a tolerance."
        )
    if tolerance is not None:
        positive_number(tolerance, "tolerance")
    if max_control is not None:
        whole_number(max_control, "max_control", 2, MAX_CONTROL_POINTS)
        if n_control is not None or knots is not None:
            raise InputError(
                f"max_control limits a fit to a tolerance, and {given[0]} already fixes the "
                "number of control points. Leave one out."
            )
    if checked_flag(optimize, "optimize") and knots is not None:
        raise InputError("optimize would move the given knots. Give n_control instead of knots.")


def checked_keeping(keep_parameters: bool, optimize: bool) -> bool:
    keep = checked_flag(keep_parameters, "keep_parameters")
    if keep and optimize:
        raise InputError("optimize moves the parameters that keep_parameters holds. Leave one out.")
    return keep
