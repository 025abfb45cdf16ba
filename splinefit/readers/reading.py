"""What a reader is asked, and what it answers."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import pairwise
from numbers import Real

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.columns import Column, Sample, is_every_set
from splinefit.errors import InputError, SplinefitError
from splinefit.limits import MAX_POINTS

BAD_ROW = "bad row"  # The reason given for rows that are skipped on request.
ABSENT = "other columns only"  # That for rows before or after a curve, where others go on.
SPLIT, JOINED = "blank", "none"  # What group_by takes besides a column.


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read_points`, and columns of weights and of parameters.

    A string is a name, and an int is a position that counts from 0. `chord_error` is how far a
    drawing's arcs may lie from the edges between the points that stand for them.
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
    no_data: float | Sequence[float] | None = None
    chord_error: float | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(
                f"--decimal (decimal= in Python) must be '.' or ',', not {self.decimal!r}."
            )
        if not all(isinstance(value, Real) and math.isfinite(value) for value in self.voids):
            raise InputError(
                f"--no-data (no_data= in Python) takes finite numbers, not {self.no_data!r}. "
                "Rows with NaN or text are left out by --skip-bad-rows (skip_bad_rows=True)."
            )

    @property
    def voids(self) -> list[float]:
        """The values that stand for no data."""
        values = () if self.no_data is None else self.no_data
        return list(values) if isinstance(values, Iterable) else [values]

    @property
    def uses_names(self) -> bool:
        is_list = isinstance(self.columns, Sequence) and not is_every_set(self.columns)
        columns: Sequence[Column] = self.columns or () if is_list else ()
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
    plane: str | None = None  # The plane that a section was cut with, such as z=12.5.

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

    def split(self, starts: list[int], names: Mapping[int, str] = {}) -> "list[PointSet]":
        """The curves that start at row 0 and at `starts`, with the names given for those rows."""
        bounds = pairwise([0, *starts, len(self.points)])
        return [self.take(slice(start, end), names.get(start) or None) for start, end in bounds]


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
    """A file's curves, and how they were found.

    Attributes:
        unknown_units: What the file states in place of one of `units.MILLIMETRES`.
        globe: Which axes hold longitude and latitude, if any do.
        main: The set that `read_points` returns, though there are others around it.
    """

    sets: list[PointSet]
    columns: tuple[str, ...] = ()
    skipped: list[Skipped] = field(default_factory=list)
    units: str | None = None
    notes: list[str] = field(default_factory=list)
    part: Floats | None = None  # Some points, or triangles, of what sections were cut from.
    unknown_units: str | None = None
    globe: tuple[int, int] | None = None
    main: int | None = None


def merged(readings: list[Reading], names: Sequence[str]) -> Reading:
    """One reading of the same rows, from those of several sets of columns with these names."""
    if len(readings) == 1:
        return readings[0]
    sets = [
        replace(each, name=" ".join(filter(None, [name, each.name])) or None)
        for reading, name in zip(readings, names, strict=True)
        for each in reading.sets
    ]
    return Reading(
        sets,
        tuple(dict.fromkeys(column for reading in readings for column in reading.columns)),
        sorted(
            {lines for reading in readings for lines in reading.skipped if lines.reason != ABSENT}
        ),
        notes=[note for reading in readings for note in reading.notes],
    )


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
