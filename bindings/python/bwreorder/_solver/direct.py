"""Solving with a plain band."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError

from .._matrix import Sparse
from .lapack import Shape, factor

# A residual of this share of the right-hand side says that there is no solution.
MOST_RESIDUAL = 1e-3


class Direct:
    """`orders` are the old index of each new row and of each new column."""

    def __init__(self, matrix: Sparse, orders: tuple[NDArray[Any], NDArray[Any]], shape: Shape, sign: int) -> None:
        self._orders, self._factors = orders, factor(matrix, shape, sign)
        self.method = self._factors.method
        least, most = self._factors.pivots.min(initial=np.inf), self._factors.pivots.max(initial=0)
        if not np.isfinite(most):
            raise LinAlgError("the matrix, or its factors, hold an infinity or a NaN")
        # Rounding hides most singularity, and bad scaling looks alike. The residual will tell them apart.
        is_doubtful = least < matrix.shape[0] * np.finfo(matrix.dtype).eps * most
        self._doubtful: Sparse | None = matrix.copy() if is_doubtful else None

    def solve(self, b: NDArray[Any]) -> NDArray[Any]:
        x = np.empty_like(b)
        x[self._orders[1]] = self._factors.solve(b[self._orders[0]])
        is_lost = not np.isfinite(x).all() and np.isfinite(b).all()
        if is_lost or self._doubtful is not None and is_far_off(self._doubtful @ x - b, b):
            raise LinAlgError("the matrix is singular to working precision")
        return x


def is_far_off(residual: NDArray[Any], b: NDArray[Any]) -> bool:
    return bool((np.abs(residual).sum(axis=0) > MOST_RESIDUAL * np.abs(b).sum(axis=0)).any())
