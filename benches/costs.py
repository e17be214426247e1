"""Fits the times by which `bwreorder.solve` chooses between a band and a sparse LU: those in `_solver/costs.py`.

Needs the Python package. Set OPENBLAS_NUM_THREADS=1.
"""

import argparse
import timeit
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal

import bwreorder
import numpy as np
import scipy.io
import scipy.sparse as sp
from bwreorder import _native
from bwreorder._rows import rows_of
from common import matrix_files
from scipy.optimize import nnls
from solve import with_values

NAMES = {
    "BAND": ("ENTRY", "MULTIPLICATION"),
    "SPARSE": ("CALL", "ROW", "ENTRY", "MULTIPLICATION"),
    "MINIMUM_DEGREE": ("ROW", "ENTRY"),
}
MOST_MULTIPLICATIONS = 2e10


def nanoseconds(job: Callable[[], Any]) -> float:
    return 1e9 * min(timeit.repeat(job, number=1, repeat=3))


def step_time(matrix: Any, method: Literal["band", "sparse"]) -> float:
    """Of a factorisation and a checked solution, in an order that is already there."""
    lu, f = bwreorder.factorized(matrix, method=method), np.ones(matrix.shape[0])

    def step() -> None:
        lu.refactor(matrix)
        lu(f)

    return nanoseconds(step) if not lu.method.startswith("bordered") else np.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    samples: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for file in matrix_files(parser.parse_args().paths):
        matrix = with_values(sp.coo_array(scipy.io.mmread(file)), is_definite=True)
        size, rows = matrix.shape[0], rows_of(matrix, matrix.dtype)
        _, entries, multiplications = _native.minimum_degree(rows)
        width = bwreorder.reorder(matrix, solves=1).after.bandwidth
        if max(size * width**2, 4 * multiplications) > MOST_MULTIPLICATIONS:
            continue
        samples["BAND"].append((step_time(matrix, "band"), size * (width + 1), size * width**2 / 2))
        samples["SPARSE"].append((step_time(matrix, "sparse"), 1, size, entries, multiplications))
        samples["MINIMUM_DEGREE"].append((nanoseconds(partial(_native.minimum_degree, rows)), size, matrix.nnz))
    for kind, names in NAMES.items():
        table = np.array([sample for sample in samples[kind] if np.isfinite(sample[0])])
        # Each sample counts by its relative error.
        shares = table[:, 1:] / table[:, :1]
        weights = nnls(shares / shares.max(axis=0), np.ones(len(table)))[0] / shares.max(axis=0)
        for name, weight in zip(names, weights, strict=True):
            print(f"{kind}_{name} = {weight:.3g}")
        print(f"# predicted over measured: from {(shares @ weights).min():.2f} to {(shares @ weights).max():.2f}")


if __name__ == "__main__":
    main()
