"""Arrays as text for the page, which data.js unpacks."""

import base64
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats

Json = dict[str, Any]

_LARGEST = 1e30  # Within single precision, and far out of any view.


def packed(values: ArrayLike, kind: str = "f8") -> Json:
    """`kind` is NumPy's code for the type."""
    data = np.asarray(values).astype("<" + kind).tobytes()
    return {"packed": kind, "bytes": base64.b64encode(data).decode()}


def packed_counts(values: ArrayLike) -> Json:
    """In as few bytes as hold them."""
    return packed(values, f"u{np.min_scalar_type(np.max(values, initial=0)).itemsize}")


class Packer(NamedTuple):
    """Single precision will do for what is measured from the centre of a scene, in its size."""

    centre: Floats
    size: float

    def lengths(self, values: Floats) -> Json:
        single = packed(np.clip(values / self.size, -_LARGEST, _LARGEST), "f4")
        return single | {"times": self.size}

    def places(self, points: Floats) -> Json:
        return self.lengths(points - self.centre) | {"plus": self.centre.tolist()}
