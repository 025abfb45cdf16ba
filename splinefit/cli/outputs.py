"""The files and figures that a command was asked for: checked first, written last."""

import os
import sys
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from splinefit.arrays import Floats
from splinefit.cli import terminal
from splinefit.cli.entries import Entry
from splinefit.cli.labels import Label, file_stems
from splinefit.errors import InputError, SplinefitError
from splinefit.exporters import save
from splinefit.exporters.export import ExportOptions, numbered
from splinefit.exporters.table import check_options, choose_format
from splinefit.files import as_path, check_output
from splinefit.units import checked_units

_EACH = "{name}"


@dataclass(kw_only=True)
class Outputs:
    """`figures` are pairs of a kind and a path, and `window` is the kind to show."""

    files: Sequence[str] = ()
    format: str | None = None
    options: ExportOptions = field(default_factory=ExportOptions)
    figures: Sequence[tuple[str, str]] = ()
    animation: str | None = None
    window: str | None = None
    units: str | None = None
    name: str | None = None
    _stems: list[str] = field(default_factory=list, init=False)

    @property
    def _patterns(self) -> list[str]:
        return [*self.files, *(path for _, path in self.figures)]

    @property
    def has_page(self) -> bool:
        if not self.figures:
            return False
        from splinefit.render import is_page

        return any(is_page(path) for _, path in self.figures)

    def check(self, sources: Sequence[str]) -> None:
        """Refuse all that can be refused before the input is read."""
        if self.units is not None:
            checked_units(self.units)
        if self.format is not None and len(self.files) != 1:
            raise InputError("--format needs exactly one -o. For several, use their extensions.")
        if "-" in self.files:
            raise InputError("a curve cannot be written to standard output. Give -o a file.")
        formats = [choose_format(as_path(path), self.format) for path in self.files]
        check_options(self.options, formats)
        self._check_places(sources)
        if self.window:
            from splinefit.render import check_display

            check_display()

    def plan(
        self, sources: Sequence[str], names: Sequence[str], units: Sequence[str | None]
    ) -> list[Label]:
        """Label the curves that the input turned out to hold, and check their own files."""
        if self.animation is not None and len(names) > 1:
            raise InputError(f"--animate shows one curve, and there are {len(names)}.")
        stated = sorted({each for each in units if each})
        if self.units is not None:
            if set(stated) - {self.units}:
                terminal.note(
                    f"The input states {', '.join(stated)}. Its numbers are now taken as "
                    f"{self.units}, and are not converted."
                )
            units = [self.units] * len(units)
        elif len(stated) > 1 and (self.window or any(_EACH not in p for p in self._patterns)):
            raise InputError(
                f"the inputs are in different units ({', '.join(stated)}), so they cannot share "
                f"an output. Put {_EACH} in its name to get one for each curve."
            )
        if self.name is not None:
            names = numbered(self.name, len(names))
        self._stems = file_stems(names)
        self._check_places(sources)
        return [Label(*each) for each in zip(names, units, strict=True)]

    def write(
        self,
        subjects: Sequence[Any],
        origins: Sequence[Sequence[Entry]] = (),
        report: Sequence[str] = (),
        iterates: Any = None,
    ) -> tuple[list[str], bool]:
        """Write the planned curves or results, None standing for a failure.

        `origins` are the entries that each was fitted to, which figures may show more of.
        One failure does not stop the rest. Returns the paths written, and whether that is all.
        """

        def draw(kind: str, chosen: list[int], path: str) -> None:
            from splinefit.render import Extras, write_figure

            entries = [entry for index in chosen for entry in origins[index]] if origins else []
            extras = Extras(
                part=_shared_part(entries),
                lines=[entry.set.origins for entry in entries],
                report=report if len(chosen) == len(subjects) else (),
                iterates=iterates,
            )
            write_figure([subjects[index] for index in chosen], path, kind, extras)

        def save(chosen: list[int], path: str) -> None:
            is_cut = any(entry.set.plane for index in chosen if origins for entry in origins[index])
            self._save([subjects[index] for index in chosen], path, is_cut)

        writers: list[tuple[str, Callable[[list[int], str], None]]] = [
            *((path, save) for path in self.files),
            *((path, partial(draw, kind)) for kind, path in self.figures),
        ]
        if self.animation is not None:
            writers.append((self.animation, lambda _, path: _animate(subjects[0], path, iterates)))
        jobs = [
            (writer, path, present)
            for pattern, writer in writers
            for path, indices in self._expanded(pattern)
            if (present := [index for index in indices if subjects[index] is not None])
        ]
        written = []
        with terminal.working("Writing", len(jobs)) as progress:
            for done, (writer, path, present) in enumerate(jobs, start=1):
                try:
                    writer(present, path)
                    written.append(path)
                except SplinefitError as error:
                    terminal.error(error if path in str(error) else f"{path}: {error}")
                progress(done, len(jobs))
        return written, len(written) == len(jobs)

    def show(self, subjects: Sequence[Any], entries: Sequence[Entry] = ()) -> None:
        present = [subject for subject in subjects if subject is not None]
        if self.window and present:
            from splinefit.render import plot, show_figure

            show_figure(plot(present, kind=self.window, part=_shared_part(entries)))

    def _save(self, subjects: list[Any], path: str, is_cut: bool) -> None:
        used = choose_format(as_path(path), self.format).options
        wanted = ({"flat": True} if is_cut else {}) | self.options.given
        options: Any = {key: value for key, value in wanted.items() if key in used}
        save(subjects, path, format=self.format, **options)

    def _expanded(self, pattern: str) -> list[tuple[str, Sequence[int]]]:
        """Each path that `pattern` stands for, and which curves go there."""
        if _EACH not in pattern:
            return [(pattern, range(len(self._stems)))]
        return [(pattern.replace(_EACH, stem), [i]) for i, stem in enumerate(self._stems)]

    def _check_places(self, sources: Sequence[str]) -> None:
        checks: list[tuple[str, Callable[[str], Any]]] = [(p, check_output) for p in self.files]
        if self.figures or self.animation is not None:
            from splinefit.render import check_animation_path, check_figure_path

            checks += [(path, check_figure_path) for _, path in self.figures]
            if self.animation is not None:
                checks.append((self.animation, check_animation_path))
        inputs, taken = {_identity(source) for source in sources}, set()
        for pattern, check in checks:
            for path, _ in self._expanded(pattern):
                check(path)
                identity = _identity(path)
                if identity in inputs:
                    raise InputError(f"{path} is also an input. Give the output another name.")
                if identity in taken:
                    raise InputError(
                        f"{path} would be written twice. Give each output its own name."
                    )
                taken.add(identity)


def _identity(path: str) -> Hashable:
    """The same for all names of one file, be they links or standard input."""
    with suppress(OSError, ValueError, AttributeError):
        found = os.fstat(sys.stdin.fileno()) if path == "-" else as_path(path).stat()
        if found.st_ino:  # Some network drives do not number their files.
            return found.st_dev, found.st_ino
    return os.path.normcase(os.path.realpath(as_path(path)))


def _shared_part(entries: Sequence[Entry]) -> Floats | None:
    """What all of them were cut from, if it is one thing."""
    return entries[0].reading.part if len({entry.source for entry in entries}) == 1 else None


def _animate(result: Any, path: str, iterates: Any) -> None:
    from splinefit.render import animate

    curve = result.curve
    if not iterates.frames:  # The fit took no steps.
        iterates(curve)
    animate(iterates, path, points=result.points, title=curve.name, units=curve.units)
