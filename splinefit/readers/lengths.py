"""The units that a file states, and what follows for curves that are to be given some."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from splinefit.columns.names import globe_axes, is_angle, length_unit, split_unit, unit_text
from splinefit.errors import InputError
from splinefit.readers.projection import projected
from splinefit.readers.reading import Reading
from splinefit.units import DEFAULT_UNITS, MILLIMETRES

DEGREES = "degrees"

_SIZES = MILLIMETRES | {"Å": 1e-7, "nm": 1e-6, "µin": 2.54e-5, "mil": 0.0254}  # In millimetres.
_UNCONVERTED = "are in different units, and were not converted"
_LONGEST_LINE = 200
# `Units: mm`, `Z unit = µm`, `Length units (inch)`; and `All dimensions are in microns`.
_SETTING = re.compile(
    r"(?i)(?:^\W*|\b(?:[xyz]|length|linear|distance|coordinates?|position|data)[ _-]?|[,;.:] +)"
    r"(?:units?|einheit|unités?)\b(?P<is>\s*[:=,;\t\[(])?[\s:=,;\"'\[(]*"
    r"(?P<unit>[^\W\d_][^,;\t\"'\])]*)"
)
_SENTENCE = re.compile(
    r"(?i)\b(?:dimensions|coordinates|values|lengths|units|data|points)(?: are)?(?: given)? in "
    r"([^\W\d_][^,;\t\"'\])]*)"
)
_NO_UNIT = re.compile(r"(?i)none|unitless|unknown|undefined|unspecified|default|metric|si|n/?a")


def units_in(lines: Sequence[str]) -> list[str]:
    """The units that titles, settings or comments state."""
    found = []
    for line in (line[:_LONGEST_LINE] for line in lines):
        for setting in _SETTING.finditer(line):
            text = setting["unit"].strip(" .")
            is_stated = setting["is"] and text.isalpha() and not _NO_UNIT.fullmatch(text)
            found.append(_leading_unit(text) or (text if is_stated else None))
        found += map(_leading_unit, _SENTENCE.findall(line))
    for names, values in pairwise(lines):  # Settings as a table, with each value below its name.
        cells = zip(*(re.split("[\t,;]", each) for each in (names, values)), strict=False)
        found += [length_unit(value) for name, value in cells if name.strip().lower() == "units"]
    lengths = [unit for unit in found if unit and length_unit(unit)]
    return list(dict.fromkeys(lengths or filter(None, found)))


def stated(reading: Reading, *units: str) -> Reading:
    """The reading with the units that its file states, in whatever spelling."""
    symbols = list(dict.fromkeys(length_unit(unit) or unit for unit in units))
    if len(symbols) == 1 and symbols[0] in MILLIMETRES:
        return replace(reading, units=symbols[0])
    return replace(reading, unknown_units=" and ".join(symbols) or None)


def stated_by_columns(reading: Reading, otherwise: Sequence[str] = ()) -> Reading:
    """The reading with the units in its columns' names, or else with those stated elsewhere."""
    names = reading.columns
    if axes := globe_axes(names[: reading.sets[0].points.shape[1]]):
        return replace(reading, unknown_units=DEGREES, globe=axes)
    lengths = [unit for name in names if (unit := split_unit(name)[1])]
    if len(set(lengths)) > 1:
        reading.notes.append(f"The columns {', '.join(names)} {_UNCONVERTED}.")
    angles = [DEGREES for name in names if is_angle(name) and not split_unit(name)[1]]
    return stated(reading, *(lengths + angles or otherwise))


def in_units(reading: Reading, units: str | None, is_written: bool) -> Reading:
    """The reading as a command uses it, given --units and whether files will state a unit."""
    unknown = reading.unknown_units
    others = [text for name in reading.columns if (text := unit_text(name))]
    others = [text for text in others if not length_unit(text)]
    if others and is_written and not (unknown or units):
        note = (
            f"{others[0]!r} in the columns' names is no known length, so the output is in "
            f"{reading.units or DEFAULT_UNITS}. --units names another."
        )
        return replace(reading, notes=[*reading.notes, note])
    if unknown is None or (units is None and not is_written):
        return reading
    if reading.globe and units is not None:
        return projected(reading, units)
    if reading.globe:
        raise InputError(
            "longitude and latitude are degrees, and the output needs a length. --units m projects "
            "them to UTM, in metres."
        )
    if unknown == DEGREES and all(map(is_angle, reading.columns)):
        raise InputError(
            "its coordinates are degrees, and no lengths. Convert them; or if they are longitude "
            "and latitude, name the columns so."
        )
    axes = _units_by_axis(reading)
    if units is None:
        advice = "--units names the one to convert them all to"
        if not axes:
            advice = "Convert the numbers, or name with --units what they are to be taken as"
        raise InputError(
            f"its coordinates are in {unknown}, and the output needs one of "
            f"{', '.join(MILLIMETRES)}. {advice}."
        )
    if not axes:
        note = f"The input states {unknown}. Its numbers are now taken as {units}, unconverted."
        return replace(reading, unknown_units=None, notes=[*reading.notes, note])
    scales = [_SIZES[unit] / MILLIMETRES[units] for unit in axes]
    sets = [replace(each, points=each.points * scales) for each in reading.sets]
    notes = [note for note in reading.notes if _UNCONVERTED not in note]
    notes.append(f"The coordinates, in {', '.join(axes)}, were all converted to {units}.")
    return replace(reading, sets=sets, units=units, unknown_units=None, notes=notes)


def _units_by_axis(reading: Reading) -> list[str]:
    """The length that each axis is in, if they differ and all are known."""
    axes = [split_unit(name)[1] or "" for name in reading.columns]
    axes = axes if any(axes) else str(reading.unknown_units).split(" and ")
    is_each = all(each.points.shape[1] == len(axes) for each in reading.sets)
    return axes if is_each and len(set(axes)) > 1 and _SIZES.keys() >= set(axes) else []


def _leading_unit(text: str) -> str | None:
    """The unit that the first words spell, as in `US survey feet (NAD83)`."""
    words = text.partition("(")[0].split()[:3]
    spelt = (length_unit(" ".join(words[:count])) for count in range(len(words), 0, -1))
    return next(filter(None, spelt), None)
