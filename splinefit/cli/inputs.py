"""The files that a command was given, read into entries."""

from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from splinefit.cli import terminal
from splinefit.cli.entries import SAG_SHARE, Entry, Options
from splinefit.cli.labels import names_in
from splinefit.cli.outputs import Outputs
from splinefit.errors import InputError, SplinefitError
from splinefit.readers import Reading, ReadOptions, in_units, read

if TYPE_CHECKING:
    from splinefit.readers.sections import Cutting


@dataclass
class Inputs:
    """After `read`, there is an entry for each curve, and an error for each file that gave none."""

    sources: list[str]
    options: ReadOptions
    cutting: "Cutting | None"
    entries: list[Entry] = field(default_factory=list, init=False)
    unread: dict[str, str] = field(default_factory=dict, init=False)

    @property
    def is_single(self) -> bool:
        return len(self.entries) + len(self.unread) == 1

    def read(self, fitting: Options, outputs: Outputs) -> None:
        options, corners = self.options, fitting["corners"]
        # Numbered corners refer to the points of a drawing as it is read by default.
        if fitting["tolerance"] and fitting["edges"] != "smooth" and not isinstance(corners, list):
            options = replace(options, chord_error=SAG_SHARE * fitting["tolerance"])
        is_cut = self.cutting is not None  # Then each file shows its own progress.
        with nullcontext() if is_cut else terminal.working("Reading", len(self.sources)) as bar:
            for done, source in enumerate(self.sources, start=1):
                try:
                    self._add(source, self._read(source, options), outputs)
                except SplinefitError as error:
                    self.unread[source] = str(error)
                    terminal.error(error)
                if bar:
                    bar(done, len(self.sources))
        last = max(corners) + 1 if isinstance(corners, list) else 0
        for entry in self.entries:
            if last > (count := len(entry.set.points)):
                entry.error = f"--corners names point {last}, but there are only {count}."

    def _read(self, source: str, options: ReadOptions) -> Reading:
        if self.cutting is None:
            return read(source, options)
        from splinefit.readers.sections import read_cut

        planes = len(self.cutting.planes)
        with terminal.working("Cutting" if planes else "Separating", planes or 1) as progress:
            return read_cut(source, options, self.cutting, progress)

    def _add(self, source: str, reading: Reading, outputs: Outputs) -> None:
        try:
            reading = in_units(reading, outputs.units, bool(outputs.files))
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        names = names_in(source, [each.name for each in reading.sets])
        for points, name in zip(reading.sets, names, strict=True):
            self.entries.append(Entry(source, reading, points, name))
        for note in reading.notes:
            terminal.note(f"{source}: {note}" if len(self.sources) > 1 else note)
