"""Figures and animations. Matplotlib is imported on first use, and pyplot only for a window."""

from splinefit.render.extras import Extras
from splinefit.render.output import (
    check_animation_path,
    check_display,
    check_figure_path,
    is_page,
    save_figure,
    show_figure,
)
from splinefit.render.picture.animation import animate
from splinefit.render.plotting import KINDS, plot, write_figure
from splinefit.render.scene.iterates import Recorder

__all__ = [
    "KINDS",
    "Extras",
    "Recorder",
    "animate",
    "check_animation_path",
    "check_display",
    "check_figure_path",
    "is_page",
    "plot",
    "save_figure",
    "show_figure",
    "write_figure",
]
