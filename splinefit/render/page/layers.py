"""What the page's view draws, besides the points. Each layer may belong to a switch.

The limits here and in points.py keep a page under 10 MB, of which plotly's script takes half.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.render import style
from splinefit.render.page.packing import Json, Packer, packed, packed_counts
from splinefit.render.scene import marks
from splinefit.render.scene.comb import Comb
from splinefit.render.scene.iterates import MOST_FRAMES, Frame, captions, chosen
from splinefit.render.scene.radii import radius_labels
from splinefit.render.scene.skin import skins_of
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.thinning import spread, telling
from splinefit.render.scene.trace import NO_POINTS, Trace, joined, polygon_of
from splinefit.render.scene.view import View

# In vertices.
_MOST_CURVE = 36_000
_MOST_POLYGON = 25_000
_MOST_RIM = 10_000
_MOST_MARKS = 3000
_MOST_SQUARES = 1000  # More control points would bury the curve.
_MOST_REPLAY = 45_000
_COMB = "#18a5c0"  # Here it may be seen together with the control polygon.
_INCHES = np.array([9.0, 5.5])  # The view in a usual window, for placing labels.


class Layers:
    """Each method gives the layers of one part of the scene."""

    def __init__(self, scene: Scene, views: list[View], packer: Packer) -> None:
        self.scene, self.views, self.packer = scene, views, packer

    def _layer(self, mode: str, points: Floats, colour: str, **more: Any) -> Json:
        return {"mode": mode, "points": self.packer.places(points), "colour": colour, **more}

    def _mesh(self, vertices: Floats, faces: Ints, colour: str, **more: Any) -> Json:
        return self._layer("mesh", vertices, colour, faces=packed_counts(faces), axes=3, **more)

    def part(self) -> Iterator[Json]:
        if not (part := self.scene.part):
            return
        coarse = part.coarse
        if not len(coarse.faces):
            look = {"size": 2.5, "opacity": 0.3}
            yield self._layer("markers", coarse.vertices, style.PART, switch="part", **look)
            return
        yield self._mesh(coarse.vertices, coarse.faces, style.PART, switch="part", opacity=0.16)
        for view in self.views:
            outlines = part.outlines(None if view.in_space else view.camera[2])
            look = {"width": 1, "opacity": 0.6, "axes": len(view.basis)}
            yield self._layer("lines", outlines, style.PART, switch="part", **look)

    def surfaces(self) -> Iterator[Json]:
        if not (skins := skins_of(self.scene.surfaces)):
            return
        firsts = np.cumsum([0, *(len(skin.vertices) for skin in skins)])
        faces = np.vstack([s.triangles + first for s, first in zip(skins, firsts, strict=False)])
        vertices = np.vstack([skin.vertices for skin in skins])
        light = np.concatenate([self.views[-1].light(skin.normals).ravel() for skin in skins])
        # Lines that lie on an opaque surface would be half buried in it.
        look = {"light": packed(light, "f4"), "tones": style.SURFACE_TONES, "opacity": 0.8}
        yield self._mesh(vertices, faces, style.CROSS_LINES, switch="surface", **look)
        across = _within(joined(skin.cross_lines for skin in skins), _MOST_RIM)
        yield self._layer("lines", across, style.CROSS_LINES, switch="surface", width=1)

    def polygons(self) -> Iterator[Json]:
        points = joined(marks.polygons(self.scene.items))
        if 0 < len(points) <= _MOST_POLYGON:
            mode = "lines+markers" if len(points) <= _MOST_SQUARES else "lines"
            size = np.interp(len(points), [40, 200, 1000], [6, 4.5, 3])
            look = {"switch": "control polygon", "width": 1, "symbol": "square", "size": size}
            yield self._layer(mode, points, style.POLYGON, replays="polygon", **look)

    def comb(self, comb: Comb) -> Iterator[Json]:
        look = {"switch": "curvature comb", "label": comb.label, "width": 1}
        yield self._layer("lines", comb.teeth, _COMB, opacity=0.45, **look)
        yield self._layer("lines", _within(comb.rim, _MOST_RIM), _COMB, **look)

    def curves(self) -> Iterator[Json]:
        scene = self.scene
        lines = marks.curve_lines(scene.items)
        share = _MOST_CURVE / sum(map(len, lines.values()))
        width = np.interp(len(scene.items), [10, 100, 300], [2.2, 1, 0.4])
        for pen, line in lines.items():
            look = {"key": pen.label or "curve", "width": width, "replays": "curve"}
            yield self._layer("lines", _within(line, int(share * len(line))), pen.colour, **look)
        for key, symbol, points in (
            ("tangent joints", "circle", marks.tangent_joints(scene.profiles)),
            ("corners", "diamond", marks.corners(scene.items)),
        ):
            if len(points):
                size = 8 * marks.marker_scale(points, self.views[0])
                look = {"key": key, "symbol": symbol, "size": size, "edge": style.INK}
                yield self._layer("markers", points[spread(points, _MOST_MARKS)], "white", **look)
        if len(starts := marks.starts(scene.items)):
            yield self._layer("markers", starts, style.INK, key="start", size=5)

    def radii(self) -> Iterator[Json]:
        for view in self.views:
            if labels := radius_labels(self.scene, view, _INCHES):
                look = {"switch": "radii", "axes": len(view.basis)}
                leaders = joined(np.array([label.foot, label.elbow]) for label in labels)
                yield self._layer("lines", leaders, style.RADII, width=1, **look)
                centres, texts = np.array([x.centre for x in labels]), [x.text for x in labels]
                yield self._layer("text", centres, style.RADII, text=texts, **look)


def replay(frames: list[Frame], packer: Packer) -> list[Json]:
    """The iterates for the slider. The more control points they have, the fewer there are."""
    if not frames:
        return []
    count = max(curve.n_control for _, curve in frames)
    samples, corners = int(np.clip(10 * count, 500, 6000)), count * (count <= _MOST_MARKS)
    frames = chosen(frames, min(_MOST_REPLAY // (samples + corners), MOST_FRAMES))
    return [
        {
            "caption": caption,
            "curve": packer.places(_within(Trace.of(curve, 4 * samples).points, samples)),
            "polygon": packer.places(polygon_of(curve) if corners else NO_POINTS),
        }
        for (_, curve), caption in zip(frames, captions(frames), strict=True)
    ]


def _within(line: Floats, most: int) -> Floats:
    return line[telling(line, most)]
