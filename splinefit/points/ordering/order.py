"""The order of a cloud's points along the one curve that they sample."""

import math
from dataclasses import dataclass

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.points.ordering.cloud import (
    centre_nodes,
    distinct_points,
    kd_tree,
    measure_band,
    nearest_others,
)
from splinefit.points.ordering.disorder import looks_unordered
from splinefit.points.ordering.greedy_path import greedy_chain
from splinefit.points.ordering.topology import closes, find_fault, is_simple_polygon
from splinefit.points.ordering.tour import Tour
from splinefit.points.polyline import dot, edges, moved, norm, running_median, turning, unit

# All are empirical.
_NODE_SPACING = 4.0  # In band widths. Closer nodes would zigzag across the band.
_WIDEST_SPACING = 0.1  # Of the size, so that even a blob gets a path of several nodes.
_THIN = 1e-2  # Of size / count. Noise so far below a step cannot swap two points.
_PARTNERS, _FEWER_PARTNERS, _MANY_NODES = 8, 5, 100_000  # Neighbours tried: fewer, to save time.
_LOOP_COST, _LOOP_TURNING = 3, 0.9  # A loop wins if only so many spacings dearer, or smoother.
_CLEAR_GAP = 3  # Times the long steps. Random sampling seldom leaves such a gap.
_SHARP_END = math.radians(75)  # A loop that turns so far over one step has a trailing edge there.
_SHARP_TURN, _LEAP, _LEAP_SPAN = 1.2, 5, 9  # Flaws: radians, and times the median of so many steps.
_MOST_FLAWS = 0.25  # For each step. More are no track, though they may be a polygon.
_OWN_ORDER_BIAS = 1.3  # The given order stands unless it has so many times the flaws of ours.
_MOST_VERTICES = 500  # The test for a simple polygon takes quadratic memory.


@dataclass(frozen=True)
class Ordering:
    indices: Ints  # A permutation of all rows.
    is_loop: bool  # Whether the points themselves come back to their start.
    notes: list[str]


def find_order(points: Floats, closed: bool) -> Ordering:
    """Order the points along an open or closed curve. Points in a sound order keep it."""
    distinct, owner = distinct_points(points)
    given = np.arange(len(points))
    if len(distinct) < 3:
        return Ordering(np.argsort(owner, kind="stable"), False, [])
    radius = min(_NODE_SPACING * measure_band(distinct).width, _WIDEST_SPACING)
    is_band = radius > _THIN / len(distinct)
    nodes = centre_nodes(distinct, radius) if is_band else distinct
    route, is_loop = _trace(nodes)
    if is_loop:
        route = np.roll(route, -_opening(nodes[route]))
    line = nodes[route]
    places = _places_along(line, distinct, is_loop) if is_band else np.argsort(route).astype(float)
    found = _like_given(places[owner])
    if is_loop:
        found = np.roll(found, -found.argmin()) if closed else _share_seam(found, owner)
    fault = find_fault(line, is_loop)

    period = norm(edges(line, True)).sum() if is_band else len(line)
    if _backtracking(places[owner], period if is_loop else 0) <= 2 * radius:
        found = given
    elif _has_own_order(points, found, round(2 * len(distinct) / len(nodes)) - 1, bool(fault)):
        found, fault, is_loop = given, "", closes(points[moved(points)])
    return Ordering(found, is_loop, _notes(fault, closed, is_loop))


def _trace(nodes: Floats) -> tuple[Ints, bool]:
    """The best path through the nodes, and whether it is a loop."""
    partners = _PARTNERS if len(nodes) < _MANY_NODES else _FEWER_PARTNERS
    distances, near = nearest_others(nodes, partners)
    spacing = distances[:, :4].mean(axis=1)
    chain = greedy_chain(nodes, distances, near)
    # Having to come back is what parts the two sides of a thin shape.
    loop = Tour(nodes, spacing, chain, closed=True).improve(near).path()
    loop = np.roll(loop, -1 - norm(edges(nodes[loop], True)).argmax())
    paths = [Tour(nodes, spacing, start, closed=False).improve(near) for start in (chain, loop)]
    best = min(paths, key=Tour.cost)
    saving = Tour(nodes, spacing, loop, closed=False).cost() - best.cost()
    path = best.path()
    turns = [turning(nodes[route], False).sum() for route in (loop, path)]
    is_rival = saving < _LOOP_COST * np.median(spacing) or turns[0] < _LOOP_TURNING * turns[1]
    if closes(nodes[path]) or (closes(nodes[loop]) and is_rival):
        return loop, True
    return path, False


