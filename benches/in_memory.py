"""The time and the bandwidth of orderings in memory, over those of SciPy's RCM. Needs the Python package."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import bwreorder
import numpy as np
import scipy.io
import scipy.sparse as sp
from common import band, least_seconds, matrix_files, print_summary
from scipy.sparse.csgraph import reverse_cuthill_mckee

ORDERINGS: dict[str, Callable[[Any], Any]] = {
    "RCM": lambda matrix: bwreorder.reorder(matrix, start="rcm", refine="none").perm,
    "least": bwreorder.reverse_cuthill_mckee,
    "default": lambda matrix: bwreorder.reorder(matrix).perm,
}


def measure(ordering: Callable[[Any], Any], matrix: Any) -> tuple[float, int]:
    """The least seconds of a few runs, or of one if that is long, and the bandwidth."""
    seconds, order = least_seconds(partial(ordering, matrix), 0.2)
    return seconds, max(1, *band(matrix[order][:, order]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    ratios: dict[str, list[Any]] = {name: [] for name in ORDERINGS}
    for file in matrix_files(parser.parse_args().paths):
        matrix = sp.csr_array(scipy.io.mmread(file))
        matrix.data = np.ones(matrix.nnz)
        peer = measure(reverse_cuthill_mckee, matrix)
        for name, ordering in ORDERINGS.items():
            ratios[name].append(np.divide(measure(ordering, matrix), peer))
    for name, pairs in ratios.items():
        for quantity, column in zip(("time", "bandwidth"), zip(*pairs, strict=True), strict=True):
            print_summary(f"{name}, {quantity}", column)


if __name__ == "__main__":
    main()
