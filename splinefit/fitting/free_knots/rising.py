"""A curve rises in x if its control points do, so those of a graph are kept in order."""

from splinefit.arrays import Floats, Ints
from splinefit.compiled import inline_kernel

_ROUNDING = 1e-9


def keep_rising(control: Floats, slots: Ints, rise: float) -> None:
    """Move the control points that have a slot until x steps by at least `rise`, which is signed.

    Those without one must be in order already.
    """
    last = len(control) - 1
    for j in range(1, last + 1 if rise else 0):
        if slots[j] >= 0 and (control[j, 0] - control[j - 1, 0]) / rise < 1:
            control[j, 0] = control[j - 1, 0] + rise
    for j in range(last - 1 if rise else -1, -1, -1):
        if slots[j] >= 0 and (control[j + 1, 0] - control[j, 0]) / rise < 1:
            control[j, 0] = control[j + 1, 0] - rise


keep_window_rising = inline_kernel(keep_rising)


@inline_kernel
def falls(control: Floats, first: int, last: int, rise: float) -> bool:
    """Whether x goes against `rise` anywhere between two control points."""
    for j in range(first, last):
        if (control[j + 1, 0] - control[j, 0]) * rise < -_ROUNDING * abs(rise):
            return True
    return False
