"""Lays a matrix out as a band: in one order, in two, or in one with a border."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._reorder import find_order
from .._result import Progress
from .._rows import Rows
from .bordered import Bordered
from .costs import Cost, band_cost
from .factors import Factors
from .lapack import LU, Band, Cholesky, Layout
from .scaling import Scaled


@dataclass(frozen=True)
class BandPlan:
    layout: Layout

    def cost(self, scaled: Scaled) -> Cost:
        layout = self.layout
        return band_cost(scaled.matrix, layout.lower, layout.upper, layout.border, self.uses_cholesky(scaled))

    def uses_cholesky(self, scaled: Scaled) -> bool:
        return scaled.seems_definite and self.layout.is_shared

    def factor(self, scaled: Scaled, is_careful: bool) -> Factors:
        """A band's LU always pivots freely, so care changes nothing."""
        kind = Cholesky if self.uses_cholesky(scaled) else LU
        return (Bordered if self.layout.border else Band)(scaled.matrix, self.layout, kind)


def plan_shared(matrix: Rows, is_hopeless: Callable[[float], bool], **options: Any) -> BandPlan:
    """Searches with the `options` of `reorder`, unless its first width `is_hopeless`."""
    is_first = True

    def watch(progress: Progress) -> None:
        nonlocal is_first
        if is_first and is_hopeless(progress.best):
            raise StopIteration
        is_first = False

    order = find_order(matrix.size, "csr", (matrix.starts, matrix.columns), watch, **options)
    border, _, lower, upper = order.border or (0, 0, order.lower, order.upper)
    return BandPlan(Layout.of(order.perm, None, lower, upper, border))


def plan_separate(matrix: Rows, is_hopeless: Callable[[float], bool], **options: Any) -> BandPlan:
    """The same for an order of the rows and another of the columns."""
    # This search tells its first width late, so a quick one goes before it.
    search = partial(find_order, matrix.size, "csr", (matrix.starts, matrix.columns), None, separate=True)
    order = search(start="rcm", refine="none")
    if not is_hopeless((2 * order.lower + order.upper) / 3):
        order = search(**options)
    columns = None if np.array_equal(order.perm, order.col_perm) else order.col_perm
    return BandPlan(Layout.of(order.perm, columns, order.lower, order.upper, 0))
