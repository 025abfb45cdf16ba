"""The distances of points from a window's pieces, and their normal equations."""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import inline_kernel, inner_kernel
from splinefit.fitting.profile.kernels.layout import (
    CURVATURE,
    FIRST,
    HEADING,
    JOINT,
    LENGTH,
    LIMIT,
    NEAR,
    PIN,
    PINNED,
    SQUARES,
    WEIGHT,
    X,
    Y,
)

_PIN_WEIGHT = 1e-3  # Enough to stop a joint from sliding, too little to bend its sides.
COST, WORST, BOUND = range(3)  # What `accumulate` returns.


@inline_kernel
def row_of(samples: Floats, index: int) -> int:
    """Indices run on past the seam in both directions. Negative ones wrap by themselves."""
    return index - len(samples) if index >= len(samples) else index


@inline_kernel
def place(rows: Floats, row: int) -> complex:
    return complex(rows[row, X], rows[row, Y])


@inline_kernel
def inner(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@inline_kernel
def direction(angle: float) -> complex:
    return complex(math.cos(angle), math.sin(angle))


@inline_kernel
def following(window: np.ndarray, k: int) -> int:
    return k + 1 if k + 1 < len(window) else 0


@inline_kernel
def stop_of(window: Floats, k: int, samples: Floats) -> int:
    """One past the last point of piece k."""
    return int(window[k + 1, FIRST] if k + 1 < len(window) else window[0, FIRST] + len(samples))


@inner_kernel
def _tangents(window: Floats, tangents: np.ndarray) -> None:
    """Those that arrive at each row's start and leave it. An end counts as a reversal."""
    for k in range(len(window)):
        turn = window[k - 1, CURVATURE] * window[k - 1, LENGTH]
        arriving, leaving = direction(window[k - 1, HEADING] + turn), direction(window[k, HEADING])
        tangents[k, 0] = arriving if window[k - 1, LENGTH] else -leaving
        tangents[k, 1] = leaving if window[k, LENGTH] else -arriving


@inner_kernel
def _share_out(window: Floats, closed: bool, samples: Floats, tangents: np.ndarray) -> None:
    """Move the boundary between each two pieces' points to the bisector of their joint."""
    for k in range(0 if closed else 2, len(window) - (not closed)):
        joint, across = place(window, k), tangents[k, 0] + tangents[k, 1]
        low = int(window[k - 1, FIRST]) - (len(samples) if k == 0 else 0)
        first, high = int(window[k, FIRST]), stop_of(window, k, samples)
        while first > low and inner(place(samples, row_of(samples, first - 1)) - joint, across) > 0:
            first -= 1
        while first < high and inner(place(samples, row_of(samples, first)) - joint, across) < 0:
            first += 1
        window[k, FIRST] = first


@inner_kernel
def accumulate(
    window: Floats, closed: bool, samples: Floats, wall: float, stiffness: float, blocks: Floats
) -> tuple[float, float, float]:
    """Sum weight·d² + stiffness·(|d|/limit - wall)₊² over the points, at distances d.

    `blocks` get each piece's lower triangle of Gauss-Newton terms in x, y, heading and curvature,
    with the gradient as a last column. Returns the sum, the worst |d|/limit, and a bound that no
    chain nearby can bring the worst below if this one is stationary (by duality).
    """
    tangents = np.empty((len(window), 2), dtype=np.complex128)
    _tangents(window, tangents)
    _share_out(window, closed, samples, tangents)
    blocks.fill(0.0)
    cost = worst = work = force = 0.0
    for k in range(int(not closed), len(window) - (not closed)):
        after, squares = following(window, k), 0.0
        for index in range(int(window[k, FIRST]), stop_of(window, k, samples)):
            row = row_of(samples, index)
            point, owner, beyond = place(samples, row), k, False
            for joint, side in ((after, 1.0), (k, -1.0)):
                offset = point - place(window, joint)
                if owner == k and not beyond and inner(offset, offset) < NEAR**2:
                    past, into = (
                        inner(offset, tangents[joint, 0]),
                        inner(offset, tangents[joint, 1]),
                    )
                    beyond = past > 0 > into
                    if beyond or side * (past + into) > 0:
                        owner = joint if beyond or side > 0 else k - 1
            offset, tangent = point - place(window, owner), tangents[owner, 1]
            squared = inner(offset, offset)
            if beyond:  # Outside a corner, which is then the closest point.
                distance = math.sqrt(squared)
                slopes = (-offset.real / distance, -offset.imag / distance, 0.0, 0.0)
            else:  # Karimäki's form, which holds down to no curvature.
                curvature = window[owner, CURVATURE]
                power = inner(offset, 1j * tangent) - curvature * squared / 2
                root = math.sqrt(max(1 - 2 * curvature * power, 1e-12))
                distance, scale = 2 * power / (1 + root), 1 / root
                shift = (curvature * offset - 1j * tangent) * scale
                bend = (distance**2 - squared) / 2 * scale
                slopes = (shift.real, shift.imag, -inner(offset, tangent) * scale, bend)
            weight, limit = samples[row, WEIGHT], samples[row, LIMIT]
            pull, share = weight * distance, abs(distance) / limit
            squares += pull * distance
            worst = max(worst, share)
            if share > wall:
                cost += stiffness * (share - wall) ** 2
                pull += math.copysign(stiffness * (share - wall) / limit, distance)
                weight += stiffness / limit**2
            work += pull * distance
            force += abs(pull) * limit
            for a in range(4):
                blocks[owner, a, 4] += pull * slopes[a]
                for b in range(a + 1):
                    blocks[owner, a, b] += weight * slopes[a] * slopes[b]
        window[k, SQUARES] = squares
        cost += squares
    for k in range(len(window)):
        if window[k, JOINT] == PINNED:
            for axis in range(2):
                miss = window[k, axis] - samples[int(window[k, PIN]), axis]
                blocks[k, axis, axis] += _PIN_WEIGHT
                blocks[k, axis, 4] += _PIN_WEIGHT * miss
                cost += _PIN_WEIGHT * miss**2
    return cost, worst, work / (force + 1e-300)
