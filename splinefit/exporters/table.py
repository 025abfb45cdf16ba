"""The table of formats. To add one, write its `encode` and give it a row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from splinefit.errors import InputError, MissingExtraError
from splinefit.exporters import dxf, iges, json_file, meshes, point_lists, rhino, step, svg
from splinefit.exporters.export import Export, ExportOptions
from splinefit.render import is_page


@dataclass(frozen=True)
class Format:
    """`options` are the fields of ExportOptions that it uses; `extra` is (extra, its module).

    One that holds no `surfaces` is given their sections.
    """

    name: str
    extensions: tuple[str, ...]
    encode: Callable[[Export], bytes]
    options: tuple[str, ...] = ()
    extra: tuple[str, str] | None = None
    surfaces: bool = False


_POINT_CHOICES = ("samples", "control_polygon", "chord_error")
_MESH_OPTIONS = ("radius", "chord_error", "cap")

FORMATS = (
    Format("step", ("step", "stp"), step.encode, ("split_corners", "cap"), surfaces=True),
    Format("iges", ("iges", "igs"), iges.encode, surfaces=True),
    Format("dxf", ("dxf",), dxf.encode, ("split_corners", "chord_error", "flat")),
    Format("3dm", ("3dm",), rhino.encode, extra=("rhino", "rhino3dm"), surfaces=True),
    Format("svg", ("svg",), svg.encode, ("plane", "chord_error")),
    Format("json", ("json",), json_file.encode, surfaces=True),
    Format("csv", ("csv",), point_lists.encode_csv, _POINT_CHOICES),
    Format("xyz", ("xyz", "sldcrv", "txt"), point_lists.encode_xyz, _POINT_CHOICES),
    Format("fusion", (), point_lists.encode_fusion, _POINT_CHOICES),
    Format("stl", ("stl",), meshes.encode_stl, _MESH_OPTIONS, surfaces=True),
    Format("obj", ("obj",), meshes.encode_obj, _MESH_OPTIONS, surfaces=True),
    Format("ply", ("ply",), meshes.encode_ply, _MESH_OPTIONS, surfaces=True),
    Format("glb", ("glb",), meshes.encode_glb, _MESH_OPTIONS, surfaces=True),
)


def choose_format(path: Path, name: str | None = None) -> Format:
    """The format of that name, or else of the path's extension, if it can be written here."""
    if name is None:
        found = [each for each in FORMATS if path.suffix[1:].lower() in each.extensions]
        known = ", ".join(f".{extension}" for each in FORMATS for extension in each.extensions)
        problem = f"unknown extension {path.suffix!r}" if path.suffix else "no extension"
        refusal = f"{path} has {problem}. Use one of {known}, or name the format."
    else:
        wanted = str(name).lower().removeprefix(".")
        found = [each for each in FORMATS if wanted in (each.name, *each.extensions)]
        refusal = f"unknown format {name!r}. Use one of {', '.join(each.name for each in FORMATS)}."
    if not found and name is None and is_page(path):
        refusal = f"{path} is a page, not geometry. Write it with --plot, or with 'render'."
    if not found:
        raise InputError(refusal)
    chosen = found[0]
    if chosen.extra and find_spec(chosen.extra[1]) is None:
        raise MissingExtraError.needed_for(f"writing {chosen.name.upper()}", chosen.extra[0])
    return chosen


def check_options(options: ExportOptions, formats: Sequence[Format]) -> None:
    """Refuse options that none of `formats` would use, or that contradict each other."""
    for option, value in options.given.items():
        if value and not any(option in each.options for each in formats):
            users = ", ".join(each.name for each in FORMATS if option in each.options)
            raise InputError(
                f"{option} applies only to these formats: {users}. Write one of them, or "
                "leave it out."
            )
    choices = [option for option in _POINT_CHOICES if option in options.given]
    if len(choices) > 1 and any(each.options == _POINT_CHOICES for each in formats):
        raise InputError(f"{' and '.join(choices)} each choose the points to list. Give only one.")
