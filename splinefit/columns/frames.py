"""The points in a data frame of pandas, polars or the like."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np

from splinefit.arrays import Floats, real_array
from splinefit.columns.choice import choose_columns
from splinefit.columns.sample import SAMPLE_ROWS, Sample
from splinefit.errors import InputError


class _FrameSample(Sample):
    TO_OVERRULE = "To fit others, pass them as an array."
    FOR_EVERY_SET = ""

    def how_to_pick(self, columns: Sequence[int]) -> str:
        return f"frame[{[self.names[column] or column for column in columns]}]"


def frame_points(frame: Any) -> Floats:
    """Return a frame's coordinate columns, chosen as a file's are. The result may hold NaN."""
    keys = list(getattr(frame, "column_names", frame.columns))  # Arrow's columns are the data.
    if len(frame) == 0:
        raise InputError("there are no points: the data frame is empty.")
    series = [frame.iloc[:, c] if hasattr(frame, "iloc") else frame[k] for c, k in enumerate(keys)]
    names = [_name(key) for key in keys]

    values = np.full((min(len(frame), SAMPLE_ROWS), len(keys)), np.nan)
    numeric = []
    for column, each in enumerate(series):
        try:
            values[:, column] = real_array(np.asarray(each)[:SAMPLE_ROWS], "values")
            numeric.append(column)
        except InputError:
            continue  # Labels and dates.
    try:
        chosen, notes = choose_columns(_FrameSample(names, values, numeric))
    except InputError:
        if len(keys) not in (2, 3):
            raise
        chosen, notes = list(range(len(keys))), []  # The caller has selected them.
    if len(chosen) < len(keys):
        for note in notes:
            logging.getLogger("splinefit").warning(note)
    return np.column_stack([real_array(series[c], f"column {keys[c]!r}'s values") for c in chosen])


def _name(key: Any) -> str:
    if isinstance(key, tuple):
        return " ".join(map(str, key))
    return key if isinstance(key, str) else ""
