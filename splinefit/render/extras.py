"""What a figure can show that its subjects do not hold."""

from collections.abc import Sequence
from dataclasses import dataclass

from splinefit.arrays import Floats, Ints
from splinefit.render.scene.iterates import Iterates


@dataclass(frozen=True, kw_only=True)
class Extras:
    """A picture shows the part. A page shows all of them.

    Attributes:
        part: What sections were cut from: points (n, 3) or triangles (n, 3, 3).
        lines: Each point's line in its file, for each subject in turn. A loft takes an entry for
            each of its sections.
        report: Lines of text, in place of the page's own summary.
        iterates: Those of the only subject.
    """

    part: Floats | None = None
    lines: Sequence[Ints | range | None] = ()
    report: Sequence[str] = ()
    iterates: Iterates | None = None
