"""`solve` and `factorized`: what they take and return. The work is done by the crate's `solve` module."""

from contextlib import suppress
from numbers import Integral
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import LinAlgError

from . import _native
from ._matrix import MatrixLike, as_square_sparse, checked_positions, inexact, native_array, native_matrix, positions_of
from ._operator import Inverse, Solution, Trans, right_hand_sides

Method: TypeAlias = Literal["auto", "band", "sparse"]

PICKLE_VERSION = 2


class LogDeterminant(NamedTuple):
    """What `numpy.linalg.slogdet` returns."""

    sign: Any
    logabsdet: float


@overload
def solve(
    A: MatrixLike,
    b: ArrayLike,
    permc_spec: str | None = None,
    use_umfpack: bool = True,
    *,
    method: Method = "auto",
    definite: bool = False,
    return_error: Literal[False] = False,
) -> NDArray[Any]: ...
@overload
def solve(
    A: MatrixLike,
    b: ArrayLike,
    permc_spec: str | None = None,
    use_umfpack: bool = True,
    *,
    method: Method = "auto",
    definite: bool = False,
    return_error: Literal[True],
) -> tuple[NDArray[Any], float]: ...
def solve(
    A: MatrixLike,
    b: ArrayLike,
    permc_spec: str | None = None,
    use_umfpack: bool = True,
    *,
    method: Method = "auto",
    definite: bool = False,
    return_error: bool = False,
) -> Any:
    """Solves `A x = b` to the last digits of `x`. It takes the arguments of `scipy.sparse.linalg.spsolve`.

    `b` is a vector, or has a column for each right-hand side, and `x` is a dense array of its shape. `method` is
    "band", "sparse", or "auto" for the band unless sparse factors are clearly faster. `definite` asks for Cholesky,
    and for LinAlgError unless `A` is positive definite. With `return_error`, the result is `x` and an estimate of
    max|x − exact| / max|exact|. `permc_spec` and `use_umfpack` have no effect.

    Warns with LinAlgWarning if `A` is singular to working precision, or `x` has less than half of its digits. Raises
    LinAlgError if there is plainly no solution or `A` is not finite, and MemoryError if the factors cannot fit.
    """
    matrix = as_square_sparse(A)
    b = right_hand_sides(b, matrix.shape[0])
    lu, dtype = Factorization.__new__(Factorization), _with_precision_of(b, inexact(matrix.dtype))
    lu._start(native_matrix(matrix, dtype), matrix.shape, dtype, solver_settings(method, 1, definite))
    x, _, error = lu._solve(b, "N").told()
    return (x, error) if return_error else x


def factorized(
    A: MatrixLike,
    *,
    solves: int = 1,
    method: Method = "auto",
    check: bool = True,
    perm: ArrayLike | None = None,
    threads: int | None = None,
    definite: bool = False,
) -> "Factorization":
    """Factors `A`, and returns a function that solves with it, as `scipy.sparse.linalg.factorized` does.

    `solves` is how many matrices of this pattern will be factored, here and by `refactor`. The more, the longer
    the search for an ordering may take. Above 1, stored zeros keep their place for the values to come.
    With `check=False` a call gives whatever the factors give, without refinement or warning, as inverse
    iteration wants it. `perm` is an order to factor in, such as `reorder` finds. `threads` defaults to all cores,
    and changes no bit of a solution. The rest is as in `solve`.
    """
    return Factorization(A, solves, method=method, check=check, perm=perm, threads=threads, definite=definite)


