"""From a matrix and right-hand sides to the solution: order, fill the band, and call LAPACK."""

from contextlib import suppress
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import LinAlgError

from . import _native
from ._lapack import LU, Cholesky, OutsideBandError, Shape
from ._matrix import MatrixLike, Sparse, as_square_sparse, indices_of, inexact, positions_of, without_zeros
from ._memory import SURELY_FITS, require_room
from ._reorder import find_order
from ._result import Progress

# Separate orders are tried if less than this share of the entries has a mirror.
NEARLY_SYMMETRIC = 0.95
# A search is given up at once if its first band is this many times too large.
MOST_NARROWING = 5
# Beside a vanishing pivot, a residual of this share of the right-hand side says that there is no solution.
MOST_RESIDUAL = 1e-3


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
        matrix = _canonical(as_square_sparse(A))
        self._size: int = matrix.shape[0]
        self._solves = solves
        self._shape: Shape | None = None
        self._factors: Cholesky | LU | None = None
        self._factor(matrix)

    @property
    def method(self) -> str:
        """Either "cholesky" or "lu"."""
        return self._current_factors().method

    def refactor(self, A: MatrixLike) -> None:
        """Factors new values in the same order. Should an entry lie outside the band, it orders again."""
        matrix = _canonical(as_square_sparse(A))
        if matrix.shape[0] != self._size:
            raise ValueError(f"expected a matrix of {self._size} rows, as before, not of {matrix.shape[0]}")
        self._factor(matrix)

    def __call__(self, b: ArrayLike) -> NDArray[Any]:
        factors, b = self._current_factors(), _right_hand_sides(b, self._size)
        if b.dtype.kind == "c" and self._dtype.kind != "c":
            return np.asarray(self(b.real) + 1j * self(b.imag))
        x = np.empty(b.shape, self._dtype)
        if x.size:
            x[self._col_perm] = factors.solve(b[self._perm].astype(self._dtype, order="F", copy=False))
        self._check(x, b)
        return x

    def _current_factors(self) -> Cholesky | LU:
        if self._factors is None:
            raise LinAlgError("there are no factors, as the last refactor failed")
        return self._factors

    def _factor(self, matrix: Sparse) -> None:
        # The old factors go first: their memory is needed, and they must not answer for the new matrix.
        self._factors = None
        nonzeros = without_zeros(matrix)
        sign, mirrored = _native.symmetry(indices_of(nonzeros), nonzeros.data)
        with suppress(OutsideBandError):
            if self._shape is not None:
                return self._factor_in(self._shape, nonzeros, sign)
        self._shape = self._order(nonzeros if self._solves == 1 else matrix, separate=mirrored < NEARLY_SYMMETRIC)
        return self._factor_in(self._shape, nonzeros, sign)

    def _order(self, matrix: Sparse, separate: bool) -> Shape:
        column_bytes = self._size * matrix.dtype.itemsize

        def give_up_if_hopeless(progress: Progress) -> None:
            require_room(progress.best * column_bytes, hope=MOST_NARROWING)

        may_be_hopeless = self._size * column_bytes > 100 * SURELY_FITS
        watch = give_up_if_hopeless if may_be_hopeless else None
        order = find_order(matrix, watch, solves=self._solves, separate=separate)
        self._perm, self._col_perm = order.perm, order.col_perm
        self._is_shared = not separate or np.array_equal(order.perm, order.col_perm)
        rows = positions_of(order.perm)
        return Shape((rows, rows if self._is_shared else positions_of(order.col_perm)), order.lower, order.upper)

    def _factor_in(self, shape: Shape, matrix: Sparse, sign: int) -> None:
        factors: Cholesky | LU | None = None
        with suppress(LinAlgError):
            factors = Cholesky(matrix, shape, sign) if sign and self._is_shared else None
        factors = factors or LU(matrix, shape)
        least, most = factors.pivots.min(initial=np.inf), factors.pivots.max(initial=0)
        if not np.isfinite(most):
            raise LinAlgError("the matrix, or its factors, hold an infinity or a NaN")
        # Rounding hides most singularity, and bad scaling looks alike. The residual will tell them apart.
        is_doubtful = least < self._size * np.finfo(matrix.dtype).eps * most
        self._doubtful: Sparse | None = matrix.copy() if is_doubtful else None
        self._dtype: np.dtype[Any] = matrix.dtype
        self._factors = factors

    def _check(self, x: NDArray[Any], b: NDArray[Any]) -> None:
        is_lost = not np.isfinite(x).all() and np.isfinite(b).all()
        if not is_lost and self._doubtful is not None:
            is_lost = (np.abs(self._doubtful @ x - b).sum(axis=0) > MOST_RESIDUAL * np.abs(b).sum(axis=0)).any()
        if is_lost:
            raise LinAlgError("the matrix is singular to working precision")


def _canonical(matrix: Sparse) -> Sparse:
    """Sorted rows without duplicates, in one of LAPACK's types."""
    dtype = inexact(matrix.dtype)
    if dtype.char not in "fdFD":
        raise ValueError(f"LAPACK has single and double precision, not {dtype}")
    rows = matrix.astype(dtype, copy=False).tocsr()
    if not (rows.has_canonical_format and rows.data.flags.c_contiguous and len(rows.data) == rows.nnz):
        rows = rows.copy()
        rows.sum_duplicates()
    if rows.indices.min(initial=0) < 0 or rows.indices.max(initial=-1) >= rows.shape[0]:
        raise ValueError(f"a column index is outside a matrix of {rows.shape[0]} rows")
    return rows


def _right_hand_sides(b: Any, size: int) -> NDArray[Any]:
    dense: NDArray[Any] = np.asarray(b.toarray() if sp.issparse(b) else b)
    if dense.dtype.kind not in "biufc" or dense.ndim not in (1, 2) or len(dense) != size:
        raise ValueError(f"expected numbers in the shape ({size},) or ({size}, k), not {dense.dtype} in {dense.shape}")
    return dense
