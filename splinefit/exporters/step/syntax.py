"""The syntax of ISO 10303-21."""

import re
from collections.abc import Iterable

from splinefit.exporters.text import label

_ITEMS_A_LINE = 8


class Data(list[str]):
    """The lines of the data section."""

    def add(self, entity: str) -> str:
        """Number an entity, and return the reference to it."""
        reference = f"#{len(self) + 1}"
        self.append(f"{reference}={entity};")
        return reference


def logical(value: bool) -> str:
    return ".T." if value else ".F."


def listed(values: Iterable[str]) -> str:
    items = list(values)
    lines = (",".join(items[i : i + _ITEMS_A_LINE]) for i in range(0, len(items), _ITEMS_A_LINE))
    return "(" + ",\n  ".join(lines) + ")"


def string(name: str) -> str:
    r"""A STEP string, which is printable ASCII.

    >>> print(string("Zoë's"))
    'Zo\X2\00EB\X0\''s'
    """

    def in_hex(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"

    escaped = label(name).replace("\\", "\\\\").replace("'", "''")
    return f"'{re.sub('[^ -~]', in_hex, escaped)}'"
