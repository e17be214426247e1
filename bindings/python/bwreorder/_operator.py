"""The ways to call factors: as a function, as SciPy's `SuperLU`, and as the operator A⁻¹."""

import warnings
from abc import ABC, abstractmethod
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import LinAlgWarning

Trans: TypeAlias = Literal["N", "T", "H"]


class Solution(NamedTuple):
    x: NDArray[Any]
    warning: str | None
    error: float

    def told(self) -> "Solution":
        """Gives any warning, at the line of the user who called this method's caller."""
        if self.warning:
            warnings.warn(self.warning, LinAlgWarning, stacklevel=3)
        return self


class Inverse(ABC):
    """The inverse of a square matrix, which is never formed."""

    shape: tuple[int, int]
    dtype: np.dtype[Any]

    def __call__(self, b: ArrayLike, trans: Trans = "N") -> NDArray[Any]:
        """Solves with A, its transpose ("T") or its adjoint ("H"), in the higher of its precision and `b`'s."""
        return self._checked_solve(b, trans).told().x

    @overload
    def solve(self, rhs: ArrayLike, trans: Trans = "N", *, return_error: Literal[False] = False) -> NDArray[Any]: ...
    @overload
    def solve(
        self, rhs: ArrayLike, trans: Trans = "N", *, return_error: Literal[True]
    ) -> tuple[NDArray[Any], float]: ...
    def solve(self, rhs: ArrayLike, trans: Trans = "N", *, return_error: bool = False) -> Any:
        """The same, under the name that `splu`'s factors have. `return_error` is as in `bwreorder.solve`."""
        x, _, error = self._checked_solve(rhs, trans).told()
        return (x, error) if return_error else x

    def matvec(self, b: ArrayLike) -> NDArray[Any]:
        """A⁻¹·b, under the name that SciPy's operators have."""
        return self._checked_solve(b, "N").told().x

    def rmatvec(self, b: ArrayLike) -> NDArray[Any]:
        """A⁻ᴴ·b."""
        return self._checked_solve(b, "H").told().x

    matmat, rmatmat, __matmul__ = matvec, rmatvec, matvec

    @property
    def T(self) -> "Inverse":
        """A⁻ᵀ, with the same factors."""
        return Mirrored(self, "T")

    @property
    def H(self) -> "Inverse":
        """A⁻ᴴ, with the same factors."""
        return Mirrored(self, "H")

    def _checked_solve(self, b: ArrayLike, trans: Trans) -> Solution:
        if trans not in ("N", "T", "H"):
            raise ValueError(f"trans must be 'N', 'T' or 'H', not {trans!r}")
        return self._solve(right_hand_sides(b, self.shape[0]), trans)

    @abstractmethod
    def _solve(self, b: NDArray[Any], trans: Trans) -> Solution: ...


class Mirrored(Inverse):
    """The transpose or the adjoint of an inverse."""

    def __init__(self, inverse: Inverse, trans: Literal["T", "H"]) -> None:
        self.shape, self.dtype = inverse.shape, inverse.dtype
        self._inverse = inverse
        self._trans: Trans = trans

    def _solve(self, b: NDArray[Any], trans: Trans) -> Solution:
        if trans in ("N", self._trans):
            return self._inverse._solve(b, self._trans if trans == "N" else "N")
        # The adjoint of the transpose is the conjugate.
        solution = self._inverse._solve(b.conj(), "N")
        return solution._replace(x=solution.x.conj())


def right_hand_sides(b: Any, size: int) -> NDArray[Any]:
    dense: NDArray[Any] = np.asarray(b.toarray() if sp.issparse(b) else b)
    if dense.dtype.kind not in "biufc" or dense.ndim not in (1, 2) or len(dense) != size:
        raise ValueError(f"expected numbers in the shape ({size},) or ({size}, k), not {dense.dtype} in {dense.shape}")
    return dense
