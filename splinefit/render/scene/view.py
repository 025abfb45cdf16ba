"""How space is put on paper: in a plane if the data are flat, else in 3D."""

import itertools
import math

import numpy as np

from splinefit.arrays import Floats, Mask
from splinefit.render.style import axis_label, round_down

_FLAT = 0.005  # A thickness below this share of the size would be a few pixels.
_SHALLOW = 0.02  # An open curve lower than this share of its length shows no shape.
_STRETCHED = 0.45  # The share that it is stretched to, at most.
_ROUNDING = 1e-11  # A height below this share of the coordinates is not worth showing.
_LAMP = np.array([-0.64, 0.48, 0.6])  # A unit vector: right, up and towards the viewer.
_ANGLES = list(itertools.product((22, 36, 50), (-65, -25, -115, -155)))


class View:
    """A box around `anchors`, which are rows of x, y, z. `dimension` is that of given axes.

    Attributes:
        basis: A row for the direction of each axis.
        scale: How many times each axis is stretched.
        margin: The room around the box, as a share of its size.
    """

    def __init__(self, anchors: Floats, dimension: int | None = None) -> None:
        plane = None if dimension == 3 else _plane_of(anchors)
        self._anchors = anchors
        self._place(np.eye(3)[: dimension or 3] if plane is None else plane)
        self.in_space = len(self.basis) == 3
        self.scale, self.margin = np.ones(len(self.basis)), 0.06
        self.angles = (
            _clearest_angles([anchors / self.size], _ANGLES) if self.in_space else (90, -90)
        )

    def _place(self, basis: Floats) -> None:
        self.basis = basis
        placed = self.project(self._anchors)
        self.low, self.high = placed.min(axis=0), placed.max(axis=0)
        self.size = float((self.high - self.low).max()) or float(np.abs(placed).max()) or 1.0

    def stretch_if_shallow(self, closed: bool) -> None:
        """Stretch a flat view across a shallow shape. One that slopes is first turned level.

        A closed outline keeps its proportions for as long as its two sides can be told apart.
        """
        if self.in_space:
            return
        placed, limit = self.project(self._anchors), _FLAT if closed else _SHALLOW
        along = _directions(placed / self.size)[0]
        for turn in np.eye(2), np.array([along, (-along[1], along[0])]):
            sides = np.ptp(placed @ turn.T, axis=0)
            if _ROUNDING * np.abs(self._anchors).max() < sides.min() < limit * sides.max():
                self._place(turn @ self.basis)
                self.scale[sides.argmin()] = round_down(_STRETCHED * sides.max() / sides.min())
                return

    def face(self, sections: list[Floats]) -> None:
        """Turn a view in space so that it shows the shape of the sections too."""
        centred = np.vstack([each - each.mean(axis=0) for each in sections])
        low = [angles for angles in _ANGLES if angles[0] < 45]  # From above, a stack overlaps.
        self.angles = _clearest_angles([self._anchors / self.size, centred / self.size], low)

    def widen(self, strays: Floats, reach: float = 0.5) -> None:
        """Take in those points that lie within `reach` times the size, so dwarf nothing."""
        near = self.project(strays[self.holds(strays, reach)])
        self.low = np.vstack([self.low, near]).min(axis=0)
        self.high = np.vstack([self.high, near]).max(axis=0)

    def project(self, points: Floats) -> Floats:
        return points @ self.basis[:, : points.shape[-1]].T

    def paper(self, points: Floats) -> Floats:
        """How far across the page the points are, and how far up."""
        return (self.project(points) * self.scale) @ self._screen.T

    def holds(self, points: Floats, margin: float = 1e-9) -> Mask:
        placed, slack = self.project(points), margin * self.size / self.scale
        return np.all((placed >= self.low - slack) & (placed <= self.high + slack), axis=-1)

    def origin(self, axis: int) -> float:
        """What an axis counts from: zero or, far from there, a round number."""
        step = 10.0 ** math.ceil(math.log10(self.size / self.scale[axis]))
        return 0.0 if abs(self.low[axis]) < 100 * step else math.floor(self.low[axis] / step) * step

    def label(self, axis: int, units: str | None) -> str:
        name, origin = self._name(axis), self.origin(axis)
        shift = f" {'−' if origin > 0 else '+'} {abs(origin):,.15g}" if origin else ""
        stretch = f", stretched {self.scale[axis]:,.0f}×" * bool(self.scale[axis] > 1)
        return axis_label(name + shift, units) + stretch

    def _name(self, axis: int) -> str:
        direction = self.basis[axis]
        if direction.max() == 1:
            return "xyz"[direction.argmax()]
        parts = ", ".join(f"{part:g}" for part in direction.round(2) + 0.0)
        return f"along [{parts}]".replace("-", "−")

    @property
    def is_stretched(self) -> bool:
        return bool(self.scale.max() > 1)

    @property
    def sides(self) -> Floats:
        """Those of the box, with the margin."""
        sides = self.high - self.low
        sides = sides + self.margin * max(self.size, (sides * self.scale).max()) / self.scale
        if not self.in_space:
            return sides
        # Each axis needs room for its numbers, and beside a tall shape there is more to spare.
        return np.maximum(sides, max(0.25 * sides.max(), 0.5 * sides[2]))

    @property
    def ends(self) -> Floats:
        """The lowest and the highest corner of that box."""
        return (self.low + self.high + np.array([-self.sides, self.sides])) / 2

    @property
    def on_paper(self) -> Floats:
        """A column for each side of the box: how far it reaches across the page, and up."""
        return self._screen * self.sides * self.scale

    @property
    def camera(self) -> Floats:
        """The directions in space that point right, up and at the viewer."""
        right, up = self._screen @ self.basis
        return np.array([right, up, np.cross(right, up)])

    def light(self, normals: Floats) -> Floats:
        """From 0 to 1, how squarely a lamp shines on either side of faces with these normals."""
        return np.abs(normals @ (_LAMP @ self.camera))

    @property
    def _screen(self) -> Floats:
        return _screen(*self.angles) if self.in_space else np.eye(2)


