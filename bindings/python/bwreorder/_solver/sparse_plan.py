"""Orders a matrix for a sparse LU, and predicts its fill."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order

from .. import _native
from .._rows import Rows, rows_of
from .costs import Cost, sparse_cost
from .factors import Factors
from .scaling import Scaled
from .superlu import OrderedLU, PivotedLU
from .traits import Traits

# Free pivots give a symmetric pattern about this many times the fill, and the square of it in operations.
PIVOTING_FILL = 2.0
# The fill of a large matrix is foreseen from these parts of it.
SAMPLES = (1 / 16, 1 / 8, 1 / 4)


@dataclass(frozen=True)
class SparsePlan:
    """`order` is that of the rows and the columns, or None where SuperLU is to choose the pivots freely."""

    order: NDArray[np.int32] | None
    # The nonzeros below the diagonal of L, and the multiplications.
    counts: tuple[float, float]
    # The starts and the columns that it was made for.
    pattern: tuple[NDArray[np.int32], NDArray[np.int32]]

    def cost(self, scaled: Scaled) -> Cost:
        return sparse_cost(scaled.matrix, *self.counts)

    def suits(self, matrix: Rows) -> bool:
        return all(map(np.array_equal, self.pattern, (matrix.starts, matrix.columns)))

    def factor(self, scaled: Scaled, is_careful: bool) -> Factors:
        return PivotedLU(scaled.matrix) if is_careful or self.order is None else OrderedLU(scaled.matrix, self.order)


def plan_sparse(traits: Traits) -> SparsePlan:
    pattern = traits.matrix.starts, traits.matrix.columns
    if traits.is_shuffled:
        # Whatever the pivots, the factors lie within the Cholesky factor of A·Aᵀ (George and Ng, 1987).
        _, entries, multiplications = _native.minimum_degree(_times_transpose(traits))
        return SparsePlan(None, (entries / PIVOTING_FILL, multiplications / PIVOTING_FILL**2), pattern)
    order, entries, multiplications = _native.minimum_degree(traits.matrix)
    # The order is for A + Aᵀ. An unsymmetric pattern may have a far better one, unless this has next to no fill.
    if traits.has_strong_diagonal and (traits.is_mostly_mirrored or entries <= len(traits.matrix.columns)):
        return SparsePlan(order, (entries, multiplications), pattern)
    fill = PIVOTING_FILL**traits.mirrored
    return SparsePlan(None, (fill * entries, fill**2 * multiplications), pattern)


def foreseen_cost(matrix: Rows, most_bytes: float) -> Cost:
    """A guess from ever larger parts of the graph, which ends early if it exceeds `most_bytes`.

    Where no LU can fit, ordering the whole takes a hundred times as long as it does elsewhere.
    """
    whole = matrix.to_scipy()
    nearest_first = breadth_first_order(whole, int(np.diff(matrix.starts).argmax()), return_predecessors=False)
    entries, cost = 0, sparse_cost(matrix, 0, 0)
    for share in SAMPLES:
        part = nearest_first[: 1 + int(share * matrix.size)]
        before, entries = entries, _native.minimum_degree(rows_of(whole[part][:, part], matrix.dtype))[1]
        # The fill goes on growing as it did in the last doubling, and at most with the square of the size.
        growth = min(entries / before, 4) if before else 1
        cost = sparse_cost(matrix, entries * growth ** -np.log2(share), 0)
        if cost.bytes > most_bytes:
            break
    return cost


def _times_transpose(traits: Traits) -> Rows:
    """The pattern of A·Aᵀ without A's dense columns, each of which would fill it."""
    ones = traits.matrix.with_values(np.ones(len(traits.matrix.columns), np.float32)).to_scipy()
    ones = ones[:, ~traits.dense_columns()]
    return rows_of(ones @ ones.T, ones.dtype)
