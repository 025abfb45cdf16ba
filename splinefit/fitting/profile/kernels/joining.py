"""The conditions that join a window's pieces, and the banded system that they are part of.

Each piece has its own start, heading, curvature and length, as in multiple shooting, so that a
step acts only locally. The gaps at the joints enter as stiff springs, and are then closed exactly
by Newton's method with the same factor.
"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import inline_kernel, inner_kernel
from splinefit.fitting.profile.kernels.inspection import chord_of
from splinefit.fitting.profile.kernels.layout import (
    CURVATURE,
    HEADING,
    HELD,
    JOINT,
    LENGTH,
    TANGENT,
    UNKNOWNS,
    X,
    Y,
)
from splinefit.fitting.profile.kernels.residuals import direction, following, place

GAP = 2 * UNKNOWNS  # A joint's three rows hold slopes for both its pieces, and then the gap.
_STRETCH_DAMPING = 1e-3  # On the relative change of a length, which must stay positive.
_ROUNDING = 1e-13  # Added to the diagonal, relatively, so that rounding leaves it definite.


class System(NamedTuple):
    """The arrays in which a window's steps are solved for.

    Attributes:
        slots: As from `slots_of`.
        joints: As from `measure_gaps`.
        band: Its [j, d] is the matrix's entry in row j + d and column j.
        step: A gradient, and then the solution for it.
    """

    slots: Ints
    joints: Floats
    spring: float
    band: Floats
    step: Floats


@inner_kernel
def slots_of(window: Floats, closed: bool) -> Ints:
    """Each unknown's place in the system, or -1 if it is held.

    A loop is taken from both ends in turn, which keeps it banded.
    """
    count, slot = len(window), 0
    slots = np.empty((count, UNKNOWNS), dtype=np.int64)
    for turn in range(count):
        k = (count - 1 - turn // 2 if turn % 2 else turn // 2) if closed else turn
        for unknown in range(UNKNOWNS):
            is_held = int(window[k, HELD]) >> unknown & 1
            slots[k, unknown] = -1 if is_held else slot
            slot += 1 - is_held
    return slots


@inline_kernel
def _slot(slots: Ints, k: int, column: int) -> int:
    """Of one of the unknowns on either side of the joint after piece k."""
    row = k if column < UNKNOWNS else following(slots, k)
    return int(slots[row, column % UNKNOWNS])


@inner_kernel
def measure_gaps(window: Floats, joints: Floats, with_slopes: int) -> float:
    """Fill in the gap after each piece, in x, y and heading, all as lengths. Returns the widest."""
    widest = 0.0
    for k in range(len(joints)):
        after, length, curvature = following(window, k), window[k, LENGTH], window[k, CURVATURE]
        half = curvature * length / 2
        along = direction(window[k, HEADING] + half)
        step = chord_of(curvature, length) * along
        if with_slopes:
            flat = abs(half) < 1e-3
            shrink = -half / 3 if flat else (math.cos(half) - math.sin(half) / half) / half
            bend = length / 2 * (1j * step + length * shrink * along)
            slopes = (1 + 0j, 1j, 1j * step, bend, along * direction(half), -1 + 0j, -1j)
            for column in range(len(slopes)):
                joints[k, X, column], joints[k, Y, column] = (
                    slopes[column].real,
                    slopes[column].imag,
                )
            lever = (1 + min(length, window[after, LENGTH])) * (window[after, JOINT] == TANGENT)
            joints[k, HEADING, HEADING], joints[k, HEADING, UNKNOWNS + HEADING] = lever, -lever
            joints[k, HEADING, CURVATURE] = lever * length
            joints[k, HEADING, LENGTH] = lever * curvature
        gap = place(window, k) + step - place(window, after)
        kink = window[k, HEADING] + 2 * half - window[after, HEADING]
        kink = (kink - math.tau * np.rint(kink / math.tau)) * joints[k, HEADING, HEADING]
        joints[k, X, GAP], joints[k, Y, GAP], joints[k, HEADING, GAP] = gap.real, gap.imag, kink
        widest += abs(gap.real) + abs(gap.imag) + abs(kink)
    return widest / len(joints)


@inner_kernel
def factorise(window: Floats, system: System, blocks: Floats, damping: float) -> None:
    """Assemble the band, and factorise it by Cholesky's method."""
    slots, joints, spring, band, _ = system
    band.fill(0.0)
    size = 0
    for k in range(len(window)):
        reach = 1 + window[k, LENGTH]
        moves = (1.0, 1.0, reach**2, reach**4 / 4, 1 + _STRETCH_DAMPING / damping / reach**2)
        for a in range(UNKNOWNS):
            if slots[k, a] >= 0:
                size += 1
                band[slots[k, a], 0] += damping * moves[a]
                for b in range(a + 1 if a < LENGTH else 0):
                    if slots[k, b] >= 0:
                        band[slots[k, b], slots[k, a] - slots[k, b]] += blocks[k, a, b]
    for k in range(len(joints)):
        for a in range(UNKNOWNS + CURVATURE):
            row = _slot(slots, k, a)
            for b in range(UNKNOWNS + CURVATURE if row >= 0 else 0):
                column = _slot(slots, k, b)
                if 0 <= column <= row:
                    for part in range(3):
                        band[column, row - column] += (
                            spring * joints[k, part, a] * joints[k, part, b]
                        )
    for j in range(size):
        band[j, 0] *= 1 + _ROUNDING
    for j in range(size):
        band[j, 0] = inverse = 1 / band[j, 0]  # As L·D·Lᵀ, with D inverted and L·D below it.
        width = band.shape[1]
        while width > 1 and band[j, width - 1] == 0:
            width -= 1
        for d in range(1, width):
            factor = band[j, d] * inverse
            for e in range(np.uint64(width - d)):
                band[j + d, e] -= factor * band[j, np.uint64(d) + e]


@inner_kernel
def solve(band: Floats, vector: Floats) -> None:
    """In place. `vector` has a band's width of zeros after its last unknown."""
    size, width = len(band), np.uint64(band.shape[1])
    for j in range(np.uint64(size)):
        value = vector[j] * band[j, 0]
        for d in range(np.uint64(1), width):
            vector[j + d] -= band[j, d] * value
    for back in range(size):
        i = np.uint64(size - 1 - back)
        value = vector[i]
        for d in range(np.uint64(1), width):
            value -= band[i, d] * vector[i + d]
        vector[i] = value * band[i, 0]


@inner_kernel
def add_spring_forces(system: System) -> None:
    slots, joints, spring, _, vector = system
    for k in range(len(joints)):
        for column in range(UNKNOWNS + CURVATURE):
            slot = _slot(slots, k, column)
            if slot >= 0:
                for part in range(3):
                    vector[slot] += spring * joints[k, part, column] * joints[k, part, GAP]
