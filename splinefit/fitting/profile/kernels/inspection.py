"""Whether pieces keep the rules: points within their limits and in order, and no straying."""

import math

import numpy as np

from splinefit.arrays import Floats
from splinefit.compiled import inline_kernel, inner_kernel, vector_kernel
from splinefit.fitting.profile.kernels.layout import (
    CORNER_LEEWAY,
    CURVATURE,
    FIRST,
    HEADING,
    JOINT,
    LEEWAY,
    LENGTH,
    LIMIT,
    NEAR,
    SIZE,
    TANGENT,
)
from splinefit.fitting.profile.kernels.residuals import (
    direction,
    following,
    inner,
    place,
    stop_of,
)

_LAG = 3.0  # How far noise may put a foot behind an earlier one, as in `fit`.
_SHUFFLE = 5  # Edges on either side.
_WITNESSES = 3  # A side needs so many points before it may be extended to a corner.
OWNER, ALONG, DISTANCE = range(3)  # Columns of the feet.


@inline_kernel
def chord_of(curvature: float, length: float) -> float:
    half = curvature * length / 2
    return length * math.sin(half) / half if half else length


@inner_kernel
def _at(window: Floats, k: int, along: float) -> complex:
    curvature = window[k, CURVATURE]
    step = chord_of(curvature, along) * direction(window[k, HEADING] + curvature * along / 2)
    return place(window, k) + step


@inner_kernel
def _foot(
    window: Floats, k: int, tangent: complex, point: complex, near: float
) -> tuple[float, float]:
    """How far along piece k the foot is, on the turn that is nearest `near`, and the distance."""
    local, curvature = (point - place(window, k)) * tangent.conjugate(), window[k, CURVATURE]
    along, distance = local.real, abs(local.imag)
    if curvature:
        x, y = curvature * local.real, 1 - curvature * local.imag
        angle = math.atan2(x, y)
        along = (angle + math.tau * np.rint((near * curvature - angle) / math.tau)) / curvature
        power = 2 * local.imag - curvature * inner(local, local)
        distance = abs(power) / (1 + math.sqrt(x * x + y * y))
    if not 0 <= along <= window[k, LENGTH]:
        along = min(max(along, 0.0), window[k, LENGTH])
        distance = abs(point - _at(window, k, along))
    return along, distance


@inner_kernel
def _bulge(window: Floats, k: int, low: float, high: float, tail: complex, head: complex) -> float:
    """The farthest that piece k, between two lengths along it, gets from a chord."""
    chord, curvature, middle = head - tail, window[k, CURVATURE], (low + high) / 2
    apex = middle
    if curvature:
        slant = chord * direction(-window[k, HEADING] - curvature * middle)
        apex = min(max(middle + math.atan2(slant.imag, slant.real) / curvature, low), high)
    farthest = 0.0
    for along in (low, apex, middle, high):
        offset = _at(window, k, along) - tail
        offset -= min(max(inner(offset, chord) / (inner(chord, chord) + 1e-300), 0.0), 1.0) * chord
        farthest = max(farthest, inner(offset, offset))
    return math.sqrt(farthest)


@inner_kernel
def _is_extended(window: Floats, closed: bool, k: int, samples: Floats) -> bool:
    """Whether piece k starts at a corner whose sides are well enough known to meet off the data."""
    if window[k, JOINT] == TANGENT:
        return False
    for side in (k - 1 if k else len(window) - 1, k):
        if closed or 0 < side < len(window) - 1:
            count = stop_of(window, side, samples) - window[side, FIRST]
            if count < _WITNESSES + (window[side, CURVATURE] != 0):
                return False
    return True


@inner_kernel
def _serves_border(window: Floats, border: int, k: int, samples: Floats, usable: float) -> bool:
    """Whether the points of a bordering row are still served, if they were closer to piece k."""
    joint, first = place(window, max(border, k)), int(window[border, FIRST])
    for index in range(first, first + int(window[border, SIZE])):
        row = index % len(samples)
        point, least = place(samples, row), math.inf
        if inner(point - joint, point - joint) < NEAR**2:
            for piece in (border, k):
                near = window[piece, LENGTH] * (piece == min(border, k))
                least = min(
                    least, _foot(window, piece, direction(window[piece, HEADING]), point, near)[1]
                )
            if least > usable * samples[row, LIMIT]:
                return False
    return True


@vector_kernel
def inspect(window: Floats, closed: bool, samples: Floats, usable: float, feet: Floats) -> bool:
    """Whether the rules hold with this share of each limit. Fills `feet`, if it has rows."""
    is_sound, last = True, len(window) - 1
    if not closed:
        for border, k in ((0, 1), (last, last - 1)):
            is_sound &= _serves_border(window, border, k, samples, usable)
    for k in range(int(not closed), len(window) - (not closed)):
        after, length, curvature = following(window, k), window[k, LENGTH], window[k, CURVATURE]
        first, stop = int(window[k, FIRST]), stop_of(window, k, samples)
        tangent = direction(window[k, HEADING])
        is_sound &= length > 0 and abs(curvature * length) < math.tau + 1e-9
        behind = highest = last_distance = 0.0
        for index in range(first, stop + 1):
            before, row = (index - 1) % len(samples), index % len(samples)
            leeway = samples[before, LEEWAY]
            if index == first and window[k - 1, LENGTH] == 0:
                before, leeway = row, 1.0
            elif index == stop and window[after, LENGTH] == 0:
                row, leeway = before, 1.0
            elif (index == first and _is_extended(window, closed, k, samples)) or (
                index == stop and _is_extended(window, closed, after, samples)
            ):
                leeway = samples[before, CORNER_LEEWAY]
            tail, point = place(samples, before), place(samples, row)

            along, distance = length, math.inf
            if index < stop:
                along, distance = _foot(window, k, tangent, point, behind)
                owner, foot, least = k, along, distance
                for other, joint in ((k - 1, k), (after, after)):
                    offset = point - place(window, joint)
                    if inner(offset, offset) < NEAR**2 and window[other, LENGTH]:
                        leaving = direction(window[other, HEADING])
                        near = 0.0 if other == joint else window[other, LENGTH]
                        there, gap = _foot(window, other, leaving, point, near)
                        if gap < least:
                            owner, foot, least = other, there, gap
                is_sound &= least <= usable * samples[row, LIMIT] and along >= highest - _LAG
                highest = max(highest, along)
                if len(feet):
                    feet[row, OWNER], feet[row, ALONG], feet[row, DISTANCE] = owner, foot, least

            step, allowed = along - behind, usable * leeway
            bound = max(distance, last_distance) + abs(curvature) * step**2 / 8
            if step > 0 and (index == first or bound > allowed):
                bulge = _bulge(window, k, behind, along, tail, point)
                # Where noise shuffles the points, an edge nearby may be the one that it follows.
                for edge in range(max(row - _SHUFFLE, 1), min(row + _SHUFFLE, len(samples))):
                    if bulge > allowed and step < NEAR:
                        ends = place(samples, edge - 1), place(samples, edge)
                        bulge = _bulge(window, k, behind, along, ends[0], ends[1])
                is_sound &= bulge <= allowed
            if not (is_sound or len(feet)):
                return False
            behind, last_distance = along, distance
    return is_sound
