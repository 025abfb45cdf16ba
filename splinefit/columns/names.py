"""What a column's name says: its axis, its unit, or that it is no coordinate."""

import re
import unicodedata
from collections.abc import Sequence

_LONGEST_NAME = 200
_LONGEST_SYMBOL = 4
_UNIT_SPELLINGS = {
    "mm": r"mm|мм|millimet(er|re)s?",
    "cm": r"cm|см|centimet(er|re)s?",
    "m": r"m|м|met(er|re)s?",
    "in": r"in|inch|inches",
    "ft": r"ft|foot|feet",
    "km": r"km|км|kilomet(er|re)s?",
    "um": r"[uμ]m|мкм|microns?|micromet(er|re)s?",
    "usft": r"(u\.?s\.?|(u\.?s\.?[ _-]?)?survey)[ _-]?(ft|foot|feet)|(ft|foot|feet)[ _-]?us|sft",
    # These are known for lengths, though no format is written in them.
    "nm": r"nm|nanomet(er|re)s?",
    "Å": r"å|[aå]ngstr[oö]ms?",
    "dm": r"dm|decimet(er|re)s?",
    "µin": r"[uμ]in|microinch(es)?",
    "mil": r"mils?|thou",
    "yd": r"yds?|yards?",
    "mi": r"mi|miles?",
    "px": r"px|pixels?",
}
_BRACKETED = re.compile(r"\s*[\[({]\s*([^\])}]*?)\s*[\])}]$")
_LAST_WORD = re.compile(r"(?i)(?:\sin)?[\s_/,.-]+((?:us[ _-]?)?(?:survey[ _-])?[^\W_]+)\.?$")
_WORDS = re.compile(r"[A-ZÀ-ÖØ-Þ]?[a-zß-öø-ÿ]+|[A-ZÀ-ÖØ-Þ]+(?![a-zß-öø-ÿ])|\d+|[^\W\d_]+")
_CYRILLIC_TWINS = str.maketrans("ХхУу", "XxYy")


def _any_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


PLAIN = _any_of("coord coords coordinate coordinates koordinate axis value values val")
POSITION = PLAIN | _any_of("p t pt pos position positions point points loc location translation")
NOT_POSITION = _any_of(
    "v vel velocity speed a acc accel acceleration n nor norm normal normals normvec q quat "
    "quaternion orientation ori rot rotation angle angular linear twist w omega gyr gyro mag f "
    "force torque d delta dir direction tangent vec vector err error dev deviation std sd sigma "
    "var cov covariance bias scale size score"
)
HEIGHT = _any_of("elevation elev ele altitude alt height höhe hoehe cota kote")
HEIGHT_IN_SURVEYS = HEIGHT | _any_of("h z u up d down el rl level")
COMPASS = {
    **dict.fromkeys(_any_of("e east easting eastings rechtswert ost"), "x"),
    **dict.fromkeys(_any_of("n north northing northings hochwert nord"), "y"),
}
GLOBE = {
    **dict.fromkeys(_any_of("lon long lng longitude"), "x"),
    **dict.fromkeys(_any_of("lat latitude"), "y"),
}
_SEQUENCE = _any_of(
    "id index idx i n no nr num number point pt node vertex row order seq sample step frame "
    "t time timestamp stamp date datetime sec secs seconds zeit s unnamed"
)
_ANGLE = _any_of("theta phi psi θ φ angle deg degrees rad heading yaw azimuth")
_ATTRIBUTE = _any_of(
    "weight weights width radius curvature speed velocity intensity temperature pressure"
)
_CURVE = _any_of("curve spline stroke contour polyline polygon path trajectory traj track loop")
_PART = _any_of(
    "id group name label set series segment section slice part shape line ring layer object "
    "particle profile feature code desc description string"
)
_ID = _any_of("id no nr num number index idx name")


def length_unit(text: str) -> str | None:
    """The usual symbol of the unit of length that `text` spells, if it does."""
    text = text.strip(" .()[]").casefold()
    return next((unit for unit, how in _UNIT_SPELLINGS.items() if re.fullmatch(how, text)), None)


def split_unit(name: str) -> tuple[str, str | None]:
    """Part a name from its unit of length, and drop any other unit in brackets.

    >>> split_unit("X [mm]"), split_unit("y_m"), split_unit("t (s)")
    (('X', 'mm'), ('y', 'm'), ('t', None))
    """
    name = unicodedata.normalize("NFKC", name[:_LONGEST_NAME]).strip()
    if found := _BRACKETED.search(name):
        stem, inside = name[: found.start()], found[1]
        if stem and inside.lower() not in ("x", "y", "z", "0", "1", "2"):
            return stem, length_unit(inside)
    elif (found := _LAST_WORD.search(name)) and found.start() and (unit := length_unit(found[1])):
        return name[: found.start()], unit
    return name, None


def unit_text(name: str) -> str | None:
    """What a name ends on in square brackets, or in round ones if it is as short as a symbol."""
    found = _BRACKETED.search(name[:_LONGEST_NAME])
    if not found or not found.start() or not re.search(r"[^\W\dxyzXYZ]", found[1]):
        return None
    return found[1] if "[" in found[0] or len(found[1]) <= _LONGEST_SYMBOL else None


def words_of(name: str) -> list[str]:
    stem = split_unit(name)[0]
    return [
        word.translate(_CYRILLIC_TWINS).lower() if len(word) == 1 else word.lower()
        for word in _WORDS.findall(stem)
    ]


def counts_rows(name: str) -> bool:
    """Whether the name is that of an index or a time."""
    return not _SEQUENCE.isdisjoint(words_of(name))


def is_angle(name: str) -> bool:
    return "°" in name or not _ANGLE.isdisjoint(word.lower() for word in _WORDS.findall(name))


def is_attribute(name: str) -> bool:
    return not _ATTRIBUTE.isdisjoint(words_of(name))


def is_column_name(name: str) -> bool:
    """Whether the word is a symbol, or one that columns are called by rather than things."""
    is_symbol = len(name) <= 2 or not name.isalpha() or not (name.istitle() or name.islower())
    is_known = counts_rows(name) or is_angle(name) or is_attribute(name) or may_be_height(name)
    return is_symbol or is_known


def may_be_height(name: str) -> bool:
    words = set(words_of(name))
    return bool(words & {*HEIGHT, "z", "h", "depth"}) and NOT_POSITION.isdisjoint(words)


def globe_axes(names: Sequence[str]) -> tuple[int, int] | None:
    """Which of these are longitude and latitude, if both are there and in no unit of length."""
    axes = {
        GLOBE[word]: place
        for place, name in enumerate(names)
        for word in words_of(name)
        if word in GLOBE and not split_unit(name)[1]
    }
    return (axes["x"], axes["y"]) if len(set(axes.values())) == 2 else None


def names_curve(name: str) -> bool:
    """Whether the name says that the column tells curves apart: `curve`, `stroke_id`."""
    words = set(words_of(name))
    return bool(words & _CURVE) and words <= _CURVE | _ID


def may_name_curve(name: str) -> bool:
    """Whether the column could tell curves apart, or just as well parts of one: `id`, `segment`."""
    words = words_of(name)
    return bool(words) and (
        words[-1] in ("id", "code") or words == ["d"] or set(words) <= _PART | _ID
    )


def axis_of(name: str) -> str | None:
    """The axis that stands as a word of its own in the name."""
    return next((word for word in words_of(name) if word in ("x", "y", "z")), None)
