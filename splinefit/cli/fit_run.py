"""What `fit` and `profile` do: check, read, fit each curve, write and report."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from splinefit.batch import Task, check_fit_options, run_fits
from splinefit.cli import report, terminal
from splinefit.cli.cluster import cluster
from splinefit.cli.entries import Entry, Options, Terms, is_by_count
from splinefit.cli.inputs import Inputs
from splinefit.cli.outputs import Outputs
from splinefit.cli.report_text import as_page_text, as_text
from splinefit.errors import InputError, SplinefitError
from splinefit.fitting.result import Result
from splinefit.readers.reading import listed

_NUMBER = re.compile(r"-?\d[\d.]*(e-?\d+)?")
_MOST_ALIKE = 3  # More notes of one kind would bury the others.


def run(
    function: Callable[..., Result],
    inputs: Inputs,
    fitting: Options,
    outputs: Outputs,
    scheduler: str | None,
    as_json: bool,
) -> int:
    """Return the exit status. Among several curves, one that fails does not stop the others."""
    check(inputs, fitting, outputs)
    if outputs.animation is not None and scheduler is not None:
        raise InputError("--animate cannot follow a fit on a cluster. Leave out --scheduler.")
    entries = inputs.entries
    with cluster(scheduler) as executor:
        inputs.read(fitting, outputs)
        units = [entry.reading.units for entry in entries]
        labels = outputs.plan(inputs.sources, [entry.name for entry in entries], units)
        can_replay = len(entries) == 1 and executor is None and is_by_count(fitting)
        if outputs.animation is not None or (can_replay and outputs.has_page):
            from splinefit.render import Recorder

            fitting = fitting | {"callback": Recorder()}
        _fit(function, [entry for entry in entries if not entry.error], fitting, executor)
    for entry, label in zip(entries, labels, strict=True):
        entry.name = label.name
        if entry.result is None:
            terminal.error(f"{entry.title}: {entry.error}")
        else:
            entry.result = entry.result._labelled(*label)
    tell_notes(inputs)
    content = report.content(inputs, fitting)
    results = [entry.result for entry in entries]
    return deliver(results, content, inputs, outputs, as_json, fitting.get("callback"))


def check(inputs: Inputs, fitting: Options, outputs: Outputs) -> None:
    """Refuse all that can be refused before the input is read."""
    check_fit_options({key: value for key, value in fitting.items() if key != "splines"})
    outputs.check(inputs.sources)


def _fit(
    function: Callable[..., Result], entries: list[Entry], given: Options, executor: Any
) -> None:
    terms = [Terms.of([entry.set], given) for entry in entries]
    pairs = list(zip(entries, terms, strict=True))
    tasks = [Task(function, entry.set.points, own.options) for entry, own in pairs]
    with terminal.working("Fitting", len(tasks)) as progress:
        outcomes = run_fits(tasks, executor, progress)
    for (entry, own), outcome in zip(pairs, outcomes, strict=True):
        if isinstance(outcome, SplinefitError):
            entry.error = entry.with_lines(str(outcome))
        else:
            entry.record(own.reported(outcome), own.notes)


def tell_notes(inputs: Inputs) -> None:
    """A note that several curves share is told once. So are many that differ only in numbers."""
    kinds: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for entry in inputs.entries:
        title = entry.title if len(inputs.sources) > 1 else entry.name
        for note in entry.notes:
            kinds[_NUMBER.sub("", note)].setdefault(note, []).append(title)
    for alike in kinds.values():
        told = list(alike) if len(alike) <= _MOST_ALIKE else [next(iter(alike))]
        for note in told:
            terminal.note(note if inputs.is_single else f"{listed(alike.pop(note), 3)}: {note}")
        if alike and not inputs.is_single:
            others = [title for titles in alike.values() for title in titles]
            terminal.note(
                f"{listed(others, 3)}: The like, with other numbers. --json has them all."
            )


def deliver(
    results: Sequence[Result | None],
    content: report.Content,
    inputs: Inputs,
    outputs: Outputs,
    as_json: bool,
    iterates: Any = None,
) -> int:
    """Write the files, print the report, and return the exit status."""
    entries = inputs.entries
    origins = [entries] if "surface" in content else [[entry] for entry in entries]
    text = as_page_text(content) if any(results) and outputs.has_page else []
    content["outputs"], complete = outputs.write(results, origins, text, iterates)
    if any(results) or not inputs.is_single:
        terminal.report(*(report.as_json(content) if as_json else as_text(content)))
    outputs.show(results, entries)
    if inputs.unread or not all(results) or not complete:
        return terminal.BAD_INPUT
    return terminal.DONE if all(each and each.converged for each in results) else terminal.MISSED
