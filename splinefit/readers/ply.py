"""PLY files, as text or binary.

trimesh rounds text to the declared precision, and takes only faces that all have as many sides.
"""

import re
import struct
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from splinefit.arrays import Floats, Ints
from splinefit.readers.decoding import plain_text
from splinefit.readers.reading import check_count, parsing
from splinefit.readers.source import Source

_TYPES = {  # As both NumPy and struct spell them.
    name: code
    for code, names in {
        "b": "char int8",
        "B": "uchar uint8",
        "h": "short int16",
        "H": "ushort uint16",
        "i": "int int32",
        "I": "uint uint32",
        "q": "int64",
        "Q": "uint64",
        "e": "float16",
        "f": "float float32",
        "d": "double float64",
    }.items()
    for name in names.split()
}
_END_OF_HEADER = re.compile(rb"(?m)^end_header[ \t]*(\r\n|\n|\r)")
_CORNERS = ("vertex_indices", "vertex_index")

# Each property's values. Lists are kept apart by length, as arrays of shape (rows, length).
Columns = dict[str, list[Any]]


@dataclass(frozen=True)
class Ply:
    vertices: Floats
    triangles: Ints
    comments: list[str]


@dataclass(frozen=True)
class _Element:
    name: str
    count: int
    # By name: the type of a list's length, if it is a list, and the type of the values.
    properties: dict[str, tuple[str, str]] = field(default_factory=dict)


def load_ply(source: Source, encoding: str | None) -> Ply:
    binary = re.search(rb"(?m)^format\s+binary_(little|big)", source.head)
    content = source.whole() if binary else plain_text(source, encoding).lstrip()
    with parsing("PLY file"):
        end = _END_OF_HEADER.search(content)
        if not end or content[:3].lower() != b"ply":
            raise ValueError("it has no header")
        header = content[: end.start()].decode(errors="replace").splitlines()
        elements = _elements(header)
        if binary:
            found = _binary(content, end.end(), elements, "<" if binary[1] == b"little" else ">")
        else:
            found = _text(list(filter(None, content[end.end() :].decode().split("\n"))), elements)
        vertices = np.empty((0, 3))
        if vertex := found.get("vertex"):
            vertices = np.zeros((sum(map(len, vertex["x"])), 3))
            with np.errstate(invalid="ignore"):
                for column, axis in enumerate("xyz" if "z" in vertex else "xy"):
                    np.concatenate(vertex[axis], out=vertices[:, column])
        faces = [each for name in _CORNERS for each in found.get("face", {}).get(name, [])]
    fans = [each[:, [0, k, k + 1]] for each in faces for k in range(1, each.shape[1] - 1)]
    comments = [line.partition(" ")[2] for line in header if line.startswith(("comment", "obj_"))]
    return Ply(vertices, np.vstack([np.empty((0, 3), int), *fans]).astype(np.int64), comments)


def _elements(header: list[str]) -> list[_Element]:
    elements = []
    for keyword, *words in filter(None, map(str.split, header)):
        if keyword == "element":
            elements.append(_Element(words[0], int(words[1])))
            check_count(elements[-1].count if words[0] == "vertex" else 0)
        elif keyword == "property":
            length = _TYPES[words[1]] if words[0] == "list" else ""
            elements[-1].properties[words[-1].lower()] = length, _TYPES[words[-2]]
    return [element for element in elements if element.count > 0 and element.properties]


def _text(lines: list[str], elements: list[_Element]) -> dict[str, Columns]:
    found, start = {}, 0
    for element in elements:
        rows, start = lines[start : start + element.count], start + element.count
        if len(rows) < element.count:
            raise ValueError(f"{element.count} {element.name} rows are due, and {len(rows)} follow")
        if element.name not in ("vertex", "face"):
            continue
        # Rows of one width have their lists in the same places.
        widths: dict[int, list[str]] = {0: rows}
        if element.name == "face":
            widths = {}
            for row in rows:
                widths.setdefault(len(row.split()), []).append(row)
        columns: Columns = {name: [] for name in element.properties}
        for table in (np.loadtxt(alike, ndmin=2, comments=None) for alike in widths.values()):
            at = 0
            for name, (is_list, _) in element.properties.items():
                length = int(table[0, at]) if is_list else 0
                columns[name].append(table[:, at + 1 + np.arange(length) if is_list else at])
                at += 1 + length
        found[element.name] = columns
    return found


def _binary(content: bytes, start: int, elements: list[_Element], order: str) -> dict[str, Columns]:
    found: dict[str, Columns] = {}
    for element in elements:
        columns = found[element.name] = {name: [] for name in element.properties}
        for records in _records(content, start, element, order):
            start += records.nbytes
            for name in columns:
                columns[name].append(records[name])
    # Bytes beyond a line end or some padding mean that the header does not describe the data.
    if content[start:].strip(b"\r\n\0 \x1a"):
        raise ValueError(f"{len(content) - start} bytes follow the data that the header announces")
    return found


def _records(content: bytes, start: int, element: _Element, order: str) -> list[Any]:
    """An element's rows, as one array for each shape that its lists take."""
    lengths, size = _lengths(content, start, element, order)
    if start + size * element.count <= len(content):
        records = np.frombuffer(
            content, _record_type(element, lengths, order), element.count, start
        )
        lists = [name for name, (is_list, _) in element.properties.items() if is_list]
        if all(
            (records[f"{name} length"] == n).all() for name, n in zip(lists, lengths, strict=True)
        ):
            return [records]
    rows: dict[tuple[int, ...], bytearray] = {}
    for _ in range(element.count):
        lengths, size = _lengths(content, start, element, order)
        if not lengths or start + size > len(content):
            raise ValueError(f"{element.count} {element.name} rows are due, and fewer follow")
        rows.setdefault(lengths, bytearray()).extend(content[start : start + size])
        start += size
    return [np.frombuffer(data, _record_type(element, each, order)) for each, data in rows.items()]


def _lengths(
    content: bytes, start: int, element: _Element, order: str
) -> tuple[tuple[int, ...], int]:
    """The length of each list in the row at `start`, and the row's size in bytes."""
    lengths, size = [], 0
    for length_type, value_type in element.properties.values():
        length = 1
        if length_type:
            length = abs(struct.unpack_from(order + length_type, content, start + size)[0])
            lengths.append(length)
            size += struct.calcsize(order + length_type)
        size += length * struct.calcsize(order + value_type)
    return tuple(lengths), size


def _record_type(element: _Element, lengths: tuple[int, ...], order: str) -> np.dtype[Any]:
    fields: list[Any] = []
    remaining = iter(lengths)
    for name, (length_type, value_type) in element.properties.items():
        if length_type:
            fields.append((f"{name} length", order + length_type))
        fields.append((name, order + value_type, (next(remaining),) if length_type else ()))
    return np.dtype(fields)