def _plane_of(points: Floats) -> Floats | None:
    """Two directions that span the points' plane, if they have one. Coordinate axes come first."""
    extents = np.ptp(points, axis=0)
    dropped = 2 - int(extents[::-1].argmin())
    # Beside the middle extent too: what is dropped must not be the height of a shallow profile.
    if extents[dropped] <= min(_FLAT * extents.max(), 0.2 * np.median(extents)):
        return np.delete(np.eye(3), dropped, axis=0)
    across, _, normal = _directions(points / extents.max())
    if np.ptp(points @ normal) > _FLAT * extents.max():
        return None
    normal = normal * np.copysign(1, normal[2])  # Seen from above, as x and y are.
    return np.array([across, np.cross(normal, across)])


def _directions(points: Floats) -> Floats:
    """The principal directions, widest first, each with its largest part positive."""
    centred = points - points.mean(axis=0)
    rows = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
    return rows * np.sign(np.take_along_axis(rows, np.abs(rows).argmax(axis=1)[:, None], axis=1))


def _screen(elevation: float, azimuth: float) -> Floats:
    """The directions in space that point right and up on the page."""
    e, a = np.radians([elevation, azimuth])
    up = -np.sin(e) * np.cos(a), -np.sin(e) * np.sin(a), np.cos(e)
    return np.array([(-np.sin(a), np.cos(a), 0), up])


def _clearest_angles(sets: list[Floats], choices: list[tuple[int, int]]) -> tuple[int, int]:
    """The first viewpoint from which the sets of points spread nearly as wide as from any."""
    screens = np.array([_screen(*angles) for angles in choices])
    spreads = (screens @ np.cov(points.T) @ screens.swapaxes(1, 2) for points in sets)
    areas = np.prod([np.abs(np.linalg.det(each)) ** 0.5 for each in spreads], axis=0)
    return choices[int(np.argmax(areas >= 0.85 ** len(sets) * areas.max()))]
