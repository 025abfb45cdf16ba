"""Found corners that are only facets: a tight, round edge of a mesh has them in some sections.

Each would cut every section, and leave a crease or a sliver along an edge that is smooth.
"""

import numpy as np

from splinefit.arrays import Floats, Mask
from splinefit.fitting.loft.courses import mapped, shortest
from splinefit.fitting.loft.outline import Outline
from splinefit.points.polyline import angle, spread_indices

_WITNESSES = 15  # Sections, spread over the stack.
_REACH = 0.005  # Of the length, on either side: the stretch over which a turn is measured.
_ALIKE = 0.7  # Of a corner's turn. A smooth section that turns so much has the same feature.


def facet_corners(outlines: list[Outline], arcs: Floats) -> list[Mask]:
    """For each section's corners: whether most sections turn as tightly there, with no corner."""
    witnesses, found = spread_indices(len(outlines), _WITNESSES), []
    for outline, row in zip(outlines, arcs, strict=True):
        own = outline.track.parameters[outline.track.corners]
        votes = np.zeros(len(own))
        for index in witnesses if own.size else ():
            other = outlines[index]
            there = mapped(own, row, arcs[index], other.closed)
            gaps = shortest(other.track.parameters[other.track.corners, None] - there, other.closed)
            is_smooth = np.all(np.abs(gaps) > 2 * _REACH, axis=0)
            votes += is_smooth & (_turn(other, there) >= _ALIKE * _turn(outline, own))
        found.append(votes > len(witnesses) / 2)
    return found


def _turn(outline: Outline, arcs: Floats) -> Floats:
    far, near, next_, beyond = (outline.at(arcs + step * _REACH) for step in (-2, -1, 1, 2))
    return angle(near - far, beyond - next_)
