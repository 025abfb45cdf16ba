"""Profiles and surfaces built by hand, for the tests of what is done with them."""

import numpy as np
from scipy.interpolate import make_interp_spline
from shapes import L_VERTICES, airfoil

import splinefit as sf

# 40 by 20, with one corner rounded and a half-round notch in its top.
PLATE = sf.Profile(
    [
        sf.Line((0, 0), (35, 0)),
        sf.Arc((35, 5), 5, -np.pi / 2, np.pi / 2),
        sf.Line((40, 5), (40, 20)),
        sf.Line((40, 20), (24, 20)),
        sf.Arc((20, 20), 4, 0, -np.pi),
        sf.Line((16, 20), (0, 20)),
        sf.Line((0, 20), (0, 0)),
    ],
    closed=True,
)
PLATE_AREA = 800 - 25 * (1 - np.pi / 4) - 8 * np.pi
# The same, with a parabola for its left side.
KEY = sf.Profile(
    [*PLATE.segments[:-1], sf.Curve([(0, 20), (-6, 10), (0, 0)], [0, 0, 0, 1, 1, 1], 2)], True
)
KEY_AREA = PLATE_AREA + 2 / 3 * 20 * 3
HOLE = sf.Profile([sf.Arc((10, 8), 3, 1.0, -2 * np.pi)], closed=True)
HOOK = sf.Profile([sf.Line((5, -9), (5, 0)), sf.Arc((0, 0), 5, 0, 1.5 * np.pi)])

# A plane's origin and axes.
LEVEL = np.array([(0, 0, 6.7), (1, 0, 0), (0, 1, 0)])
FACE_DOWN = np.array([(0, 0, 6.7), (1, 0, 0), (0, -1, 0)])
SIDE = np.array([(5.0, 0, 0), (0, 1, 0), (0, 0, 1)])
FRONT = np.array([(0, -3.0, 0), (1, 0, 0), (0, 0, 1)])
TILTED = np.array([(1, 2, 3), (0.6, 0.8, 0), (-0.48, 0.36, 0.8)])


def placed(wire, plane):
    """A 2D curve or profile, put in a plane in space."""
    origin, axes = plane[0], plane[1:]
    if isinstance(wire, sf.Profile):
        return sf.Profile([placed(each, plane) for each in wire.segments], wire.closed)
    if isinstance(wire, sf.Line):
        return sf.Line(origin + wire.start @ axes, origin + wire.end @ axes)
    if isinstance(wire, sf.Arc):
        return sf.Arc(origin + wire.center @ axes, wire.radius, wire.start_angle, wire.sweep, axes)
    return sf.Curve(origin + wire.control_points @ axes, wire.knots, wire.degree, wire.closed)


def loop(control, breaks, degree=3):
    """The closed curve with these distinct control points, and knots from 0 up to 1."""
    knots = np.concatenate([breaks[-degree:] - 1, breaks, breaks[: degree + 1] + 1])
    return sf.Curve(np.vstack([control, control[:degree]]), knots, degree, closed=True)


def l_curve():
    """A closed cubic L of area 600, with six corners and its seam in the middle of a side."""
    sides = np.linspace(L_VERTICES, np.roll(L_VERTICES, -1, axis=0), 5, axis=1)[:, :4]
    breaks = (np.arange(6)[:, None] + [0, 0, 0, 0.5]).ravel() / 6
    return loop(np.roll(sides.reshape(-1, 2), -1, axis=0), np.roll(breaks - 1 / 12, -3) % 1)


def foil():
    """A closed airfoil of chord 100, with its sharp trailing edge at the seam."""
    control = np.roll(100 * airfoil(8)[:-1], 2, axis=0)
    return loop(control, np.append([0, 0], np.arange(14) / 14))


def ring():
    """A smooth loop."""
    angles = np.arange(8) * np.pi / 4
    return loop(np.column_stack([30 * np.cos(angles), 20 * np.sin(angles)]), np.arange(8) / 8)


def blade(section=None, scales=(1, 0.95, 0.85, 0.8, 0.6), twist=0.5, height=200, degree=3):
    """A surface through copies of a 2D curve that are scaled, turned and raised in even steps."""
    section, v = section or foil(), np.linspace(0, 1, len(scales))
    turned = np.outer(scales * np.exp(1j * twist * v), section.control_points @ [1, 1j])
    rows = np.stack(np.broadcast_arrays(turned.real, turned.imag, height * v[:, None]), axis=-1)
    across = make_interp_spline(v, rows, degree)
    knots, degrees = (section.knots, across.t), (section.degree, degree)
    return sf.Surface(across.c.swapaxes(0, 1), knots, degrees, section.closed, v)
