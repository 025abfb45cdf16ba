"""Write the sample files: `python data/generate.py [FOLDER]`, by default beside this script."""

import sys
from pathlib import Path

import numpy as np
import shapely
import trimesh


def helix():
    """Curve 1 of Wu, Zuo and Wang's paper."""
    t = np.linspace(0, 10 * np.pi, 500)
    angle = t * np.pi / 3
    return np.column_stack([30 * np.cos(angle), 30 * np.sin(angle), 3 * t * np.pi])


def granny_knot():
    """Curve 2 of the same paper. It ends on its first point."""
    t = np.linspace(0, 2 * np.pi, 500)
    x = -22 * np.cos(t) - 128 * np.sin(t) - 44 * np.cos(3 * t) - 78 * np.sin(3 * t)
    y = -10 * np.cos(2 * t) - 27 * np.sin(2 * t) + 38 * np.cos(4 * t) + 46 * np.sin(4 * t)
    z = 70 * np.cos(3 * t) - 40 * np.sin(3 * t)
    return np.column_stack([x, y, z])


def scan():
    """A wire that swells into a coil and straightens again, probed unevenly with 0.02 mm noise."""
    t = np.linspace(-1, 1, 20_000)
    radius, angle = 26 * np.exp(-((t / 0.58) ** 4)), 6.5 * np.pi * t
    along = 50 * t + 35 * t**5
    wire = np.column_stack([along, radius * np.sin(angle), radius * np.cos(angle) + 14 * t**3])
    distance = np.append(0, np.cumsum(np.linalg.norm(np.diff(wire, axis=0), axis=1)))
    rng = np.random.default_rng(1)
    stops = np.cumsum(rng.uniform(0.7, 1.3, 1500))
    stops *= distance[-1] / stops[-1]
    points = np.column_stack([np.interp(stops, distance, axis) for axis in wire.T])
    return points + rng.normal(0, 0.02, points.shape)


def bracket():
    """An angle bracket with a rounded arm, a fillet, a notch and six corners, in mm."""
    # Each side's start, and the degrees that it turns through anticlockwise: 0 on a line.
    sides = [
        (0 + 0j, 0),
        (34 + 0j, -180),
        (50 + 0j, 0),
        (80 + 0j, 180),
        (80 + 24j, 0),
        (42 + 24j, -90),
        (24 + 42j, 0),
        (24 + 60j, 0),
        (8 + 60j, 0),
        (0 + 52j, 0),
    ]
    outline = []
    for (start, degrees), (end, _) in zip(sides, sides[1:] + sides[:1], strict=True):
        turn = np.radians(degrees)
        length = abs(end - start) / np.sinc(turn / (2 * np.pi))
        shares = np.linspace(0, 1, round(length / 0.5), endpoint=False)
        if turn:
            shares = np.expm1(1j * turn * shares) / np.expm1(1j * turn)
        outline.extend(start + (end - start) * shares)
    return np.column_stack([np.real(outline), np.imag(outline)])


def airfoil():
    """NACA 4412 with a sharp trailing edge, from there over the top and back underneath."""
    camber, crest, thickness = 0.04, 0.4, 0.12
    angle = np.linspace(0, 2 * np.pi, 121)
    x = (1 + np.cos(angle)) / 2
    shape = 0.2969 * np.sqrt(x) - 0.1260 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4
    offset = 5 * thickness * shape * np.sign(np.pi - angle)
    reach = np.where(x < crest, crest, 1 - crest)
    mean_line = camber * (1 - ((x - crest) / reach) ** 2)
    slope = np.arctan(-2 * camber * (x - crest) / reach**2)
    return np.column_stack([x - offset * np.sin(slope), mean_line + offset * np.cos(slope)])


def blade():
    """Seven sections of that airfoil up a blade that tapers, twists and leans, in mm."""
    outline = airfoil()[::2] @ (1, 1j) - 0.3
    rows = []
    for number, share in enumerate(np.linspace(0, 1, 7), start=1):
        chord, twist = 60 - 28 * share**1.5, np.radians(38 * (1 - share) ** 1.3 - 6)
        flat = outline * chord * np.exp(-1j * twist) + (9 + 4j) * share**2
        rows += [(number, point.real, point.imag, 150 * share) for point in flat]
    return np.array(rows)


def flange():
    """The triangles of a plate with round corners and four holes, under a tapered, bored hub."""

    def circle(centre, radius, sides=48):
        return centre + radius * np.exp(2j * np.pi * np.arange(sides) / sides)

    def lifted(flat, z):
        return np.stack([flat.real, flat.imag, np.full(flat.shape, z)], axis=-1)

    def wall(lower, bottom, upper, top):
        """The solid is on the left of the rings."""
        a, b = lifted(lower, bottom), lifted(upper, top)
        after_a, after_b = np.roll(a, -1, axis=0), np.roll(b, -1, axis=0)
        return [*np.stack([a, after_a, after_b], axis=1), *np.stack([a, after_b, b], axis=1)]

    def face(rings, z, upward):
        outer, *holes = (lifted(ring, z)[:, :2] for ring in rings)
        parts = shapely.constrained_delaunay_triangles(shapely.Polygon(outer, holes))
        corners = shapely.get_coordinates(shapely.orient_polygons(parts, exterior_cw=not upward))
        return [*lifted(corners.reshape(-1, 4, 2)[:, :3] @ (1, 1j), z)]

    centres = [30 + 15j, -30 + 15j, -30 - 15j, 30 - 15j]
    rim = np.concatenate([centre + circle(0, 10)[:13] * 1j**k for k, centre in enumerate(centres)])
    bolts, bore = [circle(centre, 3.3, 24)[::-1] for centre in centres], circle(0, 10)[::-1]
    foot, crown = circle(0, 19), circle(0, 15)
    triangles = wall(foot, 6, crown, 22) + wall(bore, 0, bore, 22)
    for ring in (rim, *bolts):
        triangles += wall(ring, 0, ring, 6)
    triangles += face([rim, bore, *bolts], 0, False) + face([rim, foot, *bolts], 6, True)
    return np.array(triangles + face([crown, bore], 22, True))


def write(path, header, points, decimals, separator=","):
    rounded = points.round(np.max(decimals)) + 0.0  # Adding zero turns -0.0 into 0.0.
    formats = [f"%.{each}f" for each in np.broadcast_to(decimals, points.shape[1])]
    np.savetxt(path, rounded, fmt=formats, delimiter=separator, header=header, comments="")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    folder.mkdir(parents=True, exist_ok=True)
    write(folder / "helix.csv", "x,y,z", helix(), 6)
    write(folder / "granny_knot.csv", "x,y,z", granny_knot(), 6)
    write(folder / "scan.csv", "x,y,z", scan(), 3)
    write(folder / "bracket.csv", "x,y", bracket(), 4)
    write(folder / "airfoil.dat", "NACA 4412", airfoil(), 6, separator=" ")
    write(folder / "blade.csv", "section,x,y,z", blade(), [0, 4, 4, 4])
    trimesh.Trimesh(**trimesh.triangles.to_kwargs(flange())).export(folder / "flange.stl")
