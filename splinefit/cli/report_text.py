"""A fit's report as text: the facts of one curve, or a table of several."""

import math
from collections.abc import Iterable

from splinefit.cli.report import Content
from splinefit.readers.reading import Skipped, listed
from splinefit.render.style import counted

_KINDS = "line", "arc", "spline"
_DIGITS = 6  # Of a profile's size, in the list of its segments.
_MOST_SEGMENTS = 200  # Listed for one profile. More are no sketch that anyone reads.


def as_text(report: Content) -> list[str]:
    curves, lines = report["curves"], []
    is_single = len(curves) == len(report["inputs"]) == 1
    for source in report["inputs"]:
        if "error" not in source:
            facts = _reading_facts(source) | (_fit_facts(curves[0]) if is_single else {})
            lines += _block("standard input" if source["file"] == "-" else source["file"], facts)
    for curve in curves:
        if "segments" in curve:
            lines += ["", *([] if is_single else [curve["name"]]), *_segment_table(curve)]
    if curves and not is_single:
        lines += ["", *_curve_table(curves)]
    if "surface" in report:
        lines += ["", *_block(report["surface"]["name"], _surface_facts(report["surface"]))]
    return lines + [f"wrote {path}" for path in report["outputs"]]


def as_page_text(report: Content) -> list[str]:
    """A page has no standard error, so the notes go with the report."""
    holders = [*report["inputs"], *report["curves"], report.get("surface", {})]
    notes = dict.fromkeys(note for each in holders for note in each.get("notes", ()))
    return [*as_text(report), *(f"note: {note}" for note in notes)]


def _block(title: str, facts: dict[str, str]) -> list[str]:
    return [title, *(f"  {topic:10} {fact}" for topic, fact in facts.items() if fact)]


def _reading_facts(source: Content) -> dict[str, str]:
    skipped = listed([Skipped(**lines) for lines in source["skipped"]])
    return {"columns": ", ".join(source["columns"]), "skipped": skipped}


def _fit_facts(curve: Content) -> dict[str, str]:
    is_profile = "segments" in curve
    shape = ["closed" if curve["closed"] else "open"]
    if is_profile:
        shape += [counted(curve[f"{kind}s"], kind) for kind in _KINDS if curve[f"{kind}s"]]
    else:
        shape += [f"degree {curve['degree']}", counted(curve["n_control"], "control point")]
    if curve["corners"]:
        shape.append(counted(curve["corners"], "corner"))
    if curve.get("inflections") is not None:
        shape.append(counted(curve["inflections"], "inflection"))
    worst = f"point {curve['worst_point']}"
    if curve["worst_line"]:
        worst += f" (line {curve['worst_line']})"
    outliers, lines = curve["outliers"], curve["outlier_lines"]
    rejected = f"{len(outliers):,}: {'line' if lines else 'point'} {listed(lines or outliers)}"
    steps = "" if is_profile else f"{curve['solver']}, {counted(curve['iterations'], 'iteration')}"
    return {
        "points": f"{curve['points']:,} in {curve['dimension']}D",
        "outliers": rejected if outliers else "",
        "profile" if is_profile else "curve": ", ".join(shape),
        "tolerance": _distance(curve, "tolerance"),
        "deviation": f"max {_distance(curve, 'max_deviation')} at {worst}, "
        f"RMS {_distance(curve, 'rms_deviation')}",
        "bulge": f"max {_distance(curve, 'max_bulge')} from the polyline through the points",
        "solver": steps,
        "status": curve["status"].replace("_", " "),
    }


def _surface_facts(surface: Content) -> dict[str, str]:
    shape = "closed" if surface["closed"] else "open"
    return {
        "surface": "{}, degree {} × {}, {} × {} control points".format(
            shape, *surface["degrees"], *surface["n_control"]
        ),
        "sections": str(surface["sections"]),
        "tolerance": _distance(surface, "tolerance"),
        "deviation": f"max {_distance(surface, 'max_deviation')}, "
        f"RMS {_distance(surface, 'rms_deviation')}",
        "status": surface["status"].replace("_", " "),
    }


def _curve_table(curves: list[Content]) -> list[str]:
    counts = {"control points": "n_control", "inflections": "inflections"}
    counts |= {f"{kind}s": f"{kind}s" for kind in _KINDS}
    distances = {"tolerance": "tolerance", "max deviation": "max_deviation"}
    distances |= {"RMS": "rms_deviation", "max bulge": "max_bulge"}
    columns = {
        "curve": [curve["name"] for curve in curves],
        "points": [f"{curve['points']:,}" for curve in curves],
        "outliers": [str(len(curve.get("outliers", ())) or "") for curve in curves],
        **{
            title: ["" if curve.get(key) is None else str(curve[key]) for curve in curves]
            for title, key in counts.items()
        },
        **{title: [_distance(curve, key) for curve in curves] for title, key in distances.items()},
        "status": [curve["status"].replace("_", " ") for curve in curves],
    }
    return _table(columns, texts=("curve", "status"))


def _segment_table(curve: Content) -> list[str]:
    segments = curve["segments"][:_MOST_SEGMENTS]
    length = sum(each["length"] for each in curve["segments"])
    decimals = max(_DIGITS - math.ceil(math.log10(length)), 0)

    def spelt(value: float | list[float] | None) -> str:
        if isinstance(value, list):
            return f"({', '.join(map(spelt, value))})"
        return "" if value is None else f"{value:z.{decimals}f}"

    sweeps = [each.get("sweep_degrees") for each in segments]
    kinds = [each["kind"] for each in segments]
    columns = {
        "#": [str(number) for number in range(1, len(segments) + 1)],
        "segment": [
            "circle" if sweep and abs(sweep) == 360 else kind
            for kind, sweep in zip(kinds, sweeps, strict=True)
        ],
        "from": [spelt(each["start"]) for each in segments],
        "length": [spelt(each["length"]) for each in segments],
        "radius": [spelt(each.get("radius")) for each in segments],
        "centre": [spelt(each.get("center")) for each in segments],
        "degrees": ["" if sweep is None else f"{sweep:.2f}" for sweep in sweeps],
        "control points": [str(each.get("n_control", "")) for each in segments],
    }
    lines = _table(columns, texts=("segment", "from", "centre"))
    if more := len(curve["segments"]) - len(segments):
        lines.append(f"and {more:,} more, which --json lists")
    return [f"  {line}" for line in lines]


def _table(columns: dict[str, list[str]], texts: tuple[str, ...]) -> list[str]:
    """Without the columns that would be empty. All but `texts` are aligned to the right."""
    aligned = [
        _padded([title, *cells], "<" if title in texts else ">")
        for title, cells in columns.items()
        if any(cells)
    ]
    return ["  ".join(row).rstrip() for row in zip(*aligned, strict=True)]


def _padded(cells: list[str], side: str) -> Iterable[str]:
    width = max(map(len, cells))
    return [f"{cell:{side}{width}}" for cell in cells]


def _distance(curve: Content, key: str) -> str:
    return "" if curve.get(key) is None else f"{curve[key]:.4g} {curve['units'] or ''}".strip()
