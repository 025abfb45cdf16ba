"""The curves that every format must hold, and the names that must stay text in it."""

import numpy as np
import pytest
from shapes import random_curve

import splinefit as sf

CURVES = {
    "open": random_curve(1),
    "closed": random_curve(2, closed=True),
    "corner": random_curve(3, corner=True),
    "closed-corners": random_curve(4, closed=True, corner=True),
    "flat": random_curve(5, dimension=2),
    "flat-closed": random_curve(6, dimension=2, closed=True),
    "linear": random_curve(7, degree=1),
    "quadratic": random_curve(8, degree=2, closed=True, dimension=2),
    "quintic": random_curve(9, degree=5, closed=True, dimension=2),
    "unclamped": sf.Curve(random_curve(10).control_points, np.arange(16)),
}


@pytest.fixture(params=CURVES)
def curve(request):
    return CURVES[request.param]


METRIC = [("um", 1e-3), ("mm", 1), ("cm", 10), ("m", 1000), ("km", 1e6)]


@pytest.fixture(params=[*METRIC, ("in", 25.4), ("ft", 304.8), ("usft", 304.8 / 0.999998)], ids=str)
def unit(request):
    """A unit, and its length in millimetres."""
    return request.param


@pytest.fixture(
    params=['O\'Neil "x", <b>&;', "two\nlines\r\0\x1b", "翼型 Крыло 😀", "back\\", "long," * 40],
    ids=["quotes", "controls", "letters", "backslash", "long"],
)
def name(request):
    """A name, and what a one-line format should show for it."""
    return request.param, request.param.translate(dict.fromkeys(range(32), " "))
