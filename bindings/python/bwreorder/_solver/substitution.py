"""Substitution with LAPACK's band factors for many right-hand sides at once.

LAPACK's own goes through the band once for each. Taken a panel at a time, the same steps are matrix products.
"""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray
from scipy.linalg import get_blas_funcs

# With fewer right-hand sides than this, LAPACK's way is the faster.
MANY = 8
PANEL = 64


def as_square(band: NDArray[Any], diagonal_level: int) -> NDArray[Any]:
    """The matrix that a band in Fortran order stands for, without a copy. Outside the band it holds other entries."""
    (height, size), step = band.shape, band.itemsize
    start = band.ravel(order="F")[diagonal_level:]
    return as_strided(start, (size, size), (step, (height - 1) * step), writeable=False)


def forward(lower: NDArray[Any], width: int, b: NDArray[Any], swaps: NDArray[Any] | None = None) -> NDArray[Any]:
    """Solves with a lower triangular band. With `swaps` it is LU's: a unit diagonal, and a swap before each column."""
    x, size = np.array(b, order="C"), len(b)
    trsm = get_blas_funcs("trsm", dtype=x.dtype)
    in_band = np.tri(PANEL + width, PANEL, dtype=bool) & ~np.tri(PANEL + width, PANEL, -width - 1, dtype=bool)
    for start in range(0, size, PANEL):
        end, last = min(start + PANEL, size), min(start + PANEL + width, size)
        panel = np.where(in_band[: last - start, : end - start], lower[start:last, start:end], 0)
        rows, count = x[start:last], end - start
        if swaps is not None:
            _swap(panel, rows, swaps[start:end] - start)
        rows[:count] = trsm(1, panel[:count], rows[:count].T, side=1, lower=1, trans_a=1, diag=swaps is not None).T
        rows[count:] -= panel[count:] @ rows[:count]
    return x


def backward(upper: NDArray[Any], width: int, b: NDArray[Any]) -> NDArray[Any]:
    """Solves with an upper triangular band."""
    return forward(upper[::-1, ::-1], width, b[::-1])[::-1]


def _swap(panel: NDArray[Any], rows: NDArray[Any], swaps: NDArray[Any]) -> None:
    """Makes a panel's swaps before its eliminations, for which the columns before each swap must follow it."""
    for column in np.flatnonzero(swaps != np.arange(len(swaps))).tolist():
        other = int(swaps[column])
        rows[column], rows[other] = rows[other], rows[column].copy()
        panel[column, :column], panel[other, :column] = panel[other, :column], panel[column, :column].copy()
