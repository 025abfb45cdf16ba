"""`animate`: the iterates of a fit as a GIF."""

import io
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, finite_array, in_space, point_rows
from splinefit.errors import InputError
from splinefit.files import FilePath, write_atomically
from splinefit.geometry import Curve
from splinefit.render import style
from splinefit.render.framing import frame
from splinefit.render.geometry import draw, draw_points, polygon_of, polygon_style
from splinefit.render.output import check_animation_path
from splinefit.render.sheet import Sheet, checked_title
from splinefit.render.subject import Trace, common_units
from splinefit.render.thinning import one_per_cell
from splinefit.render.view import View

if TYPE_CHECKING:
    from PIL.Image import Image

Frame = tuple[int, Curve]  # An iteration, counted from 1, and its curve.

_MOST_FRAMES = 60
_MOST_SAMPLES = 30_000
_VISIBLE = 5e-4  # The smallest move that earns a frame, as a share of the curve's size.
_DPI = 90


class Recorder:
    """A callback for `fit` that keeps, for `animate`, about 60 iterates of each tenfold stretch.

    Most of the movement comes early, so the gaps widen as the run goes on.
    """

    def __init__(self) -> None:
        self._kept: list[Frame] = []
        self._latest: list[Frame] = []
        self._count = 0

    def __call__(self, curve: Curve) -> None:
        self._count += 1
        self._latest = [(self._count, curve)]
        if not self._kept or self._count >= 1.04 * self._kept[-1][0]:
            self._kept.append(self._latest.pop())

    @property
    def frames(self) -> list[Frame]:
        """Those kept, from the first iterate to the latest."""
        return self._kept + self._latest


def animate(
    iterates: Iterable[Curve] | Recorder,
    path: FilePath,
    *,
    points: ArrayLike | None = None,
    title: str | None = None,
    units: str | None = None,
) -> None:
    """Write a GIF of the control points moving, from what `fit` passed to its callback.

    At most 60 iterates are shown, each labelled with its iteration: the first, the last, and
    between them those that show movement. `points` are drawn behind the curve. `title` and
    `units` are as in `plot`.
    """
    output = check_animation_path(path)
    frames = _chosen(_recorded(iterates))
    data = np.empty((0, 2)) if points is None else finite_array(point_rows(points), "points")
    units = common_units([frames[-1][1]], units)
    images = list(_images(frames, in_space(one_per_cell(data)), checked_title(title), units))
    durations = [int(np.clip(5000 // len(images), 100, 500))] * len(images)
    durations[0], durations[-1] = 800, 2000  # Milliseconds: linger on the start and the result.
    content = io.BytesIO()
    images[0].save(
        content, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0
    )
    write_atomically(output, content.getvalue())


def _recorded(iterates: Iterable[Curve] | Recorder) -> list[Frame]:
    if isinstance(iterates, Recorder):
        recorder = iterates
    else:
        recorder = Recorder()
        for curve in iterates if isinstance(iterates, Iterable) else [None]:
            if not isinstance(curve, Curve):
                raise InputError(
                    "the iterates are not a list of curves. Collect them with "
                    "fit(..., callback=iterates.append)."
                )
            recorder(curve)
    if not recorder.frames:
        raise InputError(
            "there are no iterates to animate. Either the fit needed no steps, or it was not "
            "given the callback that collects them."
        )
    return recorder.frames


def _chosen(frames: list[Frame]) -> list[Frame]:
    """The first, the last, and an even choice of those in which something has moved."""
    least = _VISIBLE * min(np.ptp(frames[end][1].control_points, axis=0).max() for end in (0, -1))
    moved = frames[:1]
    for each in frames[1:]:
        now, before = each[1].control_points, moved[-1][1].control_points
        if each is frames[-1] or now.shape != before.shape or np.abs(now - before).max() > least:
            moved.append(each)
    count = min(len(moved), _MOST_FRAMES)
    return [moved[round(place)] for place in np.linspace(0, len(moved) - 1, count)]


def _images(
    frames: list[Frame], points: Floats, title: str | None, units: str | None
) -> Iterator["Image"]:
    """Draw the axes and the points once, then each iterate over them."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    traces = [Trace.of(curve, _MOST_SAMPLES).points for _, curve in frames]
    polygons = [polygon_of(curve) for _, curve in frames]
    captions = [
        f"Iteration {iteration:,} of {frames[-1][0]:,}, "
        + style.counted(curve.n_control, "control point")
        for iteration, curve in frames
    ]
    view = View(points if len(points) else traces[-1], np.vstack([traces[-1], *polygons]))
    sheet = Sheet(view, False, title, captions[-1])
    (ax,) = sheet.axes
    if len(points):
        draw_points(ax, view, points)
    look = polygon_style(frames[-1][1].n_control)
    polygon = draw(ax, view, polygons[-1][view.holds(polygons[-1])], **look)
    colour = style.CURVE_COLOURS[0]
    line = draw(ax, view, traces[-1][view.holds(traces[-1])], color=colour, lw=1.3, label="curve")
    frame(ax, view, units, sheet.panel)
    sheet.add_legend()

    sheet.figure.set_dpi(_DPI)
    canvas = FigureCanvasAgg(sheet.figure)

    def snapshot() -> Image.Image:
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    canvas.draw()
    palette = snapshot().quantize(128, Image.Quantize.MAXCOVERAGE)  # Shared, so nothing flickers.
    sheet.figure.set_layout_engine("none")
    moving = polygon, line, sheet.caption
    for artist in moving:
        artist.set_animated(True)
    canvas.draw()
    background = canvas.copy_from_bbox(sheet.figure.bbox)
    for trace, control, caption in zip(traces, polygons, captions, strict=True):
        for artist, vertices in ((polygon, control), (line, trace)):
            (artist.set_data_3d if view.in_space else artist.set_data)(*view.project(vertices).T)
        sheet.caption.set_text(caption)
        canvas.restore_region(background)
        for artist in moving:
            sheet.figure.draw_artist(artist)
        yield snapshot().quantize(palette=palette, dither=Image.Dither.NONE)
