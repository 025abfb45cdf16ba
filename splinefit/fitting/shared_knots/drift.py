"""The cost of curves that slide along their traces otherwise than their neighbours do.

A loft joins points of equal parameter, so a curve that slides alone twists the surface. A slide
that all members share, or that changes smoothly across them, does no harm and saves many knots.
So where each control point acts most, each curve is tied to a place on its trace, and these places
are a polynomial in the stations, whose coefficients are optimised with the knots.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from splinefit.arrays import Floats, Ints
from splinefit.bspline.basis import basis_rows
from splinefit.fitting.shared_knots.family import Family
from splinefit.fitting.shared_knots.skyline import Equations, Rows
from splinefit.points.polyline import norm, turning

_WEIGHT = 1e-3  # Of a squared slide, against that of the mean squared deviation on a span.
# Control points with legs about this short, as in a tip, may have no point to hold them. Their ties
# weigh as much as a point would.
_SHORT = 30.0
_TERMS = 2  # Of the polynomial.
# OpenCASCADE keeps a twisted loop's seam only if its own choice is within a tenth of the parameter.
# At a tip, which turns by so many radians, that choice is far off. So this near such a seam, the
# curves should keep up such a share of their mean speed.
_TIP, _SEAM_REACH, _SEAM_SPEED = 2.0, 0.18, 1.2
_SEAM_WEIGHT, _USUAL = 1e4, 0.04  # Times the mean squared deviation, up to its usual size.
_LAP = 4.0  # Sets the members' traces apart in one sorted array. A padded loop is shorter.


class Drift:
    """The ties of a family. `coefficients` has a row for each control point."""

    def __init__(self, family: Family) -> None:
        assert family.stations is not None
        members, count = family.members, len(family.members)
        powers = np.vander(family.stations, min(_TERMS, max(count - 2, 1)), increasing=True)
        self.shapes = np.linalg.qr(powers)[0] * np.sqrt(count)
        means = sliding_window_view(family.knots[1:], family.degree).mean(axis=1)[: family.count]
        self.u = means % 1 if family.closed else np.minimum(means, 1.0)
        reached = [
            np.interp(self.u, np.maximum.accumulate(feet), member.sites)
            for feet, member in zip(family.feet, members, strict=True)
        ]
        self.coefficients = np.transpose(reached) @ self.shapes / count
        before, after = (np.roll(family.control, way, axis=1) - family.control for way in (1, -1))
        self._weights = _WEIGHT + 1 / (1 + (norm(before) + norm(after)) / _SHORT) ** 2
        at_seam = members[0].trace[:-1][np.abs(members[0].trace_sites[:-1]) < _SEAM_REACH / 3]
        is_tip = family.closed and len(at_seam) > 2 and turning(at_seam, False).sum() > _TIP
        self._seam_weight = _SEAM_WEIGHT * is_tip * count * min(family.mean_square, _USUAL)
        self._laps = _LAP * np.arange(count)[:, None]
        self._sites = np.concatenate([m.trace_sites + _LAP * k for k, m in enumerate(members)])
        self._trace = np.concatenate([member.trace for member in members])
        ends = np.cumsum([len(member.trace) for member in members])[:, None]
        self._chords = np.append(0, ends[:-1])[:, None], ends - 2
        self.length = float(np.mean([norm(np.diff(m.trace, axis=0)).sum() for m in members]))

    def _offsets(self, family: Family, coefficients: Floats) -> tuple[Floats, Floats]:
        """By member and tie: from the trace to the curve, and the trace's velocity."""
        places = self.shapes @ coefficients.T + self._laps
        chords = np.clip(self._sites.searchsorted(places) - 1, *self._chords)
        widths = np.maximum(self._sites[chords + 1] - self._sites[chords], 1e-12)
        velocities = (self._trace[chords + 1] - self._trace[chords]) / widths[..., None]
        on_trace = self._trace[chords] + (places - self._sites[chords])[..., None] * velocities
        first, basis = basis_rows(family.knots, family.degree, self.u)
        control = family.stored_control[:, first[:, None] + np.arange(family.degree + 1)]
        return np.einsum("ji,kjia->kja", basis, control) - on_trace, velocities

    def cost(self, family: Family, coefficients: Floats) -> float:
        slides = np.sum(self._weights * norm(self._offsets(family, coefficients)[0]) ** 2)
        return float(slides + self._seam_weight * np.sum(self._lags(coefficients) ** 2))

    def _lags(self, coefficients: Floats) -> Floats:
        """By how much each tie near a seam has come too short a way from it, signed as a step."""
        seams, sign = np.round(self.u), self.shapes[0, 0]
        ways, reached = self.u - seams, sign * coefficients[:, 0] - seams
        lags = sign * (reached - _SEAM_SPEED * ways)
        return np.where((sign * lags * ways < 0) & (np.abs(ways) < _SEAM_REACH), lags, 0.0)

    def add_lags(self, own_slots: Ints, to: Equations) -> None:
        lags = self._lags(self.coefficients)
        felt = (lags != 0) & (own_slots[:, 0] >= 0)
        slots = own_slots[felt, 0]
        to.values[to.starts[slots] + slots] += self._seam_weight
        to.gradient[slots] += self._seam_weight * lags[felt]

    def rows(self, family: Family, span_slots: Ints, own_slots: Ints) -> Rows:
        """The ties as residuals, given the slots of each member's spans and of the coefficients."""
        offsets, velocities = self._offsets(family, self.coefficients)
        count, total = len(offsets), offsets.size // 3
        spans = family.breaks.searchsorted(self.u, side="right") - 1
        places = (self.u - family.breaks[spans]) / np.diff(family.edges)[spans]
        shared = np.broadcast_to(own_slots, (count, *own_slots.shape))
        slots = np.concatenate([span_slots[:, spans], shared], axis=2).reshape(total, -1)
        extras = -self.shapes[:, None, :, None] * velocities[:, :, None, :]
        return Rows(
            np.arange(count).repeat(len(spans)), np.tile(spans, count), np.tile(places, count),
            offsets.reshape(total, 3), np.zeros((total, 3)), self._weights.ravel(),
            np.zeros(total), np.arange(total), slots, extras.reshape(total, -1, 3),
        )  # fmt: skip
