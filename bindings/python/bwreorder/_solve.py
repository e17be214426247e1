"""From a matrix and right-hand sides to the solution: order, fill the band, and call LAPACK."""

from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import LinAlgError

from . import _native
from ._matrix import MatrixLike, Sparse, as_square_sparse, canonical, indices_of, inexact, without_zeros
from ._solver.bordered import Bordered
from ._solver.direct import Direct
from ._solver.lapack import OutsideBandError
from ._solver.plan import Plan, choose_plan


def solve(A: MatrixLike, b: ArrayLike) -> NDArray[Any]:
    """Solves `A x = b`, as `scipy.sparse.linalg.spsolve` does, by a band factorisation.

    `b` is a vector, or has a column for each right-hand side, and `x` has its shape. The ordering gets as much
    time as it saves. Raises LinAlgError if `A` is singular, and MemoryError if its band cannot fit in memory.
    """
    matrix = as_square_sparse(A)
    b = _right_hand_sides(b, matrix.shape[0])
    precision = np.finfo(inexact(b.dtype) if b.dtype.kind in "fc" else np.float32).dtype
    return Factorization(matrix.astype(np.result_type(inexact(matrix.dtype), precision), copy=False))(b)


def factorized(A: MatrixLike, *, solves: int = 1) -> "Factorization":
    """Factors `A`, and returns a function that solves with it, as `scipy.sparse.linalg.factorized` does.

    `solves` is how many matrices of this pattern will be factored, here and by `refactor`. The more, the longer
    the search for an ordering may take. Above 1, stored zeros keep their place for the values to come.
    """
    return Factorization(A, solves)


class Factorization:
    """What `factorized` returns. Call it with right-hand sides; it computes in the matrix's precision."""

    def __init__(self, A: MatrixLike, solves: int = 1) -> None:
        matrix = canonical(as_square_sparse(A))
        self._size: int = matrix.shape[0]
        self._solves = solves
        self._plan: Plan | None = None
        self._may_border = True
        self._factor(matrix)

    @property
    def method(self) -> str:
        """Either "cholesky" or "lu", after "bordered" if there is a border."""
        return self._current_solver().method

    def refactor(self, A: MatrixLike) -> None:
        """Factors new values in the same order. Should an entry lie outside the band, it orders again."""
        matrix = canonical(as_square_sparse(A))
        if matrix.shape[0] != self._size:
            raise ValueError(f"expected a matrix of {self._size} rows, as before, not of {matrix.shape[0]}")
        self._factor(matrix)

    def __call__(self, b: ArrayLike) -> NDArray[Any]:
        solver, b = self._current_solver(), _right_hand_sides(b, self._size)
        if b.dtype.kind == "c" and self._dtype.kind != "c":
            return np.asarray(self(b.real) + 1j * self(b.imag))
        b = b.astype(self._dtype, copy=not b.size)
        try:
            return solver.solve(b) if b.size else b
        except LinAlgError:
            if not isinstance(solver, Bordered):
                raise
        self._factor_without_border(solver.matrix)
        return self(b)

    def _current_solver(self) -> Direct | Bordered:
        if self._solver is None:
            raise LinAlgError("there are no factors, as the last refactor failed")
        return self._solver

    def _factor(self, matrix: Sparse) -> None:
        # The old factors go first: their memory is needed, and they must not answer for the new matrix.
        self._solver: Direct | Bordered | None = None
        self._dtype: np.dtype[Any] = matrix.dtype
        nonzeros = without_zeros(matrix)
        sign, mirrored = _native.symmetry(indices_of(nonzeros), nonzeros.data)
        with suppress(OutsideBandError):
            if self._plan is not None:
                return self._factor_by(self._plan, nonzeros, sign or 0)
        pattern = nonzeros if self._solves == 1 else matrix
        self._plan = choose_plan(pattern, self._solves, mirrored, border=self._may_border)
        return self._factor_by(self._plan, nonzeros, sign or 0)

    def _factor_by(self, plan: Plan, matrix: Sparse, sign: int) -> None:
        if not plan.shape.border:
            self._solver = Direct(matrix, plan.orders, plan.shape, sign if plan.is_shared else 0)
            return
        with suppress(LinAlgError):
            self._solver = Bordered(matrix, plan.orders[0], plan.shape, sign)
        if self._solver is None:
            self._factor_without_border(matrix)

    def _factor_without_border(self, matrix: Sparse) -> None:
        """The safe way, in which any row can be a pivot."""
        self._plan, self._may_border = None, False
        self._factor(matrix)


def _right_hand_sides(b: Any, size: int) -> NDArray[Any]:
    dense: NDArray[Any] = np.asarray(b.toarray() if sp.issparse(b) else b)
    if dense.dtype.kind not in "biufc" or dense.ndim not in (1, 2) or len(dense) != size:
        raise ValueError(f"expected numbers in the shape ({size},) or ({size}, k), not {dense.dtype} in {dense.shape}")
    return dense
