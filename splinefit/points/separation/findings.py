"""What a cloud holds besides curves, and the notes that say so."""

from collections.abc import Sequence
from dataclasses import dataclass

from splinefit.arrays import Floats

_MOST_PLACES = 3  # Named in one note.


@dataclass(frozen=True)
class Findings:
    """Counts of points, and the places at which to look."""

    total: int = 0
    strays: int = 0
    filling: int = 0
    areas: tuple[Floats, ...] = ()
    branches: tuple[Floats, ...] = ()

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(*(own + vars(other)[name] for name, own in vars(self).items()))

    def stray_notes(self) -> list[str]:
        if not self.strays:
            return []
        return [f"Left out {self.strays:,} of {self.total:,} points as strays, on no curve."]

    def shape_notes(self) -> list[str]:
        notes = []
        if self.areas:
            notes.append(
                f"Left out {self.filling:,} points that fill an area or a volume rather than "
                f"follow a curve, near {_places(self.areas)}."
            )
        if self.branches:
            notes.append(
                f"The points branch or cross near {_places(self.branches)}. Check how the curves "
                "run there, or give each arm's points separately."
            )
        return notes


def _places(places: Sequence[Floats]) -> str:
    shown = [f"({', '.join(f'{value:.7g}' for value in each)})" for each in places[:_MOST_PLACES]]
    more = len(places) - _MOST_PLACES
    return ", ".join(shown) + f" and {more:,} more places" * (more > 0)
