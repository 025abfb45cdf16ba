"""Profiles, a loft and a part of known geometry, for the tests of figures."""

import numpy as np
import trimesh

import splinefit as sf

QUARTER = np.pi / 2


def plate(name="plate"):
    """Two equal fillets, two corners, a spline on top, and lines between."""
    top = sf.Curve([(60, 30), (40, 44), (20, 20), (0, 30)], [0, 0, 0, 0, 1, 1, 1, 1])
    segments = [
        sf.Line((8, 0), (52, 0)),
        sf.Arc((52, 8), 8, -QUARTER, QUARTER),
        sf.Line((60, 8), (60, 30)),
        top,
        sf.Line((0, 30), (0, 8)),
        sf.Arc((8, 8), 8, 2 * QUARTER, QUARTER),
    ]
    return sf.Profile(segments, closed=True, name=name, units="mm")


def hole(center, radius, axes=None, name=None):
    return sf.Profile([sf.Arc(center, radius, axes=axes)], closed=True, name=name)


def scanned(profile, count=300, noise=0.01):
    """A result whose points lie off the profile at right angles, by known amounts."""
    u = (np.arange(count) + 0.5) / count
    along = profile(u, derivative=1)
    flat = profile.dimension == 2
    normal = np.cross(*profile.segments[0].axes) if not flat else None
    across = along[:, ::-1] * [1, -1] if flat else np.cross(along, normal)
    offsets = np.random.default_rng(count).normal(0, noise, (count, 1))
    return sf.ProfileResult(
        profile=profile,
        tolerance=5 * noise,
        status=sf.Status.CONVERGED,
        notes=(),
        outliers=np.zeros(count, bool),
        _points=profile(u) + offsets * across / np.linalg.norm(across, axis=1, keepdims=True),
        _foot_parameters=u,
    )


def cone(count=4):
    """Lofted through circles about z, whose radius falls from 20 at z = 0 to 10 at z = 60."""
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    sections = [circle * (20 - z / 6) + [0, 0, z] for z in np.linspace(0, 60, count)]
    return sf.loft(sections, n_control=16, closed=True)


def tube():
    """A hollow cylinder about z, of radii 6 and 10, from -15 to 15."""
    return trimesh.creation.annulus(6, 10, 30, sections=48)


def drawn(ax, label):
    """The vertices of the line with this label."""
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    return np.column_stack(line.get_data_3d() if ax.name == "3d" else line.get_data())
