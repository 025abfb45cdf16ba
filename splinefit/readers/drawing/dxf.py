"""The outlines and points in a DXF drawing's model space."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from splinefit.arrays import Floats
from splinefit.columns import is_every_set
from splinefit.errors import InputError
from splinefit.limits import MAX_COORDINATE
from splinefit.readers.decoding import plain_text
from splinefit.readers.drawing.chains import Style, chains_of
from splinefit.readers.drawing.entities import CURVES, is_polyline, placed, stroke_of
from splinefit.readers.drawing.strokes import Stroke, joined
from splinefit.readers.numeric import read_numeric
from splinefit.readers.reading import Reading, ReadOptions, check_count, parsing
from splinefit.readers.source import Source

BINARY_MARK = b"AutoCAD Binary DXF"

_UNITS = (  # By $INSUNITS, from 1.
    "in,ft,mi,mm,cm,m,km,µin,mil,yd,Å,nm,um,dm,dam,hm,Gm,astronomical units,light years,parsecs,"
    "usft,US survey inches,US survey yards,US survey miles"
)
_BROKEN_LINE = re.compile(r"(?i)cent|dash|dot|hidden|phantom|iso\d")  # In a line type's name.
_FEWEST_POINTS = 3  # Beside outlines, fewer POINT entities mark an origin or a centre.
_ROUNDING = 1e-12


@dataclass
class _Contents:
    strokes: list[Stroke] = field(default_factory=list)
    styles: list[Style] = field(default_factory=list)
    polylines: set[int] = field(default_factory=set)
    points: list[Floats] = field(default_factory=list)
    unread: Counter[str] = field(default_factory=Counter)


def read_dxf(source: Source, options: ReadOptions) -> Reading:
    """First each polyline that stands alone, then all POINT entities, then the other outlines."""
    with parsing("DXF drawing"), np.errstate(all="ignore"):
        drawing = _load(source, options.encoding)
        contents = _contents(drawing, options.chord_error)
    notes: list[str] = []
    polylines, outlines = _outlines(contents, notes)
    if outlines and len(contents.points) < _FEWEST_POINTS:
        contents.unread["POINT"], contents.points = len(contents.points), []
    marks = [np.array(contents.points)] * bool(contents.points)
    unread = ", ".join(f"{count} {kind}" for kind, count in (+contents.unread).most_common())
    if not (polylines or marks or outlines):
        raise InputError(
            f"the drawing has no points, lines or curves{f', only {unread}' * bool(unread)}. "
            "Draw the outline in model space, on a visible layer, or explode what holds it."
        )
    notes += [f"These were not read: {unread}."] * bool(unread)

    tables = [each.points for each in polylines] + marks + [_flat(each.points) for each in outlines]
    may_ask_for_z = options.columns is not None and not is_every_set(options.columns)
    width = 3 if may_ask_for_z or any(table[:, 2].any() for table in tables) else 2
    units = dict(enumerate(_UNITS.split(","), 1)).get(drawing.header.get("$INSUNITS", 0))
    reading = read_numeric(
        [table[:, :width] for table in tables],
        options,
        ["x", "y", "z"][:width],
        notes,
        units=[units] if units else [],
        is_measured=not (polylines or outlines),
    )
    if [len(each.points) for each in reading.sets] != list(map(len, tables)):
        return reading  # The options have made other curves of the points.
    strokes = [*polylines, *[None] * len(marks), *outlines]
    sets = [
        replace(each, straight=True, closed=stroke.closed, sag=stroke.sag, corners=stroke.corners())
        if stroke
        else each
        for each, stroke in zip(reading.sets, strokes, strict=True)
    ]
    return replace(reading, sets=sets, main=0 if len(polylines + marks) == 1 else None)


def _load(source: Source, encoding: str | None) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    is_binary = source.head.startswith(BINARY_MARK)
    content = source.whole() if is_binary else plain_text(source, encoding)
    if b"EOF" not in content[-1024:]:  # The recovering reader would return what is left.
        raise ValueError("it has no EOF mark")
    if is_binary:
        return Drawing.load(binary_tags_loader(content))
    return recover.read(io.BytesIO(content))[0]


def _contents(drawing: Any, chord_error: float | None) -> _Contents:
    layers = {layer.dxf.name.lower(): layer for layer in drawing.layers}
    contents, count = _Contents(), 0
    for entity, placement, name in _exploded(drawing.modelspace(), np.eye(4), "0"):
        kind, layer = entity.dxftype(), layers.get(name)
        if kind == "POINT":
            contents.points.append(placed(entity.dxf.location.xyz, placement))
        elif kind not in CURVES and not is_polyline(entity):
            contents.unread[kind] += 1
        elif kind in CURVES and (entity.dxf.invisible or (layer and _is_hidden(layer))):
            contents.unread[f"hidden {kind}"] += 1
        elif stroke := stroke_of(entity, placement, chord_error):
            if not np.abs(stroke.points).max() <= MAX_COORDINATE:
                raise ValueError(f"a {kind} has no finite coordinates")
            line_type = entity.dxf.linetype
            line_type = (
                layer.dxf.linetype if layer and line_type.upper() == "BYLAYER" else line_type
            )
            if kind not in CURVES:
                contents.polylines.add(len(contents.strokes))
            contents.strokes.append(stroke)
            contents.styles.append(Style(name, bool(_BROKEN_LINE.search(line_type))))
            check_count(count := count + len(stroke.points))
    return contents


def _exploded(
    entities: Iterable[Any], placement: Floats, outer_layer: str
) -> Iterator[tuple[Any, Floats, str]]:
    """Each entity with its placement and layer. In a block, layer 0 stands for the reference's."""
    for entity in entities:
        layer = entity.dxf.layer.lower() if entity.dxf.is_supported("layer") else "0"
        layer = outer_layer if layer == "0" else layer
        if entity.dxftype() == "INSERT" and len(entity.block()):  # One in another file is empty.
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                inner = np.array(list(insert.matrix44().rows())) @ placement
                yield from _exploded(entity.block(), inner, layer)
        elif entity.dxftype() != "ATTDEF":
            yield entity, placement, layer


