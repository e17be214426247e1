"""A sparse LU, by SciPy's SuperLU."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import splu

from .. import _native
from .._matrix import positions_of
from .._rows import Rows
from .factors import FactoringError, Trouble

# A diagonal entry is the pivot as long as it is this share of its column's largest. Refinement guards the result.
PIVOT_THRESHOLD = 0.01
# Narrow panels, and no padding of supernodes, take a sixth less time than SuperLU's defaults.
TUNING = {"panel_size": 2, "relax": 1}


class OrderedLU:
    """In the given order of rows and columns, which the pivots leave only where they must."""

    method = "sparse lu"

    def __init__(self, matrix: Rows, order: NDArray[np.int32]) -> None:
        self._order, self._positions = order, positions_of(order)
        columns = Rows(*_native.transpose(matrix, order))
        self._lu = _factor(columns, "NATURAL", PIVOT_THRESHOLD, {"SymmetricMode": True})

    def solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        x: NDArray[Any] = self._lu.solve(b.take(self._order, axis=0), "H" if adjoint else "N")
        return x.take(self._positions, axis=0)


class PivotedLU:
    """With partial pivoting, in an order of SuperLU's own that allows for any pivots.

    It factors Aᴴ, whose columns are A's rows, so it does the same work as `spsolve` on a CSR matrix.
    """

    method = "sparse lu"

    def __init__(self, matrix: Rows) -> None:
        self._lu = _factor(matrix.with_values(matrix.values.conj()), "COLAMD", 1.0, {})

    def solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        return np.ascontiguousarray(self._lu.solve(b, "N" if adjoint else "H"))


def _factor(columns: Rows, order: str, threshold: float, options: dict[str, bool]) -> Any:
    try:
        return splu(columns.to_scipy().T, order, threshold, options=options, **TUNING)
    except RuntimeError as error:
        # SuperLU tells its failures apart in words alone.
        if "alloc" in str(error).lower():
            raise MemoryError(f"SuperLU has run out of memory: {error}") from None
        raise FactoringError(Trouble.ZERO_PIVOT) from None
