"""What counts as a matrix, and the forms in which the native part takes one."""

from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, DTypeLike, NDArray

# Any SciPy sparse array or matrix, or anything that NumPy makes a two-dimensional array of.
MatrixLike: TypeAlias = Any
Sparse: TypeAlias = Any


def as_square_sparse(matrix: MatrixLike) -> Sparse:
    """CSR, CSC or COO: a sparse matrix's entries, or the nonzeros of a dense one. Else raises ValueError."""
    is_sparse = sp.issparse(matrix)
    if not is_sparse:
        matrix = np.asarray(matrix)
        if matrix.dtype.kind not in "biufc":
            raise ValueError(f"expected a sparse or dense matrix of numbers, not of {matrix.dtype}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"expected a square matrix, not the shape {matrix.shape}")
    if is_sparse:
        return matrix if matrix.format in ("csr", "csc") else matrix.tocoo()
    rows, columns = np.nonzero(matrix)
    return sp.coo_array((matrix[rows, columns].astype(inexact(matrix.dtype)), (rows, columns)), shape=matrix.shape)


def inexact(dtype: DTypeLike) -> np.dtype[Any]:
    """The type to compute in: double for whole numbers, at least single precision, and this machine's byte order."""
    return np.result_type(dtype, np.float32 if np.dtype(dtype).kind in "fc" else np.float64)


def canonical(matrix: Sparse) -> Sparse:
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


def without_zeros(matrix: Sparse) -> Sparse:
    if matrix.data.all():
        return matrix
    matrix = matrix.copy()
    matrix.eliminate_zeros()
    return matrix


def indices_of(matrix: Sparse) -> tuple[NDArray[Any], NDArray[Any]]:
    """`indptr` and `indices`, or the rows and the columns: contiguous, and of one type."""
    first, second = (
        (matrix.row, matrix.col) if matrix.format == "coo" else (matrix.indptr, matrix.indices[: matrix.nnz])
    )
    dtype = np.int32 if first.dtype == second.dtype == np.int32 else np.int64
    return np.ascontiguousarray(first, dtype), np.ascontiguousarray(second, dtype)


def positions_of(old_of_new: NDArray[Any]) -> NDArray[np.int32]:
    """The inverse permutation."""
    new_of_old = np.empty(len(old_of_new), np.int32)
    new_of_old[old_of_new] = np.arange(len(old_of_new), dtype=np.int32)
    return new_of_old


def checked_positions(perm: ArrayLike | None, size: int) -> NDArray[np.int32]:
    """The same for a caller's permutation, where None moves nothing."""
    old_of_new = np.arange(size) if perm is None else np.asarray(perm)
    if old_of_new.shape != (size,) or not np.array_equal(np.sort(old_of_new), np.arange(size)):
        raise ValueError(f"expected a permutation of the {size} indices from 0")
    return positions_of(old_of_new.astype(np.intp))
