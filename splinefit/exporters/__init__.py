"""Curves become files, and splinefit's own files become curves again."""

from collections.abc import Iterable, Sequence
from typing import Any

from splinefit.errors import FileError, InputError
from splinefit.exporters import json_file
from splinefit.exporters.export import Export, ExportOptions, numbered
from splinefit.exporters.table import check_options, choose_format
from splinefit.files import FilePath, as_path, check_output, write_atomically
from splinefit.fitting.result import geometry_of
from splinefit.geometry import Curve
from splinefit.limits import MAX_FILE_BYTES
from splinefit.units import DEFAULT_UNITS, checked_units, shared_units

__all__ = ["load", "load_all", "save"]


def save(
    curves: Any,
    path: FilePath,
    *,
    units: str | None = None,
    format: str | None = None,
    name: str | Sequence[str] | None = None,
    split_corners: bool = False,
    chord_error: float | None = None,
    samples: int | None = None,
    control_polygon: bool = False,
    plane: str | None = None,
    radius: float | None = None,
) -> None:
    """Write one curve or several to a file. A failure leaves an existing file as it was.

    An option that the format does not use is refused.

    Args:
        curves: A `Curve` or a `FitResult`, or a list of them.
        path: Its extension chooses the format: .step, .iges, .dxf, .3dm, .svg, .json, .csv,
            .xyz, .stl, .obj, .ply or .glb.
        units: What the coordinates are in: mm, cm, m, in or ft. By default the curves' own
            units, or else mm. It never rescales the part.
        format: Overrides the extension. "fusion" is the CSV that Fusion's script imports.
        name: Replaces the curves' own names. For several, one each, or one to be numbered.
        split_corners: DXF: one entity for each smooth stretch.
        chord_error: DXF, SVG, point lists and tubes: straight segments, at most this far from
            the curve.
        samples: Point lists: this many points a curve, evenly spaced along it.
        control_polygon: Point lists: the control points, rather than points on the curve.
        plane: SVG: project onto "xy", "xz" or "yz".
        radius: Tubes: their radius, by default 1/200 of the curve's size.
    """
    output = check_output(path)
    chosen = choose_format(output, format)
    options = ExportOptions(
        split_corners=split_corners,
        chord_error=chord_error,
        samples=samples,
        control_polygon=control_polygon,
        plane=plane,
        radius=radius,
    )
    check_options(options, [chosen])
    listed = _listed(curves)
    if name is not None:
        listed = _renamed(listed, name)
    units = _shared_units(listed) if units is None else checked_units(units)
    title = (len(listed) == 1 and listed[0].name) or output.stem
    write_atomically(output, chosen.encode(Export(listed, units, title, options)))


def load_all(path: FilePath) -> list[Curve]:
    """The curves of a JSON file that `save` wrote, bit for bit, with their names and units."""
    source = as_path(path)
    try:
        if source.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"it exceeds the limit of {MAX_FILE_BYTES:,} bytes. Split it.")
        return json_file.decode(source.read_bytes())
    except OSError as error:
        raise FileError(f"cannot read {source}: {error.strerror}. Check the name.") from None
    except InputError as error:
        raise InputError(f"cannot load {source}: {error}") from None


def load(path: FilePath) -> Curve:
    """The one curve of a JSON file that `save` wrote. For several, use `load_all`."""
    curves = load_all(path)
    if len(curves) > 1:
        raise InputError(f"{path} holds {len(curves)} curves. Use load_all to get them as a list.")
    return curves[0]


def _listed(curves: Any) -> list[Curve]:
    items = list(curves) if isinstance(curves, Iterable) else [curves]
    if not items:
        raise InputError("there are no curves to save. Give at least one.")
    listed = [geometry_of(item) for item in items]
    for index, item in enumerate(listed):
        if isinstance(item, Exception):
            raise InputError(f"item {index} is a failed fit ({item}). Leave it out.")
        if not isinstance(item, Curve):
            raise InputError(
                f"save takes a curve or a list of curves, then a path, but got a "
                f"{type(item).__name__}. Points must be fitted first."
            )
    return listed


def _renamed(curves: list[Curve], name: str | Sequence[str]) -> list[Curve]:
    if isinstance(name, str):
        names = numbered(name, len(curves))
    else:
        names = list(name) if isinstance(name, Iterable) else []
    if len(names) != len(curves):
        raise InputError(f"name must be text, or a list of {len(curves)}: one for each curve.")
    return [old._labelled(new, old.units) for old, new in zip(curves, names, strict=True)]


def _shared_units(curves: list[Curve]) -> str:
    otherwise = "and a file has only one. Save them to separate files."
    return shared_units((curve.units for curve in curves), otherwise) or DEFAULT_UNITS
