"""Finding a permutation."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._matrix import MatrixLike, as_square_sparse, indices_of, is_list_of_matrices, union, without_zeros
from ._result import Observer, Result, callback_for, result_of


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
    objective: Literal["bandwidth", "profile", "block-tridiagonal"] = "bandwidth",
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
    `first` and `last` are arrays of rows, from 0, and `couple` is a list of such arrays.

    `progress` is called between steps. If it raises StopIteration, the best ordering so far is returned;
    any other exception reaches the caller. Other threads run meanwhile, and Ctrl-C raises KeyboardInterrupt.
    Bad input raises ValueError.
    """
    matrices = [as_square_sparse(one) for one in (A if is_list_of_matrices(A) else [A])]
    matrix = union([without_zeros(one) for one in matrices] if drop_zeros else matrices)
    order = find_order(
        matrix.shape[0],
        matrix.format,
        indices_of(matrix),
        progress,
        effort=effort,
        solves=solves,
        time_limit=time_limit,
        seed=seed,
        start=start,
        refine=refine,
        exact=exact,
        objective=objective,
        separate=separate,
        border=border,
        block=block,
        couple=couple,
        first=first,
        last=last,
        threads=threads,
    )
    return result_of(order)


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
    # A NumPy scalar stands for the Python value in it: numpy.True_ is no bool, and would be taken for a count.
    settings = {name: value.item() if isinstance(value, np.generic) else value for name, value in options.items()}
    if not isinstance(settings.get("exact"), str):
        settings["exact"] = "auto" if settings.get("exact") else None
    if settings.get("couple") is not None:
        settings["couple"] = [_row_list("each set of couple", rows) for rows in settings["couple"]]
    for name in ("first", "last"):
        if settings.get(name) is not None:
            settings[name] = _row_list(name, np.atleast_1d(settings[name]))
    return _native.order(size, storage, indices, settings, callback_for(progress))


def _row_list(name: str, rows: ArrayLike) -> list[int]:
    """A mask or a negative index is refused, as neither means here what it does in NumPy."""
    array = np.asarray(rows)
    if array.ndim != 1 or array.size and array.dtype.kind not in "iu":
        raise ValueError(f"{name} must be an array of row indices from 0, not {array.dtype} in the shape {array.shape}")
    if array.size and array.min() < 0:
        raise ValueError(f"{name} holds the negative index {array.min()}; row indices count from 0, not from the end")
    return list(array.tolist())
