"""Fits the times by which the solver chooses between a band and sparse factors: those in `src/cost.rs`.

Needs the Python package.
"""

import argparse
import timeit
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import bwreorder
import numpy as np
import scipy.io
import scipy.sparse as sp
from common import matrix_files
from scipy.optimize import nnls
from scipy.sparse.linalg import splu
from solve import with_values

RATES = ("row", "entry", "multiplication")
MOST_MULTIPLICATIONS = 2e10


def nanoseconds(job: Callable[[], Any]) -> float:
    return 1e9 * min(timeit.repeat(job, number=1, repeat=3))


def band_reaches(matrix: Any) -> Any:
    """How far below the diagonal each column of a variable band reaches."""
    entries, bottoms = matrix.tocoo(), np.arange(matrix.shape[0])
    np.maximum.at(bottoms, entries.col, entries.row)
    return np.maximum.accumulate(bottoms) - np.arange(matrix.shape[0])


def sparse_reaches(matrix: Any) -> Any:
    """The entries below the diagonal in each column of L, by SuperLU."""
    return np.diff(splu(matrix.tocsc(), "NATURAL", 0, options={"SymmetricMode": True}).L.indptr) - 1


def sample(matrix: Any, method: Literal["band", "sparse"]) -> tuple[float, ...]:
    """The time of an LU and a checked solution in an order that is already there, and the counts behind it."""
    lu, f = bwreorder.factorized(matrix, method=method, threads=1), np.ones(matrix.shape[0])
    reaches = (band_reaches if method == "band" else sparse_reaches)(matrix[lu.perm][:, lu.perm]).astype(float)

    def step() -> None:
        lu.refactor(matrix)
        lu(f)

    time = np.nan if lu.method.startswith("bordered") else nanoseconds(step)
    return time, len(f), 2 * reaches.sum(), reaches @ reaches


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    samples: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for file in matrix_files(parser.parse_args().paths):
        definite = with_values(sp.coo_array(scipy.io.mmread(file)), is_definite=True)
        matrix = with_values(definite.tocoo(), is_definite=False)
        if matrix.shape[0] * bwreorder.reorder(matrix, solves=1).after.bandwidth ** 2 < MOST_MULTIPLICATIONS:
            samples["BAND"].append(sample(matrix, "band"))
            samples["SPARSE"].append(sample(matrix, "sparse"))
    for kind, rows in samples.items():
        table = np.array([row for row in rows if np.isfinite(row[0])])
        # Each sample counts by its relative error.
        shares = table[:, 1:] / table[:, :1]
        weights = nnls(shares / shares.max(axis=0), np.ones(len(table)))[0] / shares.max(axis=0)
        print(kind, *(f"{name}: {weight:.3g}" for name, weight in zip(RATES, weights, strict=True)))
        print(f"# predicted over measured: from {(shares @ weights).min():.2f} to {(shares @ weights).max():.2f}")


if __name__ == "__main__":
    main()
