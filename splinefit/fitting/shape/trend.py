"""Points that are a graph over x, and wires that fail to be."""

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.knots import subdivide
from splinefit.geometry import Wire
from splinefit.points.track import Tangents

_SAMPLES_A_SPAN = 16
_ROUNDING = 1e-9  # Of the points' size.


def trend_in_x(points: Floats, tangents: Tangents = (None, None)) -> int:
    """1 if neither the points nor the tangents ever fall in x, -1 if they never rise, else 0."""
    x = points[:, 0]
    trend = int(np.sign(x[-1] - x[0]))
    given = [tangent[0] for tangent in tangents if tangent is not None]
    return trend if np.min(trend * np.append(np.diff(x), given)) >= 0 else 0


def backward_run(wire: Wire, points: Floats, tangents: Tangents) -> tuple[float, float] | None:
    """If a wire goes back in x though its points do not: the parameter there, and how far."""
    trend = 0 if wire.closed else trend_in_x(points, tangents)
    if not trend:
        return None
    u = subdivide(wire._edges, _SAMPLES_A_SPAN)
    x = trend * wire(u)[:, 0]
    lost = np.maximum.accumulate(x) - x
    rounding = _ROUNDING * np.ptp(points, axis=0).max() + 8 * np.spacing(np.abs(x).max())
    return (float(u[lost.argmax()]), float(lost.max())) if lost.max() > rounding else None
