"""A whole side held against the rules."""

import math
from typing import NamedTuple

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.fitting.free_knots.contact import OFFSET, SQUARED, Contact, empty_contact, touch
from splinefit.fitting.free_knots.rules import PROMISED, WORKING, inspect
from splinefit.fitting.free_knots.side import Side
from splinefit.fitting.free_knots.window import ANCHORED, SLIDING, Samples, Shape

_PROMISED_LAG = 3.0  # Along the curve. The working limit is lower, but judged from speeds.


class Survey(NamedTuple):
    """Each point's foot and distance, and each span's broken rules and turning."""

    feet: Floats
    distances: Floats
    faults: Ints
    turns: Floats


def survey(side: Side) -> Survey:
    """Find the feet from those that `side` guesses, and inspect it."""
    shape, samples, contact = _touched(side, ANCHORED, precision=1e-4, push=True)
    distances = np.sqrt(contact.misses[: len(side.feet), SQUARED])
    return Survey(shape.feet, distances, *inspect(shape, samples, contact, WORKING))


def keeps_promises(side: Side) -> bool:
    """Whether a finished side obeys all three rules, with its feet just as they are."""
    shape, samples, contact = _touched(side, ANCHORED, precision=math.inf, push=False)
    order = np.argsort(side.feet, kind="stable")
    places = (side.points + contact.misses[: len(order), OFFSET : OFFSET + 3])[order]
    along = np.empty(len(order))
    along[order] = np.append(0, np.cumsum(np.linalg.norm(np.diff(places, axis=0), axis=1)))
    in_order = np.max(np.maximum.accumulate(along) - along) <= _PROMISED_LAG
    return bool(in_order and not inspect(shape, samples, contact, PROMISED)[0].any())


def exact_feet(side: Side) -> Floats:
    """The feet to full precision, those of the ends set free."""
    return _touched(side, SLIDING, precision=1e-14, push=False)[0].feet


def _touched(side: Side, ends: int, precision: float, push: bool) -> tuple[Shape, Samples, Contact]:
    roles = np.full(len(side.feet), SLIDING)
    roles[0] = roles[-1] = ends
    shape = Shape(side.knots(), side.stored_control(), side.feet.copy())
    samples = Samples(side.points, roles, side.weights, side.turned, side.closed)
    contact = empty_contact(len(side.breaks), side.degree, len(roles))
    touch(shape, samples, contact, precision, push)
    return shape, samples, contact
