"""What the benchmark scripts share: running the release build, and SciPy's way of doing the same."""

import json
import os
import statistics
import subprocess
import time
import timeit
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

BINARY = Path(os.environ.get("BWREORDER", Path(__file__).parents[1] / "target" / "release" / "bwreorder"))


def run_bwreorder(*arguments: str | Path) -> tuple[dict[str, Any], float]:
    """The JSON report, and the seconds from start to exit."""
    start = time.perf_counter()
    done = subprocess.run([BINARY, *arguments, "--json", "--quiet"], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout), time.perf_counter() - start


def run_with_memory(*arguments: str | Path) -> tuple[dict[str, Any], float, float]:
    """The same and the peak bytes, by GNU time."""
    command = ["time", "--format=%e %M", BINARY, *arguments, "--json"]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    seconds, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    return json.loads(done.stdout), seconds, 1024 * kilobytes


def least_seconds(job: Callable[[], Any], spare_seconds: float) -> tuple[float, Any]:
    """The least time of one run and of up to eight more that fit in `spare_seconds`, and the result of the first."""
    start = time.perf_counter()
    result = job()
    first = time.perf_counter() - start
    return min([first, *timeit.repeat(job, number=1, repeat=min(8, int(spare_seconds / first)))]), result


def matrix_files(paths: list[Path]) -> list[Path]:
    """The files, and the Matrix Market files in the folders."""
    return [file for path in paths for file in (sorted(path.glob("*.mtx*")) if path.is_dir() else [path])]


def band(matrix: Any) -> tuple[int, int]:
    """LAPACK's kl and ku."""
    entries = sp.coo_array(matrix)
    offsets = entries.row.astype(np.int64) - entries.col
    return int(offsets.max(initial=0)), int(-offsets.min(initial=0))


def print_row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def print_head(*names: str) -> None:
    print_row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def print_summary(name: str, ratios: Sequence[float]) -> None:
    mean, ahead = statistics.geometric_mean(ratios), sum(ratio < 1 for ratio in ratios)
    print(f"{name}: geometric mean {mean:.3f}, worst {max(ratios):.3f}, below 1 on {ahead} of {len(ratios)}")
