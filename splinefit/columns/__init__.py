"""Which columns of a table hold the coordinates. Files and data frames share these rules."""

from splinefit.columns.choice import choose_columns, column_sets, is_every_set
from splinefit.columns.frames import frame_points
from splinefit.columns.sample import Column, Sample

__all__ = ["Column", "Sample", "choose_columns", "column_sets", "frame_points", "is_every_set"]
