"""What `splinefit loft` does: all curves of all files are the sections of one surface."""

from collections import Counter

from splinefit.cli import report, terminal
from splinefit.cli.entries import Entry, Options, Terms
from splinefit.cli.fit_run import check, deliver, tell_notes
from splinefit.cli.inputs import Inputs
from splinefit.cli.labels import names_in
from splinefit.cli.outputs import Outputs
from splinefit.errors import InputError
from splinefit.fitting.loft import loft
from splinefit.fitting.shortfall import without_warnings
from splinefit.units import shared_units


def run(inputs: Inputs, fitting: Options, outputs: Outputs, as_json: bool) -> int:
    """Return the exit status. A surface that lacked a section would be wrong, so none may fail."""
    check(inputs, fitting, outputs)
    inputs.read(fitting, outputs)
    if inputs.unread:
        return terminal.BAD_INPUT
    entries = inputs.entries
    _check_sections(entries)
    units = shared_units((e.reading.units for e in entries), "so they cannot make one surface.")
    (label,) = outputs.plan(inputs.sources, names_in(inputs.sources[0], [None]), [units])

    terms = Terms.of([entry.set for entry in entries], fitting)
    with terminal.working("Lofting"), without_warnings():
        result = loft({entry.name: entry.set.points for entry in entries}, **terms.options)
    result = terms.reported(result)._labelled(*label)
    for entry, section in zip(entries, result.sections, strict=True):
        entry.record(terms.reported(section))
    tell_notes(inputs)
    told = tuple(note for section in result.sections for note in section.notes)
    notes = [*terms.notes, *(note for note in result.notes if not note.endswith(told))]
    for note in notes:
        terminal.note(note)
    result = result._with(sections=tuple(entry.result for entry in entries))
    content = report.content(inputs, fitting) | {"surface": report.surface(result, notes)}
    return deliver([result], content, inputs, outputs, as_json)


def _check_sections(entries: list[Entry]) -> None:
    """Also gives each a name of its own."""
    uses = Counter(entry.name for entry in entries)
    for number, entry in enumerate(entries, start=1):
        if entry.error:
            raise InputError(f"{entry.title}: {entry.error}")
        if uses[entry.name] > 1:
            entry.name += f" ({number})"
    planes = Counter((entry.source, entry.set.plane) for entry in entries if entry.set.plane)
    for (source, plane), count in planes.items():
        if count > 1:
            raise InputError(
                f"{source}: the section {plane} has {count} separate curves, and a surface takes "
                "one from each plane. Cut where there is one, or use 'fit' to get them all."
            )
