"""Ordered points on shapes whose corners, noise and order are known."""

import numpy as np

L_SHAPE = np.array([[0, 0], [4, 0], [4, 1.5], [1.5, 1.5], [1.5, 3], [0, 3]], float)


def parameters(count, spacing="even", rng=None):
    """Sorted values in [0, 1)."""
    even = np.arange(count) / count
    if spacing == "random":
        return np.sort(rng.random(count))
    if spacing == "jittered":
        return even + rng.uniform(0, 0.7 / count, count)
    if spacing == "graded":  # The last step is a thousand times the first.
        return (1000**even - 1) / 999
    return even


def ellipse(t, width=1.0):
    return np.column_stack([np.cos(2 * np.pi * t), width * np.sin(2 * np.pi * t)])


def blob(t, rng):
    """A random smooth loop that does not cross itself."""
    waves = [
        rng.uniform(0, 0.3) / k * np.cos(2 * np.pi * (k * t + rng.random())) for k in range(2, 6)
    ]
    return ellipse(t) * (1 + sum(waves))[:, None]


def wave(t):
    return np.column_stack([2 * t, 0.3 * np.sin(4 * np.pi * t)])


def spiral(t, turns=3):
    return ellipse(turns * t) * (0.25 + 0.75 * t)[:, None]


def helix(t, turns=3):
    return np.column_stack([ellipse(turns * t), 2 * t])


def trefoil(t):
    a = 2 * np.pi * t
    x, y = np.sin(a) + 2 * np.sin(2 * a), np.cos(a) - 2 * np.cos(2 * a)
    return np.column_stack([x, y, -np.sin(3 * a)]) / 3


def figure_eight(t):
    return np.column_stack([np.cos(2 * np.pi * t + 0.1), 0.5 * np.sin(4 * np.pi * t + 0.2)])


def airfoil(count, thickness=0.12, camber=0.02):
    """A NACA four-digit section with cosine spacing. The trailing edge comes once, first."""
    a = 2 * np.pi * np.arange(count) / count
    x = (1 + np.cos(a)) / 2
    half = 0.2969 * np.sqrt(x) + np.polyval([-0.1036, 0.2843, -0.3516, -0.126, 0], x)
    mean = camber * np.where(x < 0.4, (0.8 * x - x**2) / 0.16, (0.2 + 0.8 * x - x**2) / 0.36)
    return np.column_stack([x, mean + 5 * thickness * half * np.sign(np.sin(a))])


def star(spikes, inner=0.4):
    return ellipse(parameters(2 * spikes)) * np.tile([1, inner], spikes)[:, None]


def outline(vertices, t, closed=True):
    """Points at shares `t` of a polygon's length."""
    path = np.vstack([vertices, vertices[:1]]) if closed else np.asarray(vertices, float)
    stations = np.append(0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1)))
    return np.column_stack([np.interp(t * stations[-1], stations, axis) for axis in path.T])


def subdivided(vertices, pieces):
    """A closed polygon with each side cut into equal pieces."""
    sides = np.roll(vertices, -1, axis=0) - vertices
    points = vertices[:, None] + parameters(pieces)[:, None] * sides[:, None]
    return points.reshape(-1, vertices.shape[1])


def noisy(points, sigma, rng):
    return points + rng.normal(0, sigma, points.shape)


def elsewhere(points, rng, scale=250.0):
    """The same shape turned in space, scaled, and moved to survey coordinates."""
    rotation = np.linalg.qr(rng.normal(size=(3, 3)))[0][: points.shape[1]]
    return scale * points @ rotation + [1e7, -3e6, 500]


def with_wild_points(points, sigma, rng, burst=1, farthest=1.0):
    """Throw 2% of the points from 8 sigma to `farthest` away. Return them all, and a mask."""
    points, wild = points.copy(), np.zeros(len(points), bool)
    for start in rng.choice(len(points) - burst + 1, max(len(points) // (50 * burst), 1), False):
        offsets = rng.normal(size=(rng.choice([1, burst]), points.shape[1]))
        distance = np.exp(rng.uniform(np.log(8 * sigma), np.log(farthest)))
        rows = np.arange(start, start + burst)
        if not wild[rows].any():
            points[rows] += distance * offsets / np.linalg.norm(offsets, axis=1, keepdims=True)
            wild[rows] = True
    return points, wild


def polygon(rng, least_turn=25):
    """A random polygon about the origin, about 100 across, with no slight turn or tiny side."""
    while True:
        count = rng.integers(4, 11)
        vertices = ellipse(parameters(count, "jittered", rng), rng.uniform(0.5, 1))
        vertices *= rng.uniform(25, 60, (count, 1))
        sides = (np.roll(vertices, -1, axis=0) - vertices) @ [1, 1j]
        turns = np.abs(np.angle(sides / np.roll(sides, 1), deg=True))
        if least_turn < turns.min() and turns.max() < 150 and np.abs(sides).min() > 10:
            return vertices


def plate(rng, facet=10, rounded=0.4, bowed=0.25):
    """A polygon with some corners filleted and some sides bowed, as a drawing's vertices.

    Arcs have facets of up to `facet` degrees. Returns the points, the rows of the corners, and
    the rows that the lines leave.
    """
    while True:
        vertices = polygon(rng) @ [1, 1j]
        count = len(vertices)
        sides = np.roll(vertices, -1) - vertices
        turns = np.angle(sides / np.roll(sides, 1))
        filleted = rng.random(count) < rounded
        is_bowed = (rng.random(count) < bowed) & ~filleted & ~np.roll(filleted, -1)
        bows = is_bowed * rng.uniform(0.3, 0.8, count) * rng.choice([-1, 1], count)
        kinks = np.abs(turns - bows - np.roll(bows, 1))
        if kinks.min() > np.radians(25) and kinks.max() < np.radians(160):
            break

    def arc(start, end, sweep):
        pieces = max(int(np.ceil(abs(np.degrees(sweep)) / facet)), 3)
        shares = np.expm1(1j * sweep * parameters(pieces)) / np.expm1(1j * sweep)
        return list(start + (end - start) * shares)

    points, corners, lines = [], [], []
    for i, vertex in enumerate(vertices):
        if filleted[i]:
            back = rng.uniform(0.1, 0.3) * min(abs(sides[i - 1]), abs(sides[i]))
            start = vertex - back * sides[i - 1] / abs(sides[i - 1])
            vertex = vertex + back * sides[i] / abs(sides[i])
            points += arc(start, vertex, turns[i])
        else:
            corners.append(len(points))
        if is_bowed[i]:
            points += arc(vertex, vertex + sides[i], 2 * bows[i])
        else:
            lines.append(len(points))
            points.append(vertex)
    return np.column_stack([np.real(points), np.imag(points)]), corners, lines


def tabulated_airfoil(rng):
    """A section at the few stations of an old table, from the trailing edge round to it again."""
    x = np.array([0, 1.25, 2.5, 5, 7.5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100]) / 100
    half = rng.uniform(0.12, 0.4) * np.sqrt(x) * (1 - x)
    mean = rng.uniform(0, 0.3) * x ** rng.uniform(0.7, 1) * (1 - x)
    points = np.vstack([np.c_[x, mean + half][::-1], np.c_[x, mean - half][1:]])
    points[1:-1, 1] += rng.normal(0, 2e-4, len(points) - 2)
    return points
