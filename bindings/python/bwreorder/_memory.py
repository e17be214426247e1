"""Refuses what cannot fit, before it is allocated."""

from . import _native

# Any machine has this much, and asking takes longer than solving a small system.
SURELY_FITS = 50_000_000


def require_room(size: float) -> None:
    """Raises MemoryError if a band of `size` bytes would not fit."""
    if size > SURELY_FITS and (limit := _native.memory_limit()) and size > limit:
        sizes = f"the band takes {size / 1e9:,.1f} GB, and there is {limit / 1e9:,.1f} GB of memory"
        raise MemoryError(f"{sizes}; use a sparse solver")
