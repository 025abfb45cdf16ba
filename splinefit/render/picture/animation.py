"""`animate`: the iterates of a fit as a GIF."""

import io
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from splinefit.arrays import Floats, finite_array, in_space, point_rows
from splinefit.errors import InputError
from splinefit.files import FilePath, write_atomically
from splinefit.render import style
from splinefit.render.output import check_animation_path
from splinefit.render.picture.framing import frame
from splinefit.render.picture.lines import draw, draw_points, polygon_style
from splinefit.render.picture.sheet import Sheet
from splinefit.render.scene.iterates import Frame, Iterates, captions, chosen, recorded
from splinefit.render.scene.thinning import one_per_cell
from splinefit.render.scene.trace import Trace, polygon_of
from splinefit.render.scene.view import View
from splinefit.units import checked_units

if TYPE_CHECKING:
    from PIL.Image import Image

_MOST_SAMPLES = 30_000
_DPI = 90


def animate(
    iterates: Iterates,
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
    if not (frames := recorded(iterates)):
        raise InputError(
            "there are no iterates to animate. Either the fit needed no steps, or it was not "
            "given the callback that collects them."
        )
    data = np.empty((0, 2)) if points is None else finite_array(point_rows(points), "points")
    units = frames[-1][1].units if units is None else checked_units(units)
    title = style.checked_title(title)
    images = list(_images(chosen(frames), in_space(one_per_cell(data)), title, units))
    durations = [int(np.clip(5000 // len(images), 100, 500))] * len(images)
    durations[0], durations[-1] = 800, 2000  # Milliseconds: linger on the start and the result.
    content = io.BytesIO()
    images[0].save(
        content, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0
    )
    write_atomically(output, content.getvalue())


def _images(
    frames: list[Frame], points: Floats, title: str | None, units: str | None
) -> Iterator["Image"]:
    """Draw the axes and the points once, then each iterate over them."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    traces = [Trace.of(curve, _MOST_SAMPLES).points for _, curve in frames]
    polygons = [polygon_of(curve) for _, curve in frames]
    texts = captions(frames)
    view = View(points if len(points) else traces[-1])
    view.stretch_if_shallow(frames[-1][1].closed)
    view.widen(np.vstack([traces[-1], *polygons]))
    sheet = Sheet(view, False, title, texts[-1])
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
    for trace, control, caption in zip(traces, polygons, texts, strict=True):
        for artist, vertices in ((polygon, control), (line, trace)):
            (artist.set_data_3d if view.in_space else artist.set_data)(*view.project(vertices).T)
        sheet.caption.set_text(caption)
        canvas.restore_region(background)
        for artist in moving:
            sheet.figure.draw_artist(artist)
        yield snapshot().quantize(palette=palette, dither=Image.Dither.NONE)
