"""How the block-tridiagonal search grows, on shuffled Hall bars with six leads.

Needs NumPy, SciPy, GNU time and `cargo build --release`.
"""

import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp
from common import print_head, print_row, run_with_memory


def write_hall_bar(width: int, folder: Path) -> list[str]:
    """A bar of 5 by 1 widths, with two arms on each side. Returns the command's arguments."""
    x, y = np.mgrid[: 5 * width, -width : 2 * width].reshape(2, -1)
    is_in_arm = (x - width) % (5 * width // 2) < width // 2
    sites = np.random.default_rng(0).permutation(np.flatnonzero((y >= 0) & (y < width) | is_in_arm & (x >= width)))
    lines = [sp.diags([1.0] * 3, [-1, 0, 1], (size, size)) for size in (3 * width, 5 * width)]
    scipy.io.mmwrite(folder / "bar.mtx", sp.kronsum(*lines).tocsr()[sites][:, sites], field="pattern")
    x, y = x[sites], y[sites]
    probes = [(y == end) & ((x < 5 * width // 2) == is_left) for end in (y.min(), y.max()) for is_left in (True, False)]
    arguments = [str(folder / "bar.mtx"), "--objective", "block-tridiagonal"]
    for number, lead in enumerate([x == 0, x == x.max(), *probes]):
        arguments += ["--couple", str(folder / f"lead{number}")]
        np.savetxt(arguments[-1], np.flatnonzero(lead) + 1, "%d")
    return arguments


def main() -> None:
    print_head("rows", "blocks", "largest", "seconds", "ns/entry", "bytes/entry")
    for width in (27, 85, 268):
        with tempfile.TemporaryDirectory() as folder:
            report, seconds, peak = run_with_memory(*write_hall_bar(width, Path(folder)))
        sizes, entries = report["blocks"]["sizes"], report["entries"]
        print_row(
            report["rows"], len(sizes), max(sizes), seconds, round(1e9 * seconds / entries), round(peak / entries)
        )


if __name__ == "__main__":
    main()
