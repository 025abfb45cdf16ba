"""The flat lids that close a loft's ends."""

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.errors import InputError
from splinefit.geometry.planes import Plane, plane_normal

# Of a section's size: as far from flat as rounding to five digits, or single precision, leaves it.
_FLAT = 2e-5
_SLIVER = 1e-4  # Of the area: what chords that cross in a knife edge may enclose.
_ENDS = {0: "first", -1: "last"}


def refusal(reason: str, remedy: str) -> InputError:
    return InputError(f"cannot cap the surface: {reason}. {remedy}, or leave out cap (--cap).")


def cap_plane(control: Floats, outline: Floats, end: int) -> Plane:
    """The plane of an end section, in which its `outline` runs anticlockwise."""
    center = outline.mean(axis=0)
    normal = plane_normal(control)
    if normal is None:
        normal = np.linalg.svd(outline - center, full_matrices=False)[2][-1]
        worst = np.abs((outline - center) @ normal).max()
        if worst > _FLAT * np.linalg.norm(np.ptp(outline, axis=0)):
            reason = f"its {_ENDS[end]} section is {worst:.3g} from flat"
            raise refusal(reason, "End the loft on a flat section")
    else:
        center = control[0]
    offsets = outline - center
    turning = np.cross(offsets, np.roll(offsets, -1, axis=0)).sum(axis=0) @ normal
    plane = Plane.at(center, normal if turning > 0 else -normal)
    _untangled(plane.flatten(offsets), end, "Mend its points, or fit it more closely")
    return plane


def cap_triangles(outline: Floats, end: int) -> Ints:
    """Triangles that fill an anticlockwise 2D outline, turn as it does, and use all its points."""
    import shapely
    from scipy.spatial import KDTree

    kept, ears = _untangled(outline, end, "Give a smaller chord_error")
    filling = shapely.constrained_delaunay_triangles(shapely.Polygon(outline[kept]))
    corners = shapely.get_coordinates(filling).reshape(-1, 4, 2)[:, :3]
    triangles = kept[KDTree(outline[kept]).query(corners)[1]]
    if not shapely.is_ccw(filling.geoms[0].exterior):  # They all turn alike.
        triangles = triangles[:, ::-1]
    return np.vstack([triangles, *ears])


def _untangled(outline: Floats, end: int, remedy: str) -> tuple[Ints, list[Ints]]:
    """The points of an outline that does not cross itself, and the ears cut off to get there.

    Where two sides meet in a knife edge, their chords can cross though they do not.
    """
    import shapely

    kept = np.arange(len(outline))
    ears: list[Ints] = []
    spare = _SLIVER * shapely.Polygon(outline).area
    while spare > 0 and len(kept) >= 3:
        if shapely.LinearRing(outline[kept]).is_simple:
            return kept, ears
        points = outline[kept] @ np.array([1, 1j])
        corners = np.conj(np.roll(points, -1) - points) * (np.roll(points, 1) - points)
        sharpest = int(np.abs(np.angle(corners)).argmin())
        spare -= abs(corners[sharpest].imag) / 2
        ears.append(kept.take([sharpest - 1, sharpest, sharpest + 1], mode="wrap"))
        kept = np.delete(kept, sharpest)
    raise refusal(f"its {_ENDS[end]} section crosses itself or has no inside", remedy)
