"""Which names belong together, as the coordinates of one point."""

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum, auto

from splinefit.columns.names import (
    COMPASS,
    GLOBE,
    HEIGHT,
    HEIGHT_IN_SURVEYS,
    NOT_POSITION,
    PLAIN,
    POSITION,
    split_unit,
    words_of,
)

Family = tuple[str, ...]  # The words that some names share.

_MEASURED = frozenset({"range", "distance", "depth", "profile"})  # What a sensor calls its z.
_LETTER = re.compile("[a-z]")
_MOST_WORDS = 3  # In a name that has only its axis in common with the others.


class _Rank(IntEnum):
    """How likely a family is to hold the points, the likeliest first."""

    PLAIN = auto()  # x, y
    COMPASS = auto()  # easting, northing
    POSITION = auto()  # pos_x, pos_y
    NAMED = auto()  # left_x, left_y
    UNLIKE = auto()  # X Position, Z Range
    GLOBE = auto()  # lon, lat
    OTHER = auto()  # Velocities, normals and the like.


def coordinate_sets(names: Sequence[str]) -> list[list[int]]:
    """The likeliest sets of coordinate columns, each in the order x, y, z. Several are a tie.

    Names that differ only in their axis form a family.

    >>> coordinate_sets(["time", "vx", "vy", "Y [mm]", "X [mm]"])
    [[4, 3]]
    """
    ranked = _ranked(names)
    return ranked[min(ranked)] if ranked else []


def position_sets(names: Sequence[str]) -> list[list[int]]:
    """Every set of columns that may hold points, from left to right."""
    ranked = _ranked(names)
    found: list[list[int]] = []
    for rank in sorted(ranked):
        if rank == min(ranked) or rank[0] < _Rank.GLOBE:
            used = {column for columns in found for column in columns}
            found += [columns for columns in ranked[rank] if used.isdisjoint(columns)]
    return sorted(found)


def _ranked(names: Sequence[str]) -> dict[tuple[_Rank, bool], list[list[int]]]:
    words = [words_of(name) for name in names]
    families: dict[Family, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for column, own in enumerate(words):
        for axis, family in _readings(own):
            families[family][axis].append(column)
    families = {family: axes for family, axes in families.items() if len(axes) > 1}
    in_family = {c for axes in families.values() for columns in axes.values() for c in columns}
    loose = {column: own for column, own in enumerate(words) if column not in in_family}

    ranks = {f: _rank(f, names[next(iter(axes.values()))[0]]) for f, axes in families.items()}
    if series := _series(list(families)):
        ranks |= dict.fromkeys(series, min(ranks[family] for family in series))

    ranked = defaultdict(list)
    for family, axes in families.items():
        if len(axes) == 2 and "°" not in family:
            (missing,) = set("xyz") - set(axes)
            like = names[next(iter(axes.values()))[0]]
            found = _strays(missing, family, loose) or [
                c for c in loose if _is_in_style(names[c], missing, like)
            ]
            if len(found) == 1:
                axes[missing] = found
        # A header may repeat its names, with one set for each of several curves.
        members = [axes[axis] for axis in sorted(axes)]
        for repeat in range(max(map(len, members))):
            chosen = [columns[min(repeat, len(columns) - 1)] for columns in members]
            ranked[ranks[family], not {"x", "y"} <= set(axes)].append(chosen)
    leading = sorted((own[0], c) for c, own in loose.items() if _leads_with_axis(own))
    if len(dict(leading)) == len(leading) > 1 and all(rank > _Rank.UNLIKE for rank, _ in ranked):
        ranked[_Rank.UNLIKE, False].append([column for _, column in leading])
    return ranked


def _series(families: list[Family]) -> list[Family]:
    """Those numbered 1, 2, 3 or lettered A, B, C, which are peers whatever else they say."""
    numbered = [
        (int(word[:9]), family) for family in families for word in family if word.isdecimal()
    ]
    lettered = [(ord(f[-1]) - ord("a") + 1, f) for f in families if f and _LETTER.fullmatch(f[-1])]
    for tagged in map(sorted, (numbered, lettered)):
        series = [family for place, (tag, family) in enumerate(tagged, 1) if tag == place]
        if len(series) > 1 and len(dict(tagged)) == len(tagged):
            return series
    return []


def _leads_with_axis(words: list[str]) -> bool:
    is_short = 0 < len(words) <= _MOST_WORDS
    return is_short and words[0] in ("x", "y", "z") and NOT_POSITION.isdisjoint(words)


def _is_in_style(name: str, axis: str, like: str) -> bool:
    """Whether `name` gives this axis as `like` gives its own: `Z Range [mm]`, `X Position [mm]`."""
    own, other = words_of(name), words_of(like)
    if not _leads_with_axis(own) or own[0] != axis:
        return False
    unit, other_unit = split_unit(name)[1], split_unit(like)[1]
    is_worded_alike = len(other) > 1 and _leads_with_axis(other) and bool(unit) == bool(other_unit)
    return is_worded_alike or not _MEASURED.isdisjoint(own)


def _readings(words: list[str]) -> list[tuple[str, Family]]:
    """Each way to take a name as an axis and the rest. ^ marks the compass, and ° the globe."""
    found = []
    for place, word in enumerate(words):
        rest = (*words[:place], *words[place + 1 :])
        if word in ("x", "y", "z"):
            found.append((word, rest))
        elif word in COMPASS:
            found.append((COMPASS[word], (*rest, "^")))
        elif word in GLOBE:
            found.append((GLOBE[word], (*rest, "°")))
        elif word in ("0", "1", "2") and len(rest) == 1 and rest[0] in POSITION:
            if rest[0].endswith("s") or rest[0] == "position":  # ParaView's Points:0, not point 1.
                found.append(("xyz"[int(word)], rest))
        else:
            if word[0] in "xyz":
                found.append((word[0], (*rest, word[1:])))
            if word[-1] in "xyz":
                found.append((word[-1], (*rest, word[:-1])))
    return found


def _strays(axis: str, family: Family, loose: dict[int, list[str]]) -> list[int]:
    """Columns that could give a pair its third axis, though named in another style."""
    if axis != "z":
        return [c for c, own in loose.items() if axis in own and NOT_POSITION.isdisjoint(own)]
    heights = HEIGHT_IN_SURVEYS if "^" in family else HEIGHT | {"z"}
    if ["width"] in loose.values():  # Then the height is that of a box.
        heights -= {"height"}
    allowed = heights | POSITION | {*family}
    found = [c for c, own in loose.items() if heights & {*own} and {*own} <= allowed]
    # In a surveyor's P, N, E, Z, D, the last is a description, and not "down".
    return [c for c in found if loose[c] != ["d"]] or found


def _rank(family: Family, name: str) -> _Rank:
    words = set(family) - {"^"}
    if words & NOT_POSITION or re.search(r"/s|s\^?-[12]|_mps", name):
        return _Rank.OTHER
    if "°" in words:
        return _Rank.GLOBE
    if words <= PLAIN:
        return _Rank.COMPASS if "^" in family else _Rank.PLAIN
    return _Rank.POSITION if words & POSITION else _Rank.NAMED
