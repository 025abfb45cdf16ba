"""Profiles, lofts and a part built from known geometry, so that figures are tested without fits."""

import numpy as np
import shapes
import trimesh
from scipy.interpolate import make_interp_spline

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


def lofted(sections, n_control=14, closed=True):
    """Through sections that have like points at like rows."""
    knots = None
    fits = [
        sf.fit(s, n_control=n_control, knots=knots, closed=closed, parameterization="uniform")
        for s in sections
    ]
    stations = np.linspace(0, 1, len(fits))
    across = make_interp_spline(stations, [fit.curve.control_points for fit in fits])
    knots = fits[0].curve.knots, across.t
    surface = sf.Surface(across.c.swapaxes(0, 1), knots, closed=closed, stations=stations)
    return sf.LoftResult(
        surface=surface, sections=tuple(fits), tolerance=None, status=sf.Status.CONVERGED, notes=()
    )


def blade_sections(count=5):
    x, y = (shapes.airfoil(30) - [0.35, 0]).T
    for span in np.linspace(0, 1, count):
        turned = (x + 1j * y) * (60 - 20 * span) * np.exp(0.8j * span)
        yield np.column_stack([turned.real, turned.imag, np.full(len(x), 100 * span)])


def tube():
    """A hollow cylinder about z, of radii 6 and 10, from -15 to 15."""
    return trimesh.creation.annulus(6, 10, 30, sections=48)