class Factorization(Inverse):
    """What `factorized` returns. It can be pickled, and called from several threads at once.

    To SciPy it is the operator A⁻¹, as in `eigsh(A, sigma=0, OPinv=lu)` and `cg(A, b, M=lu)`.
    """

    def __init__(
        self,
        A: MatrixLike,
        solves: int = 1,
        *,
        method: Method = "auto",
        check: bool = True,
        perm: ArrayLike | None = None,
        threads: int | None = None,
        definite: bool = False,
    ) -> None:
        matrix = as_square_sparse(A)
        order = None if perm is None else positions_of(checked_positions(perm, matrix.shape[0]))
        settings = solver_settings(method, solves, definite) | {"check": bool(check), "perm": order, "threads": threads}
        dtype = inexact(matrix.dtype)
        self._start(native_matrix(matrix, dtype), matrix.shape, dtype, settings)

    @property
    def method(self) -> str:
        """One of "cholesky" and "lu", alone or after "bordered" or "sparse"."""
        return self._current().method()

    @property
    def perm(self) -> NDArray[np.int32]:
        """The order in which the rows were factored."""
        return self._current().order()

    @property
    def rcond(self) -> float:
        """An estimate of the reciprocal condition number of the scaled matrix, in the 1-norm."""
        return self._current().rcond()

    def slogdet(self) -> LogDeterminant:
        """The sign of the determinant and the natural logarithm of its size, as `numpy.linalg.slogdet` has them."""
        real, imaginary, logarithm = self._current().log_determinant()
        return LogDeterminant(self.dtype.type(complex(real, imaginary) if self.dtype.kind == "c" else real), logarithm)

    def refactor(self, A: MatrixLike) -> None:
        """Factors new values in the same order, or in a new one if they need it. No call may run meanwhile."""
        matrix = as_square_sparse(A)
        if matrix.shape != self.shape:
            raise ValueError(f"expected a matrix of {self.shape[0]} rows, as before, not of {matrix.shape[0]}")
        dtype = inexact(matrix.dtype)
        copy = native_matrix(matrix, dtype)
        if self._factored and self._factored[1] == dtype:
            self.dtype = dtype
            return self._factored[0].refactor(copy)
        plan = None
        with suppress(LinAlgError):
            plan = self._current().parts()[1]
        self._start(copy, self.shape, dtype, self._settings, plan)

    def __getstate__(self) -> dict[str, Any]:
        """The matrix and its order, which are far smaller than the factors. Loading factors them anew."""
        matrix, plan = self._current().parts()
        starts, columns, values = matrix.arrays()
        rows = starts, columns, values.astype(self.dtype, copy=False)
        return {"version": PICKLE_VERSION, "rows": rows, "settings": self._settings, "plan": plan}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > PICKLE_VERSION:
            raise ValueError(f"these factors were pickled in format {state['version']}, by a later bwreorder")
        settings, plan = _from_recipe(state["recipe"]) if state["version"] == 1 else (state["settings"], state["plan"])
        starts, columns, values = state["rows"]
        matrix, dtype = sp.csr_array((values, columns, starts), shape=(len(starts) - 1,) * 2), inexact(values.dtype)
        self._start(native_matrix(matrix, dtype), matrix.shape, dtype, settings, plan)

    def _start(
        self,
        matrix: _native.Matrix,
        shape: tuple[int, int],
        dtype: np.dtype[Any],
        settings: dict[str, Any],
        plan: object = None,
    ) -> None:
        self.shape, self.dtype, self._settings = shape, dtype, settings
        # The old factors go first: their memory is needed, and they must not answer for the new matrix.
        self._factored: tuple[_native.Factors, np.dtype[Any]] | None = None
        self._factored = _native.Factors(matrix, settings | {"plan": plan}), dtype

    def _current(self) -> _native.Factors:
        return self._in_precision_of(np.empty(0, bool))[0]

    def _in_precision_of(self, b: NDArray[Any]) -> tuple[_native.Factors, np.dtype[Any]]:
        """The factors and their type. Single ones that meet a double `b` are made again in double, once."""
        if self._factored is None:
            raise LinAlgError("there are no factors, as the last refactor failed")
        factors, dtype = self._factored
        if (wider := _with_precision_of(b, dtype)) != dtype:
            matrix, plan = factors.parts()
            factors = _native.Factors(
                matrix.with_values(matrix.arrays()[2].astype(wider)), self._settings | {"plan": plan}
            )
            self._factored = factors, wider
        return factors, wider

    def _solve(self, b: NDArray[Any], trans: Trans) -> Solution:
        factors, own_type = self._in_precision_of(b)
        # Real factors take the real and the imaginary parts as right-hand sides of their own.
        is_split = b.dtype.kind == "c" and own_type.kind == "f"
        sides = np.stack([b.real.T, b.imag.T]) if is_split else b.T
        flat, warning, error = factors.solve(native_array(sides, own_type).reshape(-1), trans)
        parts, dtype = flat.reshape(sides.shape), _with_precision_of(b, self.dtype)
        if is_split:
            x = np.empty(b.shape, np.promote_types(dtype, np.complex64))
            x.real, x.imag = parts[0].T, parts[1].T
        else:
            x = parts.T.astype(dtype, copy=False)
        return Solution(x, warning, np.nan if error is None else max(error, float(np.finfo(dtype).eps) / 2))


def solver_settings(method: Method, solves: int, definite: bool = False) -> dict[str, Any]:
    """From a caller's arguments. Raises ValueError."""
    if method not in ("auto", "band", "sparse"):
        raise ValueError(f"method must be 'auto', 'band' or 'sparse', not {method!r}")
    if not isinstance(solves, Integral) or solves < 1:
        raise ValueError(f"solves must be a whole number from 1, not {solves!r}")
    # Left out where it is off, so that earlier releases still load the pickle.
    return {"method": method, "solves": int(solves)} | ({"definite": True} if definite else {})


def _from_recipe(recipe: dict[str, Any]) -> tuple[dict[str, Any], object]:
    """The settings and the plan in a pickle of format 1."""
    settings = {name: recipe[name] for name in ("method", "solves", "check")}
    if "band" in recipe:
        rows, columns, _, _, border = recipe["band"]
        return settings, (False, rows, columns, border)
    return settings, (True, recipe["sparse"][0], None, 0) if "sparse" in recipe else None


def _with_precision_of(b: NDArray[Any], dtype: np.dtype[Any]) -> np.dtype[Any]:
    """`dtype`, raised to double precision if NumPy's promotion with `b` would do so."""
    needs_double = np.promote_types(b.dtype, np.float32).char not in "fF"
    return np.promote_types(dtype, np.float64) if needs_double else dtype
