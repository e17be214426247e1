"""Iterative refinement, as in LAPACK's `dgbrfs`."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .factors import Factors
from .scaling import Scaled

# A componentwise backward error of this many roundings is all that the residual's own rounding lets one see.
AIM = 32
MOST_STEPS = 10


class Solution(NamedTuple):
    """With its residual b − A·x, and its backward errors in units of ε. `_native.residual` defines them."""

    x: NDArray[Any]
    residual: NDArray[Any]
    normwise: float
    componentwise: float


def solve_and_refine(
    scaled: Scaled, factors: Factors, b: NDArray[Any], adjoint: bool, *, componentwise: bool = True
) -> Solution:
    """Adds A⁻¹·residual to x while the componentwise backward error is large and halves in each step.

    With `adjoint`, `scaled` is the adjoint of what was factored.
    Without `componentwise`, a small normwise error is enough.
    """
    best = measure(scaled, factors.solve(b, adjoint), b)
    for _ in range(MOST_STEPS):
        if (best.componentwise if componentwise else best.normwise) <= AIM or best.normwise == np.inf:
            break
        refined = measure(scaled, best.x + factors.solve(best.residual, adjoint), b)
        # The normwise error can still fall where a few rows of tiny terms hold the other up.
        is_falling = refined.normwise < best.normwise / 2 and best.normwise > AIM
        if not (is_falling or refined.componentwise < best.componentwise / 2):
            return min(best, refined, key=lambda solution: solution.normwise)
        best = refined
    return best


def measure(scaled: Scaled, x: NDArray[Any], b: NDArray[Any]) -> Solution:
    residual, eps = np.empty_like(b), scaled.epsilon
    normwise, componentwise = _native.residual(scaled.matrix, scaled.units, x, b, residual)
    return Solution(x, residual, normwise / eps, componentwise / eps)
