"""From prepared sections to their curves, to a tolerance or by count."""

from dataclasses import dataclass, replace

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.errors import InputError
from splinefit.fitting.edges import Filled, filled_for_tolerance
from splinefit.fitting.free_knots.partition import usual_room
from splinefit.fitting.free_knots.side import RADIUS
from splinefit.fitting.free_knots.uncrossing import narrowed
from splinefit.fitting.gim import GeometricIteration
from splinefit.fitting.loft.courses import courses_of
from splinefit.fitting.loft.facets import facet_corners
from splinefit.fitting.loft.matching import matched_arcs, same_way
from splinefit.fitting.loft.outline import Outline, outline_of
from splinefit.fitting.loft.sections import Section
from splinefit.fitting.loft.stacking import stations_of
from splinefit.fitting.request import Form
from splinefit.fitting.shape.crossing import invented_crossings
from splinefit.fitting.shared_knots import SharedSearch
from splinefit.geometry import Curve
from splinefit.points.noise import noise_floor
from splinefit.points.track import Track

_MOST_TRIES = 6  # To take out crossings. Each is a whole loft.
_SPARE_KNOTS = 1.5  # A fit by count chooses from so many times its knots, if the data have them.
_FINER = 2.0, 1e4  # The bounds of the factor by which it then tightens its tolerance.


@dataclass(frozen=True)
class SharedCurves:
    """Lists have an entry for each section.

    Attributes:
        feet: The foot of each point of the section's track.
        orders: The positions in that track, in the order in which the curve passes them.
        obey: Whether the curve obeys the rules.
        normals: About the section's normal. It is the shorter, the less area the section has.
    """

    curves: list[Curve]
    feet: list[Floats]
    orders: list[Ints]
    obey: list[bool]
    stations: Floats
    normals: Floats


class SectionFitter:
    def __init__(self, sections: list[Section], form: Form, iteration: GeometricIteration) -> None:
        self.labels = [each.label for each in sections]
        self._has_given_corners = [each.has_given_corners for each in sections]
        self._tracks = [each.prepared.track for each in sections]
        self.form, self.iteration = form, iteration

    def to_tolerance(self, tolerance: float) -> SharedCurves:
        """Where a curve crosses itself, as in a thin tail, all is done again with less room."""
        filled, tries = self._filled(tolerance), []
        rooms = [usual_room(each.track) for each in filled]
        for attempt in range(_MOST_TRIES):
            started = _Started(self, filled, rooms, tolerance)
            started.search.lighten()
            tries.append(found := started.result())
            if not all(found.obey):
                break
            crossings = [
                invented_crossings(curve, each.track.points).ravel()
                for curve, each in zip(found.curves, filled, strict=True)
            ]
            if not any(each.size for each in crossings):
                return found
            before = np.concatenate(rooms)
            for index, (feet, places) in enumerate(zip(started.feet(), crossings, strict=True)):
                if places.size:
                    points = filled[index].track.points
                    rooms[index] = room = narrowed(
                        rooms[index], points, found.curves[index],
                        feet, places, tolerance, attempt > 0,
                    )  # fmt: skip
                    # With less room than its noise, one section would give knots to all.
                    least = min(noise_floor(points) / tolerance, 1)
                    room[:, RADIUS] = np.maximum(room[:, RADIUS], least)
            if attempt and np.array_equal(np.concatenate(rooms)[:, RADIUS], before[:, RADIUS]):
                break
        return tries[0]

    def by_count(self, count: int, tolerance: float) -> SharedCurves:
        """`tolerance` is a first guess at how close so many control points come."""
        started = self._start(tolerance)
        if count < started.search.least_count:
            corners = " with these corners" if started.search.has_corners else ""
            raise InputError(
                f"sections of degree {self.form.degree}{corners} need at least "
                f"{started.search.least_count} control points, not {count}. Allow more, or lower "
                "the degree."
            )
        factor = min(
            (_SPARE_KNOTS * count / started.search.count) ** (self.form.degree + 1), _FINER[1]
        )
        finer = max(tolerance / factor, *(noise_floor(track.points) for track in self._tracks))
        if finer < tolerance / _FINER[0]:
            started = self._start(finer)
        started.search.resize(count)
        return started.result()

    def matched(
        self, tracks: list[Track], rooms: list[Floats], tolerance: float
    ) -> tuple[list[Outline], Floats]:
        """The outlines, running one way and without the corners of facets, and their arcs."""

        def outline(track: Track, room: Floats) -> Outline:
            return outline_of(track, room, self.form, tolerance, self.iteration)

        given = list(map(outline, tracks, rooms))
        arcs = matched_arcs(outlines := same_way(given))
        is_changed = False
        for index, facets in enumerate(facet_corners(outlines, arcs)):
            if facets.any() and not self._has_given_corners[index]:
                track, old = tracks[index], outlines[index]
                kept = ~np.isin(old.ids[track.corners], old.track.corners[facets])
                given[index] = outline(replace(track, corners=track.corners[kept]), rooms[index])
                is_changed = True
        if is_changed:
            arcs = matched_arcs(outlines := same_way(given))
        return outlines, arcs

    def _filled(self, tolerance: float) -> list[Filled]:
        return [filled_for_tolerance(track, self.form.closed, tolerance) for track in self._tracks]

    def _start(self, tolerance: float) -> "_Started":
        filled = self._filled(tolerance)
        return _Started(self, filled, [usual_room(each.track) for each in filled], tolerance)


class _Started:
    """Matched sections, and the search for their knots."""

    def __init__(
        self, fitter: SectionFitter, filled: list[Filled], rooms: list[Floats], tolerance: float
    ) -> None:
        form, iteration = fitter.form, fitter.iteration
        outlines, arcs = fitter.matched([each.track for each in filled], rooms, tolerance)
        self._stations = stations_of(outlines, arcs, fitter.labels, tolerance)
        self._normals = np.array([each.area for each in outlines])
        courses, self._ids = zip(*courses_of(outlines, arcs, form.degree), strict=True)
        self._own = [each.own for each in filled]
        self.search = SharedSearch(list(courses), form, tolerance, iteration, self._stations)

    def feet(self) -> list[Floats]:
        """Those of the filled tracks."""
        return [feet[ids] for feet, ids in zip(self.search.feet(), self._ids, strict=True)]

    def result(self) -> SharedCurves:
        return SharedCurves(
            self.search.curves(),
            [feet[own] for feet, own in zip(self.feet(), self._own, strict=True)],
            [
                np.argsort(i[own], kind="stable")
                for i, own in zip(self._ids, self._own, strict=True)
            ],
            self.search.obeys_rules(),
            self._stations,
            self._normals,
        )
