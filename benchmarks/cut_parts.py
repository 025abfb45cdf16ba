"""Drawings of machined and laser-cut parts, made at random. The unit is 0.002 in."""

import numpy as np
from drawings import Drawing, along, kinks, lengths, rounded, sides
from scipy.optimize import fsolve

INCH = 500


def filleted(drawing: Drawing, radii: np.ndarray) -> Drawing:
    """With a fillet of each positive radius at the start of its side, be that a line or an arc."""
    every, each, cuts = sides(drawing), lengths(drawing), []
    for k, (radius, kink) in enumerate(zip(radii, kinks(drawing), strict=True)):

        def gap(shares: np.ndarray, k: int = k, inward: complex = 1j * radius * np.sign(kink)):
            (a, arriving), (b, leaving) = map(along, (every[k - 1], every[k]), shares)
            miss = a - b + inward * (arriving - leaving)
            return miss.real, miss.imag

        cut = radius * np.tan(abs(kink) / 2)
        cuts.append(fsolve(gap, (1 - cut / each[k - 1], cut / each[k])) if radius else (1, 0))
    result: Drawing = []
    for k, side in enumerate(every):
        (a, arriving), (b, leaving) = map(along, (every[k - 1], side), cuts[k])
        result += [(a, float(np.angle(leaving / arriving)))] * bool(radii[k])
        result.append((b, side[2] * (cuts[(k + 1) % len(every)][0] - cuts[k][1])))
    return result


def _round_about(tooth: Drawing, count: int) -> Drawing:
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    return [(start * turn, sweep) for turn in turns for start, sweep in tooth]


def _fingered(rng: np.random.Generator) -> np.ndarray:
    count, width, depth = rng.integers(2, 7), rng.uniform(200, 400), rng.choice([62, 125])
    half = width * (count + 0.5)
    notch = np.array([0, 1j * depth, width + 1j * depth, width])
    edge = np.append(0, (width * (1 + 2 * np.arange(count))[:, None] + notch).ravel())
    return np.outer(1j ** np.arange(4), edge - half * (1 + 1j)).ravel()


def fingers(rng: np.random.Generator) -> Drawing:
    """The panel of a box, with up to 100 sides."""
    return [(vertex, 0.0) for vertex in _fingered(rng)]


def dog_bones(rng: np.random.Generator) -> Drawing:
    """The same, with half a circle through each inner corner for the cutter to turn in."""
    vertices, drawing, cut = _fingered(rng), [], rng.uniform(12, 36)
    for before, at, after in zip(
        np.roll(vertices, 1), vertices, np.roll(vertices, -1), strict=True
    ):
        arriving, leaving = (step / abs(step) for step in (at - before, after - at))
        is_inner = (leaving / arriving).imag < 0
        drawing += [(at - cut * arriving, -np.pi)] * int(is_inner)
        drawing.append((at + cut * leaving * is_inner, 0.0))
    return drawing


def keyway(rng: np.random.Generator) -> Drawing:
    """A bore with a keyway, whose bottom corners may have small fillets."""
    radius = INCH * rng.uniform(0.15, 1)
    half = np.arcsin(0.25)
    mouth = radius * np.exp(1j * half)
    bottom = mouth + radius / 4
    corners = [mouth.conjugate(), bottom.conjugate(), bottom, mouth]
    bore = list(zip(corners, (0.0, 0.0, 0.0, 2 * np.pi - 2 * half), strict=True))
    return filleted(bore, np.array([0, 1, 1, 0]) * rng.choice([0, 5, 8]))


def flats(rng: np.random.Generator) -> Drawing:
    """A shaft with one to six flats."""
    count, radius = rng.choice([1, 2, 4, 6]), INCH * rng.uniform(0.12, 1)
    half = rng.uniform(0.6, 0.85) * min(np.pi / count, 1)
    ends = radius * np.exp(1j * half * np.array([-1, 1]))
    return _round_about([(ends[0], 0.0), (ends[1], 2 * np.pi / count - 2 * half)], count)


def sprocket(rng: np.random.Generator) -> Drawing:
    """Round seats for the rollers, tangent to arched flanks, which the rim cuts off."""
    count, pitch = rng.integers(9, 30), INCH * rng.choice([0.25, 0.375, 0.5])
    step = 2 * np.pi / count
    centre, seat, flank = pitch / 2 / np.sin(step / 2), 0.31 * pitch, 0.69 * pitch
    half, arch = rng.uniform(1, 1.2), rng.uniform(0.35, 0.45)
    outward = -np.exp(-1j * half)
    foot = centre + seat * outward
    top = foot + flank * outward * (1 - np.exp(1j * arch))
    gap = [(top.conjugate(), arch), (foot.conjugate(), -2 * half), (foot, arch), (top, 0.0)]
    return _round_about(gap, count)


