"""Solving with a band and a border: block elimination, and iterative refinement (Govaerts and Pryce, 1990).

The band alone can be singular when the whole is not. So its pivots are kept from vanishing, which gives the factors
of a nearby matrix, and refinement with the true one makes up for that.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError, get_lapack_funcs

from .._matrix import Sparse
from .direct import is_far_off
from .lapack import Shape, factor

MOST_REFINEMENTS = 10
# A backward error of so many roundings is the aim, and one of so many is accepted once refinement has stalled.
ROUNDINGS = (8, 500)


class Bordered:
    """Raises LinAlgError, here or in `solve`, if it cannot vouch for a solution. The matrix may be regular even so."""

    def __init__(self, matrix: Sparse, order: NDArray[Any], shape: Shape, sign: int) -> None:
        self.matrix, self._eps = matrix.copy(), float(np.finfo(matrix.dtype).eps)
        self._inner, self._border = order[: -shape.border], order[-shape.border :]
        self._row_norms = abs(matrix) @ np.ones(matrix.shape[0])
        # A typical row's scale, as penalties and constraints have their own.
        least_pivot = self._eps**0.5 * np.median(self._row_norms[:: 1 + len(order) // 100])
        self._band = factor(matrix, shape, sign, least_pivot)
        self.method = f"bordered {self._band.method}"
        last_rows = matrix[self._border]
        self._below = last_rows[:, self._inner]
        self._coupling = self._band.solve(matrix[:, self._border][self._inner].toarray())
        schur = last_rows[:, self._border].toarray() - self._below @ self._coupling
        getrf, self._getrs = get_lapack_funcs(("getrf", "getrs"), dtype=matrix.dtype)
        *self._schur, info = getrf(schur)
        if info or not np.isfinite(schur).all():
            raise LinAlgError("the Schur complement is singular")

    def solve(self, b: NDArray[Any]) -> NDArray[Any]:
        x, last_error = self._eliminate(b), np.inf
        for _ in range(MOST_REFINEMENTS):
            residual = b - self.matrix @ x
            error = self._backward_error(residual, x, b) / self._eps
            is_stalled = not error < last_error / 2
            if error <= ROUNDINGS[is_stalled] and not is_far_off(residual, b):
                return x
            if is_stalled:
                break
            x, last_error = x + self._eliminate(residual), error
        raise LinAlgError("refinement does not converge")

    def _eliminate(self, b: NDArray[Any]) -> NDArray[Any]:
        x, partial = np.empty_like(b), self._band.solve(b[self._inner])
        x[self._border] = self._getrs(*self._schur, b[self._border] - self._below @ partial)[0]
        x[self._inner] = partial - self._coupling @ x[self._border]
        return x

    def _backward_error(self, residual: NDArray[Any], x: NDArray[Any], b: NDArray[Any]) -> float:
        """Row by row, so that a row of large entries cannot hide the others."""
        scale = np.multiply.outer(self._row_norms, np.abs(x).max(axis=0)) + np.abs(b)
        return float((np.abs(residual) / np.maximum(scale, np.finfo(float).tiny)).max())
