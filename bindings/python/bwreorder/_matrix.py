"""What counts as a matrix, and the forms in which the native part takes one."""

import copy
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native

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


def is_list_of_matrices(value: MatrixLike) -> bool:
    """A list of rows is one matrix."""
    return isinstance(value, list | tuple) and len(value) > 0 and (sp.issparse(value[0]) or np.ndim(value[0]) == 2)


def union(matrices: list[Sparse]) -> Sparse:
    """A matrix with an entry wherever any of them stores one."""
    if len(matrices) == 1:
        return matrices[0]
    for number, matrix in enumerate(matrices):
        if matrix.shape != matrices[0].shape:
            raise ValueError(f"matrix {number} has the shape {matrix.shape}, but the first has {matrices[0].shape}")
    listed = [checked(matrix).tocoo() for matrix in matrices]
    rows, columns = np.concatenate([one.row for one in listed]), np.concatenate([one.col for one in listed])
    return sp.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=matrices[0].shape)


def inexact(dtype: DTypeLike) -> np.dtype[Any]:
    """The type to compute in: double for whole numbers, at least single precision, and this machine's byte order."""
    return np.result_type(dtype, np.float32 if np.dtype(dtype).kind in "fc" else np.float64)


def checked(matrix: Sparse) -> Sparse:
    """Raises ValueError if an index is out of range, on which SciPy's own routines would crash."""
    indices = indices_of(matrix)
    if not len(indices[1]) <= len(matrix.data) or matrix.format == "coo" and len(indices[0]) != len(indices[1]):
        raise ValueError("the matrix's arrays of indices and values differ in length")
    _native.check_indices(matrix.shape[0], matrix.format != "coo", indices)
    return matrix


def retyped(matrix: Sparse, dtype: DTypeLike) -> Sparse:
    """Checked, and with values of this type, in which duplicates will be summed. SciPy's `astype` may sort in place."""
    matrix = copy.copy(checked(matrix))
    matrix.data = native_array(matrix.data, dtype)
    return matrix


def native_matrix(matrix: Sparse, dtype: np.dtype[Any]) -> _native.Matrix:
    """A copy of a CSR, CSC or COO matrix. It trusts none of SciPy's flags, which can be stale, and changes nothing."""
    if dtype.char not in "fdFD":
        raise ValueError(f"the solver has single and double precision, not {dtype}")
    indices = indices_of(matrix)
    return _native.Matrix(matrix.shape[0], matrix.format, indices, native_array(matrix.data[: len(indices[1])], dtype))


def without_zeros(matrix: Sparse) -> Sparse:
    if matrix.data.all():
        return matrix
    matrix = retyped(matrix, matrix.dtype.newbyteorder("=")).copy()
    matrix.eliminate_zeros()
    return matrix


def indices_of(matrix: Sparse) -> tuple[NDArray[Any], NDArray[Any]]:
    """`indptr` and `indices`, or the rows and the columns, in one type."""
    first, second = (
        (matrix.row, matrix.col) if matrix.format == "coo" else (matrix.indptr, matrix.indices[: matrix.nnz])
    )
    dtype = np.int32 if first.dtype == second.dtype == np.int32 else np.int64
    return native_array(first, dtype), native_array(second, dtype)


def native_array(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """Contiguous and aligned, as the native part needs it. It is copied only if it is not so already."""
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.aligned else array.copy()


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
