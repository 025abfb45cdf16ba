"""A surface as triangles, within a stated error."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from splinefit.arrays import Floats, Ints
from splinefit.errors import InputError
from splinefit.geometry.skin.caps import cap_triangles
from splinefit.geometry.skin.faces import Skin
from splinefit.geometry.skin.patches import Patch

# Of a section's size, by default. A round duct gets about 130 sides, and 99.95% of its volume.
CHORD_ERROR = 2e-4
_MOST_VERTICES = 5_000_000


def triangles(skin: Skin, chord_error: float) -> tuple[Floats, Ints]:
    """The vertices and triangles of a skin in one patch. Those of a loop face outward."""
    patch = skin.patches[0][0]
    grid = patch.grid(*_parameters(patch, chord_error))
    # A side of no length would give triangles of no area.
    moves = np.abs(np.diff(grid, axis=0)).max(axis=(1, 2)) > patch.rounding
    grid = grid[np.append(True, moves)]
    numbers = np.arange(grid.size // 3).reshape(grid.shape[:2])
    if skin.is_loop:
        numbers[-1] = numbers[0]
    for end in filter(patch.is_tip, (0, -1)):
        numbers[:, end] = numbers[0, end]
    here, along, far, across = (
        numbers[:-1, :-1],
        numbers[1:, :-1],
        numbers[1:, 1:],
        numbers[:-1, 1:],
    )
    parts = [
        np.stack(each, axis=-1).reshape(-1, 3) for each in ((here, along, far), (here, far, across))
    ]
    for end, plane in skin.caps.items():
        lid = numbers[:, end][cap_triangles(plane.flatten(grid[:-1, end] - grid[0, end]), end)]
        parts.append(lid if end else lid[:, ::-1])
    faces = np.vstack(parts)
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    used, faces = np.unique(faces[:, ::-1] if skin.is_inside_out else faces, return_inverse=True)
    return grid.reshape(-1, 3)[used], faces.reshape(-1, 3)


def _parameters(patch: Patch, error: float) -> list[Floats]:
    """A grid on the breaks, whose triangles stay within `error`.

    With steps h and k they miss by at most (h² |Suu| + 2 h k |Suv| + k² |Svv|) / 8, and
    2 h k ≤ r h² + k² / r for any r. Each direction gets half of the error.
    """
    views = patch, patch.transposed
    along, across = (_length(view) + patch.rounding for view in views)
    counts = [
        np.ceil(np.sqrt(_bending(view, ratio) / 4) / np.sqrt(error)).clip(1)
        for view, ratio in zip(views, (along / across, across / along), strict=True)
    ]
    counts[0] = counts[0].clip(np.ceil(3 / len(counts[0])))  # A loop keeps an inside.
    if counts[0].sum() > _MOST_VERTICES / counts[1].sum():
        raise InputError(
            f"staying within {error:g} of the surface would take more than "
            f"{_MOST_VERTICES:,} vertices. Give a larger chord_error."
        )
    return [
        np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), np.unique(knots))
        for parts, knots in zip(counts, patch.knots, strict=True)
    ]


def _length(patch: Patch) -> float:
    """Of the longest control polygon in u."""
    return float(np.linalg.norm(np.diff(patch.net, axis=0), axis=2).sum(axis=0).max())


def _bending(patch: Patch, ratio: float) -> Floats:
    """For each span in u, a bound on |Suu| + ratio |Suv|, times its width squared."""
    slope, degree = patch.differentiated(), patch.degrees[0]
    bound = ratio * _largest(slope.transposed.differentiated().transposed)
    if degree > 1:
        bound += _largest(slope.differentiated())
    widths = np.diff(patch.knots[0][degree:-degree])
    return (bound * widths**2)[widths > 0]


def _largest(patch: Patch) -> Floats:
    """The longest control vector that acts on each span in u."""
    lengths = np.linalg.norm(patch.net, axis=2).max(axis=1)
    return sliding_window_view(lengths, patch.degrees[0] + 1).max(axis=1)
