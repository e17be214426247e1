"""From right-hand sides of any shape and kind to the finite columns that the driver takes, and back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError

from .driver import Answer, System, solve


def solve_any(system: System, b: NDArray[Any], trans: str) -> Answer:
    """`b` is a vector or has columns, and is no more precise than the factors."""
    own_type = system.matrix.dtype
    full_type = np.promote_types(own_type, np.complex64) if b.dtype.kind == "c" else own_type
    columns = np.ascontiguousarray(b if b.ndim == 2 else b[:, None], full_type)
    if trans == "T":
        # Aᵀx = b is Aᴴx̄ = b̄.
        columns = columns.conj()
    # Real factors take the real and the imaginary parts as right-hand sides of their own.
    x, warning, system = _solve_finite_ones(system, columns.view(own_type), adjoint=trans != "N")
    x = np.ascontiguousarray(x).view(full_type).reshape(b.shape)
    return Answer(x.conj() if trans == "T" else x, warning, system)


def _solve_finite_ones(system: System, b: NDArray[Any], adjoint: bool) -> Answer:
    """A NaN or an infinity in a right-hand side is not the matrix's fault. It is handed on, as by any arithmetic."""
    if not b.size:
        return Answer(b.copy(), None, system)
    if not np.isfinite(b).all():
        is_finite = np.isfinite(b).all(axis=0)
        answer = solve(system, np.where(is_finite, b, 0), adjoint)
        return answer._replace(x=np.where(is_finite, answer.x, np.nan))
    answer = solve(system, b, adjoint)
    if system.recipe.check and not np.isfinite(answer.x).all():
        raise LinAlgError(f"the solution is too large for {b.dtype}")
    return answer
