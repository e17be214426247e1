"""How near a scaled matrix is to a singular one."""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, onenormest

from .. import _native
from .._rows import Rows
from .factors import Factors
from .refinement import solve_and_refine
from .scaling import Scaled

# For random p of size 1 in each entry, ‖A⁻¹p‖₁ is below this share of ‖A⁻¹‖₁ with about this probability.
RISK = 1e-6


class Probe(NamedTuple):
    """Of the solution for one random right-hand side: its 1-norm, and its normwise backward error in units of ε."""

    norm: float
    normwise: float


class Condition:
    """Each figure is worked out when it is first asked for."""

    def __init__(self, unscaled: Rows, scaled: Scaled, factors: Factors) -> None:
        self._unscaled, self._scaled, self._factors = unscaled, scaled, factors

    @cached_property
    def is_proven_regular(self) -> bool:
        """Dominance by a margin δ bounds the condition of the row-scaled matrix by 2/δ (Varah, 1975)."""
        return _native.is_dominant(self._unscaled, self._scaled.epsilon / RISK)

    @cached_property
    def probe(self) -> Probe:
        matrix = self._scaled.matrix
        b = random_column(matrix.size, matrix.dtype)
        if self._factors.method == "cholesky":
            # It is backward stable whatever the matrix, which spares the residual.
            return Probe(float(np.abs(self._factors.solve(b, adjoint=False)).sum()), 1)
        solution = solve_and_refine(self._scaled, self._factors, b, adjoint=False)
        return Probe(float(np.abs(solution.x).sum()), solution.normwise)

    @cached_property
    def is_singular(self) -> bool:
        """To working precision, or to that of the factors if it is less."""
        error = self._scaled.epsilon * max(1, self.probe.normwise)
        if self.probe.norm * error < RISK:
            return False
        return not self.rcond >= error

    @cached_property
    def rcond(self) -> float:
        """1 / (‖A‖₁·‖A⁻¹‖₁), the second by the estimate of Hager (1984) and Higham (1988)."""
        matrix = self._scaled.matrix
        if not np.isfinite(self.probe.norm):
            return 0.0
        # The estimate starts from a vector of ones, which a symmetric structure may hide its weak mode from.
        # Random signs on the columns of A⁻¹ change that, and keep the norm.
        probed = random_column(matrix.size, matrix.dtype)
        signs = np.sign(probed.real)
        inverse = LinearOperator(
            (matrix.size, matrix.size),
            matvec=lambda b: self._solve(signs * b.reshape(-1, 1), adjoint=False).reshape(b.shape),
            rmatvec=lambda b: (signs * self._solve(b.reshape(-1, 1), adjoint=True)).reshape(b.shape),
            dtype=matrix.dtype,
        )
        with np.errstate(all="ignore"):
            inverse_norm = max(onenormest(inverse, t=1), self.probe.norm / np.abs(probed).sum())
            norm = np.bincount(matrix.columns, np.abs(matrix.values)).max()
            return float(np.nan_to_num(1 / (norm * inverse_norm)))

    def _solve(self, b: NDArray[Any], adjoint: bool) -> NDArray[Any]:
        scaled = self._scaled.adjoint if adjoint else self._scaled
        return solve_and_refine(scaled, self._factors, np.ascontiguousarray(b, scaled.matrix.dtype), adjoint).x


@lru_cache(maxsize=2)
def random_column(size: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Always the same, with entries between −1 and 1."""
    return np.random.default_rng(0).uniform(-1, 1, (size, 1)).astype(dtype)
