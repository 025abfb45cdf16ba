"""A scene in words: the figures that a report would quote."""

import math
from collections import Counter
from typing import Any

import numpy as np

from splinefit.fitting.result import Result, geometry_of
from splinefit.geometry import Arc, Curve, Geometry, Line, Profile, Surface
from splinefit.render.scene.subject import Scene
from splinefit.render.scene.view import View
from splinefit.render.style import counted, measured

_NOUNS: dict[type, str] = {Line: "line", Arc: "arc", Curve: "spline"}
_TELLING_BULGE = 2  # Times the largest deviation, which alone would then flatter the fit.


def caption(scene: Scene, view: View | None) -> str:
    lines = [described([geometry_of(subject) for _, subject in scene.subjects])]
    if results := [result for _, result in scene.fits]:
        kept = [int(np.count_nonzero(~result.outliers)) for result in results]
        rejected = sum(len(result.outliers) for result in results) - sum(kept)
        lines[0] += f", fitted to {counted(sum(kept), 'point')}"
        lines[0] += f" ({rejected:,} more rejected)" if rejected else ""
        rms = math.sqrt(np.average([result.rms_deviation**2 for result in results], weights=kept))
        missed = (s for _, s in scene.subjects if isinstance(s, Result) and not s.converged)
        misses = sorted({result.status.replace("_", " ") for result in missed})
        largest, bulge = scene.worst.max_deviation, max(result.max_bulge for result in results)
        facts = [
            f"Deviation: largest {measured(largest, scene.units)}, RMS {measured(rms, scene.units)}"
        ]
        if bulge > _TELLING_BULGE * largest:
            facts.append(f"Bulge between the points: {measured(bulge, scene.units)}")
        if misses:
            facts.append(f"Not converged: {', '.join(misses)}")
        lines.append(". ".join(facts))
    if view and view.is_stretched:
        side = ("width", "height")[view.scale.argmax()]
        lines.append(f"Not to scale: the {side} is stretched {view.scale.max():,.0f} times")
    return "\n".join(lines)


def convergence_caption(scene: Scene) -> str:
    if len(scene.items) > 1:
        return ""
    recorded = len(scene.items[0].history)
    run: Any = scene.items[0].source
    outcome = run.status.replace("_", " ").capitalize()
    stage = ", of which one stage is shown" * (run.iterations > recorded)
    return f"{outcome} after {counted(run.iterations, 'iteration')}{stage}"


def described(geometries: list[Geometry]) -> str:
    """How many there are of each kind, and what they are made of."""
    curves = [each for each in geometries if isinstance(each, Curve)]
    profiles = [each for each in geometries if isinstance(each, Profile | Line | Arc)]
    surfaces = [each for each in geometries if isinstance(each, Surface)]
    phrases = []
    if curves:
        degree = f" of degree {curves[0].degree}" * (len(curves) == 1)
        size = counted(sum(curve.n_control for curve in curves), "control point")
        phrases.append(f"{_some(curves, 'curve')}{degree}, {size}")
    if profiles:
        segments = (s for profile in profiles for s in getattr(profile, "segments", [profile]))
        counts = Counter(map(noun_of, segments))
        kinds = [counted(counts[k], k) for k in ("line", "arc", "circle", "spline") if counts[k]]
        listed = " and ".join(filter(None, [", ".join(kinds[:-1]), kinds[-1]]))
        phrases.append(_some(profiles, "profile") + (": " if profiles[1:] else " of ") + listed)
    if surfaces:
        sections = counted(sum(len(each.stations) for each in surfaces), "section")
        nets = [(each._section(0).n_control, each.control_points.shape[1]) for each in surfaces]
        net = "{} × {}".format(*nets[0]) if len(nets) == 1 else f"{sum(map(math.prod, nets)):,}"
        phrases.append(f"{_some(surfaces, 'surface')} through {sections}, {net} control points")
    text = "; ".join(phrases)
    return text[0].upper() + text[1:]


def noun_of(segment: Any) -> str:
    return "circle" if isinstance(segment, Arc) and segment.closed else _NOUNS[type(segment)]


def _some(geometries: list[Any], noun: str) -> str:
    if len(geometries) > 1:
        return counted(len(geometries), noun)
    return f"{'closed' if geometries[0].closed else 'open'} {noun}"
