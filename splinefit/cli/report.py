"""The content of a fit's report, as its JSON has it."""

import json
import math
from dataclasses import asdict
from typing import Any

from splinefit.cli.entries import Entry, Options
from splinefit.cli.inputs import Inputs
from splinefit.fitting import FitResult
from splinefit.geometry import Arc, Curve, Profile, Wire
from splinefit.geometry.inflections import count_inflections
from splinefit.readers.reading import Reading

Content = dict[str, Any]


def content(inputs: Inputs, fitting: Options) -> Content:
    readings = {entry.source: entry.reading for entry in inputs.entries}
    solver = fitting["solver"].name if fitting["solver"] else "adaptive"
    return {
        "curves": [_curve(entry, solver) for entry in inputs.entries],
        "inputs": [_input(source, reading) for source, reading in readings.items()]
        + [{"file": source, "error": error} for source, error in inputs.unread.items()],
        "outputs": [],
    }


def as_json(report: Content) -> list[str]:
    return json.dumps(report, indent=2).splitlines()


def _input(source: str, reading: Reading) -> Content:
    return {
        "file": source,
        "columns": reading.columns,
        "skipped": [asdict(lines) for lines in reading.skipped],
        "notes": reading.notes,
    }


def _verdict(result: Any, notes: list[str]) -> Content:
    """What every kind of result has."""
    geometry = result._geometry
    return {
        "status": result.status,
        "converged": result.converged,
        "dimension": geometry.dimension,
        "units": geometry.units,
        "closed": geometry.closed,
        "tolerance": result.tolerance,
        "max_deviation": result.max_deviation,
        "rms_deviation": result.rms_deviation,
        "notes": notes,
    }


def surface(result: Any, notes: list[str]) -> Content:
    """Of a loft. Pairs are along the sections, then across them."""
    counts = result.curves[0].n_control, result.surface.control_points.shape[1]
    return {
        "name": result.surface.name,
        "sections": len(result.sections),
        "degrees": result.surface.degrees,
        "n_control": counts,
        **_verdict(result, notes),
    }


def _curve(entry: Entry, solver: str) -> Content:
    """Points are numbered from 1, as everywhere on the command line."""
    head = {"name": entry.name, "file": entry.source, "points": len(entry.set.points)}
    if (result := entry.result) is None:
        return head | {"status": "error", "converged": False, "error": entry.error}
    wire, rejected = result._geometry, result.outliers.nonzero()[0]
    facts = head | _verdict(result, entry.notes)
    facts |= {
        "corners": len(wire.corners),
        "max_bulge": result.max_bulge,
        "worst_point": result.worst_index + 1,
        "worst_line": entry.set.line_of(result.worst_index),
        "outliers": (rejected + 1).tolist(),
        "outlier_lines": None if entry.set.lines is None else entry.set.lines[rejected].tolist(),
    }
    if isinstance(wire, Profile):
        return facts | wire._counts | {"segments": [_segment(each) for each in wire.segments]}
    assert isinstance(result, FitResult)
    return facts | {
        "degree": result.curve.degree,
        "n_control": result.curve.n_control,
        "inflections": count_inflections(result.curve),
        "solver": solver,
        "iterations": result.iterations,
    }


def _segment(segment: Wire) -> Content:
    start, end = segment([0.0, 1.0]).tolist()
    facts = {"kind": "line", "length": segment.length, "start": start, "end": end}
    if isinstance(segment, Arc):
        facts |= {"kind": "arc", "radius": segment.radius, "center": segment.center.tolist()}
        facts["sweep_degrees"] = math.degrees(segment.sweep)
    elif isinstance(segment, Curve):
        facts |= {"kind": "spline", "n_control": segment.n_control}
    return facts
