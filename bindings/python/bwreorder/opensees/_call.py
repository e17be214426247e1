"""What OpenSees passes to a solver, and how a solver tells it of a failure.

The arguments are those of OpenSees' pull request 1676. Their buffers are only lent for the call, so all that is kept
is a copy.
"""

import sys
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError

from .. import _native

Call: TypeAlias = Mapping[str, Any]

SOLVED, FAILED = 0, -1
# What a model or the machine can cause. Anything else is a bug, and OpenSees prints its traceback.
FAILURES = (LinAlgError, MemoryError)


def lent(call: Call, name: str) -> NDArray[np.float64]:
    return np.frombuffer(call[name], np.float64)


def reported(failure: Exception) -> str:
    """OpenSees itself says only that the solver has failed."""
    print(f"bwreorder: {failure}", file=sys.stderr)
    return str(failure)


class Structure:
    """The pattern of a call, in any of the three storage schemes, as sorted rows."""

    def __init__(self, call: Call) -> None:
        size, count, scheme = call["num_eqn"], call["nnz"], call["storage_scheme"]
        names = next(names for names in _INDEX_NAMES if names[0] in call)
        first, second = (np.frombuffer(call[name], np.int32) for name in names)
        # Each entry's value is its place, so converting the matrix shows where the values go.
        places = np.arange(count, dtype=np.float64)
        indices = first[:count] if scheme == "COO" else first, second[:count]
        self._pattern = _native.Matrix(size, scheme.lower(), indices, places)
        self.starts, self.columns, sources = self._pattern.arrays()
        if len(sources) != count:
            raise ValueError("OpenSees has passed an entry twice")
        self._sources = None if np.array_equal(sources, places) else sources.astype(np.intp)

    def is_like(self, other: "Structure") -> bool:
        return np.array_equal(self.starts, other.starts) and np.array_equal(self.columns, other.columns)

    def in_rows(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        return values[: len(self.columns)] if self._sources is None else values.take(self._sources)

    def matrix(self, values: NDArray[np.float64]) -> _native.Matrix:
        """A copy."""
        return self._pattern.with_values(self.in_rows(values))


# The systems and the eigenproblems name their coordinates differently.
_INDEX_NAMES = ("index_ptr", "indices"), ("row", "col"), ("row_indices", "col_indices")
