"""The traits of a scaled matrix that decide how it is best factored."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._rows import Rows
from .superlu import PIVOT_THRESHOLD

# Pivots will stay on the diagonal if at most this share of it is too weak for that.
MOST_WEAK = 0.01


class Traits:
    """`mirrored` is the share of the entries that have a mirror. The rest is worked out when it is asked for."""

    def __init__(self, matrix: Rows, mirrored: float) -> None:
        self.matrix, self.mirrored = matrix, mirrored

    @property
    def is_mostly_mirrored(self) -> bool:
        return self.mirrored >= 0.5

    @property
    def has_strong_diagonal(self) -> bool:
        return self._weak_share <= MOST_WEAK

    @property
    def is_shuffled(self) -> bool:
        """The equations are in no order that matches the unknowns."""
        return not self.is_mostly_mirrored and self._weak_share > 0.5

    def dense_columns(self) -> NDArray[np.bool_]:
        return np.bincount(self.matrix.columns, minlength=self.matrix.size) > self._dense_length

    def dense_count(self) -> int:
        """The number of indices whose row or column is dense, as a constraint's or a ground node's is."""
        is_dense = self.matrix.starts[1:] - self.matrix.starts[:-1] > self._dense_length
        return int(np.count_nonzero(is_dense if self.mirrored == 1 else is_dense | self.dense_columns()))

    @property
    def _dense_length(self) -> float:
        """Where minimum degree orderings draw the line."""
        return 10 * math.sqrt(self.matrix.size)

    @cached_property
    def _weak_share(self) -> float:
        return _native.weak_diagonals(self.matrix, PIVOT_THRESHOLD) / self.matrix.size
