"""Refuses what cannot fit, before it is allocated."""

import os
import sys

from . import _native

# Any machine has this much, and asking takes longer than solving a small system.
SURELY_FITS = 50_000_000


def fits(size: float) -> bool:
    return size <= SURELY_FITS or size <= memory_limit()


def require_room(size: float, what: str = "the band", advice: str = "use a sparse solver") -> None:
    """Raises MemoryError if `size` bytes would not fit."""
    if not fits(size):
        limit = memory_limit()
        raise MemoryError(f"{what} takes {size / 1e9:,.1f} GB, and there is {limit / 1e9:,.1f} GB of memory; {advice}")


def memory_limit() -> int:
    """On Linux, what the command goes by. Elsewhere the machine's memory, if the system tells it."""
    if limit := _native.memory_limit():
        return limit
    if "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return sys.maxsize
