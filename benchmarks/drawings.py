"""Drawings of lines and arcs, made at random, and scans of them.

A drawing is a list of (start, sweep): each side runs from its complex start to the next side's, and
turns through `sweep` radians, 0 on a line. A circle is two halves. Sizes suit a tolerance of 1.
"""

import numpy as np
from numpy.typing import ArrayLike

import splinefit as sf

Drawing = list[tuple[complex, float]]
Side = tuple[complex, complex, float]
_TANGENT = 1e-4  # Radians. A drawing's tangent joints have lesser kinks.
_GAP = 0.01  # Ends so close together meet.


def sides(drawing: Drawing) -> list[Side]:
    return [
        (a, b, turn) for (a, turn), (b, _) in zip(drawing, drawing[1:] + drawing[:1], strict=True)
    ]


def lengths(drawing: Drawing) -> np.ndarray:
    return np.array([abs(b - a) / np.sinc(turn / (2 * np.pi)) for a, b, turn in sides(drawing)])


def trace(drawing: Drawing, along: np.ndarray) -> np.ndarray:
    """The points at these distances round a drawing."""
    edges = np.append(0, np.cumsum(lengths(drawing)))
    along = along % edges[-1]
    side = np.searchsorted(edges, along, side="right") - 1
    start, end, turn = (np.array(column)[side] for column in zip(*sides(drawing), strict=True))
    shares = (along - edges[side]) / np.diff(edges)[side]
    bent = np.expm1(1j * turn * shares) / np.expm1(1j * np.where(turn, turn, 1))
    places = start + (end - start) * np.where(turn, bent, shares)
    return np.column_stack([places.real, places.imag])


def scan(drawing: Drawing, noise: float, rng: np.random.Generator, fewest: float = 8) -> np.ndarray:
    """From anywhere, with so many points on the shortest side, a little unevenly."""
    each = lengths(drawing)
    count = int(np.ceil(fewest * each.sum() / each.min()))
    steps = np.arange(count) + rng.uniform(-0.2, 0.2, count) + rng.uniform(0, count)
    return trace(drawing, steps * each.sum() / count) + rng.normal(0, noise, (count, 2))


def radii(drawing: Drawing) -> list[float]:
    """Each side's radius, 0 for a line. A circle has one."""
    found = [
        abs(b - a) / abs(2 * np.sin(turn / 2)) if turn else 0.0 for a, b, turn in sides(drawing)
    ]
    return found[:1] if len(drawing) == 2 and drawing[0][1] == drawing[1][1] else found


def _allowed(radii: np.ndarray) -> np.ndarray:
    return np.maximum(0.02 * radii, 2)


def matches(profile: sf.Profile, drawing: Drawing, check_radii: bool = True) -> bool:
    """Whether it has the same lines and arcs in the same order, with radii within 2% or 2."""
    wanted = np.array(radii(drawing))
    if len(profile.segments) != len(wanted) or sf.Curve in map(type, profile.segments):
        return False
    found = np.array([getattr(segment, "radius", 0.0) for segment in profile.segments])
    allowed = _allowed(wanted) if check_radii else np.inf
    shifts = (np.roll(found, shift) for shift in range(len(found)))
    return any(
        (((own > 0) == (wanted > 0)) & (np.abs(own - wanted) <= allowed)).all() for own in shifts
    )


def kinks(drawing: Drawing) -> np.ndarray:
    """The angle through which it turns at the start of each side."""
    start, end, turn = map(np.array, zip(*sides(drawing), strict=True))
    leaving, arriving = ((end - start) * np.exp(sign * 0.5j * turn) for sign in (-1, 1))
    return np.angle(leaving / np.roll(arriving, 1))


