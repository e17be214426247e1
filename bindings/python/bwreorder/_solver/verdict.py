"""Whether a solution can be trusted, and what to tell the caller if it cannot."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError

from .condition import Condition, random_column
from .factors import Factors, Trouble
from .refinement import Solution, measure
from .scaling import Scaled

# A normwise backward error of more roundings than this, after refinement, says that the factors are poor.
MOST_ROUNDINGS = 1000
# There is no solution if the residual is this share of the right-hand side, and a correction that share of x.
LEAST_MISS = 1e-3
LEAST_DRIFT = 0.1
DRIFT_STEPS = 3
# A solution with an estimated error of this share of its size has no digit to speak of.
MOST_ERROR = 0.01


def judge(solution: Solution, condition: Condition) -> Trouble | None:
    if solution.normwise > MOST_ROUNDINGS:
        return Trouble.INACCURATE
    if condition.is_proven_regular:
        return None
    if condition.probe.normwise > MOST_ROUNDINGS:
        return Trouble.INACCURATE
    return Trouble.SINGULAR if condition.is_singular else None


class Doubts:
    """The slower looks at a solution in trouble. With `adjoint`, `scaled` is the adjoint of what was factored."""

    def __init__(self, scaled: Scaled, factors: Factors, adjoint: bool, b: NDArray[Any], solution: Solution) -> None:
        self._scaled, self._factors, self._adjoint = scaled, factors, adjoint
        self._b, self._solution = b, solution

    def complaint(self, trouble: Trouble, condition: Condition) -> str:
        """The text of a warning. Raises LinAlgError if there is plainly no solution."""
        if self._solution.normwise == np.inf:
            raise LinAlgError("the solution overflows: the matrix is singular, or the right-hand side too large")
        if not condition.is_singular and trouble is Trouble.INACCURATE:
            error = max(self._solution.normwise, condition.probe.normwise) * self._scaled.epsilon
            return f"the factors are inaccurate, and refinement stalls at a backward error of {error:.1e}"
        singular = f"the matrix is singular to working precision (rcond = {condition.rcond:.1e} after scaling)"
        if (self._misses() & self._drifts()).any():
            raise LinAlgError(f"{singular}, and the system has no solution")
        return f"{singular}, so the solution may be inaccurate, or one of many"

    def is_lost_in_unscaling(self) -> bool:
        """Whether roundings of the data change x beyond recognition, in the caller's units.

        Thorough scaling can make a matrix well conditioned by magnifying unknowns that are all noise.
        """
        matrix, x = self._scaled.matrix, self._solution.x
        sizes = abs(matrix.to_scipy()) @ np.abs(x) + np.abs(self._b)
        noise = (self._scaled.epsilon * sizes + np.abs(self._solution.residual)) * random_column(
            matrix.size, matrix.dtype
        )
        error = self._scaled.solution(self._factors.solve(noise.astype(matrix.dtype), self._adjoint))
        return bool((_largest(error) > MOST_ERROR * _largest(self._scaled.solution(x))).any())

    def _misses(self) -> NDArray[np.bool_]:
        """For each right-hand side, whether the residual is large beside it."""
        # Each equation counts by its size in the caller's unknowns, or a penalty's right-hand side would hide the rest.
        weights = 1 / (abs(self._scaled.matrix.to_scipy()) @ self._scaled.units)
        return np.asarray(weights @ np.abs(self._solution.residual) > LEAST_MISS * (weights @ np.abs(self._b)))

    def _drifts(self) -> NDArray[np.bool_]:
        """For each right-hand side, whether refinement keeps changing x. It settles on a merely slender beam."""
        solution, largest = self._solution, _largest(self._solution.x)
        drifts = np.zeros(len(largest), bool)
        for _ in range(DRIFT_STEPS):
            correction = self._factors.solve(solution.residual, self._adjoint)
            drifts |= ~(_largest(correction) < LEAST_DRIFT * largest)
            solution = measure(self._scaled, solution.x + correction, self._b)
        return drifts


def _largest(columns: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(np.abs(columns).max(axis=0))
