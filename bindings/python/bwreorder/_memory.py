"""Refuses what cannot fit, before it is allocated."""

import os
import sys

from . import _native

# Any machine has this much, and asking takes longer than solving a small system.
SURELY_FITS = 50_000_000


def require_room(size: float) -> None:
    """Raises MemoryError if a band of `size` bytes would not fit."""
    if size > SURELY_FITS and size > (limit := memory_limit()):
        sizes = f"the band takes {size / 1e9:,.1f} GB, and there is {limit / 1e9:,.1f} GB of memory"
        raise MemoryError(f"{sizes}; use a sparse solver")


def memory_limit() -> int:
    """On Linux, what the command goes by. Elsewhere the machine's memory, if the system tells it."""
    if limit := _native.memory_limit():
        return limit
    if "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return sys.maxsize
