"""Time and peak memory on random triangle meshes of growing size, with one thread and with a time limit.

Needs NumPy, SciPy, GNU time and `cargo build --release`. The largest mesh takes 1.3 GB of disk, twice.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp
from common import print_head, print_row, run_with_memory


def write_mesh(rows: int, path: Path) -> None:
    """A plate of three by one, whose squares are each cut along a random diagonal, numbered at random."""
    generator = np.random.default_rng(1)
    height = round((rows / 3) ** 0.5)
    node = generator.permutation(rows // height * height).reshape(-1, height)
    rises = generator.random((node.shape[0] - 1, height - 1)) < 0.5
    diagonals = np.where(rises, node[:-1, :-1], node[1:, :-1]), np.where(rises, node[1:, 1:], node[:-1, 1:])
    pairs = [(node[1:], node[:-1]), (node[:, 1:], node[:, :-1]), diagonals, (node, node)]
    first, second = (np.concatenate([pair[end].ravel() for pair in pairs]) for end in (0, 1))
    half = sp.csr_array((np.ones(len(first)), (first, second)))
    matrix = sp.csr_array(half + half.T)
    matrix.data = generator.standard_normal(matrix.nnz)
    scipy.io.mmwrite(path, matrix)


def measure(source: Path, flags: str) -> None:
    target = source.with_name("out.mtx")
    target.unlink(missing_ok=True)
    report, seconds, peak = run_with_memory(source, target, *flags.split())
    entries = report["entries"]
    figures = report["after"]["bandwidth"], seconds, report["search_seconds"], round(1e9 * seconds / entries)
    print_row(report["rows"], flags, *figures, round(peak / entries), peak / source.stat().st_size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[100_000, 1_000_000, 5_000_000])
    print_head("rows", "flags", "bandwidth", "seconds", "in search", "ns/entry", "bytes/entry", "memory/file")
    for rows in parser.parse_args().rows:
        with tempfile.TemporaryDirectory() as scratch:
            source = Path(scratch, "mesh.mtx")
            write_mesh(rows, source)
            for flags in ("--effort fast", "--effort default", "--threads 1", "--time-limit 4"):
                measure(source, flags)


if __name__ == "__main__":
    main()
