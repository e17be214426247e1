"""A band with a border, by block elimination (Govaerts and Pryce, 1990).

    A = | B  C |     W = B⁻¹C, the coupling
        | D  E |     S = E − D·W, the Schur complement

B can be singular when A is not. So its pivots are kept from vanishing, which gives the factors of a nearby matrix.
Refinement with the true one makes up for that, and these factors are never used without it.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import get_lapack_funcs

from .._rows import Rows
from .factors import FactoringError, Trouble
from .lapack import LU, Cholesky, Layout


class Bordered:
    def __init__(self, matrix: Rows, layout: Layout, kind: type[Cholesky | LU]) -> None:
        self.method = f"bordered {kind.method}"
        self._inner, self._border = np.split(layout.orders[0], [-layout.border])
        # The matrix is scaled, so its rows are of size 1.
        self._band = kind(matrix, layout, least_pivot=float(np.finfo(matrix.dtype).eps) ** 0.5)
        whole = matrix.to_scipy()
        last_rows, last_columns = whole[self._border], whole[:, self._border]
        self._below = last_rows[:, self._inner]
        self._coupling = self._band.solve(last_columns[self._inner].toarray(), adjoint=False)
        schur = last_rows[:, self._border].toarray() - self._below @ self._coupling
        getrf, self._getrs = get_lapack_funcs(("getrf", "getrs"), dtype=matrix.dtype)
        self._schur, self._swaps, info = getrf(schur)
        if info:
            raise FactoringError(Trouble.ZERO_PIVOT)

    def solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        x, inner, last = np.empty_like(b), b[self._inner], b[self._border]
        if adjoint:
            x[self._border] = self._solve_schur(last - self._coupling.conj().T @ inner, adjoint)
            x[self._inner] = self._band.solve(inner - self._below.conj().T @ x[self._border], adjoint)
        else:
            partial = self._band.solve(inner, adjoint)
            x[self._border] = self._solve_schur(last - self._below @ partial, adjoint)
            x[self._inner] = partial - self._coupling @ x[self._border]
        return x

    def _solve_schur(self, b: NDArray[Any], adjoint: bool) -> Any:
        # SciPy's wrapper changes the swaps for the time of the call, so each call gets its own.
        return self._getrs(self._schur, self._swaps.copy(), b, trans=2 * adjoint)[0]
