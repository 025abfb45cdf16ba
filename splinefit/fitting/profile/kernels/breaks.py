"""A first division of the points into lines and arcs, by dynamic programming.

The cost is the sum of squared distances plus a price for each parameter. Neighbours share a point,
and need not be tangent. Starts that cannot win are pruned as in PELT (Killick, Fearnhead and
Eckley, 2012), and old ones are thinned, so that a long piece keeps only a logarithmic number.
"""

import math

import numpy as np

from splinefit.arrays import Floats, Ints, Mask
from splinefit.compiled import inline_kernel, vector_kernel

LINE_PARAMETERS, ARC_PARAMETERS = 2, 3
_KEPT_PER_OCTAVE = 6  # Starts this many times their spacing back are dropped, unless they lead.
_BACKTRACK = 3.0  # Points that come back by more than this have turned round.
_ROUNDING = 2e-15  # Of the squared size: what moments cannot resolve.

# Columns of a live start. The moments are about its own point, with z = x² + y².
_START, _COST, _FARTHEST, _SHARPEST, _X, _Y, _XX, _XY, _YY, _XZ, _YZ, _ZZ = range(12)


@inline_kernel
def _add(sums: Floats, offset: complex) -> float:
    """Take in a point, and return its distance from the start."""
    x, y = offset.real, offset.imag
    z = x * x + y * y
    terms = (x, y, x * x, x * y, y * y, x * z, y * z, z * z)
    for column in range(len(terms)):
        sums[_X + column] += terms[column]
    return math.sqrt(z)


@inline_kernel
def _fits(sums: Floats, count: int) -> tuple[float, float, float, complex, float]:
    """The mean squared distances from the best line and from Taubin's circle.

    Then the circle, as bend·|p|² + normal·p + offset = 0 with a gradient of mean square 1.
    """
    share = 1 / count
    x, y, z = sums[_X] * share, sums[_Y] * share, (sums[_XX] + sums[_YY]) * share
    xx, xy, yy = sums[_XX] * share - x * x, sums[_XY] * share - x * y, sums[_YY] * share - y * y
    spread, area = xx + yy + 1e-300, xx * yy - xy * xy
    line = 2 * area / (spread + math.sqrt(max(spread**2 - 4 * area, 0.0)))
    # The covariances of w = |p - mean|², which is z - 2·mean·p but for a constant.
    xz, yz = sums[_XZ] * share - x * z, sums[_YZ] * share - y * z
    xw, yw = xz - 2 * (x * xx + y * xy), yz - 2 * (x * xy + y * yy)
    ww = sums[_ZZ] * share - z * z - 2 * (x * (xz + xw) + y * (yz + yw))
    scale = 1 / (4 * spread)
    # The least eigenvalue of the covariance of (x, y, w·√scale), without the cubic term.
    volume = (ww * area - xw * (xw * yy - yw * xy) - yw * (yw * xx - xw * xy)) * scale
    minors = area + (ww * spread - xw * xw - yw * yw) * scale
    root = math.sqrt(max(minors**2 - 4 * volume * (spread + ww * scale), 0.0))
    circle = 2 * volume / (minors + root + 1e-300)
    bend = (xx - circle) * (yy - circle) - xy * xy
    normal = complex(yw * xy - xw * (yy - circle), xw * xy - yw * (xx - circle))
    size = 1 / math.sqrt(normal.real**2 + normal.imag**2 + 4 * spread * bend**2 + 1e-300)
    bend, normal = bend * size, (normal - 2 * bend * complex(x, y)) * size
    offset = -bend * z - normal.real * x - normal.imag * y
    unresolved = _ROUNDING * z
    return max(line - unresolved, 0.0), max(circle - unresolved, 0.0), bend, normal, offset


@vector_kernel
def divide(points: np.ndarray, sharpest: Floats, forced: Mask, price: float) -> tuple[Ints, Mask]:
    """For each point, the start of the last piece of the best chain up to it, and if it is an arc.

    `sharpest` is the greatest curvature that each edge allows. A piece ends at each `forced` point.
    """
    count = len(points)
    starts, bent = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.bool_)
    live = np.empty((2 * _KEPT_PER_OCTAVE * 64, _ZZ + 1))
    totals = np.empty(len(live))
    alive, best = 0, 0.0
    for end in range(1, count):
        alive = 0 if forced[end - 1] else min(alive, len(live) - 1)
        live[alive].fill(0.0)
        live[alive, _START], live[alive, _COST], live[alive, _SHARPEST] = end - 1, best, math.inf
        alive += 1
        best = math.inf
        for slot in range(alive):
            sums = live[slot]
            start = int(sums[_START])
            reach, members = _add(sums, points[end] - points[start]), end - start + 1
            farthest = sums[_FARTHEST] = max(sums[_FARTHEST], reach)
            sums[_SHARPEST] = min(sums[_SHARPEST], sharpest[end - 1])
            line, circle, bend, _, _ = _fits(sums, members)
            line = members * line + LINE_PARAMETERS * price
            circle = members * circle + ARC_PARAMETERS * price
            totals[slot] = sums[_COST] + min(line, circle)
            if reach < farthest - _BACKTRACK:  # Only past a diameter, and up to 300°.
                line = math.inf
                if farthest * abs(bend) < 0.9 or reach < farthest / 2:
                    circle = totals[slot] = math.inf
            if members < 4 or 2 * abs(bend) > sums[_SHARPEST]:
                circle = math.inf
            if sums[_COST] + min(line, circle) < best:
                best, starts[end], bent[end] = sums[_COST] + min(line, circle), start, circle < line
        kept = 0
        for slot in range(alive):
            start = int(live[slot, _START])
            is_due = end - start > 2 * _KEPT_PER_OCTAVE * (start & -start)
            if totals[slot] <= best + price * (1 if is_due else ARC_PARAMETERS + 1):
                for column in range(live.shape[1] if kept < slot else 0):
                    live[kept, column] = live[slot, column]
                kept += 1
        alive = kept
    return starts, bent


@vector_kernel
def settle(points: np.ndarray, breaks: Ints, bent: Mask) -> tuple[np.ndarray, Floats]:
    """The feet of each piece's first, middle and last point on its own fit, and its squares."""
    feet, squares = np.empty((len(bent), 3), dtype=np.complex128), np.empty(len(bent))
    sums = np.empty(_ZZ + 1)
    for k in range(len(bent)):
        start, end = breaks[k], breaks[k + 1]
        members, middle, widest = end - start + 1, start, 0.0
        sums.fill(0.0)
        for index in range(start, end + 1):
            width = min(_add(sums, points[index] - points[start]), abs(points[index] - points[end]))
            if width > widest:
                middle, widest = index, width
        line, circle, bend, normal, offset = _fits(sums, members)
        squares[k] = members * (circle if bent[k] else line)
        if not bent[k]:
            mean = complex(sums[_X], sums[_Y]) / members
            twice = complex(sums[_XX] - sums[_YY], 2 * sums[_XY]) / members - mean * mean
            angle = math.atan2(twice.imag, twice.real) / 2
            bend, normal = 0.0, complex(-math.sin(angle), math.cos(angle))
            offset = -(normal.real * mean.real + normal.imag * mean.imag)
        for column, index in enumerate((start, middle, end)):
            p = points[index] - points[start]
            height = ((bend * p + normal) * p.conjugate()).real + offset
            slope = 2 * bend * p + normal
            feet[k, column] = points[index] - height / (abs(slope) ** 2 + 1e-9) * slope
    return feet, squares
