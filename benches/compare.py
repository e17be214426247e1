"""Runs a folder of Matrix Market files beside SciPy's RCM, file to file, and prints the table.

Needs NumPy, SciPy and `cargo build --release`. Unknown flags go to bwreorder.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp
from common import band, matrix_files, print_head, print_row, print_summary, run_bwreorder
from scipy.sparse.csgraph import reverse_cuthill_mckee


def by_scipy(source: Path, target: Path) -> tuple[Any, float]:
    start = time.perf_counter()
    matrix = sp.csr_array(scipy.io.mmread(source))
    # By pattern, so that stored zeros count and mirrored values cannot cancel.
    pattern = sp.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=matrix.shape)
    order = reverse_cuthill_mckee(pattern)
    permuted = matrix[order][:, order]
    scipy.io.mmwrite(target, permuted)
    return permuted, time.perf_counter() - start


def profile(matrix: Any) -> int:
    entries = sp.coo_array(matrix)
    reach = np.zeros(matrix.shape[0], np.int64)
    np.maximum.at(reach, np.maximum(entries.row, entries.col), np.abs(entries.row - entries.col))
    return int(reach.sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    parser.add_argument("--measure", choices=["bandwidth", "profile"], default="bandwidth")
    arguments, flags = parser.parse_known_args()
    measure = {"bandwidth": lambda matrix: max(band(matrix)), "profile": profile}[arguments.measure]

    print_head("matrix", "rows", "input", "SciPy", "bwreorder", "ratio", "SciPy's seconds", "our seconds")
    ratios, times, worse = [], [], 0
    for file in matrix_files(arguments.paths):
        with tempfile.TemporaryDirectory() as scratch:
            theirs, their_seconds = by_scipy(file, Path(scratch, "scipy.mtx"))
            report, seconds = run_bwreorder(file, Path(scratch, "out.mtx"), *flags)
            peer, own = measure(theirs), measure(scipy.io.mmread(Path(scratch, "out.mtx")))
        before = report["before"][arguments.measure]
        worse += own > before
        ratios.append(own / peer if own and peer else 1.0)
        times.append((seconds, seconds / their_seconds))
        print_row(file.stem, report["rows"], before, peer, own, ratios[-1], their_seconds, seconds)
    print_summary(f"\n{arguments.measure} over SciPy's", ratios)
    print_summary("time over SciPy's", [ratio for _, ratio in times])
    print(f"seconds: median {statistics.median(own for own, _ in times):.2f}, most {max(times)[0]:.2f}")
    print(f"worse than the input: {worse}")


if __name__ == "__main__":
    main()
