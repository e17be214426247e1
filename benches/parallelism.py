"""Prints how many threads the search could keep busy: its counted work over its counted critical path.

Needs `cargo build --release`. Unknown flags go to bwreorder.
"""

import argparse
import statistics
from pathlib import Path

from common import matrix_files, print_head, print_row, run_bwreorder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("paths", type=Path, nargs="+", help="folders or files")
    arguments, flags = parser.parse_known_args()
    print_head("matrix", "rows", "bandwidth", "seconds", "work over critical path")
    ratios = []
    for file in matrix_files(arguments.paths):
        report, seconds = run_bwreorder(file, *flags)
        work = report["search_work"]
        ratios.append(max(work["total"], 1) / max(work["critical_path"], 1))
        print_row(file.name.split(".")[0], report["rows"], report["after"]["bandwidth"], seconds, ratios[-1])
    print(f"\ngeometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}")


if __name__ == "__main__":
    main()