def _is_hidden(layer: Any) -> bool:
    return bool(layer.is_off() or layer.is_frozen())


def _outlines(contents: _Contents, notes: list[str]) -> tuple[list[Stroke], list[Stroke]]:
    """The polylines that meet no other kind of entity, and the chains of all the rest."""
    strokes, alone = contents.strokes, set(contents.polylines)
    loose = [i for i, each in enumerate(strokes) if not each.closed and len(each.points) > 1]
    if alone.issuperset(loose):
        return [strokes[index] for index in sorted(alone)], []
    styles = [contents.styles[index] for index in loose]
    outlines: list[Stroke] = []
    guides: list[Stroke] = []
    for chain in chains_of([strokes[index] for index in loose], styles, notes):
        members = [loose[place] for place in chain.strokes]
        if not contents.polylines.issuperset(members):
            alone.difference_update(members)
            entered = zip(members, chain.ends, strict=True)
            links = [strokes[i].reversed() if end % 2 else strokes[i] for i, end in entered]
            is_guide = not chain.closed and styles[chain.strokes[0]].is_dashed
            (guides if is_guide else outlines).append(joined(links, chain.closed))
    if outlines or alone:
        contents.unread["dashed or centre lines"] = len(guides)
    return [strokes[index] for index in sorted(alone)], outlines or ([] if alone else guides)


def _flat(points: Floats) -> Floats:
    """An extrusion vector that is not quite upright leaves a z of rounding errors."""
    is_flat = np.abs(points[:, 2]).max() < _ROUNDING * np.abs(points).max()
    return points * [1, 1, 0] if is_flat else points
