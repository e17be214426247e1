"""The operations of an LU with `--border`, over those of the plain band. Needs `cargo build --release`."""

import argparse
from pathlib import Path

from common import matrix_files, print_head, print_row, print_summary, run_bwreorder


def operations(rows: int, width: int, border: int) -> float:
    return max(1, (rows - border) * (4 * width**2 + 6 * width * border + 2 * border**2) + 2 * border**3 / 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    print_head("matrix", "plain bandwidth", "bandwidth", "border", "ratio")
    ratios = []
    for file in matrix_files(parser.parse_args().paths):
        plain, found = run_bwreorder(file)[0], run_bwreorder(file, "--border")[0]["border"]
        rows, width = plain["rows"], plain["after"]["bandwidth"]
        ratios.append(operations(rows, found["bandwidth"], found["rows"]) / operations(rows, width, 0))
        print_row(file.stem, width, found["bandwidth"], found["rows"], ratios[-1])
    print_summary("\nover the plain band", ratios)


if __name__ == "__main__":
    main()
