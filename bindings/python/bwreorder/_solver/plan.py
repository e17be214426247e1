"""Chooses how a matrix is to be laid out for LAPACK: one order, two, or one with a border."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._matrix import Sparse, positions_of
from .._memory import fits
from .._reorder import find_order
from .._result import Progress
from .lapack import Shape

# Separate orders are tried second if less than this share of the entries has a mirror, and first if less than this.
MIRRORED = (0.95, 0.5)
# The second way is tried only if the first leaves so many operations, and so many more for each entry.
MANY_OPERATIONS = (3e9, 2e4)
# A search is given up at once if its first band is this many times too large.
MOST_NARROWING = 5
# Watching for that costs time, so it is done only where a full matrix would take more bytes than this.
WATCHED_BYTES = 5e9


@dataclass(frozen=True)
class Plan:
    """`orders` are the old index of each new row and of each new column."""

    orders: tuple[NDArray[np.int32], NDArray[np.int32]]
    shape: Shape
    is_shared: bool

    def operations(self) -> float:
        size, shape = len(self.orders[0]), self.shape
        return size * (2 * shape.lower + shape.border) * (shape.lower + shape.upper + 2 * shape.border)


def choose_plan(matrix: Sparse, solves: int, mirrored: float, *, border: bool = True) -> Plan:
    ways: list[dict[str, Any]] = [{"border": border}, {"separate": True}]
    first, second = ways[::-1] if mirrored < MIRRORED[1] else ways
    plan = _plan(matrix, solves=solves, **first)
    is_dear = solves * plan.operations() > MANY_OPERATIONS[0] + MANY_OPERATIONS[1] * matrix.nnz
    if mirrored < MIRRORED[0] and is_dear:
        return min(plan, _plan(matrix, effort="fast", **second), key=Plan.operations)
    return plan


def _plan(matrix: Sparse, **settings: Any) -> Plan:
    size = matrix.shape[0]

    def watch(progress: Progress) -> None:
        if not fits(progress.best * size * matrix.dtype.itemsize // MOST_NARROWING):
            raise StopIteration

    order = find_order(matrix, watch if size * size * matrix.dtype.itemsize > WATCHED_BYTES else None, **settings)
    is_shared = not settings.get("separate") or np.array_equal(order.perm, order.col_perm)
    rows = positions_of(order.perm)
    border, _, lower, upper = order.border or (0, 0, order.lower, order.upper)
    shape = Shape((rows, rows if is_shared else positions_of(order.col_perm)), lower, upper, border)
    return Plan((order.perm, order.col_perm), shape, is_shared)
