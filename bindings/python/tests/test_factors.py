"""What every kind of factors can do, against dense LAPACK."""

import base64
import pickle
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import bwreorder
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.linalg import LinAlgError
from systems import KINDS, convection, laplace

pytestmark = pytest.mark.filterwarnings("error::scipy.linalg.LinAlgWarning", "error::RuntimeWarning")
every_kind = pytest.mark.parametrize(("a", "method", "name"), KINDS.values(), ids=KINDS)


def assert_near(x, expected, tolerance=1e-10):
    assert x.shape == expected.shape and np.abs(x - expected).max() <= tolerance * np.abs(expected).max()


@every_kind
@pytest.mark.parametrize("is_complex", [False, True])
def test_the_matrix_its_transpose_and_its_adjoint_are_solved(a, method, name, is_complex):
    if is_complex:
        # Phases keep a hermitian matrix hermitian, and make it differ from its transpose.
        phases = sp.diags_array(np.exp(1j * np.arange(a.shape[0])))
        a = phases @ a @ phases.conj()
    lu, dense = bwreorder.factorized(a, solves=1000, method=method), a.toarray()
    b = np.exp(1j * np.arange(9.0 * len(dense))).reshape(-1, 9)
    for trans, operator in (("N", dense), ("T", dense.T), ("H", dense.conj().T)):
        expected = np.linalg.solve(operator, b)
        assert_near(lu(b, trans=trans), expected)
        assert_near(lu(b[:, 0], trans), expected[:, 0])
    assert lu.method == name


@every_kind
def test_threads_share_them_and_a_pickle_restores_them(a, method, name):
    # They are made on a thread that has ended, as SuperLU keeps track of its memory by thread.
    with ThreadPoolExecutor(1) as pool:
        lu = pool.submit(bwreorder.factorized, a, solves=1000, method=method).result()
    b = np.cos(np.arange(a.shape[0]))
    with ThreadPoolExecutor(4) as pool:
        solutions = list(pool.map(lambda _: lu(b), range(400)))
    restored = pickle.loads(pickle.dumps(lu))
    assert all(np.array_equal(x, solutions[0]) for x in [*solutions, restored(b)]) and restored.method == name
    assert_near(solutions[0], np.linalg.solve(a.toarray(), b))


def test_pickles_of_the_first_format_open():
    """Of a band, a band with a border and a sparse LU, each with the matrix that it must solve with."""
    stored = Path(__file__).with_name("factors_version_1.txt").read_text()
    for lu, (values, columns, starts), name in pickle.loads(zlib.decompress(base64.b64decode(stored))):
        b = np.arange(len(starts) - 1.0)
        assert_near(sp.csr_array((values, columns, starts)) @ lu(b), b)
        assert lu.method == name


@every_kind
def test_rcond_is_that_of_the_balanced_matrix_in_any_units(a, method, name):
    """These matrices are about balanced as they are."""
    rcond = 1 / np.linalg.cond(a.toarray(), 1)
    for unit in (1, 1e-40):
        assert rcond / 10 < bwreorder.factorized(unit * a, solves=1000, method=method).rcond < 10 * rcond


@every_kind
def test_a_double_right_hand_side_gets_a_double_solution_from_single_factors(a, method, name):
    single, b = a.astype(np.float32), np.cos(np.arange(a.shape[0]))
    lu, expected = bwreorder.factorized(single, method=method), np.linalg.solve(single.toarray().astype(float), b)
    assert lu(b.astype(np.float32)).dtype == np.float32
    assert_near(lu(b), expected)
    assert lu(b.astype(np.float32)).dtype == np.float32


@pytest.mark.parametrize("matrix_type", [np.float32, np.float64, np.complex64])
@pytest.mark.parametrize("side_type", [bool, np.int16, np.int64, np.float16, np.float32, np.float64, np.complex64])
def test_precision_follows_numpy(matrix_type, side_type):
    a, b = np.diag([2, 4]).astype(matrix_type), np.ones(2, side_type)
    for x in (bwreorder.solve(a, b), bwreorder.factorized(a)(b)):
        assert x.dtype == np.promote_types(matrix_type, side_type) and np.allclose(x, [0.5, 0.25])


