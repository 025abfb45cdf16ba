"""The numbers behind the graphs: deviation and curvature along the curves, and convergence."""

from collections import defaultdict

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.errors import InputError
from splinefit.render import style
from splinefit.render.scene.marks import by_pen
from splinefit.render.scene.subject import Item, Scene
from splinefit.render.scene.thinning import outline, peaks
from splinefit.render.scene.trace import joined
from splinefit.render.style import Pen

HEADROOM = 1.22
_MOST_BANDS = 60
LEAST_RESIDUAL = 1e-17  # Where a residual of zero is drawn.


class Ruler:
    """Distance along some curves that lie end to end. `bounds` are their starts, and the end."""

    def __init__(self, scene: Scene, items: list[Item]) -> None:
        self.items = items
        self.bounds = np.cumsum([0, *(item.trace.length for item in items)])
        margin = 0.01 * self.bounds[-1] or 1.0
        self.limits = -margin, self.bounds[-1] + margin
        noun = (
            "section" if scene.surfaces or scene.part else "profile" if scene.profiles else "curve"
        )
        along = f"the {noun}" if len(items) == 1 else f"the {noun}s, end to end"
        self.label = style.axis_label(f"distance along {along}", scene.units)

    @property
    def bands(self) -> Floats:
        """The start and end of every other curve, to be shaded. None if they would be a blur."""
        spans = np.column_stack([self.bounds[:-1], self.bounds[1:]])
        return spans[1 : len(spans) * (len(spans) <= _MOST_BANDS) : 2]


class Deviations:
    """The points of all fits in one row. `firsts` says where each fit's begin, and the last end."""

    def __init__(self, scene: Scene) -> None:
        if not scene.fits:
            raise InputError(
                "bare geometry has no points to deviate from. Plot the result of a fit, or "
                'kind="curvature".'
            )
        results = [result for _, result in scene.fits]
        self.ruler = Ruler(scene, [item for item, _ in scene.fits])
        self.firsts = np.cumsum([0, *(len(result.points) for result in results)])
        self.values = np.concatenate([result.deviations for result in results])
        self.rejected = np.concatenate([result.outliers for result in results])
        self.worst = int(np.where(self.rejected, -1, self.values).argmax())

        self._pens = list(dict.fromkeys(pen for item in self.ruler.items for pen in item.pens))
        along, pens, limits = [], [], []
        for (item, result), start in zip(scene.fits, self.ruler.bounds, strict=False):
            along.append(start + item.trace.distance_at(result.foot_parameters))
            own = np.array([self._pens.index(pen) for pen in item.pens], np.int8)
            pens.append(own[item.segment_at(result.foot_parameters)])
            if height := result.tolerance:
                limits.append(np.array([(start, height), (start + item.trace.length, height)]))
        self.along, self.pen_of = np.concatenate(along), np.concatenate(pens)

        tolerances = {result.tolerance for result in results if result.tolerance}
        self.top = HEADROOM * max([self.values[self.worst], *tolerances]) or 1.0
        self.tolerance_line = joined(limits)
        self.tolerance_label = "tolerance"
        if len(tolerances) == 1:
            if len(limits) == len(results):  # One line, so that its dashes are even.
                self.tolerance_line = self.tolerance_line[[0, -1]]
            self.tolerance_label += f" {style.measured(max(tolerances), scene.units)}"

        rows = self.peaks_of(np.flatnonzero(~self.rejected))
        self.shown = {pen: rows[self.pen_of[rows] == i] for i, pen in enumerate(self._pens)}
        is_thinned = bool(len(rows) < np.count_nonzero(~self.rejected))
        self.label = style.axis_label("peak " * is_thinned + "deviation", scene.units)

    def peaks_of(self, rows: Ints) -> Ints:
        """Of many rows, only the highest in each stretch."""
        return rows[peaks(self.along[rows], self.values[rows])]


class Curvatures:
    """`lines` are rows of distance and curvature. `peak` is the highest, unless all is straight.

    With tall spikes, the scale should be logarithmic above `linear_below`.
    """

    def __init__(self, scene: Scene) -> None:
        self.ruler = Ruler(scene, scene.items)
        self.label = style.axis_label("curvature", scene.units and f"1/{scene.units}")
        pairs = zip(scene.items, self.ruler.bounds, strict=False)
        graphs = [_curvature_graph(item, start) for item, start in pairs]
        self.lines = {pen: _thinned(line) for pen, line in by_pen(scene.items, graphs).items()}

        x, y = np.vstack(graphs).T
        straight = 1e-6 / (x[-1] or 1.0)  # Less curvature than this is rounding.
        self.peak = (x[y.argmax()], y.max()) if y.max() > straight else None
        self.top, self.linear_below = HEADROOM * max(y.max(), straight), None
        usual = np.quantile(np.interp(np.linspace(0, x[-1], 1000), x, y), 0.9)
        if y.max() > 20 * max(usual, straight):
            self.linear_below = 10 ** np.ceil(np.log10(max(usual, y.max() / 1e5)))
            self.top = y.max() * (10 * y.max() / self.linear_below) ** 0.2


def _curvature_graph(item: Item, start: float) -> Floats:
    """A row for each vertex of the trace. The highest moves to the true peak, to be quoted."""
    u = item.trace.parameters.copy()
    values = item.curve.curvature(u)
    peak = int(values.argmax())
    around = np.linspace(u[max(peak - 1, 0)], u[min(peak + 1, len(u) - 1)], 101)
    finer = item.curve.curvature(around)
    if finer.max() > values[peak] * (1 + 1e-9):
        u[peak], values[peak] = around[finer.argmax()], finer.max()
    return np.column_stack([start + item.trace.distance_at(u), values])


def _thinned(line: Floats) -> Floats:
    """A graph's outline. Its gaps of NaN stay, where they are wide enough to see."""
    rows = np.flatnonzero(~np.isnan(line[:, 0]))
    gaps = np.flatnonzero(np.diff(rows) > 1)
    gaps = gaps[np.diff(line[rows, 0])[gaps] > 1e-3 * np.ptp(line[rows, 0])]
    edges = rows[gaps], rows[gaps] + 1, rows[gaps + 1]
    return line[np.unique(np.concatenate([rows[outline(*line[rows].T)], *edges]))]


class Residuals:
    """`lines` are rows of iteration and relative residual. `spread` asks for a logarithmic x."""

    def __init__(self, scene: Scene) -> None:
        histories = [item.history for item in scene.items]
        steps = [max(len(history) - 1, 1) for history in histories]
        self.most_steps, self.spread = max(steps), max(steps) > 30 * min(steps)
        self.took_steps = any(len(history) > 1 for history in histories)
        groups: dict[Pen, list[Floats]] = defaultdict(list)
        for item, history in zip(scene.items, histories, strict=True):
            x, y = np.arange(len(history), dtype=float), np.maximum(history, LEAST_RESIDUAL)
            shown = outline(np.log1p(x) if self.spread else x, y)
            groups[item.pen].append(np.column_stack([x, y])[shown])
        self.lines = {pen: joined(parts) for pen, parts in groups.items()}
