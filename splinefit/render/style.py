"""Colours, text and legends. All is set on the artists, so that rcParams stay as they are."""

import math
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from splinefit.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Pen(NamedTuple):
    """A colour, and what it stands for if that needs saying."""

    colour: str
    label: str | None


CURVE_COLOURS = (
    "#1257a6",
    "#1a9267",
    "#8a4fb8",
    "#8c5a32",
    "#d363a8",
    "#18a5c0",
    "#85891c",
    "#333",
)
LINE_PEN = Pen(CURVE_COLOURS[0], "lines")
ARC_PEN = Pen("#e2620c", "arcs")
SPLINE_PEN = Pen(CURVE_COLOURS[1], "splines")
POINTS = "#a9b3bf"
PART = "#7d8896"
RADII = "#b34a05"
COMB = "#e8890c"
SURFACE_TONES = (0, "#5585bf"), (0.7, "#9fc4ec"), (1, "#dcebfb")  # From shade to full light.
CROSS_LINES = "#4f83bd"
POLYGON = "#e8890c"
ALERT = "#d0202e"
INK = "#2b3038"
FRAME = "#9aa1ab"
GRID = "#e6e9ed"
BAND = "#f3f5f8"

TEXT_SIZE = 9
WORST: dict[str, Any] = {"ls": "", "marker": "o", "ms": 9, "mfc": "none", "mec": ALERT, "mew": 1.4}
REJECTED: dict[str, Any] = {"ls": "", "marker": "x", "ms": 4.5, "c": "#b0179b", "label": "rejected"}

_LONGEST_NAME = 70
_LEGEND_LETTERS = 122  # What fits across a figure, where a key is as wide as seven.


def printable(text: str) -> str:
    """A user's text on one line of limited length, without control characters."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= _LONGEST_NAME else line[: _LONGEST_NAME - 1] + "…"


def checked_title(title: object) -> str | None:
    if title is not None and not isinstance(title, str):
        raise InputError(f"title must be text, not {title!r}.")
    return title and printable(title)


def legend_label(pen: Pen, otherwise: str | None = None) -> str | None:
    """Legends skip what starts with "_", so a space of no width goes before it."""
    return "\u200b" * pen.label.startswith("_") + pen.label if pen.label else otherwise


def literal(text: str) -> dict[str, Any]:
    """The properties of a `Text` that shows `text` as it is, in fonts that have its letters."""
    from matplotlib import font_manager

    default = font_manager.FontProperties()
    families, missing = list(default.get_family()), set(map(ord, text))
    missing -= font_manager.get_font(font_manager.findfont(default)).get_charmap().keys()
    for entry in font_manager.fontManager.ttflist:
        if missing and entry.weight == 400 and not entry.name.startswith("Last Resort"):
            try:
                found = missing & font_manager.get_font(entry.fname).get_charmap().keys()
            except (OSError, RuntimeError):  # Removed or damaged since matplotlib listed it.
                continue
            if found:
                families.append(entry.name)
                missing -= found
    return {"parse_math": False, "usetex": False, "fontfamily": families}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def measured(value: float, units: str | None) -> str:
    """A length to three figures, with an exponent only if it is very large or small."""
    return f"{float(f'{value:.3g}'):,g} {units or ''}".rstrip()


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step == 1 or step * power <= value)


def axis_label(quantity: str, units: str | None) -> str:
    return f"{quantity} ({units})" if units else quantity


def dress(ax: Any) -> None:
    """Quieten axes that we made. The caller's keep their own look."""
    ax.set_facecolor("white")
    ax.tick_params(labelsize=TEXT_SIZE - 1, color=FRAME, labelcolor=INK)
    for name in "xyz" if ax.name == "3d" else "xy":
        axis = getattr(ax, f"{name}axis")
        axis.label.set(size=TEXT_SIZE, color=INK)
        axis.get_offset_text().set(size=TEXT_SIZE - 1, color=INK)
        if ax.name == "3d":
            axis.pane.set(facecolor="#fafbfc", edgecolor=GRID)
            axis.line.set_color(FRAME)
            axis.gridlines.set_alpha(0.3)
    if ax.name != "3d":
        ax.grid(color=GRID, linewidth=0.7)
        ax.set_axisbelow(True)
        ax.spines[:].set_color(FRAME)


def add_legend(owner: "Axes | Figure", panels: "list[Axes]", **placement: Any) -> None:
    """One entry for each distinct label in the panels, if there are any."""
    entries: dict[str, Any] = {}
    for ax in panels:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if not entries:
        return
    if "outside" in placement.get("loc", ""):  # As few rows as fit across the figure.
        widths = sorted((len(label) + 7 for label in entries), reverse=True)
        rows = math.ceil(len(entries) / sum(w <= _LEGEND_LETTERS for w in accumulate(widths)))
        placement["ncols"] = math.ceil(len(entries) / rows)
    legend = owner.legend(entries.values(), entries.keys(), fontsize=TEXT_SIZE - 1, **placement)
    for text in legend.get_texts():
        text.set(**literal(text.get_text()))
    for line in legend.get_lines():  # Dense data are drawn too finely for a key.
        line.set_markersize(max(line.get_markersize(), 3.5))
