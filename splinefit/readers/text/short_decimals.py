"""Rows of decimals with at most 15 digits, parsed as integers, which NumPy does far faster.

Such a number's digits and its power of ten are both exact in float64, so their quotient is
correctly rounded: the same value that `float` gives.
"""

import re

import numpy as np

from splinefit.arrays import Floats

_MOST_DIGITS = 15
_POWERS_OF_TEN = np.array([10**places for places in range(_MOST_DIGITS + 1)], np.float64)
_PROMISING_ROW = re.compile(rf"(?:[-+,;\s]*+(?!\.?(?:\d\.?){{{_MOST_DIGITS + 1}}})\d*+\.\d++)+\s*")


def parse_short_decimals(lines: list[str], delimiter: str | None) -> Floats | None:
    """The table, if every cell is such a decimal and the rows are of one width.

    >>> parse_short_decimals(["1.5,-.25", "10.0,0.1"], ",").tolist()
    [[1.5, -0.25], [10.0, 0.1]]
    """
    if not _PROMISING_ROW.fullmatch(lines[0]):
        return None
    text = "\n".join(["", *lines, ""])
    codes = np.frombuffer(text.encode(), np.uint8)
    if codes.max() > ord(";"):  # Letters, as in an exponent.
        return None
    marks = np.flatnonzero(codes - ord("0") > 9)  # Lower codes wrap around.
    dots = np.flatnonzero(codes[marks] == ord("."))
    places = marks[dots + 1] - marks[dots] - 1
    digits = marks[dots + 1] - marks[dots - 1] - 2
    if places.min() < 1 or digits.max() > _MOST_DIGITS or (np.diff(dots) == 1).any():
        return None
    digit_runs = np.count_nonzero(np.diff(marks) > 1)
    if digit_runs != len(dots) + np.count_nonzero(digits > places):  # Some cell has no point.
        return None
    try:
        rows = text.replace(".", "").split("\n")
        whole = np.loadtxt(rows, np.int64, comments=None, delimiter=delimiter, ndmin=2)
    except ValueError:
        return None
    return whole / _POWERS_OF_TEN[places].reshape(whole.shape)