def along(side: Side, shares: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The places and the directions at these shares of a side."""
    (start, end, turn), shares = side, np.asarray(shares)
    bent = np.expm1(1j * turn * shares) / np.expm1(1j * turn) if turn else shares
    heading = (end - start) / abs(end - start) * np.exp(1j * turn * (shares - 0.5))
    return start + (end - start) * bent, heading


def _feet(side: Side, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The share of a side at which each place is closest, and how far it is to the left."""
    start, end, turn = side
    shares = ((places - start) / (end - start)).real
    if turn:
        centre = start - (end - start) / np.expm1(1j * turn)
        shares = np.angle((places - centre) / (start - centre) / np.exp(0.5j * turn)) / turn + 0.5
    feet, headings = along(side, shares.clip(0, 1))
    return shares, np.copysign(np.abs(places - feet), ((places - feet) / headings).imag)


def distances(drawing: Drawing, points: np.ndarray) -> np.ndarray:
    """Of each point from the drawing, in closed form."""
    return np.abs([_feet(side, points @ (1, 1j))[1] for side in sides(drawing)]).min(axis=0)


def _ideal_radii(drawing: Drawing, points: np.ndarray) -> np.ndarray:
    """Those of a least-squares fit that is told the sides and which joints are tangent.

    It is linearised about the drawing, where no unbiased estimate has less variance.
    """
    every, each, count = sides(drawing), lengths(drawing), len(drawing)
    shares, misses = np.stack([_feet(side, points @ (1, 1j)) for side in every], axis=1)
    owners = np.abs(misses).argmin(axis=0)

    def moves(k: int, shares: np.ndarray) -> np.ndarray:
        """To the left, as side k shifts, turns, and bends by a curvature of 1/length²."""
        turn, shares = every[k][2], shares - 0.5
        slope, bend = (shares * np.sinc(turn * shares / np.pi / half) for half in (1, 2))
        rows = np.zeros((len(shares), count, 3))
        rows[:, k] = np.column_stack([np.cos(turn * shares), slope, bend**2 / 2 * bool(turn)])
        return rows.reshape(len(shares), 3 * count)

    blocks = (moves(k, shares[k, owners == k]) for k in range(count))
    terms = [(rows.T @ rows, rows.T @ misses[k, owners == k]) for k, rows in enumerate(blocks)]
    normal, right = (sum(column) for column in zip(*terms, strict=True))
    for k in np.flatnonzero(np.abs(kinks(drawing)) < _TANGENT):
        gap = moves(k, np.zeros(1)) - moves(k - 1, np.ones(1))
        normal += 1e7 * gap.T @ gap
    bends = np.linalg.solve(normal + 1e-7 * np.eye(3 * count), right)[2::3]
    turns = np.array([turn for _, turn in drawing])
    return (turns != 0) * each / np.abs(turns + bends / each).clip(1e-9)


def shows_radii(drawing: Drawing, points: np.ndarray) -> bool:
    """Whether the ideal fit finds each radius within 2% or 2."""
    wanted = np.array(radii(drawing))
    return bool((np.abs(_ideal_radii(drawing, points) - wanted) <= _allowed(wanted)).all())


def distance(profile: sf.Profile, drawing: Drawing) -> float:
    """The farthest that the profile gets from the drawing."""
    points = np.vstack([segment(np.linspace(0, 1, 101)) for segment in profile.segments])
    return float(distances(drawing, points).max())


def loops_of(path: str, unit: float) -> list[Drawing]:
    """The closed loops of a DXF file's lines, arcs, circles and polylines, measured in `unit`."""
    import ezdxf
    from ezdxf.disassemble import recursive_decompose

    loose, loops = [], []
    for whole in recursive_decompose(ezdxf.readfile(path).modelspace()):
        for entity in whole.virtual_entities() if "POLYLINE" in whole.dxftype() else [whole]:
            kind, data = entity.dxftype(), entity.dxf
            if kind == "LINE":
                ends, turn = (data.start, data.end), 0.0
            elif kind == "ARC":
                ends = entity.start_point, entity.end_point
                turn = np.radians((data.end_angle - data.start_angle) % 360) * data.extrusion.z
            elif kind == "CIRCLE":
                ends, turn = entity.vertices([0, 180]), np.pi
            else:
                continue
            start, end = (complex(point.x, point.y) / unit for point in ends)
            if kind == "CIRCLE":
                loops.append([(start, turn), (end, turn)])
            elif start != end:
                loose.append((start, end, turn))
    while loose:
        chain = [loose.pop()]
        while abs(chain[-1][1] - chain[0][0]) > _GAP:
            onward = [
                side for side in loose if min(abs(end - chain[-1][1]) for end in side[:2]) <= _GAP
            ]
            if not onward:
                break
            loose.remove(onward[0])
            start, end, turn = onward[0]
            chain.append(
                (start, end, turn) if abs(start - chain[-1][1]) <= _GAP else (end, start, -turn)
            )
        else:
            loops.append(_without_splits([(start, turn) for start, _, turn in chain]))
    return loops


def _without_splits(drawing: Drawing) -> Drawing:
    """One side for two that lie on the same line or circle, which no scan can tell apart."""
    k = 0
    while k < len(drawing) and len(drawing) > 2:
        (start, first), (joint, second), (end, _) = drawing[k - 2], drawing[k - 1], drawing[k]
        merged = [(start, first + second), (end, 0.0)]
        is_alike = bool(first) == bool(second) and first * second >= 0
        if (
            is_alike
            and distances(merged, np.array([[joint.real, joint.imag]]))[0] < _GAP
            and np.isclose(*np.roll(radii(drawing), 2 - k)[:2])
        ):
            drawing[k - 2] = merged[0]
            del drawing[k - 1]
            k = 0
        else:
            k += 1
    if len(drawing) == 2 and abs(abs(drawing[0][1] + drawing[1][1]) - 2 * np.pi) < 1e-6:
        return [
            (drawing[0][0], np.pi),
            (trace(drawing, lengths(drawing).sum(keepdims=True) / 2)[0] @ (1, 1j), np.pi),
        ]
    return drawing


def rounded(vertices: np.ndarray, fillets: np.ndarray) -> Drawing:
    """A polygon with a fillet of each positive radius, and a chamfer for each negative one."""
    drawing: Drawing = []
    for before, at, after, radius in zip(
        np.roll(vertices, 1), vertices, np.roll(vertices, -1), fillets, strict=True
    ):
        arriving, leaving = (step / abs(step) for step in (at - before, after - at))
        turn = float(np.angle(leaving / arriving))
        room = 0.4 * min(abs(at - before), abs(after - at))
        cut = min(radius * np.tan(abs(turn) / 2) if radius > 0 else -radius, room)
        if cut * abs(turn) < 12:  # It would take less than three tolerances off the corner.
            drawing.append((at, 0.0))
        else:
            drawing += [
                (at - cut * arriving, turn if radius > 0 else 0.0),
                (at + cut * leaving, 0.0),
            ]
    return drawing


def circle(rng: np.random.Generator) -> Drawing:
    radius = 10 ** rng.uniform(1.2, 3)
    return [(radius + 0j, np.pi), (-radius + 0j, np.pi)]


def slot(rng: np.random.Generator) -> Drawing:
    radius = 10 ** rng.uniform(1.2, 2.3)
    length = radius * rng.uniform(1.5, 12)
    return [(0j, 0.0), (length + 0j, np.pi), (length + 2j * radius, 0.0), (2j * radius, np.pi)]


def plate(rng: np.random.Generator) -> Drawing:
    """Steps and notches along the axes, with fillets of two sizes, chamfers and sharp corners."""
    count = rng.integers(1, 6)
    edges = np.append(0, np.cumsum(rng.uniform(100, 600, count)))
    heights = 300 + 150 * rng.permutation(8)[:count]
    top = [x + 1j * y for i, y in enumerate(heights) for x in edges[i : i + 2]]
    vertices = np.array([0, edges[-1], *top[::-1]])
    return rounded(
        vertices, rng.choice([0, *rng.uniform(10, 80, 2), -rng.uniform(15, 40)], len(vertices))
    )


def _star(rng: np.random.Generator) -> np.ndarray:
    """A polygon whose corners turn by 3° at least."""
    while True:
        count = rng.integers(4, 12)
        angles = (np.arange(count) + rng.uniform(-0.3, 0.3, count)) * 2 * np.pi / count
        vertices = rng.uniform(400, 1000, count) * np.exp(1j * angles)
        steps = np.roll(vertices, -1) - vertices
        if np.abs(np.angle(steps / np.roll(steps, 1))).min() > np.radians(3):
            return vertices


def polygon(rng: np.random.Generator) -> Drawing:
    """Any angles, and fillets from tiny to large."""
    vertices = _star(rng)
    return rounded(
        vertices, 10 ** rng.uniform(1, 2.8, len(vertices)) * (rng.random(len(vertices)) < 0.6)
    )


def bowed(rng: np.random.Generator) -> Drawing:
    """Lines and arcs of large radius, which meet at corners."""
    vertices = _star(rng)
    turns = rng.choice([-1, 0, 1], len(vertices)) * 10 ** rng.uniform(-1, 0, len(vertices))
    return list(zip(vertices.tolist(), turns.tolist(), strict=True))


def notched(rng: np.random.Generator) -> Drawing:
    """Round bites and bosses in the sides of a polygon, from shallow ones to keyholes."""
    vertices, drawing = _star(rng), []
    for start, end in zip(vertices, np.roll(vertices, -1), strict=True):
        drawing.append((start, 0.0))
        if rng.random() < 0.5:
            half = rng.uniform(0.05, 0.1) * (end - start)
            turn = rng.choice([-1, 1]) * rng.uniform(1, 4.8)
            drawing += [((start + end) / 2 - half, turn), ((start + end) / 2 + half, 0.0)]
    return drawing


def lobed(rng: np.random.Generator) -> Drawing:
    """Round lobes, joined by tangent lines or by hollow tangent arcs."""
    count = rng.integers(2, 6)
    centres = 500 * np.exp(2j * np.pi * (np.arange(count) + rng.uniform(-0.1, 0.1, count)) / count)
    sizes, joins = rng.uniform(60, 180, count), []
    for a, b, r, s in zip(centres, np.roll(centres, -1), sizes, np.roll(sizes, -1), strict=True):
        span, along = abs(b - a), (b - a) / abs(b - a)
        if rng.random() < 0.4:
            outward = along * np.exp(-1j * np.arccos((r - s) / span))
            joins.append((outward, outward))
        else:
            hollow = span * rng.uniform(1.3 if count < 4 else 0.6, 3)
            cosine = (span**2 + (r + hollow) ** 2 - (s + hollow) ** 2) / (2 * span * (r + hollow))
            outward = along * np.exp(-1j * np.arccos(cosine))
            joins.append((outward, (a + (r + hollow) * outward - b) / (s + hollow)))
    drawing = []
    for k, (leaving, arriving) in enumerate(joins):
        entering = joins[k - 1][1]
        drawing.append(
            (centres[k] + sizes[k] * entering, np.angle(leaving / entering) % (2 * np.pi))
        )
        drawing.append(
            (
                centres[k] + sizes[k] * leaving,
                0.0 if leaving == arriving else np.angle(arriving / leaving),
            )
        )
    return drawing


def oval(rng: np.random.Generator) -> Drawing:
    """Four tangent arcs that all bend the same way."""
    small, turn = rng.uniform(60, 300), rng.uniform(1.4, 2.6)
    apart = small * rng.uniform(1, 5) * np.cos(turn / 2)
    corner = apart + small * np.exp(0.5j * turn)
    starts = corner.conjugate(), corner, -corner.conjugate(), -corner
    return list(zip(starts, (turn, np.pi - turn) * 2, strict=True))


def scalloped(rng: np.random.Generator) -> Drawing:
    """A knob: small tangent arcs that bend in and out in turn."""
    count, size = rng.integers(5, 14), rng.uniform(200, 600)
    step, inward = 2 * np.pi / count, rng.uniform(0.8, 2)
    starts = (np.arange(count)[:, None] + [0, rng.uniform(0.4, 0.6)]).ravel() * step
    return list(zip(size * np.exp(1j * starts), (step + inward, -inward) * count, strict=True))


def comb(rng: np.random.Generator, teeth: int = 3) -> Drawing:
    """A bar with tapered teeth, whose roots and tips are rounded."""
    tooth = np.array([0, 40 + 200j, 140 + 200j, 180])
    top = (300 * np.arange(teeth)[:, None] + tooth).ravel()
    vertices = np.array([-120, -120 - 150j, 300 * teeth - 150j, 300 * teeth, *top[::-1]])
    return rounded(
        vertices, np.resize([0, 0, 0, 0] + [rng.uniform(25, 40)] * len(top), len(vertices))
    )


KINDS = circle, slot, plate, polygon, bowed, notched, lobed, oval, scalloped, comb
