"""What stands between the rows of a table."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from splinefit.arrays import Ints


@dataclass(frozen=True)
class Between:
    """What stands above a row, by its index among the points."""

    blanks: list[int]
    headings: dict[int, str]
    comments: dict[int, list[str]]
    voids: dict[int, int]  # Lines without any coordinate, and how many points they may stand for.

    def without(self, rows: Ints, is_void: NDArray[np.bool_]) -> "Between":
        """The same once these rows are left out."""
        ordered = rows.tolist()

        def moved(row: int) -> int:
            return row - bisect_left(ordered, row)

        places = rows - np.arange(len(rows))
        missing = Counter(places.tolist())
        for row, count in self.voids.items():
            missing[moved(row)] += count
        return Between(
            list(map(moved, self.blanks)),
            {moved(row): text for row, text in self.headings.items()},
            {moved(row): texts for row, texts in self.comments.items()},
            {row: missing[row] for row in [*map(moved, self.voids), *places[is_void].tolist()]},
        )
