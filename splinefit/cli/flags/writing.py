"""The flags that say which files and figures are written."""

from typing import TYPE_CHECKING, Annotated, Any

from splinefit.cli.flags.declaring import (
    FIGURES,
    OUTPUT,
    SWITCH,
    Text,
    flag,
    given,
)
from splinefit.errors import InputError

if TYPE_CHECKING:
    from splinefit.cli.outputs import Outputs

Units = Annotated[
    str | None,
    flag(
        OUTPUT,
        "UNIT",
        "What the coordinates are in: um, mm, cm, m, km, in, ft or usft (US survey feet). "
        "Never rescales. Default: what the input states, else mm.",
    ),
]
Name = Annotated[str | None, flag(OUTPUT, "TEXT", "The curve's name. Several are numbered.")]
Show = Annotated[bool, flag(FIGURES, SWITCH, "Open the figure in a window.", "--show")]


def writing(
    output: Annotated[
        list[str] | None,
        flag(
            OUTPUT,
            "FILE",
            "Write .step, .iges, .dxf, .3dm, .svg, .json, .csv, .xyz, .stl, .obj, .ply or .glb. "
            "Repeatable. With {name} in it, one file for each curve.",
            "--output",
            "-o",
        ),
    ] = None,
    units: Units = None,
    format: Annotated[
        str | None,
        flag(OUTPUT, "NAME", "Override the extension. 'fusion' is the CSV for Fusion's script."),
    ] = None,
    name: Name = None,
    # Each is two flags: as one pair, it would take a column of the help to itself.
    split_corners: Annotated[
        bool, flag(OUTPUT, SWITCH, "STEP, DXF: cut at corners, as by default.", "--split-corners")
    ] = False,
    no_split_corners: Annotated[
        bool, flag(OUTPUT, SWITCH, "STEP, DXF: one entity a spline.", "--no-split-corners")
    ] = False,
    flat: Annotated[
        bool,
        flag(OUTPUT, SWITCH, "DXF: lay it flat, as for profiles and sections.", "--flat"),
    ] = False,
    no_flat: Annotated[
        bool, flag(OUTPUT, SWITCH, "DXF: keep the coordinates in space.", "--no-flat")
    ] = False,
    cap: Annotated[
        bool, flag(OUTPUT, SWITCH, "STEP, meshes: close a loft's flat ends, into a solid.", "--cap")
    ] = False,
    chord_error: Annotated[
        float | None,
        flag(OUTPUT, "E", "DXF, SVG, point lists, meshes: chords or triangles, at most E off."),
    ] = None,
    samples: Annotated[
        int | None, flag(OUTPUT, "N", "Point lists: N evenly spaced points.")
    ] = None,
    control_polygon: Annotated[
        bool, flag(OUTPUT, SWITCH, "Point lists: the control points.", "--control-polygon")
    ] = False,
    plane: Annotated[str | None, flag(OUTPUT, "xy|xz|yz", "SVG: project onto this plane.")] = None,
    radius: Annotated[float | None, flag(OUTPUT, "R", "Tubes: their radius.")] = None,
) -> "Outputs":
    from splinefit.cli.outputs import Outputs
    from splinefit.exporters.export import ExportOptions

    options = ExportOptions(
        split_corners=_either("split-corners", split_corners, no_split_corners),
        flat=_either("flat", flat, no_flat),
        cap=cap,
        chord_error=chord_error,
        samples=samples,
        control_polygon=control_polygon,
        plane=plane,
        radius=radius,
    )
    return Outputs(files=output or [], format=format, options=options, units=units, name=name)


def _either(switch: str, on: bool, off: bool) -> bool | None:
    if on and off:
        raise InputError(f"--{switch} and --no-{switch} contradict each other. Give only one.")
    return on if on or off else None


def drawing(
    plot: Annotated[
        list[str] | None,
        flag(FIGURES, "FILE", "The fit and its deviations: .png, .svg, .pdf, or a page as .html."),
    ] = None,
    plot_comb: Annotated[Text, flag(FIGURES, "FILE", "The curvature comb.")] = None,
    plot_curvature: Annotated[Text, flag(FIGURES, "FILE", "Curvature along the curve.")] = None,
    show: Show = False,
) -> dict[str, Any]:
    """Fields of `Outputs`."""
    others = given(comb=plot_comb, curvature=plot_curvature).items()
    figures = [*(("report", path) for path in plot or []), *others]
    return {"figures": figures, "window": "report" if show else None}
