"""Time and peak memory on shuffled meshes of tetrahedra, as a table of elements and as a Gmsh file.

Needs NumPy, GNU time and `cargo build --release`.
"""

import argparse
import tempfile
from itertools import permutations
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from common import print_head, print_row, run_with_memory
from numpy.typing import NDArray


def bar(tetrahedra: int) -> NDArray[np.int64]:
    """A bar of four by one by one, each of whose cubes is cut into six. Its nodes count from 1."""
    generator, side = np.random.default_rng(1), round((tetrahedra / 24) ** (1 / 3))
    node = 1 + generator.permutation((4 * side + 1) * (side + 1) ** 2).reshape(-1, side + 1, side + 1)

    def corner(axes: tuple[int, ...]) -> NDArray[np.int64]:
        sides = tuple(slice(1, None) if axis in axes else slice(-1) for axis in range(3))
        return np.asarray(node[sides], np.int64).ravel()

    parts = [np.column_stack([corner(path[:steps]) for steps in range(4)]) for path in permutations(range(3))]
    return np.asarray(generator.permutation(np.concatenate(parts)), np.int64)


def write_rows(rows: NDArray[Any], out: TextIO) -> None:
    for part in np.array_split(rows, 100):
        out.write(("%d " * (rows.shape[1] - 1) + "%d\n") * len(part) % tuple(part.ravel().tolist()))


def write_gmsh(cells: NDArray[np.int64], out: TextIO) -> None:
    """Version 4.1, with the shortest coordinates, which favours it."""
    nodes, count = cells.max(), len(cells)
    out.write(f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 {nodes} 1 {nodes}\n3 1 0 {nodes}\n")
    write_rows(1 + np.arange(nodes)[:, None], out)
    out.write("0 0 0\n" * nodes + f"$EndNodes\n$Elements\n1 {count} 1 {count}\n3 1 4 {count}\n")
    write_rows(np.column_stack([1 + np.arange(count), cells]), out)
    out.write("$EndElements\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tetrahedra", type=int, nargs="*", default=[500_000, 5_000_000])
    print_head("tetrahedra", "file", "flags", "seconds", "ns/element", "bytes/element")
    for wanted in parser.parse_args().tetrahedra:
        cells = bar(wanted)
        with tempfile.TemporaryDirectory() as scratch:
            for name, write, format_name in (("table", write_rows, "elements"), ("Gmsh", write_gmsh, "gmsh")):
                source, target = Path(scratch, name), Path(scratch, "out")
                with source.open("w") as out:
                    write(cells, out)
                for flags in ([], ["--sort-elements"]):
                    arguments = [str(source), str(target), "--format", format_name, "--effort", "fast", *flags]
                    seconds, peak = min(run_with_memory(*arguments)[1:] for _ in range(3))
                    each = round(1e9 * seconds / len(cells)), round(peak / len(cells))
                    print_row(len(cells), name, " ".join(flags), seconds, *each)


if __name__ == "__main__":
    main()
