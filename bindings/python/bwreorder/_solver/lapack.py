"""A matrix in band storage, factored by LAPACK."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs

from .. import _native
from .._matrix import positions_of
from .._memory import require_room
from .._rows import Rows
from .factors import FactoringError, Trouble
from .substitution import MANY, as_square, backward, forward

# LAPACK's Cholesky works in blocks only from this width on, and is then so much faster that it pays to widen the band.
BLOCKED_WIDTH = 65
WORTH_WIDENING = 46


@dataclass(frozen=True)
class Layout:
    """Where each row and each column goes, and the band that holds the entries then, up to any border."""

    # The old index of each new row and of each new column, and the new index of each old one.
    orders: tuple[NDArray[np.int32], NDArray[np.int32]]
    positions: tuple[NDArray[np.int32], NDArray[np.int32]]
    lower: int
    upper: int
    border: int

    @staticmethod
    def of(rows: NDArray[np.int32], columns: NDArray[np.int32] | None, lower: int, upper: int, border: int) -> "Layout":
        """From the orders. Without one for the columns, they follow the rows."""
        positions = positions_of(rows)
        if columns is None:
            return Layout((rows, rows), (positions, positions), lower, upper, border)
        return Layout((rows, columns), (positions, positions_of(columns)), lower, upper, border)

    @property
    def is_shared(self) -> bool:
        return self.positions[0] is self.positions[1]

    @cached_property
    def for_cholesky(self) -> "Layout":
        is_widened = WORTH_WIDENING <= self.lower < BLOCKED_WIDTH < len(self.orders[0]) / 2
        return Layout(self.orders, self.positions, BLOCKED_WIDTH if is_widened else self.lower, self.upper, self.border)

    def fill(self, matrix: Rows, spare_rows: int) -> NDArray[Any]:
        height, size = spare_rows + self.upper + 1 + self.lower, matrix.size - self.border
        require_room((height + self.border) * size * matrix.dtype.itemsize, advice='try method="sparse"')
        band = np.zeros((height, size), matrix.dtype, order="F")
        if not _native.fill_band(matrix, self.positions, (spare_rows, self.upper, self.lower), band):
            raise FactoringError(Trouble.OUTSIDE_BAND)
        return band


class Cholesky:
    """Of the band alone, in its own order. The matrix is hermitian, and its pivots must reach `least_pivot`."""

    method = "cholesky"

    def __init__(self, matrix: Rows, layout: Layout, least_pivot: float = 0) -> None:
        pbtrf, self._pbtrs = get_lapack_funcs(("pbtrf", "pbtrs"), dtype=matrix.dtype)
        band = layout.for_cholesky.fill(matrix, spare_rows=-layout.upper)
        self._factors, info = pbtrf(band, lower=1, overwrite_ab=1)
        if info or least_pivot and self._factors[0].real.min() ** 2 < least_pivot:
            raise FactoringError(Trouble.NOT_DEFINITE)

    def solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        if b.shape[1] >= MANY:
            lower, width = as_square(self._factors, 0), len(self._factors) - 1
            return backward(lower.T, width, forward(lower, width, b).conj()).conj()
        x: NDArray[Any] = self._pbtrs(self._factors, b, lower=1)[0]
        return x


class LU:
    """Of the band alone, in its own order, with partial pivoting. Smaller pivots are raised to `least_pivot`."""

    method = "lu"

    def __init__(self, matrix: Rows, layout: Layout, least_pivot: float = 0) -> None:
        self._widths = layout.lower, layout.upper
        gbtrf, self._gbtrs = get_lapack_funcs(("gbtrf", "gbtrs"), dtype=matrix.dtype)
        self._factors, self._swaps, info = gbtrf(layout.fill(matrix, layout.lower), *self._widths, overwrite_ab=1)
        if least_pivot:
            pivots = self._factors[layout.lower + layout.upper]
            pivots[np.abs(pivots) < least_pivot] = least_pivot
        elif info:
            raise FactoringError(Trouble.ZERO_PIVOT)

    def solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        if b.shape[1] >= MANY and not adjoint:
            factors, lower = as_square(self._factors, sum(self._widths)), self._widths[0]
            return backward(factors, sum(self._widths), forward(factors, lower, b, self._swaps))
        # SciPy's wrapper changes the swaps for the time of the call, so each call gets its own.
        x: NDArray[Any] = self._gbtrs(self._factors, *self._widths, b, self._swaps.copy(), trans=2 * adjoint)[0]
        return x


class Band:
    """The factors of a matrix whose band has no border."""

    def __init__(self, matrix: Rows, layout: Layout, kind: type[Cholesky | LU]) -> None:
        self._layout, self._band = layout, kind(matrix, layout)
        self.method = kind.method

    def solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        equations, unknowns = (1, 0) if adjoint else (0, 1)
        x = self._band.solve(b.take(self._layout.orders[equations], axis=0), adjoint)
        return x.take(self._layout.positions[unknowns], axis=0)
