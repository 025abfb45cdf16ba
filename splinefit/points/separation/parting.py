"""From a cloud to its named curves, and to what else it holds."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.geometry.planes import Plane, plane_normal
from splinefit.points.ordering.cloud import distinct_points
from splinefit.points.separation.arrangement import arrange
from splinefit.points.separation.chains import Chain
from splinefit.points.separation.evidence import true_curves
from splinefit.points.separation.findings import Findings
from splinefit.points.separation.gathering import gather
from splinefit.points.separation.linking import bridge, link
from splinefit.points.separation.nodes import fill_area, find_nodes


class Parted(NamedTuple):
    name: str
    chain: Chain
    least_tolerance: float


def part_points(points: Floats) -> tuple[list[Parted], Findings]:
    """The curves, as rows of the points. A repeated point keeps its copies beside it."""
    flat = points
    if points.shape[1] == 3 and (normal := plane_normal(points)) is not None:
        flat = Plane.at(points[0], normal).flatten(points)
    distinct, owner = distinct_points(flat)
    if len(distinct) < 2:
        return [], Findings(len(points), len(points))
    everything = find_nodes(distinct)
    nodes = everything.take(~fill_area(everything.places))
    chains = bridge(true_curves(link(nodes), nodes, everything), nodes)
    curves = gather(distinct, chains, nodes) if chains else []
    curves = [curve for curve in curves if len(curve.rows) > 1 + curve.closed]
    parted = [Parted(name, _with_copies(c, owner), 0.0) for name, c in arrange(distinct, curves)]
    return parted, Findings(len(points), len(points) - sum(len(c.chain.rows) for c in parted))


def _with_copies(curve: Chain, owner: Ints) -> Chain:
    places = np.full(len(owner), -1)
    places[curve.rows] = np.arange(len(curve.rows))
    rows = np.flatnonzero(places[owner] >= 0)
    return Chain(rows[np.argsort(places[owner[rows]], kind="stable")], curve.closed)
