"""Scaling by powers of two, which frees the choice of pivots and the condition number from the user's units."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._rows import Rows

# One round of balancing mends rows of any scale. Where the columns are wild too, it can take this many.
THOROUGH_ROUNDS = 1000


@dataclass(frozen=True)
class Scaled:
    """`matrix` is R·A·C, for the diagonal matrices R of `rows` and C of `columns`."""

    matrix: Rows
    rows: NDArray[np.float64]
    columns: NDArray[np.float64]
    # It is hermitian with a positive diagonal, so that Cholesky may work.
    seems_definite: bool = False

    @property
    def epsilon(self) -> float:
        return 2.0**-23 if self.matrix.dtype.char in "fF" else 2.0**-52

    @cached_property
    def adjoint(self) -> "Scaled":
        return Scaled(self.matrix.adjoint(), self.columns, self.rows, self.seems_definite)

    @cached_property
    def units(self) -> NDArray[np.float64]:
        """The size of each of the caller's units in the scaled unknowns."""
        return 1 / np.abs(self.columns)

    def right_hand_sides(self, b: NDArray[Any]) -> NDArray[Any]:
        """R·b, as A·x = b becomes (R·A·C)·y = R·b."""
        return np.ascontiguousarray(b * self.rows[:, None], self.matrix.dtype)

    def solution(self, y: NDArray[Any]) -> NDArray[Any]:
        """x = C·y."""
        return np.asarray(y * self.columns[:, None], self.matrix.dtype)


def scale(matrix: Rows, sign: int, *, thoroughly: bool) -> Scaled:
    """With the `sign` of a matrix that may be definite, it stays hermitian, and its diagonal becomes positive."""
    if sign:
        columns = _native.balance_diagonal(matrix)
        rows = columns if sign > 0 else -columns
    else:
        rows, columns = _native.balance(matrix, THOROUGH_ROUNDS if thoroughly else 1)
    return Scaled(matrix.with_values(_native.scaled(matrix, rows, columns)), rows, columns, sign != 0)
