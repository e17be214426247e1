"""Times the way from a matrix and a right-hand side to the solution: `bwreorder.solve`, and its peers.

Those are RCM with LAPACK, spsolve, and SuiteSparse's CHOLMOD or UMFPACK. All run on one core. Needs the Python package,
and conda-forge's scikit-sparse 0.4 and scikit-umfpack, whose SuiteSparse has METIS and a current BLAS. Each pattern
gets the values of a diffusion problem, once unsymmetric and once definite. Set OPENBLAS_NUM_THREADS=1.
"""

import argparse
import os
from collections.abc import Callable, Iterator
from functools import partial, reduce
from pathlib import Path
from typing import Any

import bwreorder
import numpy as np
import scipy.io
import scipy.sparse as sp
from common import band, least_seconds, matrix_files, print_head, print_row, print_summary
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import spsolve

PEERS = ("RCM", "spsolve", "SuiteSparse")


def with_values(pattern: Any, is_definite: bool) -> Any:
    weights = np.random.default_rng(1).uniform(1, 2, pattern.nnz) * (pattern.row != pattern.col)
    flows = sp.csr_array((weights, (pattern.row, pattern.col)), shape=pattern.shape)
    if is_definite:
        flows = flows + flows.T
    # A larger shift would let the factors decay into subnormal numbers, which are slow.
    return sp.csr_array(sp.diags_array(flows.sum(axis=1) + 1e-4) - flows)


def by_rcm(matrix: Any, f: Any, is_definite: bool) -> Any:
    order = reverse_cuthill_mckee(matrix, symmetric_mode=is_definite)
    position, entries, x = np.argsort(order), matrix.tocoo(), np.empty_like(f)
    rows, columns = position[entries.row], position[entries.col]
    lower, upper = (rows - columns).max(), (columns - rows).max()
    levels = rows - columns + (0 if is_definite else lower + upper)
    storage = np.zeros((levels.max() + 1, len(f)), order="F")
    is_stored = levels >= 0
    storage[levels[is_stored], columns[is_stored]] = entries.data[is_stored]
    if is_definite:
        x[order] = lapack.dpbsv(storage, f[order], lower=1, overwrite_ab=1)[1]
    else:
        x[order] = lapack.dgbsv(lower, upper, storage, f[order], overwrite_ab=1)[2]
    return x


def by_suitesparse(matrix: Any, f: Any, is_definite: bool) -> Callable[[], Any]:
    # Other benchmarks import this module for its matrices, and need no SuiteSparse.
    from scikits import umfpack
    from sksparse.cholmod import cholesky

    columns = sp.csc_matrix(matrix)
    return (lambda: cholesky(columns)(f)) if is_definite else partial(umfpack.spsolve, columns, f)


def solids() -> Iterator[tuple[str, Any]]:
    line = sp.diags_array([1.0, 1, 1], offsets=[-1, 0, 1], shape=(36, 36)).tocsr()
    yield "36³ cells", reduce(sp.kronsum, [line] * 3)
    yield "20³ nodes of 3 unknowns", reduce(sp.kron, [line[:20, :20]] * 3 + [np.ones((3, 3))])


def compare_on_solids() -> None:
    """The other peers would take minutes."""
    print_head("solid", "values", "rows", "bwreorder, ms", "over SuiteSparse")
    for name, pattern in solids():
        pattern = sp.coo_array(pattern)
        pattern.eliminate_zeros()
        f = np.sin(np.arange(pattern.shape[0]) + 1.0)
        for kind in ("unsymmetric", "definite"):
            matrix = with_values(pattern, kind == "definite")
            own = seconds(partial(bwreorder.solve, matrix, f), matrix, f)
            other = seconds(by_suitesparse(matrix, f, kind == "definite"), matrix, f)
            print_row(name, kind, len(f), f"{1e3 * own:.1f}", own / other)


def seconds(solver: Callable[[], Any], matrix: Any, f: Any) -> float:
    """The least of a few runs, or the only one if that is long."""
    least, x = least_seconds(solver, 0.4)
    if not np.abs(matrix @ x - f).max() < 1e-10 * abs(matrix).max() * np.abs(x).max():
        raise ArithmeticError("a wrong solution")
    return least


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    parser.add_argument(
        "--most-operations", type=float, default=1e11, help="skip a matrix whose LU after RCM takes more"
    )
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    compare_on_solids()
    print_head("matrix", "values", "rows", "bwreorder, ms", *(f"over {peer}" for peer in PEERS))
    ratios: dict[str, list[list[float]]] = {"unsymmetric": [], "definite": []}
    for file in matrix_files(arguments.paths):
        pattern = sp.coo_array(scipy.io.mmread(file))
        definite, size = with_values(pattern, True), pattern.shape[0]
        order, f = reverse_cuthill_mckee(definite), np.sin(np.arange(size) + 1.0)
        if 4 * size * band(definite[order][:, order])[0] ** 2 > arguments.most_operations:
            continue
        for kind, matrix in (("unsymmetric", with_values(pattern, False)), ("definite", definite)):
            solvers: list[Callable[[], Any]] = [
                partial(bwreorder.solve, matrix, f),
                partial(by_rcm, matrix, f, kind == "definite"),
                partial(spsolve, matrix, f),
                by_suitesparse(matrix, f, kind == "definite"),
            ]
            own, *others = (seconds(solver, matrix, f) for solver in solvers)
            ratios[kind].append([own / other for other in others])
            print_row(file.name.split(".")[0], kind, size, f"{1e3 * own:.1f}", *ratios[kind][-1])
    for kind, rows in ratios.items():
        for peer, column in zip(PEERS, zip(*rows, strict=True), strict=False):
            print_summary(f"{kind}, over {peer}", column)


if __name__ == "__main__":
    main()
