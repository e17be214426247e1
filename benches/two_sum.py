"""The 2-sum and the time of `reorder(objective="two-sum")`, over those of the Fiedler order by SciPy.

Then the command's time and memory on two solids. Needs the Python package, and GNU time.
"""

import argparse
import os
import subprocess
import tempfile
import time
from functools import reduce
from pathlib import Path
from typing import Any

import bwreorder
import numpy as np
import scipy.io
import scipy.sparse as sp
from common import matrix_files, print_head, print_row, print_summary
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import eigsh


def fiedler_order(weights: Any) -> Any:
    values, vectors = eigsh(sp.csc_array(laplacian(weights / weights.max())), 2, sigma=-1e-12)
    return np.argsort(vectors[:, np.argmax(values)])


def two_sum(weights: Any, order: Any) -> float:
    entries = weights[order][:, order].tocoo()
    return float(entries.data @ (entries.row - entries.col).astype(float) ** 2)


def compare(files: list[Path]) -> None:
    print_head("matrix", "rows", "seconds", "SciPy's seconds", "2-sum over Fiedler's")
    ratios = []
    for file in files:
        sizes = abs(sp.csr_array(scipy.io.mmread(file))).astype(float)
        upper = sp.triu(sizes + sizes.T, 1) / 2
        weights = sp.csr_array(upper + upper.T)
        weights.eliminate_zeros()
        # A graph of several components has no one Fiedler vector.
        if connected_components(weights)[0] > 1:
            continue
        start = time.perf_counter()
        own = bwreorder.reorder(weights, objective="two-sum").perm
        middle = time.perf_counter()
        peer = fiedler_order(weights)
        seconds = (f"{middle - start:.2f}", f"{time.perf_counter() - middle:.2f}")
        ratios.append(two_sum(weights, own) / two_sum(weights, peer))
        print_row(file.name.split(".")[0], weights.shape[0], *seconds, ratios[-1])
    print_summary("2-sum over Fiedler's", ratios)


def scale() -> None:
    print_head("rows", "entries", "seconds", "bytes an entry")
    for side in (31, 67):
        line = sp.diags_array([1.0, 1, 1], offsets=[-1, 0, 1], shape=(side, side))
        solid = sp.csr_array(reduce(sp.kronsum, [line] * 3))
        shuffle = np.random.default_rng(1).permutation(side**3)
        with tempfile.TemporaryDirectory() as scratch:
            scipy.io.mmwrite(file := Path(scratch, "solid.mtx"), solid[shuffle][:, shuffle])
            command = os.environ.get("BWREORDER", "target/release/bwreorder")
            call = ["/usr/bin/time", "--format=%e %M", command, str(file), "--objective=two-sum", "--quiet"]
            seconds, kilobytes = subprocess.run(call, capture_output=True, text=True, check=True).stderr.split()
        print_row(side**3, solid.nnz, seconds, round(1024 * int(kilobytes) / solid.nnz))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    compare(list(matrix_files(parser.parse_args().paths)))
    scale()


if __name__ == "__main__":
    main()