def _opening(loop: Floats) -> int:
    """Where to start so as to open a loop: after a clear gap, else at a sharp corner."""
    lengths = norm(edges(loop, True))
    turns = turning(loop, True)
    at_ends = turns + np.roll(turns, -1)
    if lengths.max() < _CLEAR_GAP * np.quantile(lengths, 0.95) and at_ends.max() > _SHARP_END:
        return int(at_ends.argmax()) + 1
    return int(lengths.argmax()) + 1


def _places_along(line: Floats, points: Floats, is_loop: bool) -> Floats:
    """The distance along the polyline to each point's projection."""
    steps = edges(line, True)
    stations = np.concatenate([[0.0], np.cumsum(norm(steps[:-1]))])
    directions = unit(steps)
    if not is_loop:
        directions[-1] = 0.0
    tangents = unit(directions + np.roll(directions, 1, axis=0))
    node = kd_tree(line).query(points)[1]
    return stations[node] + dot(points - line[node], tangents[node])


def _like_given(places: Floats) -> Ints:
    """Sort the rows by place, in the direction that most of the given steps take."""
    is_backward = np.sign(np.diff(places)).sum() < 0
    return np.argsort(-places if is_backward else places, kind="stable")


def _share_seam(order: Ints, owner: Ints) -> Ints:
    """If an opened loop ends on a repeated point, as at a trailing edge, put it at both ends."""
    first, second, last_but_one, last = owner[order[[0, 1, -2, -1]]]
    return np.roll(order, int(last == last_but_one) - int(first == second))


def _backtracking(places: Floats, period: float) -> float:
    """The farthest that the places ever fall behind their best. A loop has a period."""
    travel = np.unwrap(places, period=period) if period else places
    if travel[-1] < travel[0]:
        travel = -travel
    extra_laps = np.ptp(travel) - period if period else 0.0
    return float(max((np.maximum.accumulate(travel) - travel).max(), extra_laps))


def _has_own_order(points: Floats, found: Ints, stride: int, is_faulty: bool) -> bool:
    """Whether the rows are in an order that no search could recover, yet a sound one.

    A track may cross or retrace itself, and a polygon's vertices may lie far apart.
    """
    flaws = _flaws(points, stride)
    if flaws > _MOST_FLAWS:
        vertices = points[moved(points)]
        return len(vertices) <= _MOST_VERTICES and is_simple_polygon(vertices)
    if looks_unordered(points):
        return False
    return is_faulty or flaws <= _OWN_ORDER_BIAS * _flaws(points[found], stride)


def _flaws(points: Floats, stride: int) -> float:
    """Sharp turns and leaps per step, once the noise is averaged over `stride` points."""
    path = points[moved(points)] - points[0]
    path = path[: len(path) // stride * stride].reshape(-1, stride, path.shape[1]).mean(axis=1)
    if len(path) < 3:
        return 0.0
    steps = norm(edges(path, False))
    leaps = steps > _LEAP * running_median(steps, _LEAP_SPAN)
    return float((turning(path, False) > _SHARP_TURN).sum() + leaps.sum()) / len(path)


def _notes(fault: str, closed: bool, is_loop: bool) -> list[str]:
    if fault:
        return [
            f"The points seem to {fault}, so the order found may mean little. "
            "Fit each curve's points separately, or give them in order."
        ]
    if is_loop and not closed:
        return ["The points form a loop. For a closed curve, pass closed=True (--closed)."]
    if closed and not is_loop:
        return [
            "The points do not come back to their start, so the closed curve bridges a wide gap. "
            "For an open curve, leave out closed=True (--closed)."
        ]
    return []
