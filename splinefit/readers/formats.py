"""The table of input formats. Content counts before the extension, which may be wrong."""

import re
from collections.abc import Callable

from splinefit.errors import InputError
from splinefit.readers.drawing.dxf import BINARY_MARK, read_dxf
from splinefit.readers.las import read_las
from splinefit.readers.mesh import read_obj, read_ply
from splinefit.readers.npy import read_npy
from splinefit.readers.reading import Reading, ReadOptions
from splinefit.readers.source import Source
from splinefit.readers.text.table import read_text
from splinefit.readers.triangles import mesh_format, read_mesh
from splinefit.readers.workbook.sheets import read_spreadsheet

Reader = Callable[[Source, ReadOptions], Reading]

_AS_DRAWING = "Export its curves as DXF, or its body as STL and cut that with --section"
_NOT_READ = {
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": "compressed. Unpack it first",
    rb"PK\x03\x04.{26}[^/]{1,80}\.npy": "an .npz archive. Save the points alone with numpy.save",
    rb"\s*\[?\s*\{\s*\"": "JSON. Export the points as CSV. A saved curve opens with splinefit.load",
    rb"\s*\[\s*[\[(](\s*\n|[^\n\])]*[\])], ?[\[(])": "a nested list. Give each point one line",
    rb"(?i)\s*<(\?xml|!doctype|svg|gpx|kml|html)": "XML, and no table. Export the points as CSV",
    rb"\s*ISO-10303": f"a STEP model. {_AS_DRAWING}",
    rb"[^\n]{72}S[ 0]{6}1\r?\n": f"an IGES model. {_AS_DRAWING}",
    rb"3D Geometry File Format": f"a Rhino model. {_AS_DRAWING}",
    rb"AC10\d\d\0": "a DWG drawing. Save it as DXF",
    rb"%PDF|%!PS": "a PDF or PostScript document. Convert it to DXF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "a picture. Trace it, and save the points",
    rb"ASTM-E57": "an E57 scan. Export the points as LAS, PLY or CSV",
    rb"(#[^\n]*\n)?VERSION.*\nDATA binary": "a binary PCD cloud. Save it as text, or as PLY",
    rb"\0\0\x27\x0a\0{20}": "a shapefile. Export the points as CSV or DXF",
    rb"MATLAB \d.\d MAT|\x89HDF": "a MATLAB or HDF5 file. Export the points as CSV",
    rb"(?i)\s*ncols\s+\d+\s+nrows\s": "an Esri grid of heights. Export its contours as DXF",
    rb"\s*\$G[A-Z]{4},": "an NMEA log. Export the track as CSV",
    rb"\*?\d\d[\d.]{4}[-+]\w{8,16} \d\d[\d.]{4}[-+]": "Leica's GSI. Export the points as CSV",
    rb"PAR1\x15": "a Parquet table. Export the points as CSV",
    rb".*?%FS[LT][AI]X\d\dY\d\d\*%": "a Gerber plot. Convert it to DXF",
    rb"\s*IN;.*P[UDA] ?-?\d": "an HPGL plot. Convert it to DXF",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull",
}
# A move, in ISO's dialect or in Heidenhain's. Long comments may stand above the first.
_G_CODE = re.compile(
    rb"\n[ \t]*(?:N\d+ *)?(?:[GM]\d+ *)*G0?[0-3] *(?:F[\d.]+ *)?[XYZ][-+]?\.?\d|\n\d+ +L +X[-+]\d"
)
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
    reader = next(by_content, None) or next(by_suffix, read_text)
    if reader is read_text and b"G" in source.head and _G_CODE.search(b"\n" + source.head):
        raise InputError(
            "it is G-code, which is not read. Export the path from the CAM program as DXF or CSV."
        )
    return reader
