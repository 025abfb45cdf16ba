"""The first chain: joined and within the rules, but with a corner at every joint."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, Ints, Mask
from splinefit.fitting.profile.chain import NOTHING, USABLE, Chain, Edit
from splinefit.fitting.profile.kernels.breaks import ARC_PARAMETERS, LINE_PARAMETERS, divide, settle
from splinefit.fitting.profile.kernels.inspection import inspect
from splinefit.fitting.profile.kernels.layout import (
    CORNER,
    CURVATURE,
    HEADING,
    LENGTH,
    LIMIT,
    PINNED,
    TANGENT,
    WEIGHT,
)
from splinefit.fitting.profile.pieces import Piece, rough_circle, sweep_through
from splinefit.fitting.profile.samples import Samples

PRICE = 15.0  # Of a parameter, in variances. Noise alone gains so much once in 10,000 times.
_FIRST_NOISE = 0.25  # More than this could hardly stay within the tolerance.
_MOST_NOISE = 0.45  # More is a misfit of shape, as of a circle through a polygon's vertices.
_LEAST_NOISE = 0.03  # Finer detail is not worth a piece, however exact the points.
_MOST_TURN = 1.1  # Radians, along one smooth edge. Six points still make a circle.
_JOINT_SLACK = 0.7  # Of a point's limit: how far from it the joint that stands for it may be.
_ALIKE = 4.0  # Pieces whose variance is more than so many times the median's hold shape, not noise.
_PRIOR_POINTS = 3  # A few points may be exact by chance, so count as many more at `_FIRST_NOISE`.
_EXACT = 1e-2  # Scatter below this is no chance.
_END = Piece(0, 0, 0, 0, 0, joint=PINNED, held=1 << HEADING | 1 << CURVATURE | 1 << LENGTH)


class Division(NamedTuple):
    """Pieces that are fitted each by itself, and share their end points.

    Attributes:
        breaks: The rows at which they start, and the one at which the last ends.
        bent: Which are arcs.
        feet: Those of each one's first, middle and last point.
        spare: How many more points each has than parameters.
        noise: The deviation to judge pieces by.
    """

    breaks: Ints
    bent: Mask
    feet: np.ndarray
    squares: Floats
    spare: Ints
    noise: float


def division(samples: Samples, seam: int, noise: float, forced: ArrayLike = ()) -> Division:
    """The best for this noise, with breaks at corners and `forced` rows. It starts at `seam`."""
    forced = np.append(samples.corners, forced).astype(np.int64)
    path = np.union1d(np.flatnonzero(samples.rows[:, WEIGHT]), np.append(forced, seam))
    if samples.closed:
        path = np.append(np.roll(path, -np.searchsorted(path, seam)), seam)
    points = samples.places[path]
    sharpest = _sharpest(np.abs(np.diff(points)), samples.straight[path[:-1]])
    breaks, bent = _best_path(*divide(points, sharpest, np.isin(path, forced), PRICE * noise**2))
    spare = np.diff(breaks) + 1 - np.where(bent, ARC_PARAMETERS, LINE_PARAMETERS)
    noise = max(_inner_noise(points, breaks, bent, spare), samples.rounding)
    if noise > _MOST_NOISE:
        noise = min(max(samples.noise, _LEAST_NOISE), _MOST_NOISE)
    return Division(path[breaks], bent, *settle(points, breaks, bent), spare, noise)


def _inner_noise(points: np.ndarray, breaks: Ints, bent: Mask, spare: Ints) -> float:
    """Without the pieces' end points, which may belong to a neighbour, if that leaves enough."""
    trim = int((spare - 2).clip(0).sum() >= 2 * _PRIOR_POINTS)
    spare = spare - 2 * trim
    kept = np.flatnonzero(spare > 0)
    if not kept.size:
        return _LEAST_NOISE
    ends = np.column_stack([breaks[kept] + trim, breaks[kept + 1] - trim]).ravel()
    found = noise_of(settle(points, ends, bent[kept].repeat(2)[:-1].copy())[1][::2], spare[kept])
    prior = _PRIOR_POINTS / (spare[kept].sum() + _PRIOR_POINTS) if found > _EXACT else 0.0
    return max(math.sqrt((1 - prior) * found**2 + prior * _FIRST_NOISE**2), _LEAST_NOISE)


