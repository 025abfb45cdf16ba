"""The report on a page that the command line did not write."""

from collections.abc import Iterator
from typing import Any

from splinefit.fitting.loft import LoftResult
from splinefit.fitting.result import WireResult, geometry_of
from splinefit.geometry import Arc
from splinefit.render.scene.captions import described, noun_of
from splinefit.render.scene.subject import Scene
from splinefit.render.style import measured, printable


def summary(scene: Scene) -> Iterator[str]:
    for number, (name, subject) in enumerate(scene.subjects, start=1):
        if number > 1:
            yield ""
        if name or len(scene.subjects) > 1:
            yield printable(name or f"no. {number}")
        yield from (f"  {topic:10} {fact}" for topic, fact in _facts(subject, scene.units))


def _facts(subject: Any, units: str | None) -> Iterator[tuple[str, str]]:
    geometry = geometry_of(subject)
    yield "shape", described([geometry]).lower()
    if isinstance(subject, WireResult | LoftResult):
        if subject.tolerance:
            yield "tolerance", measured(subject.tolerance, units)
        at = f" at point {subject.worst_index + 1}" if isinstance(subject, WireResult) else ""
        largest, rms = (measured(x, units) for x in (subject.max_deviation, subject.rms_deviation))
        yield "deviation", f"max {largest}{at}, RMS {rms}"
        if isinstance(subject, WireResult):
            bulge = measured(subject.max_bulge, units)
            yield "bulge", f"max {bulge} from the polyline through the points"
        yield "status", subject.status.replace("_", " ")
        yield from (("note", note) for note in subject.notes)
    for segment in getattr(geometry, "segments", ()):
        fact = f"length {segment.length:.6g}"
        if isinstance(segment, Arc):
            centre = ", ".join(f"{value:.10g}" for value in segment.center.round(4) + 0.0)
            fact += f", radius {segment.radius:.6g}, centre ({centre})"
        yield noun_of(segment), fact