@pytest.mark.parametrize("method", ["band", "sparse"])
def test_without_the_check_inverse_iteration_finds_the_free_mode(method):
    lu = bwreorder.factorized(laplace(12, 1e-16), method=method, check=False)
    mode = lu(lu(np.arange(144.0)))
    assert_near(mode / mode[0], np.ones(144))


def test_a_sparse_lu_is_refactored_for_new_values_and_new_patterns():
    lu, b = bwreorder.factorized(sp.eye_array(225), solves=5, method="sparse"), np.arange(225.0)
    for a in (convection(15), 2 * convection(15), KINDS["separate orders"][0], laplace(15, 1)):
        lu.refactor(a)
        assert_near(lu(b), np.linalg.solve(a.toarray(), b))


def test_empty_factors_are_ordinary():
    lu = pickle.loads(pickle.dumps(bwreorder.factorized(np.zeros((0, 0)))))
    assert lu(np.zeros((0, 3))).shape == (0, 3) and lu.rcond == 1


@pytest.mark.parametrize("width", [45, 46, 64])
def test_a_band_that_is_widened_for_lapack_solves_the_same(width):
    A = sp.diags([-1.0] * width + [3.0 * width] + [-1.0] * width, range(-width, width + 1), (200, 200))
    lu, B = bwreorder.factorized(A, method="band"), np.random.default_rng(0).random((200, 9))
    assert lu.method == "cholesky" and np.allclose(lu(B), np.linalg.solve(A.toarray(), B), rtol=1e-12)


def test_zeros_keep_their_place_in_a_band_and_a_lone_rounding_keeps_cholesky():
    dense = 4 * np.eye(30) - np.eye(30, k=1) - np.eye(30, k=-1)
    A = sp.csr_array(dense + np.eye(30, k=7) + np.eye(30, k=-7))
    full = A.copy()
    A.data[A.data == 1] = 0
    lu = bwreorder.factorized(A, solves=5, method="band")
    order = lu.perm
    A.data[A.data == 0] = [1e-17] + [0] * 45
    for matrix in (A, full):
        lu.refactor(matrix)
        assert np.array_equal(lu.perm, order) and lu.method == "cholesky"
        assert np.allclose(matrix @ lu(np.ones(30)), 1, rtol=1e-13)


@pytest.mark.parametrize("twist", [0, 0.01j])
@pytest.mark.parametrize(("a", "method", "_name"), KINDS.values(), ids=KINDS)
def test_the_determinant_is_numpys(a, method, _name, twist):
    a = 1e7 * (a + twist * sp.triu(a))
    found, expected = bwreorder.factorized(a, method=method).slogdet(), np.linalg.slogdet(a.toarray())
    assert np.allclose((found.sign, found.logabsdet), expected, rtol=1e-10)


def test_the_determinant_needs_no_regular_band_inside_a_border():
    ones = np.ones((1, 625))
    a = sp.csr_array(sp.bmat([[laplace(25), ones.T], [ones, None]]))
    lu = bwreorder.factorized(a, method="band")
    assert lu.method == "bordered lu" and np.allclose(lu.slogdet(), np.linalg.slogdet(a.toarray()), rtol=1e-12)


@pytest.mark.parametrize("method", ["band", "sparse"])
def test_definite_gives_cholesky_or_an_error(method):
    lu = bwreorder.factorized(laplace(12, 0.1), method=method, definite=True)
    assert pickle.loads(pickle.dumps(lu)).method.endswith("cholesky")
    for a in (laplace(12, -0.1), -laplace(12, 0.1), convection(12)):
        with pytest.raises(LinAlgError, match="not positive definite"):
            lu.refactor(a)
        with pytest.raises(LinAlgError, match="not positive definite"):
            bwreorder.solve(a, np.ones(144), method=method, definite=True)


def test_the_transpose_and_the_adjoint_are_operators_too():
    a = convection(6) + 0.1j * sp.eye_array(36, k=2)
    lu, inverse, b = bwreorder.factorized(a), np.linalg.inv(a.toarray()), np.exp(1j * np.arange(36))
    views = [(lu, inverse), (lu.T, inverse.T), (lu.H, inverse.conj().T), (lu.T.H, inverse.conj()), (lu.H.H, inverse)]
    for view, matrix in views:
        assert np.allclose(view @ b, matrix @ b) and np.allclose(view.solve(b, "T"), matrix.T @ b)
        assert np.allclose(view.rmatvec(b), matrix.conj().T @ b)
