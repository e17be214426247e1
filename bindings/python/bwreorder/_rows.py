"""A private copy of a matrix, in the form that the native passes take."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.linalg import LinAlgError

from . import _native
from ._matrix import Sparse, indices_of, native_array, retyped


class Rows(NamedTuple):
    """Compressed rows, sorted and without duplicates. Making one of SciPy's matrices costs more than a small solve."""

    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: NDArray[Any]

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype

    def with_values(self, values: NDArray[Any]) -> "Rows":
        return Rows(self.starts, self.columns, values)

    def adjoint(self) -> "Rows":
        starts, columns, values = _native.transpose(self, np.arange(self.size, dtype=np.int32))
        return Rows(starts, columns, values.conj())

    def require_finite(self) -> None:
        if not (is_finite := np.isfinite(self.values)).all():
            entry = int(is_finite.argmin())
            row = np.searchsorted(self.starts, entry, side="right") - 1
            kind = "a NaN" if np.isnan(self.values[entry]) else "an infinity"
            raise LinAlgError(f"the matrix holds {kind}, in row {row} and column {self.columns[entry]}")

    def to_scipy(self) -> Sparse:
        return sp.csr_array((self.values, self.columns, self.starts), shape=(self.size, self.size))


def rows_of(matrix: Sparse, dtype: np.dtype[Any], *, keep_zeros: bool = False) -> Rows:
    """Copies a CSR, CSC or COO matrix. It trusts none of SciPy's flags, which can be stale, and changes nothing."""
    if dtype.char not in "fdFD":
        raise ValueError(f"LAPACK has single and double precision, not {dtype}")
    if matrix.format != "csr":
        matrix = retyped(matrix, dtype).tocsr()
    values = native_array(matrix.data[: matrix.nnz], dtype)
    return Rows(*_native.gather(matrix.shape[0], indices_of(matrix), values, keep_zeros))
