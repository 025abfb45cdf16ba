"""What a plane cuts from a part."""

from dataclasses import dataclass, field
from typing import NamedTuple

from splinefit.arrays import Floats, Ints
from splinefit.points.separation.findings import Findings


class Outline(NamedTuple):
    """One curve of a section, in the part's coordinates. A loop ends on its first point."""

    name: str
    points: Floats
    closed: bool
    least_tolerance: float  # A fit to less would follow the facets, or the noise.
    rows: Ints | None = None  # Where each point came from, in a cloud.


@dataclass(frozen=True)
class Cut:
    """A plane's curves, and what was noticed on the way.

    Attributes:
        along_face: The plane runs along a face, where the part's section changes abruptly.
        bridged: The widths of the holes in a mesh that curves were led across.
        thickness: That of a cloud's slab.
    """

    outlines: list[Outline]
    along_face: bool = False
    bridged: tuple[float, ...] = ()
    thickness: float = 0.0
    findings: Findings = field(default_factory=Findings)
