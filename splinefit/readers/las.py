"""LAS and LAZ point clouds, through laspy."""

import io

import numpy as np

from splinefit.errors import MissingExtraError
from splinefit.readers.numeric import read_numeric
from splinefit.readers.reading import Reading, ReadOptions, check_count, parsing
from splinefit.readers.source import Source

_CHUNK = 1_000_000  # Points unpacked at once, with all their other fields.


def read_las(source: Source, options: ReadOptions) -> Reading:
    """The points, scaled and offset as the header says."""
    missing = MissingExtraError.needed_for("Reading LAS and LAZ", "las")
    try:
        import laspy
    except ImportError:
        raise missing from None

    with parsing("LAS file"), laspy.open(io.BytesIO(source.whole())) as file:
        if file.header.are_points_compressed and not laspy.LazBackend.detect_available():
            raise missing
        count, done = file.header.point_count, 0
        check_count(count)
        points = np.empty((count, 3))
        for chunk in file.chunk_iterator(_CHUNK):
            points[done : done + len(chunk)] = np.column_stack([chunk.x, chunk.y, chunk.z])
            done += len(chunk)
        if done < count:
            raise ValueError(f"{count:,} points are due, and {done:,} could be read")
    return read_numeric([points], options, ["x", "y", "z"])
