"""What `splinefit fit` does: check, read, fit, write and report."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from splinefit.batch import Task, check_fit_options, run_fits
from splinefit.cli import report, terminal
from splinefit.cli.labels import names_in
from splinefit.cli.outputs import Outputs
from splinefit.cli.report import Entry
from splinefit.errors import InputError, MissingExtraError, SplinefitError
from splinefit.fitting import fit
from splinefit.readers import PointSet, ReadOptions, read


def run(
    sources: list[str],
    reading: ReadOptions,
    fitting: dict[str, Any],
    outputs: Outputs,
    scheduler: str | None,
    as_json: bool,
) -> int:
    """Return the exit status. Among several curves, one that fails does not stop the others."""
    check_fit_options(fitting)
    outputs.check(sources)
    if outputs.animation is not None:
        if scheduler is not None:
            raise InputError("--animate cannot follow a fit on a cluster. Leave out --scheduler.")
        from splinefit.render import Recorder

        fitting = fitting | {"callback": Recorder()}

    with _cluster(scheduler) as executor:
        entries, unread = _read(sources, reading)
        units = [entry.reading.units for entry in entries]
        labels = outputs.plan(sources, [entry.name for entry in entries], units)
        _fit(entries, fitting, executor)
    for entry, label in zip(entries, labels, strict=True):
        entry.name = label.name
        prefix = f"{entry.title}: " if len(entries) + len(unread) > 1 else ""
        if entry.result is None:
            terminal.error(f"{prefix or entry.source + ': '}{entry.error}")
            continue
        entry.result = entry.result._labelled(*label)
        for note in entry.result.notes:
            terminal.note(prefix + note)

    results = [entry.result for entry in entries]
    written, complete = outputs.write(results, iterates=fitting.get("callback"))
    solver = fitting["solver"].name if fitting["solver"] else "adaptive"
    if any(results) or len(entries) + len(unread) > 1:
        content = report.content(entries, unread, solver, written)
        terminal.report(*(report.as_json(content) if as_json else report.as_text(content)))
    outputs.show(results)
    if unread or not all(results) or not complete:
        return terminal.BAD_INPUT
    return terminal.DONE if all(each and each.converged for each in results) else terminal.MISSED


def _read(sources: list[str], options: ReadOptions) -> tuple[list[Entry], dict[str, str]]:
    """An entry for each curve, and the error of each file that gave none."""
    entries, unread = [], {}
    with terminal.working("Reading", len(sources)) as progress:
        for done, source in enumerate(sources, start=1):
            try:
                reading = read(source, options)
            except SplinefitError as error:
                unread[source] = str(error)
                terminal.error(error)
            else:
                names = names_in(source, [each.name for each in reading.sets])
                for points, name in zip(reading.sets, names, strict=True):
                    entries.append(Entry(source, reading, points, name))
                for note in reading.notes:
                    terminal.note(f"{source}: {note}" if len(sources) > 1 else note)
            progress(done, len(sources))
    return entries, unread


def _fit(entries: list[Entry], options: dict[str, Any], executor: Any) -> None:
    last_corner = max(options["corners"]) if isinstance(options["corners"], list) else -1
    for entry in entries:
        if last_corner >= (count := len(entry.set.points)):
            entry.error = f"--corners names point {last_corner + 1}, but there are only {count}."
    entries = [entry for entry in entries if not entry.error]
    tasks = [Task(fit, entry.set.points, options | _from_columns(entry.set)) for entry in entries]
    with terminal.working("Fitting", len(tasks)) as progress:
        outcomes = run_fits(tasks, executor, progress)
    for entry, outcome in zip(entries, outcomes, strict=True):
        if isinstance(outcome, SplinefitError):
            entry.error = str(outcome)
        else:
            entry.result = outcome


def _from_columns(points: PointSet) -> dict[str, Any]:
    keywords = {"weights": points.weights, "parameterization": points.parameters}
    return {keyword: values for keyword, values in keywords.items() if values is not None}


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise MissingExtraError.needed_for("--scheduler", "dask") from None
    try:
        if not address:  # Dask would start a cluster of its own.
            raise ValueError("the address is empty")
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r} ({error}). Give the address that "
            "'dask scheduler' prints."
        ) from None
    with client:
        if not client.nthreads():
            terminal.note("The cluster has no workers yet. The fits will wait for one.")
        yield client
