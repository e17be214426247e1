"""The work of `--objective block-tridiagonal`, over that of sisl's partitions.

Needs sisl 0.20 and `cargo build --release`.
"""

import argparse
from pathlib import Path
from statistics import median

import numpy as np
import scipy.io
import scipy.sparse as sp
from common import matrix_files, print_head, print_row, print_summary, run_bwreorder
from numpy.typing import ArrayLike
from sisl_toolbox.btd import btd_partition

# The first is its default.
METHODS = ("gps", "ggps", "cm")


def work(sizes: ArrayLike) -> float:
    own = np.asarray(sizes, float)
    before = np.append(0, own[:-1])
    return float(own @ (own**2 + before * (before + own)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    print_head("matrix", "over its default", "over its best", "seconds")
    rows = []
    for file in matrix_files(parser.parse_args().paths):
        pattern = sp.csr_array(scipy.io.mmread(file))
        pattern.data = np.ones(pattern.nnz)
        # sisl fails on an empty row, and the diagonal changes no partition.
        pattern = sp.csr_array(pattern + pattern.T + sp.identity(pattern.shape[0]))
        peers = [work(btd_partition(pattern, method).blocks) for method in METHODS]
        report, seconds = run_bwreorder(file, "--objective", "block-tridiagonal")
        own = work(report["blocks"]["sizes"])
        rows.append((own / peers[0], own / min(peers), seconds))
        print_row(file.stem, *rows[-1])
    to_default, to_best, times = zip(*rows, strict=True)
    print_summary("\nover its default", to_default)
    print_summary("over its best", to_best)
    print(f"median seconds: {median(times):.2f}")


if __name__ == "__main__":
    main()
