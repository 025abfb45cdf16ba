"""The quick route for short decimals gives exactly what `float` gives, or declines."""

import random

import pytest

from splinefit.readers.text.short_decimals import parse_short_decimals


def decimal(rng):
    digits = "".join(rng.choices("0123456789", k=rng.randint(1, 15)))
    point = rng.randrange(len(digits))
    return f"{rng.choice(['', '-', '+', ' '])}{digits[:point]}.{digits[point:]}"


@pytest.mark.parametrize("delimiter", [",", ";", "\t", None])
def test_values_equal_pythons(delimiter):
    rng = random.Random(0)
    cells = [[decimal(rng) for _ in range(3)] for _ in range(3000)]
    table = parse_short_decimals([(delimiter or " ").join(row) for row in cells], delimiter)
    assert table.tolist() == [[float(cell) for cell in row] for row in cells]


@pytest.mark.parametrize(
    "row",
    [
        "1.2.3,4",
        "1.5,4",
        "1.5",
        "1.,2.5",
        ".-5,2.5",
        "1.5e3,2.5",
        '"1.5"2,2.5',
        ".1234567890123456,2.5",
    ],
)
def test_anything_else_is_declined(row):
    assert parse_short_decimals(["1.5,2.5", row, "3.5,4.5"], ",") is None
