"""Geometry becomes files, and splinefit's own files become geometry again."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from splinefit.errors import FileError, InputError
from splinefit.exporters import json_file
from splinefit.exporters.export import Export, ExportOptions, numbered
from splinefit.exporters.table import check_options, choose_format
from splinefit.files import FilePath, as_path, check_output, write_atomically
from splinefit.fitting.result import Result, geometry_of
from splinefit.geometry import Geometry, Surface
from splinefit.limits import MAX_FILE_BYTES
from splinefit.render import is_page, write_figure
from splinefit.units import DEFAULT_UNITS, checked_units, shared_units

__all__ = ["load", "load_all", "save"]


def save(
    curves: Any,
    path: FilePath,
    *,
    units: str | None = None,
    format: str | None = None,
    name: str | Sequence[str] | None = None,
    split_corners: bool | None = None,
    chord_error: float | None = None,
    samples: int | None = None,
    control_polygon: bool = False,
    plane: str | None = None,
    radius: float | None = None,
    flat: bool | None = None,
    cap: bool = False,
) -> None:
    """Write curves, profiles or surfaces to a file. A failure leaves an existing file as it was.

    An option that the format does not use is refused. What the file's next reader may get wrong
    comes as a `UserWarning`.

    Args:
        curves: A `Curve`, `Profile`, `Line`, `Arc` or `Surface`, a fit's result, or a list of any
            of them. A format that holds only curves gets a surface's sections.
        path: Its extension chooses the format: .step, .iges, .dxf, .3dm, .svg, .json, .csv,
            .xyz, .stl, .obj, .ply or .glb; or .html for the page that `plot` writes.
        units: What the coordinates are in: um, mm, cm, m, km, in, ft or usft. By default the
            curves' own units, or else mm. It never rescales the part.
        format: Overrides the extension. "fusion" is the CSV that Fusion's script imports.
        name: Replaces the curves' own names. For several, one each, or one to be numbered.
        split_corners: STEP and DXF have an entity for each smooth stretch, unless this is False.
        chord_error: DXF, SVG, point lists and meshes: straight segments or triangles, at most
            this far from the geometry.
        samples: Point lists: this many points a curve, evenly spaced along it.
        control_polygon: Point lists: the control points, rather than points on the curve.
        plane: SVG: project onto "xy", "xz" or "yz".
        radius: Tubes: their radius, by default 1/200 of the curve's size.
        flat: DXF: draw what lies in an upright or tilted plane in 2D, as a cutter or a sketch
            needs it. By default profiles are, and plain curves keep their coordinates.
        cap: STEP and meshes: close the flat ends of a closed surface, to make a solid.
    """
    output = check_output(path)
    options = ExportOptions(
        split_corners=split_corners,
        chord_error=chord_error,
        samples=samples,
        control_polygon=control_polygon,
        plane=plane,
        radius=radius,
        flat=flat,
        cap=cap,
    )
    chosen = None if format is None and is_page(output) else choose_format(output, format)
    check_options(options, [chosen] if chosen else [])
    subjects = _listed(curves)
    shapes = [geometry_of(subject) for subject in subjects]
    if options.cap and not any(isinstance(shape, Surface) for shape in shapes):
        raise InputError(
            "cap (--cap) closes the ends of a surface, and there is none. Leave it out."
        )
    names = [shape.name for shape in shapes] if name is None else _names(name, len(shapes))
    if chosen is None:
        if name is not None or units is not None:
            subjects = [
                subject._labelled(new, shape.units if units is None else units)
                for subject, shape, new in zip(subjects, shapes, names, strict=True)
            ]
        write_figure(subjects, output)
        return
    if name is not None:
        shapes = [old._labelled(new, old.units) for old, new in zip(shapes, names, strict=True)]
    units = _shared_units(shapes) if units is None else checked_units(units)
    title = (len(shapes) == 1 and shapes[0].name) or output.stem
    if not chosen.surfaces:
        pairs = zip(subjects, shapes, strict=True)
        shapes = [wire for pair in pairs for wire in _wires(*pair, renamed=name is not None)]
    export = Export(shapes, units, title, options)
    content = chosen.encode(export)
    for note in export.notes:
        warnings.warn(note, stacklevel=2)
    write_atomically(output, content)


def load_all(path: FilePath) -> list[Any]:
    """All in a JSON file that `save` wrote, bit for bit, with its names and units."""
    source = as_path(path)
    try:
        if source.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"it exceeds the limit of {MAX_FILE_BYTES:,} bytes. Split it.")
        return json_file.decode(source.read_bytes())
    except OSError as error:
        raise FileError(f"cannot read {source}: {error.strerror}. Check the name.") from None
    except InputError as error:
        raise InputError(f"cannot load {source}: {error}") from None


def load(path: FilePath) -> Any:
    """The one curve, profile or surface of a JSON file. For several, use `load_all`."""
    curves = load_all(path)
    if len(curves) > 1:
        raise InputError(f"{path} holds {len(curves)} curves. Use load_all to get them as a list.")
    return curves[0]


def _listed(curves: Any) -> list[Any]:
    """Results and geometry."""
    items = list(curves) if isinstance(curves, Iterable) else [curves]
    if not items:
        raise InputError("there are no curves to save. Give at least one.")
    for index, item in enumerate(map(geometry_of, items)):
        if isinstance(item, Exception):
            raise InputError(f"item {index} is a failed fit ({item}). Leave it out.")
        if not isinstance(item, Geometry):
            raise InputError(
                f"save takes a curve, a profile, a surface or a list of them, then a path, but "
                f"got a {type(item).__name__}. Points must be fitted first."
            )
    return [item if isinstance(item, Result) else geometry_of(item) for item in items]


def _names(name: str | Sequence[str], count: int) -> list[Any]:
    if isinstance(name, str):
        return numbered(name, count)
    names = list(name) if isinstance(name, Iterable) else []
    if len(names) != count:
        raise InputError(f"name must be text, or a list of {count}: one for each curve.")
    return names


def _wires(subject: Any, shape: Geometry, renamed: bool) -> list[Geometry]:
    """A surface's sections, under their own names or else its name and a number."""
    if not isinstance(shape, Surface):
        return [shape]
    sections = getattr(subject, "curves", None) or [shape._section(v) for v in shape.stations]
    defaults = numbered(shape.name or "section", len(sections))
    return [
        section._labelled(default if renamed else section.name or default, shape.units)
        for section, default in zip(sections, defaults, strict=True)
    ]


def _shared_units(shapes: list[Geometry]) -> str:
    otherwise = "and a file has only one. Save them to separate files."
    return shared_units((shape.units for shape in shapes), otherwise) or DEFAULT_UNITS
