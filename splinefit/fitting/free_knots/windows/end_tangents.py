"""End tangents in a window: a stiff spring guides each step, and the legs are then aligned exactly.

The projection in `fitting/tangents.py` would cost every step a further solve for each end.
"""

from splinefit.arrays import Floats
from splinefit.bspline.polynomials import dot, minus, row_of
from splinefit.compiled import inline_kernel
from splinefit.fitting.free_knots.windows.window import Unknowns

_STIFFNESS = 1e6  # Times the matrix's own: next to rigid, and leaves the factorisation ten digits.
_SHORTEST_LEG = 1e-3  # Rounding would turn a leg of no length.


@inline_kernel
def add_tangent_springs(unknowns: Unknowns, matrix: Floats) -> None:
    for end in range(2):
        tangent, tail = row_of(unknowns.tangents, end), end * (len(unknowns.control_slots) - 2)
        slots = unknowns.control_slots[tail], unknowns.control_slots[tail + 1]
        if dot(tangent, tangent) == 0 or max(slots) < 0:
            continue
        stiffness = _STIFFNESS * matrix[max(slots), max(slots)]
        for i in slots:
            for j in slots:
                for a in range(unknowns.dimension):
                    for b in range(unknowns.dimension):
                        if min(i, j) >= 0 and i + a >= j + b:
                            across = (a == b) - tangent[a] * tangent[b]
                            matrix[i + a, j + b] += stiffness * (across if i == j else -across)


@inline_kernel
def align_end_legs(control: Floats, unknowns: Unknowns) -> bool:
    """Put the end legs exactly along their tangents. False if one would point backwards.

    The radius at an end is at least about leg² over the next control point's distance from the
    tangent. A leg is kept so long that this is a tolerance: a tighter hook would hide the tangent.
    """
    is_polyline = len(unknowns.knot_slots) - len(control) == 2
    for end in range(2):
        tangent, tip, sign = row_of(unknowns.tangents, end), end * (len(control) - 1), 1 - 2 * end
        if dot(tangent, tangent) > 0:
            leg = sign * dot(tangent, minus(row_of(control, tip + sign), row_of(control, tip)))
            if not is_polyline:
                beyond = minus(row_of(control, tip + 2 * sign), row_of(control, tip))
                leg = max(leg, abs(dot(beyond, beyond) - dot(beyond, tangent) ** 2) ** 0.25)
            if not leg > _SHORTEST_LEG:
                return False
            for a in range(3):
                control[tip + sign, a] = control[tip, a] + sign * leg * tangent[a]
    return True
