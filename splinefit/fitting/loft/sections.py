"""The caller's sections: their names, their options one by one, and errors that name them."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from splinefit.errors import InputError
from splinefit.points.prepare import Corners, Prepared, prepare

Sections = Iterable[ArrayLike] | Mapping[str, ArrayLike]
SectionCorners = Corners | Iterable[Corners] | Mapping[str, Corners]


class Section(NamedTuple):
    """`label` is how a message names it, and `name` what its curve is called."""

    label: str
    name: str | None
    prepared: Prepared
    has_given_corners: bool


def prepared_sections(sections: Sections, corners: SectionCorners, **options: Any) -> list[Section]:
    """Each section prepared with these options of `prepare`. All are in 3D, and open or closed."""
    keys, given = _listed(sections)
    found = []
    for index, (key, points, rows) in enumerate(
        zip(keys, given, _corners_of_each(corners, keys), strict=True)
    ):
        name = None if key is None else str(key)
        label = f"section {index + 1} (counting from 1)" if name is None else f"section {name!r}"
        try:
            prepared = prepare(points, corners=rows, **options)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        if prepared.points.shape[1] != 3:
            raise InputError(
                f"{label} has two coordinates, and a loft needs three. Add a column that places "
                "each section across the others, such as its z."
            )
        found.append(Section(label, name, prepared, not isinstance(rows, str | None)))
    if len(found) < 2:
        there_is = f"there is only {found[0].label}" if found else "there is none"
        raise InputError(
            f"a loft needs at least two sections, but {there_is}. Give more, or fit a single curve."
        )
    _require_like_closure(found)
    return found


def _listed(sections: Sections) -> tuple[list[Any], list[Any]]:
    if isinstance(sections, Mapping):
        return list(sections), list(sections.values())
    is_table = getattr(sections, "ndim", 3) == 2
    if is_table or isinstance(sections, str | bytes) or not isinstance(sections, Iterable):
        what = "one set of points" if is_table else f"a {type(sections).__name__}"
        raise InputError(
            "a loft needs at least two sections, as a list of point arrays, a dict of named ones "
            f"or an array of shape (sections, points, 3), not {what}."
        )
    given = list(sections)
    return [None] * len(given), given


def _corners_of_each(corners: Any, keys: list[Any]) -> list[Any]:
    """One choice for all sections, or a list or dict with one for each."""
    if isinstance(corners, Mapping):
        if unknown := [key for key in corners if key is None or key not in keys]:
            raise InputError(
                f"corners names {unknown[0]!r}, which is no section. Use the sections' names, or "
                "give a list with an entry for each section."
            )
        return [corners.get(key) for key in keys]
    if isinstance(corners, str) or not isinstance(corners, Iterable):
        return [corners] * len(keys)
    entries = list(corners)
    if all(isinstance(entry, int | float | np.number) for entry in entries):
        return [entries] * len(keys)
    if len(entries) != len(keys):
        raise InputError(
            f"corners has {len(entries)} entries for {len(keys)} sections. Give one for each, or "
            'one list of rows for all, or "auto".'
        )
    return entries


def _require_like_closure(sections: list[Section]) -> None:
    loops = [each for each in sections if each.prepared.closed]
    others = [each for each in sections if not each.prepared.closed]
    if loops and others:
        odd, usual = (others, loops) if len(others) <= len(loops) else (loops, others)
        kinds = ("closed", "open") if odd is loops else ("open", "closed")
        raise InputError(
            f"{odd[0].label} is {kinds[0]}, but {usual[0].label} is {kinds[1]}, and a loft cannot "
            "join the two kinds. Leave it out, or close them all with closed=True (--closed)."
        )
