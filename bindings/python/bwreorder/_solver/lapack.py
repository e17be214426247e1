"""A matrix in band storage, factored by LAPACK."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError, get_lapack_funcs

from .. import _native
from .._matrix import Sparse, indices_of
from .._memory import require_room
from .substitution import MANY, as_square, backward, forward


class OutsideBandError(Exception):
    """The matrix has an entry that the band was not made for."""


@dataclass(frozen=True)
class Shape:
    """Where each row and each column goes, and the band that holds the entries then, up to any border."""

    positions: tuple[NDArray[np.int32], NDArray[np.int32]]
    lower: int
    upper: int
    border: int = 0

    def fill(self, matrix: Sparse, spare_rows: int) -> NDArray[Any]:
        height, size = spare_rows + self.upper + 1 + self.lower, matrix.shape[0] - self.border
        require_room((height + self.border) * size * matrix.dtype.itemsize)
        band = np.zeros((height, size), matrix.dtype, order="F")
        levels = (spare_rows, self.upper, self.lower)
        if not _native.fill_band(indices_of(matrix), matrix.data, self.positions, levels, band):
            raise OutsideBandError
        return band


class Cholesky:
    """Of a hermitian matrix whose diagonal has this sign. Raises LinAlgError if it is not definite."""

    method = "cholesky"

    def __init__(self, matrix: Sparse, shape: Shape, sign: int) -> None:
        band = shape.fill(matrix if sign > 0 else -matrix, spare_rows=-shape.upper)
        pbtrf, self._solve = get_lapack_funcs(("pbtrf", "pbtrs"), dtype=matrix.dtype)
        self._factors, info = pbtrf(band, lower=1, overwrite_ab=1)
        if info:
            raise LinAlgError("the matrix is not definite")
        self._sign = sign
        self.pivots: NDArray[Any] = self._factors[0].real ** 2

    def solve(self, b: NDArray[Any]) -> NDArray[Any]:
        """May overwrite `b`."""
        if b.size >= MANY * len(b):
            lower, width = as_square(self._factors, 0), len(self._factors) - 1
            x = backward(lower.T, width, forward(lower, width, b).conj()).conj()
        else:
            x = self._solve(self._factors, b, lower=1, overwrite_b=1)[0]
        return x if self._sign > 0 else -x


class LU:
    """With partial pivoting. Raises LinAlgError at a pivot that is zero, unless it may raise it to `least_pivot`."""

    method = "lu"

    def __init__(self, matrix: Sparse, shape: Shape, least_pivot: float = 0) -> None:
        self._widths = shape.lower, shape.upper
        gbtrf, self._solve = get_lapack_funcs(("gbtrf", "gbtrs"), dtype=matrix.dtype)
        self._factors, self._swaps, info = gbtrf(shape.fill(matrix, shape.lower), *self._widths, overwrite_ab=1)
        diagonal = self._factors[shape.lower + shape.upper]
        if least_pivot:
            diagonal[np.abs(diagonal) < least_pivot] = least_pivot
        elif info:
            raise LinAlgError("the matrix is singular")
        self.pivots: NDArray[Any] = np.abs(diagonal)

    def solve(self, b: NDArray[Any]) -> NDArray[Any]:
        """May overwrite `b`."""
        if b.size >= MANY * len(b):
            factors, lower = as_square(self._factors, sum(self._widths)), self._widths[0]
            return backward(factors, sum(self._widths), forward(factors, lower, b, self._swaps))
        x: NDArray[Any] = self._solve(self._factors, *self._widths, b, self._swaps, overwrite_b=1)[0]
        return x


def factor(matrix: Sparse, shape: Shape, sign: int, least_pivot: float = 0) -> Cholesky | LU:
    """Cholesky's factors if `sign` allows them and their pivots are large enough, else LU's."""
    with suppress(LinAlgError):
        if sign and (factors := Cholesky(matrix, shape, sign)).pivots.min(initial=np.inf) >= least_pivot:
            return factors
    return LU(matrix, shape, least_pivot)
