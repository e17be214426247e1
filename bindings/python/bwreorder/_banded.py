"""From a matrix and a permutation to band storage."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._matrix import MatrixLike, Sparse, as_square_sparse, checked_positions, inexact, native_matrix, retyped
from ._memory import require_room


def to_banded(
    A: MatrixLike,
    perm: ArrayLike | None = None,
    col_perm: ArrayLike | None = None,
    *,
    storage: Literal["general", "symmetric"] = "general",
) -> tuple[tuple[int, int], NDArray[Any]]:
    """`((kl, ku), ab)` of `A[perm][:, col_perm]`: the first two arguments of `scipy.linalg.solve_banded`.

    `col_perm` defaults to `perm`, and that to the matrix's own order. Duplicates are summed, and whole
    numbers become doubles. With `storage="symmetric"`, `A` must be symmetric or hermitian, ku is 0, and
    `ab` is the lower band that `scipy.linalg.solveh_banded(ab, f, lower=True)` takes.
    """
    if storage not in ("general", "symmetric"):
        raise ValueError(f"storage must be 'general' or 'symmetric', not {storage!r}")
    matrix = as_square_sparse(A)
    matrix = retyped(matrix, inexact(matrix.dtype)).tocoo()
    size, values = matrix.shape[0], matrix.data
    row_positions, column_positions = (
        checked_positions(perm, size),
        checked_positions(perm if col_perm is None else col_perm, size),
    )
    rows, columns = row_positions[matrix.row], column_positions[matrix.col]
    if storage == "symmetric":
        _require_hermitian(type(matrix)((values, (rows, columns)), shape=matrix.shape))
        is_kept = rows >= columns
        rows, columns, values = rows[is_kept], columns[is_kept], values[is_kept]
    lower, upper = int((rows - columns).max(initial=0)), int((columns - rows).max(initial=0))
    require_room((lower + upper + 1) * size * values.itemsize)
    band = np.zeros((lower + upper + 1, size), dtype=values.dtype, order="F")
    np.add.at(band, (upper + rows - columns, columns), values)
    return (lower, upper), band


def _require_hermitian(matrix: Sparse) -> None:
    if not native_matrix(matrix, matrix.dtype).is_hermitian():
        raise ValueError(
            "symmetric storage needs a symmetric or hermitian matrix, with both triangles stored and one permutation"
        )
