"""`solve` and `factorized`: what they take and return. The work is in `_solver/driver.py`."""

import warnings
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import LinAlgError, LinAlgWarning

from ._matrix import MatrixLike, Sparse, as_square_sparse, inexact
from ._rows import Rows, rows_of
from ._solver import driver
from ._solver.driver import Recipe, System
from ._solver.pickling import restored_recipe, stored_recipe
from ._solver.plan import Method
from ._solver.right_hand_sides import solve_any

PICKLE_VERSION = 1


def solve(
    A: MatrixLike, b: ArrayLike, permc_spec: str | None = None, use_umfpack: bool = True, *, method: Method = "auto"
) -> NDArray[Any]:
    """Solves `A x = b`, as `scipy.sparse.linalg.spsolve` does, with scaling, refinement and a check of the condition.

    `b` is a vector, or has a column for each right-hand side, and `x` has its shape. `method` is "band", "sparse",
    or "auto" for the band unless a sparse LU is clearly faster. `permc_spec` and `use_umfpack` have no effect.

    Warns with LinAlgWarning if `A` is singular to working precision. Raises LinAlgError if there is plainly no
    solution or `A` is not finite, and MemoryError if the factors cannot fit.
    """
    matrix = as_square_sparse(A)
    b = _right_hand_sides(b, matrix.shape[0])
    lu = Factorization.__new__(Factorization)
    lu._start(matrix, _with_precision_of(b, inexact(matrix.dtype)), Recipe.of(method, 1, True))
    return lu._solve(b, "N")


def factorized(A: MatrixLike, *, solves: int = 1, method: Method = "auto", check: bool = True) -> "Factorization":
    """Factors `A`, and returns a function that solves with it, as `scipy.sparse.linalg.factorized` does.

    `solves` is how many matrices of this pattern will be factored, here and by `refactor`. The more, the longer
    the search for an ordering may take. Above 1, stored zeros keep their place for the values to come.
    With `check=False` a call gives whatever the factors give, without refinement or warning, as inverse
    iteration wants it. The rest is as in `solve`.
    """
    return Factorization(A, solves, method=method, check=check)


class Factorization:
    """What `factorized` returns. It can be pickled, and called from several threads at once."""

    def __init__(self, A: MatrixLike, solves: int = 1, *, method: Method = "auto", check: bool = True) -> None:
        matrix = as_square_sparse(A)
        self._start(matrix, inexact(matrix.dtype), Recipe.of(method, solves, check))

    def __call__(self, b: ArrayLike, trans: Literal["N", "T", "H"] = "N") -> NDArray[Any]:
        """Solves with A, its transpose ("T") or its adjoint ("H"), in the higher of its precision and `b`'s."""
        if trans not in ("N", "T", "H"):
            raise ValueError(f"trans must be 'N', 'T' or 'H', not {trans!r}")
        return self._solve(_right_hand_sides(b, self._size), trans)

    @property
    def method(self) -> str:
        """One of "cholesky", "lu", "bordered cholesky", "bordered lu" and "sparse lu"."""
        return self._current().factors.method if self._size else "cholesky"

    @property
    def rcond(self) -> float:
        """An estimate of the reciprocal condition number of the scaled matrix, in the 1-norm."""
        if not self._size:
            return 1.0
        # Judging any solution, even that of zeros, settles which factors are to be trusted.
        with np.errstate(all="ignore"):
            self._keep(driver.solve(self._current(), np.zeros((self._size, 1)), adjoint=False).system)
            return self._current().condition.rcond

    def refactor(self, A: MatrixLike) -> None:
        """Factors new values in the same order, or in a new one if they need it. No call may run meanwhile."""
        matrix = as_square_sparse(A)
        if matrix.shape[0] != self._size:
            raise ValueError(f"expected a matrix of {self._size} rows, as before, not of {matrix.shape[0]}")
        self._start(matrix, inexact(matrix.dtype), self._recipe.for_new_values())

    def __getstate__(self) -> dict[str, Any]:
        """The matrix and its order, which loading factors anew: SuperLU's factors cannot be stored."""
        matrix = self._current().matrix if self._size else rows_of(sp.csr_array((0, 0)), self._dtype)
        rows = matrix.with_values(matrix.values.astype(self._dtype, copy=False))
        return {"version": PICKLE_VERSION, "rows": tuple(rows), "recipe": stored_recipe(self._recipe)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != PICKLE_VERSION:
            raise ValueError(f"these factors were pickled in format {state['version']}, by a later bwreorder")
        matrix = Rows(*state["rows"]).to_scipy()
        self._start(matrix, inexact(matrix.dtype), restored_recipe(state["recipe"]))

    def _start(self, matrix: Sparse, dtype: np.dtype[Any], recipe: Recipe) -> None:
        rows = rows_of(matrix, dtype, keep_zeros=recipe.needs_zeros)
        self._size, self._dtype, self._recipe = rows.size, dtype, recipe
        # The old factors go first: their memory is needed, and they must not answer for the new matrix.
        self._system: System | None = None
        rows.require_finite()
        if rows.size:
            with np.errstate(all="ignore"):
                self._keep(driver.factor(rows, recipe))

    def _keep(self, system: System) -> None:
        self._system, self._recipe = system, system.recipe

    def _current(self) -> System:
        if self._system is None:
            raise LinAlgError("there are no factors, as the last refactor failed")
        return self._system

    def _solve(self, b: NDArray[Any], trans: str) -> NDArray[Any]:
        dtype = np.promote_types(_with_precision_of(b, self._dtype), np.complex64 if b.dtype.kind == "c" else bool)
        if not self._size:
            return b.astype(dtype)
        with np.errstate(all="ignore"):
            system = self._current()
            if (wider := _with_precision_of(b, system.matrix.dtype)) != system.matrix.dtype:
                matrix = system.matrix.with_values(system.matrix.values.astype(wider))
                self._keep(system := driver.factor(matrix, system.recipe.for_new_values()))
            answer = solve_any(system, b, trans)
        if answer.system is not system:
            self._keep(answer.system)
        if answer.warning:
            warnings.warn(answer.warning, LinAlgWarning, stacklevel=3)
        return answer.x.astype(dtype, copy=False)


def _right_hand_sides(b: Any, size: int) -> NDArray[Any]:
    dense: NDArray[Any] = np.asarray(b.toarray() if sp.issparse(b) else b)
    if dense.dtype.kind not in "biufc" or dense.ndim not in (1, 2) or len(dense) != size:
        raise ValueError(f"expected numbers in the shape ({size},) or ({size}, k), not {dense.dtype} in {dense.shape}")
    return dense


def _with_precision_of(b: NDArray[Any], dtype: np.dtype[Any]) -> np.dtype[Any]:
    """`dtype`, raised to double precision if NumPy's promotion with `b` would do so."""
    needs_double = np.promote_types(b.dtype, np.float32).char not in "fF"
    return np.promote_types(dtype, np.float64) if needs_double else dtype
