"""Lines along the axes, parallel or at right angles, and equal radii, where the noise allows."""

import math
from collections.abc import Callable

import numpy as np

from splinefit.arrays import Floats
from splinefit.fitting.profile.chain import Chain, Edit
from splinefit.fitting.profile.draft import PRICE, noise_of
from splinefit.fitting.profile.kernels.layout import CURVATURE, HEADING
from splinefit.fitting.profile.pieces import Piece
from splinefit.fitting.profile.recovery import polish

RIGHT_ANGLE = math.pi / 2
_DEVIATIONS = 3.5  # Equal values seem farther apart than this once in 2,000 times.
_LEAST_NOISE = 1e-3  # What the rounding of exact points may amount to.
_MOST_TURN, _MOST_GROWTH = 0.05, 0.1  # Radians, and a share of the radius. No snap is larger.
_REACH, _PRECISION = 3, 1e-2


def regularise(chain: Chain) -> None:
    """Fit the drawn pieces to full precision, and then hold those alike to one value."""
    variances: list[Floats] = []
    polish(chain, _PRECISION * _LEAST_NOISE**2, variances)
    pieces = chain.rewind()
    drawn = np.array([(p.squares, p.size - p.parameters) for p in pieces if not p.free])
    if not drawn.size:
        return
    noise = max(noise_of(*drawn.T), _LEAST_NOISE)
    spreads = noise * np.sqrt(np.abs(variances)[:, :2].T)  # NaN for what cannot be snapped.
    is_line = np.array([piece.is_line for piece in pieces])

    headings = np.array([piece.heading for piece in pieces])
    slants = (headings + RIGHT_ANGLE / 2) % RIGHT_ANGLE - RIGHT_ANGLE / 2
    spread = np.where(is_line, spreads[0], np.nan)
    is_level = np.abs(slants) < np.minimum(_DEVIATIONS * spread, _MOST_TURN)
    # Slants wrap round at 0 from here on, which is where no line is left.
    slants = _shared(headings % RIGHT_ANGLE, np.where(is_level, np.nan, spread), _MOST_TURN)
    _hold(chain, np.where(is_level, 0.0, slants), _turned, noise)

    curvatures = np.abs([piece.curvature for piece in pieces]).clip(1e-300)
    spread = np.where(is_line, np.nan, spreads[1]) / curvatures
    _hold(chain, np.exp(_shared(np.log(curvatures), spread, _MOST_GROWTH)), _bent, noise)


def _shared(values: Floats, spreads: Floats, farthest: float) -> Floats:
    """For each value, the weighted mean of those that noise cannot tell from it; NaN if alone."""
    shared, spreads = np.full(len(values), np.nan), spreads.clip(1e-15)
    ranks = np.argsort(values)
    ascending, is_open = values[ranks], np.isfinite(spreads)
    for seed in np.argsort(spreads)[: is_open.sum()].tolist():  # The best known come first.
        if is_open[seed]:
            mean, doubt = values[seed], spreads[seed]
            near = ranks[slice(*np.searchsorted(ascending, (mean - farthest, mean + farthest)))]
            group = near = near[is_open[near]]
            for _ in range(2 if len(near) > 1 else 0):
                found = near[
                    np.abs(values[near] - mean) <= _DEVIATIONS * np.hypot(spreads[near], doubt)
                ]
                if found.size:
                    group, weights = found, spreads[found] ** -2
                    mean, doubt = values[group] @ weights / weights.sum(), weights.sum() ** -0.5
            is_open[group] = False
            shared[group] = mean if len(group) > 1 else np.nan
    return shared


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
