"""A glance that every fit can afford: do long edges or corners deserve a closer look?"""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.compiled import vector_kernel

# All are empirical. A swerve is the distance between two unit directions: about their angle.
LEAST_SHARE = 0.02  # Of the size. A shorter edge leaves a curve too little room to go wrong.
LEAST_RATIO = 3.0  # A long edge is so many times a step next to it.
_MOST_SAMPLES, _FEWEST_SAMPLES = 1024, 40  # Bound the work, and the thinning of noisy points.
_CALM, _THINNING = 0.12, 3  # While the mean swerve is greater, take one point in so many.
_LEAST_SWERVE = 0.5  # 29°. A slighter corner is not worth a note.
_VERTEX = 0.6  # 35°. Two such swerves in a row may be a polygon's.
_JITTER, _MANY = 0.3, 64  # Such a mean swerve among so many points is noise, with uneven steps.
_STANDS_OUT, _ABOVE_NOISE = 3.5, 6  # Times the swerves on either side, and the mean one.
_PLAIN = 10  # A swerve of so many times those on either side needs no second opinion.
_CLOSE_UP = 10  # Strides on each side of a bend, to judge the noise by.


class Bend(NamedTuple):
    """A place that may be a corner, the stride at which it showed, and whether plainly so."""

    position: int
    stride: int
    is_plain: bool


def has_long_edges(points: Floats, closed: bool) -> bool:
    """Whether any edge is far longer than one next to it."""
    stride = len(points) // _MOST_SAMPLES + 1
    return _scan(points, stride, closed)[0] and (stride == 1 or _scan(points, 1, closed)[0])


def likeliest_corner(points: Floats, closed: bool) -> Bend | None:
    stride = len(points) // _MOST_SAMPLES + 1
    _, roughness, position, is_plain = _scan(points, stride, closed)
    while not is_plain and roughness > _CALM and len(points) > _FEWEST_SAMPLES * _THINNING * stride:
        stride *= _THINNING
        _, roughness, position, is_plain = _scan(points, stride, closed)
    return None if position < 0 else _close_up(points, closed, Bend(position, stride, is_plain))


def around(position: int, reach: int, count: int, closed: bool) -> Ints:
    """The positions within `reach` of one."""
    window = np.arange(position - reach, position + reach + 1)
    return window % count if closed else window[(window >= 0) & (window < count)]


def _close_up(points: Floats, closed: bool, bend: Bend) -> Bend | None:
    """Look closer until noise blurs the bend. A corner stays sharp, and a fillet does not."""
    while bend.stride > 1:
        stride = max(bend.stride // _THINNING, 1)
        window = around(bend.position, _CLOSE_UP * bend.stride, len(points), closed)
        _, roughness, position, is_plain = _scan(points[window], stride, False)
        if roughness > _CALM:
            break
        if position < 0:
            return None
        bend = Bend(int(window[position]), stride, is_plain)
    return bend


@vector_kernel
def _scan(points: Floats, stride: int, closed: bool) -> tuple[bool, float, int, bool]:
    """Walk every `stride`th point.

    Returns whether there are long edges, the mean swerve, the position of the likeliest corner
    or -1, and whether that is plain.
    """
    total, last = len(points), points.shape[1] - 1
    depth = last - 1.0  # In the plane, the last coordinate is y again and must not count twice.
    samples = (total + stride - 1) // stride
    # For each edge that has a length: its start, length and direction, and the swerve on to it.
    walk = np.zeros((samples + 8, 6))
    count, size = 0, 0.0
    for sample in range(samples + 6):
        # The samples share out the remainder, since one short stride would be mostly noise.
        a, b = sample % samples * total // samples, (sample + 1) % samples * total // samples
        if not closed and b <= a:
            b = total - 1
        x, y = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
        z = depth * (points[b, last] - points[a, last])
        length = math.sqrt(x * x + y * y + z * z)
        if length > 0 and (closed or sample < samples):
            walk[count, 0], walk[count, 1] = a, length
            walk[count, 2], walk[count, 3], walk[count, 4] = x / length, y / length, z / length
            count += 1
        x, y = points[b, 0] - points[0, 0], points[b, 1] - points[0, 1]
        size = max(size, x * x + y * y + depth * (points[b, last] - points[0, last]) ** 2)

    roughness, step = 0.0, walk[0, 1] / max(count, 1)
    for i in range(1, count):
        x, y = walk[i, 2] - walk[i - 1, 2], walk[i, 3] - walk[i - 1, 3]
        walk[i, 5] = math.sqrt(x * x + y * y + (walk[i, 4] - walk[i - 1, 4]) ** 2)
        roughness += walk[i, 5] / count
        step += walk[i, 1] / count
    least = LEAST_SHARE * math.sqrt(size)
    if roughness > _JITTER and count > _MANY:
        least = max(least, _ABOVE_NOISE * step)
    ratio = 1 + (LEAST_RATIO - 1) / math.sqrt(stride)  # In a stride, a long edge is one of many.

    has_long_edges, position, best, is_plain = False, -1, 0.0, False
    for i in range(3 if closed else 1, count - 2 if closed else count):
        longer, shorter = max(walk[i, 1], walk[i - 1, 1]), min(walk[i, 1], walk[i - 1, 1])
        is_long = longer > least and longer > ratio * shorter
        has_long_edges |= is_long
        before, swerve, after = walk[i - 1, 5], walk[i, 5], walk[i + 1, 5]
        # The apex lies on this point, or between it and the next.
        turn = swerve + min(after, swerve)
        flank = max(before, min(after, 2 * walk[i + 2, 5])) + _CALM / _ABOVE_NOISE
        is_alone = turn > _STANDS_OUT * flank and (turn > _ABOVE_NOISE * roughness or count < _MANY)
        is_vertex = is_long or (min(swerve, max(before, after)) > _VERTEX and longer > least)
        is_suspect = is_alone or (is_vertex and stride == 1 and swerve > _LEAST_SWERVE)
        if is_suspect and turn > _LEAST_SWERVE and turn / flank > best:
            position, best = int(walk[i, 0]), turn / flank
            is_plain = stride == 1 and not is_long and swerve > _PLAIN * max(flank, roughness)
    return has_long_edges, roughness, position, is_plain
