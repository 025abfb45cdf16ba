"""Seeded outlines of lines, fillets and slots, and distances from them by shapely and SciPy."""

import numpy as np
import shapely


def plate(seed):
    """A closed outline as rows of (x, y, bulge), as in a DXF polyline."""
    rng = np.random.default_rng(seed)
    count = rng.integers(3, 8)
    angles = 2 * np.pi * (np.arange(count) + rng.uniform(-0.2, 0.2, count)) / count
    vertices = rng.uniform(40, 70, (count, 1)) * np.c_[1.5 * np.cos(angles), np.sin(angles)]
    rows = []
    for before, here, after in zip(*(np.roll(vertices, k, 0) for k in (1, 0, -1)), strict=True):
        (a, b), length = _units(here - before, after - here), np.linalg.norm(after - here)
        turn = np.arctan2(a[0] * b[1] - a[1] * b[0], a @ b)
        if rng.random() < 0.6:
            cut = rng.uniform(0.03, 0.2) * min(length, np.linalg.norm(here - before))
            rows += [(*(here - cut * a), np.tan(turn / 4)), (*(here + cut * b), 0)]
        else:
            rows += [(*here, 0)]
        if rng.random() < 0.35:
            middle, half = (here + after) / 2, rng.uniform(1, 3) * b
            depth = rng.uniform(2, 6) * np.array([-b[1], b[0]])
            rows += [(*(middle - half), 0), (*(middle - half + depth), -1)]
            rows += [(*(middle + half + depth), 0), (*(middle + half), 0)]
    return np.array(rows)


def _units(*vectors):
    return [vector / np.linalg.norm(vector) for vector in vectors]


def rectangle(*radii):
    """100 × 60, with a fillet of each radius, or a corner for 0."""
    corners, rows = np.array([(100, 0), (100, 60), (0, 60), (0, 0)]), []
    headings = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)])
    for corner, r, a, b in zip(corners, radii, headings, headings[1:], strict=False):
        fillet = [(*(corner - r * a), np.tan(np.pi / 8)), (*(corner + r * b), 0)]
        rows += fillet if r else [(*corner, 0)]
    return np.array(rows, dtype=float)


def vertices_of(outline, sag):
    """Its arcs as chords within `sag`. The first vertex is not repeated."""
    found, spots = [], outline[:, 0] + 1j * outline[:, 1]
    for start, end, bulge in zip(spots, np.roll(spots, -1), outline[:, 2], strict=True):
        if not bulge:
            found.append(start)
            continue
        sweep = 4 * np.arctan(bulge)
        centre = (start + end) / 2 + 0.5j * (end - start) / np.tan(sweep / 2)
        widest = min(2 * np.arccos(max(1 - sag / abs(start - centre), 0)), np.pi / 8)
        count = int(np.ceil(abs(sweep) / widest))
        found += list(centre + (start - centre) * np.exp(1j * sweep * np.arange(count) / count))
    return np.c_[np.real(found), np.imag(found)]


def scan_of(outline, step, noise, seed=0):
    ring = shapely.LinearRing(vertices_of(outline, 1e-4))
    along = np.arange(0, ring.length - step / 2, step)
    points = shapely.get_coordinates(shapely.line_interpolate_point(ring, along))
    return points + np.random.default_rng(seed).normal(0, noise, points.shape)


def dense(curve, per_span=400):
    edges = np.unique(np.clip(curve.knots, 0, 1))
    return curve.to_scipy()(np.append(np.linspace(edges[:-1], edges[1:], per_span, False).T, 1))


def farthest(points, vertices):
    """The largest distance from any of some flat points to a polyline."""
    tree = shapely.STRtree(shapely.linestrings(np.stack([vertices[:-1], vertices[1:]], axis=1)))
    return tree.query_nearest(shapely.points(points), return_distance=True)[1].max()


def both_distances(curve, vertices):
    """From a flat curve to a polyline, which is closed if the curve is, and back."""
    vertices = np.vstack([vertices, vertices[: int(curve.closed)]])
    shares = np.linspace(0, 1, max(3000 // len(vertices), 3))[:, None, None]
    along = (vertices[:-1] + shares * np.diff(vertices, axis=0)).reshape(-1, 2)
    return farthest(dense(curve), vertices), farthest(along, dense(curve))


def thin_airfoil(seed):
    """Five decimals, with a cusp or a thin wedge at the tail, from there round to it again."""
    rng = np.random.default_rng(seed)
    x = (1 - np.cos(np.linspace(0, np.pi, rng.integers(15, 120)))) / 2
    x = x ** rng.choice([1, 1, 1.4])
    half = rng.uniform(0.03, 0.2) * np.sqrt(x) * (1 - x) ** rng.uniform(1.2, 2.2)
    camber = x * (1 - x) * (rng.uniform(0, 0.25) + rng.uniform(-0.1, 0.3) * x ** rng.integers(1, 9))
    half = np.maximum(half, 1e-5) * (x * (1 - x) > 0)
    return np.round(np.vstack([np.c_[x, camber + half][::-1], np.c_[x, camber - half][1:]]), 5)
