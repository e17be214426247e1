"""The figures by which papers compare methods on the 113 Harwell-Boeing graphs.

Needs `cargo build --release`. Unknown flags go to bwreorder.
"""

import argparse
from pathlib import Path
from statistics import mean

from common import matrix_files, print_head, print_row, run_bwreorder

# The papers' small set has the graphs of fewer vertices than this.
LARGE = 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("folder", type=Path)
    arguments, flags = parser.parse_known_args()
    reports = [run_bwreorder(file, *flags)[0] for file in matrix_files([arguments.folder])]
    small, large = ([own["after"]["bandwidth"] for own in reports if (own["rows"] >= LARGE) == side] for side in (0, 1))
    optimal, bounds, seconds = ([report[key] for report in reports] for key in ("optimal", "lower_bound", "seconds"))
    print_head(f"mean, {len(small)} small", f"mean, {len(large)} large", "proven optimal", "sum of bounds", "seconds")
    print_row(f"{mean(small):.2f}", f"{mean(large):.2f}", sum(optimal), sum(bounds), mean(seconds))


if __name__ == "__main__":
    main()
