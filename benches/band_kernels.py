"""Times our variable-band Cholesky and LU beside LAPACK's `dpbtrf` and `dgbtrf`, in the same order and on one thread.

Each side packs its own band, and ours also scales. Needs the Python package. Set OPENBLAS_NUM_THREADS=1.
"""

import argparse
import timeit
from functools import partial
from pathlib import Path
from typing import Any

import bwreorder
import numpy as np
import scipy.io
import scipy.sparse as sp
from common import band, matrix_files, print_head, print_row, print_summary
from scipy.linalg import lapack
from solve import with_values

# On less work the time is that of the bookkeeping, and on more LAPACK takes long.
MULTIPLICATIONS = (2e7, 1e10)


def by_lapack(entries: Any, is_definite: bool) -> None:
    lower, upper = band(entries)
    levels = entries.row - entries.col + (0 if is_definite else lower + upper)
    storage = np.zeros((levels.max() + 1, entries.shape[0]), order="F")
    storage[levels[levels >= 0], entries.col[levels >= 0]] = entries.data[levels >= 0]
    if is_definite:
        lapack.dpbtrf(storage, lower=1, overwrite_ab=1)
    else:
        lapack.dgbtrf(storage, lower, upper, overwrite_ab=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    print_head("matrix", "factors", "rows", "bandwidth", "bwreorder, ms", "over LAPACK")
    ratios: dict[str, list[float]] = {"Cholesky": [], "LU": []}
    for file in matrix_files(parser.parse_args().paths):
        pattern = sp.coo_array(scipy.io.mmread(file))
        for kind, found in ratios.items():
            matrix = with_values(pattern, kind == "Cholesky")
            order = bwreorder.reverse_cuthill_mckee(matrix)
            ordered = matrix[order][:, order].tocoo()
            size, width = len(order), max(band(ordered))
            if MULTIPLICATIONS[0] < size * width**2 < MULTIPLICATIONS[1]:
                ours = partial(bwreorder.factorized, matrix, method="band", perm=order, check=False, threads=1)
                peer = partial(by_lapack, ordered, kind == "Cholesky")
                own, other = min(timeit.repeat(ours, number=1, repeat=4)), min(timeit.repeat(peer, number=1, repeat=4))
                found.append(own / other)
                print_row(file.name.split(".")[0], kind, size, width, f"{1e3 * own:.1f}", own / other)
    for kind, found in ratios.items():
        print_summary(f"{kind}, over LAPACK's", found)


if __name__ == "__main__":
    main()