def pulley(rng: np.random.Generator) -> Drawing:
    """Tapered grooves in a rim, with small fillets all round: up to 200 sides."""
    count = rng.integers(10, 26)
    step, radius = 2 * np.pi / count, count * rng.uniform(30, 50)
    root, low, high = radius - rng.uniform(50, 80), 0.15 * step, 0.28 * step
    corners = np.array([radius, root, root, radius]) * np.exp(
        1j * np.array([-high, -low, low, high])
    )
    groove = list(zip(corners, (0.0, 0.0, 0.0, step - 2 * high), strict=True))
    return filleted(
        _round_about(groove, count), np.resize(rng.choice([12, 16, 20], 2), 4)[[0, 1, 1, 0] * count]
    )


def window(rng: np.random.Generator) -> Drawing:
    """The pocket between two spokes of a wheel."""
    outer, half = INCH * rng.uniform(1, 4), np.pi / rng.integers(3, 8)
    inner, spoke = outer * rng.uniform(0.4, 0.7), outer * 0.05
    low, high = (half - np.arcsin(spoke / radius) for radius in (inner, outer))
    corners = np.array([inner, outer, outer, inner]) * np.exp(
        1j * np.array([-low, -high, high, low])
    )
    pocket = list(zip(corners, (0.0, 2 * high, 0.0, -2 * low), strict=True))
    return filleted(pocket, np.full(4, outer * rng.uniform(0.02, 0.08)))


def edge_breaks(rng: np.random.Generator) -> Drawing:
    """A long bar with tiny chamfers and fillets."""
    length, height = INCH * rng.uniform(1, 8), INCH * rng.uniform(0.25, 1)
    box = np.array([0, length, length + 1j * height, 1j * height])
    size, drawing = rng.uniform(5, 12), []
    if rng.random() < 0.5:
        return filleted([(corner, 0.0) for corner in box], np.full(4, size))
    for k, corner in enumerate(box):
        drawing += [(corner - size * 1j ** (k - 1), 0.0), (corner + size * 1j**k, 0.0)]
    return drawing


def lever(rng: np.random.Generator) -> Drawing:
    """Two round ends, and sides that miss being tangent to them by 3° to 15°."""
    large, small = np.sort(INCH * rng.uniform(0.2, 1, 2))[::-1]
    length = (large + small) * rng.uniform(1.5, 4)
    tangent = np.arccos((large - small) / length)
    near, far = tangent + np.radians(rng.uniform(3, 15, 2)) * (-1, 1)
    a, b = large * np.exp(1j * near), length + small * np.exp(1j * far)
    return [(a.conjugate(), 0.0), (b.conjugate(), 2 * far), (b, 0.0), (a, 2 * (np.pi - near))]


def joggle(rng: np.random.Generator) -> Drawing:
    """A strip with an S-bend of two arcs, perhaps with a short line between them."""
    inner, thickness = INCH * rng.uniform(0.06, 0.5), INCH * rng.uniform(0.06, 0.25)
    turn, between = rng.uniform(0.5, 1.5), rng.choice([0, rng.uniform(30, 100)])
    bend = 1j * (1 - np.exp(1j * turn))
    steps = (
        (inner + thickness) * bend,
        between * np.exp(1j * turn),
        inner * bend,
        INCH,
        1j * thickness,
    )
    starts, sweeps = np.cumsum([0, INCH, *steps]), (0.0, turn, 0.0, -turn, 0.0, 0.0)
    half = [
        side for k, side in enumerate(zip(starts[:-1], sweeps, strict=True)) if between or k != 2
    ]
    return half + [(starts[-1] - start, sweep) for start, sweep in half]


def near_radii(rng: np.random.Generator) -> Drawing:
    """A plate whose four fillets differ by 3% each."""
    box = INCH * np.array([0, 4, 4 + 3j, 3j])
    return rounded(box, INCH * rng.uniform(0.1, 0.8) * 1.03 ** rng.permutation(4))


def gusset(rng: np.random.Generator) -> Drawing:
    """Lines and arcs at any angles, with one cutter's fillet in every corner, however blunt."""
    count = rng.integers(4, 9)
    while True:
        angles = (np.arange(count) + rng.uniform(-0.2, 0.2, count)) * 2 * np.pi / count
        vertices = INCH * rng.uniform(2, 4, count) * np.exp(1j * angles)
        turns = rng.choice([-1, 0, 0, 1], count) * rng.uniform(0.3, 0.8, count)
        drawing = list(zip(vertices.tolist(), turns.tolist(), strict=True))
        if (np.abs(np.abs(kinks(drawing)) - 1.25) < 1).all():
            return filleted(drawing, np.full(count, INCH / rng.choice([4, 8, 16])))


KINDS = (
    fingers, dog_bones, keyway, flats, sprocket, pulley, window, edge_breaks, lever, joggle,
    near_radii, gusset,
)  # fmt: skip
