"""Notes on what a wire does between its points, where that would surprise."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.shape.bulge import Bulge, Bulges
from splinefit.fitting.shape.crossing import invented_crossings
from splinefit.fitting.shape.trend import backward_run
from splinefit.geometry import Wire
from splinefit.points.polyline import edges, moved, norm, turning

# All are empirical: set so that published airfoils, tracks and coarse circles get no note.
_FAR_MORE = 3  # Times what explains a bulge.
_LONG = 5  # Times the spacing about it. Such an edge is a gap, or a straight side.
_ROUND, _LARGE = 0.15, 0.02  # Of the edge and of the size: more than six points give a circle.
_VISIBLE = 3e-4  # Of the size, where no tolerance says what matters.
_STRAIGHT = 'If the edges between the points are straight, use edges="straight" (--edges straight)'


def place_of(point: Floats) -> str:
    return f"({', '.join(f'{value:.9g}' for value in point)})"


def bulge_note(
    bulges: Bulges, rows: Ints, closed: bool, tolerance: float | None, deviation: float
) -> str | None:
    """`rows` are the input rows of the polyline's vertices."""
    bulge = _unexplained(bulges, closed, tolerance, deviation)
    if bulge is None:
        return None
    start, end = rows.take([bulge.edge, bulge.edge + 1], mode="wrap") + 1
    return (
        f"The curve bulges {bulge.height:.3g} from the edge between point {start} (counting from "
        f"1) and point {end} (counting from 1), at {place_of(bulges.vertices[bulge.edge])}. "
        f"{_STRAIGHT}. Otherwise add points there."
    )


def _unexplained(
    bulges: Bulges, closed: bool, tolerance: float | None, deviation: float
) -> Bulge | None:
    """The highest bulge that is over a long edge, or far higher than the points' turns call for."""
    size = float(norm(np.ptp(bulges.vertices, axis=0)))
    least = _FAR_MORE * max(deviation, tolerance or _VISIBLE * size)
    if bulges.bounds.max() <= least:
        return None
    is_new = moved(bulges.vertices)
    vertices = bulges.vertices[is_new]
    if len(vertices) == 2:  # Only given tangents bend the curve.
        return None
    lengths = norm(edges(vertices, False))
    turns = turning(vertices[: len(vertices) - closed], closed)
    arcs = _FAR_MORE * lengths * np.maximum(turns, np.roll(turns, -1))[: len(lengths)] / 8
    if tolerance:  # Which is taken as a promise about the shape.
        arcs = np.minimum(arcs, np.maximum(_ROUND * lengths, _LARGE * size))
    beside = np.pad(lengths, 1, mode="wrap" if closed else "reflect")
    spacing = np.maximum(np.minimum(beside[:-2], beside[2:]), np.median(lengths))
    explained = np.full(len(is_new) - 1, least)
    explained[is_new[1:]] += np.where(lengths > _LONG * spacing, 0, arcs)
    found = bulges.highest_of(np.flatnonzero(bulges.bounds > explained[bulges.edges]), least)
    return found if found and found.height > explained[found.edge] else None


def invention_notes(wire: Wire, points: Floats, rows: Ints, feet: Floats) -> list[str]:
    """Notes on a crossing, and on x running backwards, that the ordered points do not have."""

    def near(u: float) -> str:
        row = rows[np.abs(feet - u).argmin()] + 1
        return f"near point {row} (counting from 1), at {place_of(wire(u))}"

    notes = []
    if (crossings := invented_crossings(wire, points)).size:
        notes.append(
            f"The curve crosses itself {near(crossings[0, 0])}, though the points do not. Fit to a "
            'finer tolerance (-t), or mark a sharp tip with corners="auto" (--corners auto).'
        )
    if run := backward_run(wire, points):
        notes.append(
            f"The curve runs back in x by {run[1]:.3g} {near(run[0])}, though the points do not. "
            "A spline that is fitted to a tolerance (-t) keeps their direction, if its end "
            "tangents do."
        )
    return notes
