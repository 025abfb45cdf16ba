"""The table of input formats. Content counts before the extension, which may be wrong."""

import re
from collections.abc import Callable

from splinefit.errors import InputError
from splinefit.readers.dxf import BINARY_MARK, read_dxf
from splinefit.readers.las import read_las
from splinefit.readers.mesh import read_obj, read_ply
from splinefit.readers.npy import read_npy
from splinefit.readers.reading import Reading, ReadOptions
from splinefit.readers.source import Source
from splinefit.readers.spreadsheet import read_spreadsheet
from splinefit.readers.text.table import read_text
from splinefit.readers.triangles import mesh_format, read_mesh

Reader = Callable[[Source, ReadOptions], Reading]

_NOT_READ = {
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": "compressed. Unpack it first",
    rb"PK\x03\x04.{26}[^/]{1,80}\.npy": "an .npz archive. Save the points alone with numpy.save",
    rb"\s*\[?\s*\{\s*\"": "JSON. Export the points as CSV. A saved curve opens with splinefit.load",
    rb"\s*\[\s*[\[(](\s*\n|[^\n\])]*[\])], ?[\[(])": "a nested list. Give each point one line",
    rb"(?i)\s*<(\?xml|!doctype|svg|gpx|kml|html)": "XML, and no table. Export the points as CSV",
    rb"ISO-10303|%PDF": "a model or a document. Export the points as CSV",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull",
}
# How a file starts, and the extensions that claim it where that is not certain.
_FORMATS: list[tuple[Reader, bytes, tuple[str, ...]]] = [
    (read_npy, rb"\x93NUMPY", ()),
    (read_las, rb"LASF[\0-\xff]{20}\x01[\0-\x09]", (".las", ".laz")),
    (read_spreadsheet, rb"PK\x03\x04|\xd0\xcf\x11\xe0", ()),
    (read_ply, rb"ply\s+(format|comment)", (".ply",)),
    (read_dxf, BINARY_MARK + rb"|\s*(999\s[^\n]*\n\s*)?0\s+SECTION\s", (".dxf",)),
    (read_obj, rb"((#|mtllib |[og] )[^\n]*\n|\r?\n)*v +[-\d.]+ +[-\d.]", (".obj",)),
]


def reader_for(source: Source) -> Reader:
    start = source.head[:4096].removeprefix(b"\xef\xbb\xbf")
    for mark, what in _NOT_READ.items():
        if re.match(mark, start, re.DOTALL):
            raise InputError(f"it is {what}.")
    if mesh_format(source):
        return read_mesh
    by_content = (reader for reader, mark, _ in _FORMATS if re.match(mark, start))
    by_suffix = (reader for reader, _, suffixes in _FORMATS if source.suffix in suffixes)
    return next(by_content, None) or next(by_suffix, read_text)
