"""Every analysis gives a well-formed, repeatable answer on input that is hardly a curve."""

import numpy as np
import point_shapes as shapes
import pytest

from splinefit import points as analysis

AWKWARD = {
    "scatter": lambda t, rng: rng.normal(size=(len(t), 3)),
    "grid": lambda t, rng: np.vstack([[9.0, 9], rng.integers(0, 3, (len(t), 2))]),
    "two places": lambda t, rng: np.outer(np.arange(len(t)) % 2, [1.0, 1]),
    "there and back": lambda t, rng: np.outer(np.abs(t - 0.4), [1.0, 0, 0]),
    "one far point": lambda t, rng: np.vstack([1e-9 * rng.normal(size=(len(t), 2)), [1, 1]]),
    "long stops": lambda t, rng: np.repeat(shapes.wave(t), rng.integers(1, 40, len(t)), axis=0),
    "huge": lambda t, rng: 1e90 * rng.normal(size=(len(t), 2)),
    "tiny": lambda t, rng: 1e-30 * shapes.helix(t),
}


@pytest.mark.parametrize("count", [2, 3, 19, 40])
@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_points(kind, count):
    points = AWKWARD[kind](shapes.parameters(count), np.random.default_rng(count))
    points.flags.writeable = False
    assert 0 < analysis.default_tolerance(points) < np.inf
    assert isinstance(analysis.looks_unordered(points), bool)
    for mask in (analysis.find_strays(points), analysis.find_outliers(points, False)):
        assert mask.shape == (len(points),)
        assert mask.mean() < 0.5

    order = analysis.find_order(points, True).indices
    assert sorted(order) == list(range(len(points)))
    assert (analysis.find_order(points, True).indices == order).all()

    distinct = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    corners = analysis.find_corners(distinct, False)
    assert (np.diff(corners, prepend=0, append=len(distinct) - 1) > 0).all()
