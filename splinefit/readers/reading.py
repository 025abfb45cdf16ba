"""What a reader is asked, and what it answers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.columns import Column, Sample
from splinefit.errors import InputError, SplinefitError
from splinefit.limits import MAX_POINTS

BAD_ROW = "bad row"  # The reason given for rows that are skipped on request.
SPLIT, JOINED = "blank", "none"  # What group_by takes besides a column.


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read_points`, and columns of weights and of parameters.

    A string is a name, and an int is a position that counts from 0.
    """

    columns: Sequence[Column] | None = None
    sheet: str | int | None = None
    group_by: Column | None = None
    weights: Column | None = None
    parameters: Column | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_bad_rows: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(
                f"--decimal (decimal= in Python) must be '.' or ',', not {self.decimal!r}."
            )

    @property
    def uses_names(self) -> bool:
        columns = self.columns if isinstance(self.columns, Sequence) else ()
        others = self.group_by, self.weights, self.parameters
        return any(isinstance(column, str) for column in (*columns, *others))

    def per_point_columns(self, sample: Sample) -> dict[str, int]:
        """The position of each column that was asked for besides the points, by its field."""
        found = {}
        if self.weights is not None:
            found["weights"] = sample.find(self.weights, "weights")
        if self.parameters is not None:
            try:
                found["parameters"] = sample.find(self.parameters, "parameterization")
            except InputError as error:
                raise InputError(f"{error} Or give chord, centripetal or uniform.") from None
        return found


@dataclass(frozen=True)
class PointSet:
    """The points of one curve, and the line that each came from if the format has lines.

    Attributes:
        closed: The source says that it is a loop, as a drawing or a section can.
        straight: Its edges are part of the shape, as in a drawing or a mesh.
        sag: How far a drawing's true arcs lie from those edges, at most.
        corners: The rows at which a drawing has true corners, if that is known.
        least_tolerance: A default tolerance below this would follow a mesh's facets.
    """

    points: Floats
    _: KW_ONLY
    weights: Floats | None = None
    parameters: Floats | None = None
    name: str | None = None
    origins: Ints | range | None = None  # A range while the lines are unbroken, to save memory.
    closed: bool = False
    straight: bool = False
    sag: float = 0.0
    corners: Ints | None = None
    least_tolerance: float = 0.0

    @property
    def lines(self) -> Ints | None:
        """Each point's line or spreadsheet row, counting from 1."""
        origins = self.origins
        return np.arange(origins.start, origins.stop) if isinstance(origins, range) else origins

    def line_of(self, index: int) -> int | None:
        return None if self.origins is None else int(self.origins[index])

    def take(self, rows: slice | Ints, name: str | None = None) -> "PointSet":
        origins = self.origins
        if isinstance(origins, range):
            origins = origins[rows] if isinstance(rows, slice) else origins.start + rows
        elif origins is not None:
            origins = origins[rows]
        return PointSet(
            self.points[rows],
            weights=None if self.weights is None else self.weights[rows],
            parameters=None if self.parameters is None else self.parameters[rows],
            name=name,
            origins=origins,
        )


@dataclass(frozen=True, order=True)
class Skipped:
    """Lines `first` to `last`, counting from 1, that gave no point."""

    first: int
    last: int
    reason: str

    def __str__(self) -> str:
        lines = (
            f"line {self.first}" if self.first == self.last else f"lines {self.first}-{self.last}"
        )
        return f"{lines} ({self.reason})"


@dataclass(frozen=True)
class Reading:
    """A file's curves, and how they were found."""

    sets: list[PointSet]
    columns: tuple[str, ...] = ()
    skipped: list[Skipped] = field(default_factory=list)
    units: str | None = None
    notes: list[str] = field(default_factory=list)
    part: Floats | None = None  # Some points, or triangles, of what sections were cut from.


def listed(items: Sequence[object], most: int = 8) -> str:
    """The first few, between commas, and how many more there are."""
    more = len(items) - most
    return ", ".join(map(str, items[:most])) + f" and {more:,} more" * (more > 0)


def check_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"it holds more than the limit of {MAX_POINTS:,} points. Thin them.")


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever another library raises for a damaged file into a refusal."""
    try:
        yield
    except (SplinefitError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a library written in Rust is no Exception.
        cause = str(error).strip().partition("\n")[0][:200] or type(error).__name__
        raise InputError(
            f"it is damaged, cut short or no {kind} ({cause}). Export it again."
        ) from None
