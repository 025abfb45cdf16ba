"""One curve of the input, what its source knows of it, and what became of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from splinefit.fitting.result import AnyResult, WireResult
from splinefit.points.noise import default_tolerance, noise_floor, two_digits
from splinefit.points.sections import ABOVE_SAG
from splinefit.readers import PointSet, Reading

Options = dict[str, Any]

# A drawing's arcs are read as edges within this share of the tolerance, and the fit has the rest.
SAG_SHARE = 0.1
_MOST_SAG_SHARE = 0.5  # Edges that are coarser would leave the fit no room.
# Of the usual default, for the profile of a drawing or a mesh. Its small fillets are no noise, and
# exact lines and arcs cost no more for a fine tolerance.
_SKETCH_SHARE = 0.1
_ROW = re.compile(r"(?i)(point (\d+)) \(counting from 1\)")


@dataclass
class Entry:
    source: str
    reading: Reading
    set: PointSet
    name: str
    result: WireResult | None = None
    error: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.source if len(self.reading.sets) == 1 else f"{self.source}, {self.name}"

    def record(self, result: WireResult, notes: Sequence[str] = ()) -> None:
        self.result, self.notes = result, [*notes, *map(self.with_lines, result.notes)]

    def with_lines(self, text: str) -> str:
        """`text`, with the file's line beside each point that it names."""

        def located(match: re.Match[str]) -> str:
            row = int(match[2]) - 1
            line = self.set.line_of(row) if row < len(self.set.points) else None
            return f"{match[1]} (line {line})" if line else match[0]

        return _ROW.sub(located, text)


@dataclass
class Terms:
    """The keywords for fitting some point sets together: the user's, and what the source adds.

    `tolerance` is the one to report. It holds to a drawing's true arcs, so the fit gets less.
    """

    options: Options
    tolerance: float | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, sets: Sequence[PointSet], given: Options) -> "Terms":
        terms = cls(given | _from_columns(sets[0]))
        loops = [each.closed for each in sets]
        has_ends = any(given.get(k) is not None for k in ("knots", "start_tangent", "end_tangent"))
        if any(loops) and not has_ends:
            terms.options["closed"] = all(loops) or given["closed"] or "auto"
        if any(each.plane for each in sets):  # Sections come in order, and that way round.
            terms.options["order"] = "given"
        if given["edges"] is None:
            is_drawn = all(each.straight for each in sets) and terms.options["order"] == "given"
            terms.options["edges"] = "straight" if is_drawn else "smooth"
            if is_drawn and is_by_count(given) and given["corners"] is None:
                terms._limit_corners(sets)
        if not is_by_count(given):
            terms._hold_to_source(sets)
        return terms

    @property
    def _is_profile(self) -> bool:
        return "splines" in self.options

    def _hold_to_source(self, sets: Sequence[PointSet]) -> None:
        options, sag = self.options, 0.0
        if is_straight := options["edges"] == "straight" and all(each.straight for each in sets):
            sag = max(each.sag for each in sets)
            is_open_question = options["corners"] in (None, "auto")
            if is_open_question and len(sets) == 1 and sets[0].corners is not None:
                options["corners"] = sets[0].corners
        tolerance, least = options["tolerance"], max(each.least_tolerance for each in sets)
        if tolerance is None:
            if not (least or is_straight):
                return
            tolerance = self._chosen(sets, max(least, sag / _MOST_SAG_SHARE), is_straight)
        elif is_straight and tolerance < least / ABOVE_SAG and not self._is_profile:  # It says so.
            self.notes.append(
                f"The mesh's facets sag by up to {least / ABOVE_SAG:.2g}, so this tolerance "
                f"follows them. For round curves, give -t {_rounded_up(least):g}, or no tolerance."
            )
        if sag > _MOST_SAG_SHARE * tolerance:
            self.notes.append(
                f"The drawing's arcs were read as edges that lie up to {sag:.2g} from them, and "
                "the tolerance holds to those edges. Loosen it, and let the corners be found."
            )
            sag = 0.0
        self.tolerance, options["tolerance"] = tolerance, tolerance - sag

    def _chosen(self, sets: Sequence[PointSet], least: float, is_straight: bool) -> float:
        share = _SKETCH_SHARE if is_straight and self._is_profile else 1.0
        usual = max(max(share * default_tolerance(e.points), noise_floor(e.points)) for e in sets)
        tolerance = max(two_digits(usual), _rounded_up(least))
        reason = "facets" if is_straight else "noise"
        self.notes.append(f"Chose a tolerance of {tolerance:g} from the data's size and {reason}.")
        return tolerance

    def reported(self, result: AnyResult) -> AnyResult:
        return result._with(tolerance=self.tolerance or result.tolerance)

    def _limit_corners(self, sets: Sequence[PointSet]) -> None:
        """Corners that were not asked for must not overrule the count that was."""
        count, known = self.options.get("n_control") or 0, sets[0].corners
        is_roomy = known is not None and count > self.options["degree"] * (len(known) + 1)
        self.options["corners"] = known if is_roomy and len(sets) == 1 else []


def is_by_count(options: Options) -> bool:
    return options.get("n_control") is not None or options.get("knots") is not None


def _rounded_up(value: float) -> float:
    return two_digits(1.05 * value)


def _from_columns(points: PointSet) -> Options:
    keywords = {"weights": points.weights, "parameterization": points.parameters}
    return {keyword: values for keyword, values in keywords.items() if values is not None}
