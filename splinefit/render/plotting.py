"""`plot` and `write_figure`: from a subject to a picture or a page."""

from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from splinefit.errors import InputError
from splinefit.files import FilePath, write_atomically
from splinefit.render.extras import Extras
from splinefit.render.output import check_figure_path, is_page, save_figure
from splinefit.render.page import page_of
from splinefit.render.picture.drawing import PANELS, draw_picture
from splinefit.render.scene.iterates import Iterates
from splinefit.render.scene.subject import Scene, Subject

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

KINDS = tuple(PANELS)


class _Options(TypedDict, total=False):
    kind: str
    ax: "Axes | Sequence[Axes] | None"
    title: str | None
    units: str | None
    part: Any
    iterates: Iterates | None


@overload
def plot(subject: Subject, path: None = None, **options: Unpack[_Options]) -> "Figure": ...
@overload
def plot(subject: Subject, path: FilePath, **options: Unpack[_Options]) -> None: ...
def plot(
    subject: Subject,
    path: FilePath | None = None,
    *,
    kind: str = "report",
    ax: "Axes | Sequence[Axes] | None" = None,
    title: str | None = None,
    units: str | None = None,
    part: Any = None,
    iterates: Iterates | None = None,
) -> "Figure | None":
    """Return a figure of a fit or a shape, or write it. Matplotlib's global state is left alone.

    Args:
        subject: The result of `fit`, `fit_profile` or `loft`, or their geometry; for
            "convergence", also a `Solution`. A list shows several, and a dict also names them.
        path: A file to write instead: a .png, .svg or .pdf picture, or an .html page to inspect.
        kind: "report" is "curve" above "deviation", or above "curvature" for bare geometry.
            The others are "comb" and "convergence".
        ax: Axes to draw into. A report takes a pair, or draws only its curve into one.
        title: Plain text. By default, the subject's name.
        units: What the coordinates are in, for the labels. By default, the subject's own.
        part: The Trimesh or the points that sections were cut from, to be drawn faintly.
        iterates: For a page to replay, the curves that `fit` passed to its callback.

    >>> from splinefit import Curve
    >>> arch = Curve([(0, 0), (1, 2), (2, 0)], [0, 0, 0, 1, 1, 1], degree=2, units="mm")
    >>> [ax.get_ylabel() for ax in plot(arch).axes]
    ['y (mm)', 'curvature (1/mm)']
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"unknown kind of plot {kind!r}. Use one of {', '.join(KINDS)}.")
    if iterates is not None and (path is None or not is_page(path)):
        raise InputError("only a page replays iterates. Give an .html path, or use animate.")
    scene = Scene.of(subject, part, title, units)
    if path is None:
        return draw_picture(scene, kind, ax)
    if ax is not None:
        raise InputError("give a path or ax, not both. Save your own axes with figure.savefig.")
    _write(scene, path, kind, Extras(iterates=iterates))
    return None


def write_figure(
    subject: Subject, path: FilePath, kind: str = "report", extras: Extras | None = None
) -> None:
    """Write a picture or a page, as the extension says."""
    extras = extras or Extras()
    _write(Scene.of(subject, extras.part), path, kind, extras)


def _write(scene: Scene, path: FilePath, kind: str, extras: Extras) -> None:
    check_figure_path(path)
    if is_page(path):
        write_atomically(path, page_of(scene, kind, extras))
    else:
        save_figure(draw_picture(scene, kind, None), path)
