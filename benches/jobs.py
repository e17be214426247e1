"""Three jobs on one mesh, to show where a narrow band pays: a stiff ODE, the lowest modes, and preconditioned CG.

Needs the Python package. Set OPENBLAS_NUM_THREADS=1 on a shared machine.
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import bwreorder
import numpy as np
import scipy.io
import scipy.sparse as sp
from common import band, least_seconds, matrix_files, print_head, print_row
from scipy.integrate import solve_ivp
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, cg, eigsh, splu

SPARE_SECONDS = 2.0


def diffusion(file: Path) -> Any:
    """The pattern's Laplacian, with a small shift that makes it definite."""
    edges = sp.csr_array(scipy.io.mmread(file))
    edges.data = np.ones(edges.nnz)
    edges = sp.csr_array(edges + edges.T > 0).astype(float)
    return sp.csr_array(sp.diags_array(edges.sum(axis=1) + 1e-3) - edges)


def by_rcm(matrix: Any) -> Any:
    return reverse_cuthill_mckee(matrix, symmetric_mode=True)


def by_bwreorder(matrix: Any) -> Any:
    return bwreorder.reorder(matrix, solves=50).perm


def stiff_ode(matrix: Any, load: Any, ordering: Callable[[Any], Any]) -> tuple[int, Any]:
    """The bandwidth, and the temperatures after heat has diffused and radiated for a while."""
    order = ordering(matrix)
    permuted, source = 100 * matrix[order][:, order], load[order]
    lower, upper = band(permuted)
    run = solve_ivp(lambda _, u: source - permuted @ u - u**4, (0, 10), 0 * load, "LSODA", lband=lower, uband=upper)
    return lower, run.y[np.argsort(order), -1]


def lowest_modes(matrix: Any, with_our_factors: bool) -> Any:
    inverse = bwreorder.factorized(matrix, check=False) if with_our_factors else None
    return np.sort(eigsh(matrix, k=10, sigma=0, OPinv=inverse)[0])


def cg_iterations(matrix: Any, load: Any, order: Any) -> int:
    """CG is preconditioned by symmetric Gauss-Seidel, which depends on the order as IC(0) does."""
    permuted = matrix[order][:, order]
    lower, diagonal = splu(sp.csc_array(sp.tril(permuted)), "NATURAL", 0), permuted.diagonal()
    preconditioner = LinearOperator(matrix.shape, lambda r: lower.solve(diagonal * lower.solve(r), "T"))
    iterates: list[None] = []
    _, failure = cg(permuted, load[order], rtol=1e-8, M=preconditioner, callback=lambda _: iterates.append(None))
    assert not failure
    return len(iterates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    print_head("matrix", "rows", "RCM's band", "ours", "LSODA's time", "eigsh's time", "CG after RCM", "after ours")
    for file in matrix_files(parser.parse_args().paths):
        matrix = diffusion(file)
        load = np.random.default_rng(1).random(matrix.shape[0])
        peer_ode, (peer_width, expected) = least_seconds(partial(stiff_ode, matrix, load, by_rcm), SPARE_SECONDS)
        own_ode, (width, found) = least_seconds(partial(stiff_ode, matrix, load, by_bwreorder), SPARE_SECONDS)
        assert np.allclose(found, expected, rtol=1e-2)
        peer_modes, expected = least_seconds(partial(lowest_modes, matrix, False), SPARE_SECONDS)
        own_modes, found = least_seconds(partial(lowest_modes, matrix, True), SPARE_SECONDS)
        assert np.allclose(found, expected)
        iterations = [cg_iterations(matrix, load, ordering(matrix)) for ordering in (by_rcm, by_bwreorder)]
        print_row(file.stem, len(load), peer_width, width, own_ode / peer_ode, own_modes / peer_modes, *iterations)


if __name__ == "__main__":
    main()
