"""The solver of `ops.eigen("PythonSparse", …)`: K·φ = λ·M·φ, by shift and invert."""

from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.linalg import LinAlgError
from scipy.sparse.linalg import ArpackError, eigsh

from .._matrix import Sparse
from .._solve import Factorization, factorized
from ._call import FAILED, FAILURES, SOLVED, Call, Structure, lent, reported

Modes = tuple[NDArray[np.float64], NDArray[np.float64]]

# K and M may differ from their transposes by this share of their largest entry.
MOST_ASYMMETRY = 1e-10
# A mode's residual may be this share of the terms that make it up.
MOST_RESIDUAL = 1e-8
# Below this reciprocal condition, K − σ·M counts as singular, as that of a free body does at σ = 0.
LEAST_RCOND = 1e-14
# The shift then falls by this share of the least stiffness over mass on the diagonal.
RETREAT = 1e-4
# A penalty is a diagonal entry that K and M have in common up to this share, and this many times a typical mass.
PENALTY_LIKENESS = 0.2
LEAST_PENALTY = 1000
# With at most this many masses, or twice the modes, the problem is condensed to them and solved as a dense one.
FEW_MASSES = 100


class EigenSolver:
    """Finds the modes whose eigenvalues lie nearest to `shift`, with mass-normalised shapes.

    `shift` may be changed between calls. Constraints need the handler "Transformation" or "Plain".
    Massless degrees of freedom and rigid-body modes are allowed, and so are as many modes as there are masses.
    If it fails, `ops.eigen` raises. The cause is printed, and stays in `failure` until the next call.
    """

    def __init__(self, *, shift: float = 0.0) -> None:
        self.failure: str | None = None
        self.shift = float(shift)

    def solve(self, **call: Any) -> int | tuple[list[float], list[list[float]]]:
        """OpenSees calls this."""
        self.failure = None
        try:
            values, shapes = self._modes(call)
        except (*FAILURES, ArpackError) as failure:
            self.failure = reported(failure)
            return FAILED
        if "eigenvalues" not in call:
            # With coordinates, OpenSees lends no room for the result.
            return values.tolist(), shapes.T.tolist()
        lent(call, "eigenvalues")[:] = values
        lent(call, "eigenvectors")[:] = shapes.T.ravel()
        return SOLVED

    def _modes(self, call: Call) -> Modes:
        structure, count = Structure(call), call["num_modes"]
        K = _symmetric("stiffness", structure, lent(call, "k_values"))
        M = _symmetric("mass", structure, lent(call, "m_values")) if call["generalized"] else sp.identity(K.shape[0])
        M = sp.csr_array(M)
        if not call["find_smallest"]:
            raise LinAlgError("only the modes nearest to a shift are found; for high ones, pass a high shift")
        _refuse_constraint_terms(K, M)
        massive = np.flatnonzero(M.diagonal())
        if count > len(massive):
            raise LinAlgError(f"{count} modes are asked for, but only {len(massive)} degrees of freedom have mass")

        shift, lu = _shifted(K, M, float(self.shift), massive)
        if len(massive) <= max(FEW_MASSES, 2 * count):
            values, shapes = _condensed(M, massive, lu, shift, count)
        else:
            values, shapes = _lanczos(K, M, massive, lu, shift, count)
        return _checked(K, M, values, shapes)


def _symmetric(name: str, structure: Structure, values: NDArray[np.float64]) -> Sparse:
    if not np.isfinite(values).all():
        raise LinAlgError(f"the {name} matrix holds a NaN or an infinity")
    shape = (len(structure.starts) - 1,) * 2
    matrix = sp.csr_array((structure.in_rows(values), structure.columns, structure.starts), shape=shape, copy=True)
    matrix.eliminate_zeros()
    if matrix.nnz and abs(matrix - matrix.T).max() > MOST_ASYMMETRY * abs(matrix).max():
        raise LinAlgError(f"the {name} matrix is not symmetric; use OpenSees' -fullGenLapack")
    return (matrix + matrix.T) / 2


