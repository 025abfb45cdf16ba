"""The top of a table, from which its columns are judged, and how messages speak of them."""

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass

from splinefit.arrays import Floats
from splinefit.columns.names import split_unit
from splinefit.errors import InputError

Column = str | int

SAMPLE_ROWS = 100
_MOST_LISTED = 30
_UNSAFE = frozenset(',"$`\\!')  # In a flag's value, even between double quotes.
_AXIS = re.compile(r"(?<![^\W_])[xyzXYZ](?![^\W\d_])_?")


@dataclass(frozen=True)
class Sample:
    """A table's names ("" where it has none) and first rows (NaN where there is no number)."""

    TO_OVERRULE = "--columns (columns= in Python) chooses others."
    FOR_EVERY_SET = " --columns all (columns='all') reads each as a curve."

    names: Sequence[str]
    values: Floats
    numeric: Sequence[int]
    whole: frozenset[int] = frozenset()  # Written without a decimal mark.
    is_cloud: bool = False  # From a kind of file in which x, y, z precede any attributes.

    def label(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def labels(self, columns: Sequence[int]) -> str:
        listed = ", ".join(self.label(column) for column in columns[:_MOST_LISTED])
        return listed + ", ..." * (len(columns) > _MOST_LISTED)

    def how_to_pick(self, columns: Sequence[int]) -> str:
        """The flag and the keyword that select these columns."""
        flag, keyword = self._spelt(columns)
        return f"--columns {flag} (in Python, columns={keyword})"

    def name_of_set(self, columns: Sequence[int], used: Sequence[int]) -> str:
        """What the names of one curve's own columns say besides the axis: `left` of `left_x`."""
        own = next((column for column in columns if used.count(column) == 1), columns[0])
        return _AXIS.sub("", split_unit(self.names[own])[0]).strip(" _.-:/")

    def how_to_group(self, column: int) -> str:
        flag, keyword = self._spelt([column])
        return f"--group-by {flag} (in Python, group_by={keyword[0]!r})"

    def _spelt(self, columns: Sequence[int]) -> tuple[str, list[str] | list[int]]:
        names = [self.names[column] for column in columns]
        if all(self.names.count(name) == 1 and name[:1].isalpha() for name in names) and all(
            _UNSAFE.isdisjoint(name) for name in names
        ):
            flag = ",".join(names)
            return flag if "".join(names).isidentifier() else f'"{flag}"', names
        return ",".join(str(column + 1) for column in columns), list(columns)

    def find(self, wanted: Column, option: str) -> int:
        """The position of a column that the user named for `option`. Case and units may differ."""
        width = len(self.names)
        where = f"--{option.replace('_', '-')} ({option}= in Python)"
        if not isinstance(wanted, str):
            if isinstance(wanted, bool) or not hasattr(wanted, "__index__"):
                raise InputError(f"{where} takes names or whole positions, not {wanted!r}.")
            if not 0 <= wanted < width:
                raise InputError(
                    f"{where} asks for a column that is not there. The table has {width}: "
                    f"1 to {width} on the command line, 0 to {width - 1} in Python."
                )
            return operator.index(wanted)
        for form in (str, str.casefold, lambda name: split_unit(name)[0].casefold()):
            found = [c for c, name in enumerate(self.names) if form(name) == form(wanted.strip())]
            if len(found) == 1:
                return found[0]
            if found:
                problem = f"columns {', '.join(str(c + 1) for c in found)} all have that name"
                break
        else:
            listed = f"the columns are {self.labels(range(width))}"
            problem = listed if any(self.names) else "the table has no header"
        raise InputError(
            f"{where} names {wanted!r}, but {problem}. A position also serves: "
            "from 1 on the command line, from 0 in Python."
        )
