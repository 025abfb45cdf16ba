"""A surface as CAD holds it: smooth patches that face outward, with or without caps."""

from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats
from splinefit.bspline.knots import span_edges, subdivide
from splinefit.geometry.planes import Plane
from splinefit.geometry.skin.caps import cap_plane, refusal
from splinefit.geometry.skin.patches import Patch, halved, patches_of
from splinefit.geometry.splitting import corners_of

_SAMPLES_A_SPAN = 16  # Along a section, to see its plane and any crossing.
_VOLUME_SAMPLES = 3  # A span, each way: enough for the volume's sign.


class Skin(NamedTuple):
    """`patches` are indexed along, then across. Their normals are ∂u × ∂v.

    `caps` gives the plane of the first (0) and the last (-1) section, with the normal about which
    u turns. An end that is one point needs none.
    """

    patches: list[list[Patch]]
    is_loop: bool
    is_inside_out: bool
    is_solid: bool
    caps: dict[int, Plane]


def skin_of(surface: Patch, closed: bool, *, split: bool, cap: bool) -> Skin:
    whole, patches = patches_of(surface, closed)[0][0], patches_of(surface, closed, split)
    volume = _volume(whole) if whole.is_loop else 0.0
    caps = _caps(whole, volume) if cap else {}
    has_sharp_seam = not closed or corners_of(surface.knots[0], surface.degrees[0], closed).size
    if cap and split and has_sharp_seam and len(patches) == 1:
        patches = halved(patches[0])
    for end, plane in caps.items():
        for strip in patches:
            row = strip[end].net[:, end]
            row -= plane.heights(row)[:, None] * plane.normal
    return Skin(patches, whole.is_loop, volume < 0, cap, caps)


def _caps(whole: Patch, volume: float) -> dict[int, Plane]:
    if not whole.is_loop:
        raise refusal("its sections are open", "Loft them with closed=True (--closed)")
    u = subdivide(span_edges(whole.knots[0]), _SAMPLES_A_SPAN)[:-1]
    outlines = whole.grid(u, np.array([0.0, 1.0]))
    ends = [end for end in (0, -1) if not whole.is_tip(end)]
    caps = {end: cap_plane(whole.net[:, end], _distinct(outlines[:, end]), end) for end in ends}
    if abs(volume) <= whole.rounding * whole.girth**2:
        raise refusal("it encloses nothing", "Give sections in different planes")
    return caps


def _distinct(outline: Floats) -> Floats:
    return outline[(outline != np.roll(outline, 1, axis=0)).any(axis=1)]


def _volume(loop: Patch) -> float:
    """Roughly, with fans for caps. It is negative if the normals point inward."""
    grid = loop.grid(*(subdivide(span_edges(knots), _VOLUME_SAMPLES) for knots in loop.knots))
    grid -= grid.mean(axis=(0, 1))
    hubs = np.broadcast_to(grid.mean(axis=0), grid.shape)
    grid = np.concatenate([hubs[:, :1], grid, hubs[:, -1:]], axis=1)
    here, along, far, across = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return float(np.sum(here * np.cross(along - across, far))) / 6
