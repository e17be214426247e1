"""Prints where a search's time goes: each stage's seconds, counted work and gain. Other flags go to the command."""

import argparse
from pathlib import Path

from common import matrix_files, print_head, print_row, run_bwreorder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, usage="%(prog)s PATH [FLAG ...]", allow_abbrev=False)
    parser.add_argument("path", type=Path, help="a folder or a file")
    arguments, flags = parser.parse_known_args()
    for file in matrix_files([arguments.path]):
        report, _ = run_bwreorder(file, *flags)
        print(f"\n{file.name}: bandwidth {report['before']['bandwidth']} to {report['after']['bandwidth']}\n")
        print_head("stage", "seconds", "work, millions", "gain")
        for stage in report["stages"]:
            print_row(stage["name"], f"{stage['seconds']:.3f}", round(stage["work"] / 1e6), stage["gain"])
        print_row("reading and advice", f"{report['seconds'] - report['search_seconds']:.3f}", "", "")


if __name__ == "__main__":
    main()
