"""What a factorisation and its checks will take, from counts alone, so that the same matrix always goes the same way.

Times are in nanoseconds of one core. Only their ratios matter. `benches/costs.py` fits them.
"""

import math
from typing import NamedTuple

from .._memory import fits
from .._rows import Rows

BAND_ENTRY = 8.5
BAND_MULTIPLICATION = 0.046

# An entry here is one of L, with its mirror in U.
SPARSE_CALL = 200_000
SPARSE_ROW = 180
SPARSE_ENTRY = 52
SPARSE_MULTIPLICATION = 0.17

MINIMUM_DEGREE_ROW = 300
MINIMUM_DEGREE_ENTRY = 12

# SuperLU counts its entries in 32 bits.
MOST_SPARSE_ENTRIES = 2**31


class Cost(NamedTuple):
    """`time` is infinite if the factors cannot be held."""

    time: float
    bytes: float


def band_cost(matrix: Rows, lower: float, upper: float, border: int, is_definite: bool) -> Cost:
    # LU needs `lower` more rows for its swaps. Cholesky needs one triangle.
    height = (lower + 1 if is_definite else 2 * lower + upper + 1) + border
    multiplications = lower * upper / (2 if is_definite else 1) + border * height
    time = matrix.size * (BAND_ENTRY * height + BAND_MULTIPLICATION * multiplications)
    size = matrix.size * height * matrix.dtype.itemsize
    return Cost(time if fits(size) else math.inf, size)


def sparse_cost(matrix: Rows, entries: float, multiplications: float) -> Cost:
    time = SPARSE_CALL + SPARSE_ROW * matrix.size + SPARSE_ENTRY * entries + SPARSE_MULTIPLICATION * multiplications
    # An entry of U has an index of its own, and SuperLU's arrays grow by half at a time.
    size = 1.5 * entries * (2 * matrix.dtype.itemsize + 4)
    return Cost(time if fits(size) and entries < MOST_SPARSE_ENTRIES else math.inf, size)


def minimum_degree_time(matrix: Rows) -> float:
    return MINIMUM_DEGREE_ROW * matrix.size + MINIMUM_DEGREE_ENTRY * len(matrix.columns)
