"""Finding a permutation."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._matrix import (
    MatrixLike,
    Sparse,
    as_square_sparse,
    checked,
    indices_of,
    inexact,
    is_list_of_matrices,
    native_array,
    union,
    without_zeros,
)
from ._result import Observer, Result, callback_for, result_of

# The share of all entries in a full matrix, and the range of values that differ widely.
NEARLY_FULL = 0.75
WIDE_RANGE = 10


def reorder(
    A: MatrixLike,
    *,
    effort: Literal["least", "fast", "default", "high"] = "default",
    solves: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    start: Literal["auto", "rcm", "cm", "gps", "sloan", "input", "random"] = "auto",
    refine: Literal["auto", "none", "anneal", "dueck-jeffs", "evolve"] = "auto",
    exact: bool | Literal["auto", "interval", "partition-tree", "partition-subset"] = False,
    objective: Literal["bandwidth", "profile", "block-tridiagonal", "two-sum"] = "bandwidth",
    ignore_below: float | None = None,
    separate: bool = False,
    border: bool | int = False,
    block: int | None = None,
    couple: Iterable[ArrayLike] | None = None,
    first: ArrayLike | None = None,
    last: ArrayLike | None = None,
    threads: int | None = None,
    drop_zeros: bool = False,
    progress: Observer | None = None,
) -> Result:
    """Finds an ordering of small bandwidth, never worse than the matrix's own.

    `A` is any square SciPy sparse array or matrix, or a dense array. A list of them gets one order that suits them
    all, and the result describes the union of their patterns. Stored zeros count as entries unless `drop_zeros` is
    set. The options are the command's flags of the same names, and give the same result.
    Only the pattern counts, unless the objective is "two-sum" or `ignore_below` is set; those take a single matrix.
    `first` and `last` are arrays of rows, from 0, and `couple` is a list of such arrays.

    `progress` is called between steps. If it raises StopIteration, the best ordering so far is returned;
    any other exception reaches the caller. Other threads run meanwhile, and Ctrl-C raises KeyboardInterrupt.
    Bad input raises ValueError.
    """
    matrices = [as_square_sparse(one) for one in (A if is_list_of_matrices(A) else [A])]
    matrix = union([without_zeros(one) for one in matrices] if drop_zeros else matrices)
    settings = _settings(
        effort=effort,
        solves=solves,
        time_limit=time_limit,
        seed=seed,
        start=start,
        refine=refine,
        exact=exact,
        objective=objective,
        ignore_below=ignore_below,
        separate=separate,
        border=border,
        block=block,
        couple=couple,
        first=first,
        last=last,
        threads=threads,
    )
    size, callback = matrix.shape[0], callback_for(progress)
    if objective != "two-sum" and ignore_below is None:
        return result_of(_native.order(size, matrix.format, indices_of(matrix), settings, callback), _advice(matrix))
    if len(matrices) > 1:
        raise ValueError('objective="two-sum" and ignore_below weigh the values of one matrix, not of a list')
    entries = checked(matrix).tocoo()
    values = native_array(entries.data, np.complex128)
    return result_of(_native.order_by_values(size, indices_of(entries), values, settings, callback))


def _advice(matrix: Sparse) -> list[str]:
    """Why a full matrix gains nothing, if its values could."""
    if matrix.shape[0] < 4 or matrix.nnz < NEARLY_FULL * matrix.shape[0] ** 2:
        return []
    sizes = np.abs(matrix.data.astype(inexact(matrix.dtype), copy=False))
    advice = 'the matrix is full or nearly so, and only its pattern counts; try objective="two-sum" or ignore_below'
    return [advice] if sizes.max() / WIDE_RANGE > sizes.min() else []


def reverse_cuthill_mckee(graph: MatrixLike, symmetric_mode: bool = False) -> NDArray[np.signedinteger[Any]]:
    """Stands in for `scipy.sparse.csgraph.reverse_cuthill_mckee`: a narrower band, in about twice the time.

    It is `reorder(graph, effort="least", drop_zeros=True).perm`. `symmetric_mode` is accepted and not needed:
    the graph is always that of A + Aᵀ.
    """
    index_type = graph.indices.dtype if hasattr(graph, "indices") else np.int32
    return reorder(graph, effort="least", drop_zeros=True).perm.astype(index_type, copy=False)


def find_order(
    size: int, storage: str, indices: tuple[NDArray[Any], NDArray[Any]], progress: Observer | None, /, **options: Any
) -> _native.Order:
    """`storage` is "csr", "csc", "coo" or "elements", and `options` are those of `reorder`."""
    return _native.order(size, storage, indices, _settings(**options), callback_for(progress))


def _settings(**options: Any) -> dict[str, Any]:
    # A NumPy scalar stands for the Python value in it: numpy.True_ is no bool, and would be taken for a count.
    settings = {name: value.item() if isinstance(value, np.generic) else value for name, value in options.items()}
    if not isinstance(settings.get("exact"), str):
        settings["exact"] = "auto" if settings.get("exact") else None
    if settings.get("couple") is not None:
        settings["couple"] = [_row_list("each set of couple", rows) for rows in settings["couple"]]
    for name in ("first", "last"):
        if settings.get(name) is not None:
            settings[name] = _row_list(name, np.atleast_1d(settings[name]))
    return settings


def _row_list(name: str, rows: ArrayLike) -> list[int]:
    """A mask or a negative index is refused, as neither means here what it does in NumPy."""
    array = np.asarray(rows)
    if array.ndim != 1 or array.size and array.dtype.kind not in "iu":
        raise ValueError(f"{name} must be an array of row indices from 0, not {array.dtype} in the shape {array.shape}")
    if array.size and array.min() < 0:
        raise ValueError(f"{name} holds the negative index {array.min()}; row indices count from 0, not from the end")
    return list(array.tolist())
