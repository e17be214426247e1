"""The solvers for OpenSees, called as OpenSees calls them, but without it."""

import numpy as np
import pytest
import scipy.sparse as sp
from bwreorder.opensees import Solver


def call(solver, A, b, scheme, status):
    """The buffers are spoilt afterwards, as they are only lent. Returns the status and the solution."""
    A, x = A.asformat(scheme.lower(), copy=True), np.zeros(len(b))
    indices = {"row": A.row, "col": A.col} if scheme == "COO" else {"index_ptr": A.indptr, "indices": A.indices}
    arrays = {name: array.astype(np.int32) for name, array in indices.items()} | {"values": A.data, "rhs": b.copy()}
    buffers = {name: memoryview(array).cast("B") for name, array in (arrays | {"x": x}).items()}
    code = solver.solve(**buffers, matrix_status=status, storage_scheme=scheme, num_eqn=len(b), nnz=A.nnz)
    for array in arrays.values():
        array[:] = -1
    return code, x


def unsymmetric(size, seed):
    return sp.csr_array(sp.random(size, size, 0.1, random_state=seed) + sp.identity(size))


@pytest.mark.parametrize("scheme", ["CSR", "CSC", "COO"])
def test_each_state_of_the_matrix_is_followed(scheme):
    solver, A, other = Solver(), unsymmetric(40, 1), unsymmetric(40, 2)
    steps = [(A, "STRUCTURE_CHANGED"), (A, "UNCHANGED"), (A, "COEFFICIENTS_CHANGED"), (3 * A, "COEFFICIENTS_CHANGED")]
    steps += [(other, "STRUCTURE_CHANGED"), (unsymmetric(25, 3), "STRUCTURE_CHANGED")]
    for number, (matrix, status) in enumerate(steps):
        b = np.cos(np.arange(matrix.shape[0]) + number)
        code, x = call(solver, matrix, b, scheme, status)
        assert code == 0 and np.allclose(x, np.linalg.solve(matrix.toarray(), b), rtol=1e-9)


def test_a_failure_has_its_cause_and_leaves_no_stale_factors(capsys):
    solver, A, b = Solver(), unsymmetric(20, 1), np.ones(20)
    assert call(solver, A, b, "CSR", "STRUCTURE_CHANGED")[0] == 0
    for matrix, load, cause in [(0 * A, b, "singular"), (np.nan * A, b, "NaN"), (A, np.inf * b, "not finite")]:
        for status in ("COEFFICIENTS_CHANGED", "UNCHANGED"):
            code, x = call(solver, matrix, load, "CSR", status)
            assert code < 0 and not x.any() and cause in solver.failure and cause in capsys.readouterr().err
    code, x = call(solver, 2 * A, b, "CSR", "COEFFICIENTS_CHANGED")
    assert code == 0 and solver.failure is None and np.allclose(2 * A @ x, b)


def test_a_long_analysis_earns_a_longer_search():
    solver, A, b, planned = Solver(), unsymmetric(20, 1), np.ones(20), []
    for step in range(300):
        assert call(solver, (1 + step) * A, b, "CSR", "COEFFICIENTS_CHANGED" if step else "STRUCTURE_CHANGED")[0] == 0
        planned.append(solver._settings["solves"])
    assert sorted(set(planned)) == [4, 32, 256] and planned.index(32) == 31
