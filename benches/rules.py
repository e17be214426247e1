"""Takes each rule of the search out in turn, and prints the width and the counted work over those with all rules.

A rule earns its place only if removing it moves the width by more than other seeds do. Each variant is a release build
of a copy of the source, which takes minutes. Flags that this script does not know, such as --time-limit, go to the
command.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean

from common import matrix_files, print_head, print_row

ROOT = Path(__file__).parent.parent
# Each rule, with the file, the text and the replacement that take it out.
RULES = {
    "the coarse graph": ("band/shapes.rs", "LEAST_VERTICES: usize = 2000", "LEAST_VERTICES: usize = usize::MAX"),
    "crossover": ("band/moves.rs", "CROSSOVER_RATE: f64 = 0.6", "CROSSOVER_RATE: f64 = 0.0"),
    "immigrants": ("band/moves.rs", "IMMIGRANT_RATE: f64 = 0.2", "IMMIGRANT_RATE: f64 = 0.0"),
    "the paces of long graphs": (
        "band/moves.rs",
        "match self.is_large_and_long {\n            true => [",
        "match false {\n            true => [",
    ),
    "the lower limit of small graphs": ("tuning.rs", "full_sweep: 5e5", "full_sweep: 0.0"),
    "the unnoticed work": ("budget.rs", "UNNOTICED_WORK: f64 = 1.2e7", "UNNOTICED_WORK: f64 = 0.0"),
}


def built(copy: Path, rule: str | None) -> Path:
    shutil.copytree(ROOT / "src", copy / "src", copy_function=shutil.copy, dirs_exist_ok=True)
    if rule:
        name, old, new = RULES[rule]
        file = copy / "src/search" / name
        if old not in file.read_text():
            raise ValueError(f"{name} no longer has {old!r}")
        file.write_text(file.read_text().replace(old, new))
    subprocess.run(["cargo", "build", "--quiet", "--release", "--target-dir", "target"], cwd=copy, check=True)
    return copy / "target/release/bwreorder"


def figures(command: Path, folder: Path, seeds: range, flags: list[str]) -> list[float]:
    """The mean width, work, and number of busy threads."""
    calls = ([command, file, "--json", f"--seed={seed}", *flags] for file in matrix_files([folder]) for seed in seeds)
    reports = [json.loads(subprocess.check_output([str(word) for word in call])) for call in calls]
    works = [report["search_work"] for report in reports]
    return [
        geometric_mean(max(report["after"]["bandwidth"], 1) for report in reports),
        geometric_mean(work["total"] for work in works),
        geometric_mean(work["total"] / work["critical_path"] for work in works),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("folders", type=Path, nargs="+", help="each is one set of matrices")
    parser.add_argument("--rule", action="append", choices=RULES, help="only this rule; may be repeated")
    parser.add_argument("--seeds", type=int, default=3)
    arguments, flags = parser.parse_known_args()
    seeds = range(arguments.seeds)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "source")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".*"))
        command = built(copy, None)
        whole = {folder: figures(command, folder, seeds, flags) for folder in arguments.folders}
        print_head("without", "set", "width", "work", "busy threads")
        for rule in [None, *(arguments.rule or RULES)]:
            command = built(copy, rule) if rule else command
            for folder, usual in whole.items():
                found = figures(command, folder, seeds if rule else range(len(seeds), 2 * len(seeds)), flags)
                ratios = (f"{own / other:.3f}" for own, other in zip(found, usual, strict=True))
                print_row(rule or "nothing, on other seeds", folder.name, *ratios)


if __name__ == "__main__":
    main()