def _refuse_constraint_terms(K: Sparse, M: Sparse) -> None:
    """OpenSees adds its penalties and Lagrange's multipliers to M as to K, which gives false modes near λ = 1."""
    stiffness, mass = K.diagonal(), M.diagonal()
    has_multipliers = ((stiffness == 0) & (abs(K) @ np.ones(len(mass)) > 0)).any()
    is_alike = (mass > 0) & np.isclose(stiffness, mass, rtol=PENALTY_LIKENESS, atol=0)
    true_masses = mass[(mass > 0) & ~is_alike]
    has_penalties = len(true_masses) and (mass[is_alike] > LEAST_PENALTY * np.median(true_masses)).any()
    # No spring and no mass ties two unknowns by the very same number.
    ties = sp.triu(M, 1).astype(bool)
    has_shared_ties = ties.nnz > abs(K - M).multiply(ties).count_nonzero()
    if has_multipliers or has_penalties or has_shared_ties:
        cause = "the constraints are penalties or Lagrange multipliers, which would give false modes"
        raise LinAlgError(f'{cause}; call ops.constraints("Transformation") before ops.eigen')


def _shifted(K: Sparse, M: Sparse, shift: float, massive: NDArray[np.intp]) -> tuple[float, Factorization]:
    """The factors of K − σ·M, for σ at the shift or, if that is an eigenvalue, just below it."""
    ratios = np.abs(K.diagonal()[massive] / M.diagonal()[massive])
    step = RETREAT * max(abs(shift), ratios[ratios > 0].min() if ratios.any() else 1)
    for sigma in (shift, shift - step):
        try:
            lu = factorized(K - sigma * M)
        except LinAlgError:
            continue
        if lu.rcond >= LEAST_RCOND:
            return sigma, lu
    raise LinAlgError("the stiffness is singular where there is no mass, so the model is a mechanism")


def _condensed(M: Sparse, massive: NDArray[np.intp], lu: Factorization, shift: float, count: int) -> Modes:
    """With M = L·Lᵀ, the eigenvalues of Lᵀ·(K − σ·M)⁻¹·L are 1 / (λ − σ)."""
    masses, axes = scipy.linalg.eigh(M[massive][:, massive].toarray())
    is_mass = masses > len(masses) * np.finfo(float).eps * masses[-1]
    if count > is_mass.sum():
        raise LinAlgError(f"{count} modes are asked for, but the mass matrix has the rank {is_mass.sum()}")
    L = np.zeros((M.shape[0], is_mass.sum()))
    L[massive] = axes[:, is_mass] * np.sqrt(masses[is_mass])
    deflections = lu(L)
    inverses, weights = scipy.linalg.eigh(L.T @ deflections)
    nearest = np.argsort(-np.abs(inverses))[:count]
    return shift + 1 / inverses[nearest], deflections @ weights[:, nearest]


def _lanczos(K: Sparse, M: Sparse, massive: NDArray[np.intp], lu: Factorization, shift: float, count: int) -> Modes:
    start = np.random.default_rng(0).uniform(-1, 1, K.shape[0])
    basis = min(len(massive), max(2 * count + 1, 20))
    values, shapes = eigsh(K, count, M, sigma=shift, OPinv=lu, v0=lu(M @ start), ncv=basis)
    return values, shapes


def _checked(K: Sparse, M: Sparse, values: NDArray[np.float64], shapes: NDArray[np.float64]) -> Modes:
    """By rising eigenvalue, and normalised. Raises LinAlgError unless each is a mode."""
    order = np.argsort(values)
    values, shapes = values[order], shapes[:, order]
    shapes = shapes / np.sqrt(np.einsum("ij,ij->j", shapes, M @ shapes))
    residuals = np.abs(K @ shapes - M @ shapes * values).max(axis=0)
    terms = (abs(K) @ np.abs(shapes) + abs(M) @ np.abs(shapes * values)).max(axis=0)
    if not (residuals <= MOST_RESIDUAL * terms).all():
        raise LinAlgError(f"the modes are inaccurate, with a relative residual of {(residuals / terms).max():.1e}")
    return values, shapes
