"""Refuses a band that cannot fit, before it is allocated."""

import os
import sys
from contextlib import suppress
from pathlib import Path

# Any machine has this much, and asking takes longer than solving a small system.
SURELY_FITS = 50_000_000


def fits(size: int) -> bool:
    return size <= SURELY_FITS or size <= memory_limit()


def require_room(size: int) -> None:
    """Raises MemoryError if a band of `size` bytes would not fit."""
    if not fits(size):
        raise MemoryError(
            f"the band takes {size / 1e9:,.1f} GB, and there is {memory_limit() / 1e9:,.1f} GB of memory; "
            "use a sparse solver, such as scipy.sparse.linalg.spsolve"
        )


def memory_limit() -> int:
    """The least of the machine's memory, the container's and the process's, as far as the system tells them."""
    limits = [sys.maxsize]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)