def first_look(samples: Samples) -> tuple[int, float]:
    """A break to start a loop from, and the noise that the points show about lines and arcs."""
    coarse = division(samples, int(samples.rows[:, WEIGHT].argmax()), _FIRST_NOISE)
    return int(coarse.breaks[len(coarse.breaks) // 2]) * samples.closed, coarse.noise


def draft(samples: Samples, divided: Division) -> Chain:
    """Join the pieces."""
    count, places = len(samples.rows), samples.places
    at, bent, feet = divided[:3]
    joints = np.append(feet[:, 0], feet[-1, 2])
    joints[1:-1] = (feet[1:, 0] + feet[:-1, 2]) / 2
    if samples.closed:
        joints[[0, -1]] = joints[[0, -1]].mean()
    joints = _near(joints, places[at], samples.rows[at, LIMIT]).tolist()
    sizes = (np.diff(at) - 1) % count + 1
    sizes[-1] += not samples.closed
    is_pinned = np.isin(at, samples.corners)
    is_pinned[0] |= not samples.closed

    pieces = []
    for k, (start, end) in enumerate(pairwise(joints)):
        kind = PINNED if is_pinned[k] else CORNER
        blank = Piece(0, 0, 0, 0, 0, int(at[k]), kind, int(at[k]), size=int(sizes[k]))
        sweep = sweep_through(start, complex(feet[k, 1]), end) if bent[k] else None
        is_last = k == len(bent) - 1 and not samples.closed
        pieces += _made_sound(blank.spanning(start, end, sweep), is_last, samples)
    if not samples.closed:
        pieces.append(_END._replace(x=joints[-1].real, y=joints[-1].imag, pin=count - 1))
        pieces.append(_END._replace(x=joints[0].real, y=joints[0].imag))
    return Chain(pieces, samples)


def circle(samples: Samples) -> Chain | None:
    """One circle for a whole loop, if that keeps the rules."""
    if (rough := rough_circle(samples.places)) is None:
        return None
    spokes, radius = samples.places - rough[0], rough[1]
    sense = math.copysign(1, np.vdot(spokes[:-1], spokes[1:]).imag)
    start = samples.places[0] + spokes[0] * (radius / abs(spokes[0]) - 1)
    shape = np.angle(1j * sense * spokes[0]), sense / radius, math.tau * radius
    whole = Piece(start.real, start.imag, *shape, joint=TANGENT, size=len(spokes))
    chain = Chain([whole], samples)
    return chain if chain.attempt(Edit(0, 1, [whole]), 0, 0.0) else None


def noise_of(squares: Floats, spare: np.ndarray) -> float:
    """From pieces' squares and degrees of freedom. It errs high when those are few."""
    squares, spare = squares[spare > 0], spare[spare > 0]
    if not spare.size:
        return 0.0
    variances = squares / spare
    ranks = np.argsort(variances)
    median = variances[ranks[np.searchsorted(np.cumsum(spare[ranks]), spare.sum() / 2)]]
    is_alike = variances <= _ALIKE * median
    freedom = spare[is_alike].sum()
    return math.sqrt(squares[is_alike].sum() / freedom) * (1 + 1 / math.sqrt(freedom))


def _sharpest(lengths: Floats, straight: Mask) -> Floats:
    """The curvature at which an arc would stray from each edge."""
    lengths = lengths.clip(1e-9)
    return np.maximum(8 / lengths**2, _MOST_TURN / lengths * ~straight)


def _best_path(starts: Ints, bent: Mask) -> tuple[Ints, Mask]:
    backwards = [len(starts) - 1]
    while backwards[-1]:
        backwards.append(int(starts[backwards[-1]]))
    breaks = np.array(backwards[::-1])
    return breaks, bent[breaks[1:]]


def _near(joints: np.ndarray, points: np.ndarray, limits: Floats) -> np.ndarray:
    offsets = joints - points
    return points + offsets / np.maximum(np.abs(offsets) / (_JOINT_SLACK * limits), 1)


def _made_sound(whole: Piece, is_last: bool, samples: Samples) -> list[Piece]:
    """Split a piece at its worst point until all parts keep the rules, as short lines must."""
    sound, waiting, places = [], [whole], samples.places
    while waiting:
        piece = waiting.pop()
        first, end, final = int(piece.first), piece.end, is_last and not waiting
        first -= len(places) * (first > len(places) / 2 and samples.closed)
        # Judged as if it were all, which is stricter, and up to the point that it shares.
        steps = int(piece.size) - final
        after = _END._replace(x=end.real, y=end.imag, first=first + steps + 1)
        window = np.array([_END, piece._replace(first=first), after], dtype=float)
        if inspect(window, False, samples.rows, USABLE, NOTHING) or (steps < 2 and piece.is_line):
            own = np.arange(first, first + int(piece.size)) % len(places)
            squares = samples.rows[own, WEIGHT] @ piece.distance(places[own]) ** 2
            sound.append(piece._replace(squares=float(squares)))
        elif steps < 2:
            waiting.append(piece.spanning(piece.start, end, None))
        else:
            waiting += _halves(piece, np.arange(first + 1, first + steps) % len(places), samples)
    return sound


def _halves(piece: Piece, inner: Ints, samples: Samples) -> list[Piece]:
    """The second and the first, which meet near the worst of the `inner` points."""
    places = samples.places
    misses = piece.distance(places[inner]) / samples.rows[inner, LIMIT]
    cut = int(misses.argmax()) if misses.max() > _JOINT_SLACK else len(inner) // 2
    row = int(inner[cut])
    around = places[inner[max(cut - 2, 0) : cut + 3]]
    joint = complex(_near(around.mean(), places[row], samples.rows[row, LIMIT]))
    halves = []
    for start, end, blank in (
        (joint, piece.end, piece._replace(first=row, joint=CORNER, size=piece.size - cut - 1)),
        (piece.start, joint, piece._replace(size=cut + 1)),
    ):
        sweep = 2 * math.asin(max(-1, min(piece.curvature * abs(end - start) / 2, 1)))
        halves.append(blank.spanning(start, end, None if piece.is_line else sweep))
    return halves
