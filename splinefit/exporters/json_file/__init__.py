"""splinefit's own file: JSON that keeps geometry bit for bit, laid out so that geomdl opens it.

geomdl reads "shape" and ignores keys that it does not know. It has nothing periodic, so it gets the
clamped form, and a spline that is not clamped keeps its own arrays under "unclamped".

Version 1 holds curves. Version 2 adds lines, arcs, profiles and surfaces, and gives each entry its
"kind". A file has the lowest version that will do, so that earlier releases open what they can.
"""

from splinefit.exporters.json_file.reading import decode
from splinefit.exporters.json_file.writing import encode

__all__ = ["decode", "encode"]
