"""Where a figure goes: a file or a window."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from splinefit.errors import InputError, SplinefitError
from splinefit.files import FilePath, as_path, check_output, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FILE_DPI = 150
_PICTURES = (".png", ".svg", ".pdf")
_PAGE = ".html"


def check_figure_path(path: FilePath) -> Path:
    """Refuse a path that `write_figure` could not write."""
    return _check_path(path, "a figure", (*_PICTURES, _PAGE))


def is_page(path: FilePath) -> bool:
    """Whether a figure with this name is a page, and not a picture."""
    return as_path(path).suffix.lower() == _PAGE


def check_animation_path(path: FilePath) -> Path:
    """Refuse a path that `animate` could not write."""
    return _check_path(path, "an animation", (".gif",))


def _check_path(path: FilePath, what: str, extensions: tuple[str, ...]) -> Path:
    if as_path(path).suffix.lower() not in extensions:
        raise InputError(
            f"cannot write {what} to {path}. End the name in {' or '.join(extensions)}."
        )
    return check_output(path)


def save_figure(figure: "Figure", path: FilePath) -> None:
    """Write a PNG, SVG or PDF file, or leave the old one as it was."""
    output, content = _check_path(path, "a picture", _PICTURES), io.BytesIO()
    with warnings.catch_warnings():
        # A letter that no installed font has shows as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(content, format=output.suffix[1:].lower(), dpi=_FILE_DPI)
    write_atomically(output, content.getvalue())


def check_display() -> None:
    """Refuse if `show_figure` could not open a window."""
    try:
        from matplotlib import pyplot

        pyplot.switch_backend(pyplot.get_backend())
        from matplotlib.backends import backend_registry

        toolkit = backend_registry.resolve_backend(pyplot.get_backend())[1]
    except (ImportError, RuntimeError, ValueError):  # MPLBACKEND names one that cannot be used.
        toolkit = None
    if toolkit is None:
        raise SplinefitError(
            "cannot open a window: there is no display, or matplotlib has no toolkit for it "
            "(Tk or Qt). Save the figure to a PNG, SVG or PDF file instead."
        )


def show_figure(figure: "Figure") -> None:
    """Open a window, and wait until it is closed."""
    check_display()
    from matplotlib import pyplot

    # Before matplotlib 3.11, pyplot only takes on figures that it believes it has made.
    pyplot.figure("splinefit", FigureClass=lambda **_: figure)  # type: ignore[arg-type]
    pyplot.show(block=True)
