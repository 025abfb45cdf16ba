"""The points at a loop's sharp tips, dealt to its two sides by the line midway between them.

Where the sides are closer than the gaps along them, a chain may hop from one to the other. A curve
through its points would then have a dent, or cross itself.
"""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.polyline import angle, norm
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.nodes import Nodes

# All are empirical.
_MARKS, _LEG = 200, 12  # Even steps round a loop, and those of them that make a tip's side.
_SHARP = 0.6  # Radians between the sides.
_FEWEST = 24  # Points, to fit five numbers to.
_ROUNDS = 4
_MISFIT = 0.6  # In radii: about two deviations. A tip that is further from a wedge is left alone.


def with_tips_dealt(points: Floats, rows: Ints, loop: Chain, nodes: Nodes) -> Ints:
    """The rows of a flat, noisy loop, which were gathered along this chain of nodes."""
    if len(rows) < _FEWEST:
        return rows
    radius, along = float(np.median(nodes.radii[loop.rows])), np.cumsum([0, *nodes.steps(loop)])
    stations = np.linspace(0, along[-1], _MARKS, endpoint=False)
    marks = np.column_stack([np.interp(stations, along, x) for x in nodes.places[loop.path].T])
    before, after = (np.roll(marks, shift, axis=0) - marks for shift in (_LEG, -_LEG))
    wedges, inward = angle(before, after), (before + after) / 2
    depths = norm(inward) * (wedges < _SHARP)
    deepest = np.max([np.roll(depths, shift) for shift in range(-_LEG, _LEG + 1)], axis=0)
    for tip in np.flatnonzero((depths > 0) & (depths == deepest) & (radius > 0)):
        # The tip is at 0, and the sides run to 1 along the real axis.
        seen = (points[rows] - marks[tip]) @ (1, 1j) / (inward[tip] @ (1, 1j))
        middle, beyond = np.abs(seen).argmin(), np.flatnonzero(np.abs(seen) > 1)
        ahead = (beyond - middle) % len(rows)
        run = (
            middle + np.arange(ahead.max(initial=0) + 1 - len(rows), ahead.min(initial=len(rows)))
        ) % len(rows)
        if _FEWEST <= len(run) < len(rows):
            rows = rows.copy()
            rows[run] = rows[run[_dealt(seen[run], radius / depths[tip])]]
    return rows


def _dealt(seen: Floats, radius: float) -> Ints:
    """The order that runs in along one side of a bent wedge, and out along the other."""
    x, y, order = seen.real, seen.imag, np.arange(len(seen))
    powers = np.vander(x - x.min(), 3, increasing=True)
    first = np.sign(y[0] - y[-1])
    sides = first * np.where(order <= x.argmin(), 1, -1)
    for _ in range(_ROUNDS):
        terms = np.column_stack([powers, sides[:, None] * powers[:, :2]])
        factors = np.linalg.lstsq(terms, y)[0]
        sides = np.where(y > powers @ factors[:3], 1, -1)
    is_wedge = np.std(y - terms @ factors) < _MISFIT * radius and abs(factors[3]) < radius
    return np.argsort(-first * sides * powers[:, 1]) if is_wedge else order
