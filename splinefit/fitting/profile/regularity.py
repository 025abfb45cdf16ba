"""Lines along the axes, parallel or at right angles, and equal radii, where the noise allows."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.profile.chain import Chain, Edit
from splinefit.fitting.profile.draft import PRICE, noise_of
from splinefit.fitting.profile.kernels.breaks import ARC_PARAMETERS
from splinefit.fitting.profile.kernels.layout import CURVATURE, HEADING, WEIGHT
from splinefit.fitting.profile.pieces import Piece, rough_circle
from splinefit.fitting.profile.recovery import polish

RIGHT_ANGLE = math.pi / 2
_DEVIATIONS = 3.5  # Equal values seem farther apart than this once in 2,000 times.
_LEAST_NOISE = 1e-3  # What the rounding of exact points may amount to.
_MOST_TURN = 0.05  # Radians. No line is turned farther to lie along an axis.
_RADIUS_RANGE = 3.0  # The logarithm of the ratio between a part's largest and smallest radii.
_NOVELTY = 4.0  # A new value is so many times as likely as a given one that was used once.
_REACH, _PRECISION = 3, 1e-2


def regularise(chain: Chain) -> None:
    """Fit the drawn pieces to full precision, and then hold those alike to one value."""
    variances: list[Floats] = []
    polish(chain, _PRECISION * _LEAST_NOISE**2, variances)
    pieces = chain.rewind()
    drawn = np.array([(p.squares, p.size - p.parameters) for p in pieces if not p.free])
    if not drawn.size:
        return
    noise = max(noise_of(*drawn.T), chain.samples.rounding, _LEAST_NOISE)
    spreads = noise * np.sqrt(np.abs(variances)[:, :2].T)  # NaN for what cannot be snapped.
    is_line = np.array([piece.is_line for piece in pieces])

    headings = np.array([piece.heading for piece in pieces])
    slants = (headings + RIGHT_ANGLE / 2) % RIGHT_ANGLE - RIGHT_ANGLE / 2
    spread = np.where(is_line, spreads[0], np.nan)
    is_level = np.abs(slants) < np.minimum(_DEVIATIONS * spread, _MOST_TURN)
    # Slants wrap round at 0 from here on, which is where no line is left.
    slants, spread = headings % RIGHT_ANGLE, np.where(is_level, np.nan, spread)
    targets = np.where(is_level, 0.0, np.nan)
    for group, slant in _groups(slants, spread, lambda _: RIGHT_ANGLE):
        targets[group] = slant
    _hold(chain, targets, _turned, noise)

    curvatures, targets = np.abs([p.curvature for p in pieces]), np.full(len(pieces), np.nan)
    spread = np.where(is_line, np.nan, spreads[1])
    for group, curvature in _groups(curvatures, spread, lambda mean: _RADIUS_RANGE * mean):
        targets[group] = _of_one_circle(chain, [pieces[k] for k in group], noise) or curvature
    _hold(chain, targets, _bent, noise)


def _groups(
    values: Floats, spreads: Floats, scope: Callable[[Floats], Floats | float]
) -> Iterator[tuple[Ints, float]]:
    """Those that were likelier drawn equal than not, and their weighted mean.

    A new value falls anywhere within `scope`, and an old one is used again in proportion to its
    uses so far (the Chinese restaurant process). So it takes less of a gap to part vague values
    than sharp ones, and more to part one from many. The closest neighbours are merged first.
    """
    ranks = np.flatnonzero(np.isfinite(spreads))
    ranks = ranks[np.argsort(values[ranks])]
    bounds, each = np.arange(len(ranks) + 1), spreads[ranks].clip(1e-15) ** -2
    log_factorials = np.append(0, np.log(bounds[1:]).cumsum())
    while len(ranks) > 1:
        weights, sizes = np.add.reduceat(each, bounds[:-1]), np.diff(bounds)
        means = np.add.reduceat(each * values[ranks], bounds[:-1]) / weights
        variances = 1 / weights[:-1] + 1 / weights[1:]
        gaps = np.diff(means) ** 2 / variances
        apart = log_factorials[sizes - 1]
        odds = log_factorials[sizes[:-1] + sizes[1:] - 1] - apart[:-1] - apart[1:]
        odds += np.log(scope(means[1:]) / _NOVELTY / np.sqrt(math.tau * variances) + 1e-300)
        gaps = np.pad(np.where(gaps / 2 < odds, gaps, np.inf), 1, constant_values=np.inf)
        merged = np.flatnonzero((gaps[1:-1] < gaps[:-2]) & (gaps[1:-1] <= gaps[2:]))
        if not merged.size:
            for k in np.flatnonzero(sizes > 1):
                yield ranks[bounds[k] : bounds[k + 1]], means[k]
            return
        bounds = np.delete(bounds, merged + 1)


def _of_one_circle(chain: Chain, arcs: list[Piece], noise: float) -> float | None:
    """The curvature of the circle that they all lie on, if they do, as on a notched rim.

    It is known far better than any of them shows by itself.
    """
    samples = chain.samples
    rows = np.concatenate([np.arange(int(arc.size)) + int(arc.first) for arc in arcs])
    rows = rows[samples.rows[rows % len(samples.rows), WEIGHT] > 0] % len(samples.rows)
    if len(rows) <= ARC_PARAMETERS or (circle := rough_circle(samples.places[rows])) is None:
        return None
    misses = np.abs(samples.places[rows] - circle[0]) - circle[1]
    growth = samples.rows[rows, WEIGHT] @ misses**2 - sum(arc.squares for arc in arcs)
    # Each parameter that goes adds one variance on average.
    return 1 / circle[1] if growth < (PRICE + 2 * ARC_PARAMETERS * len(arcs)) * noise**2 else None


def _turned(line: Piece, slant: float) -> Piece:
    heading = slant + RIGHT_ANGLE * round(
        math.remainder(line.heading - slant, math.tau) / RIGHT_ANGLE
    )
    middle = line.between(line.length / 2, line.length)
    turned = middle._replace(heading=heading, held=int(line.held) | 1 << HEADING)
    return turned.between(-middle.length, middle.length)


def _bent(arc: Piece, curvature: float) -> Piece:
    curvature = math.copysign(curvature, arc.curvature)
    return arc._replace(curvature=curvature, length=arc.sweep / curvature, held=1 << CURVATURE)


def _hold(
    chain: Chain, targets: Floats, change: Callable[[Piece, float], Piece], noise: float
) -> None:
    chain.rewind()
    for target in targets.tolist():
        if not math.isnan(target):
            edit = Edit(0, 1, [change(chain[0], target)])
            chain.attempt(edit, _REACH, _PRECISION * noise**2, PRICE * noise**2)
        chain.pieces.rotate(-1)
