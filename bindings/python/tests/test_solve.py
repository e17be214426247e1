"""`solve` and `factorized`, against dense LAPACK."""

import bwreorder
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from numpy.linalg import LinAlgError


def neumann(side=12):
    step = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(side - 1, side))
    order = np.random.default_rng(0).permutation(side * side)
    return sp.csr_array(sp.kronsum(step.T @ step, step.T @ step))[order][:, order]


def system(kind):
    laplace, eye = neumann(), sp.eye_array(144)
    twist = sp.triu(laplace, 1) - sp.tril(laplace, -1)
    rounding = sp.triu(laplace, 1) * np.finfo(float).eps
    return {
        "definite": laplace + eye,
        "assembled": laplace + eye + rounding,
        "negative": -laplace - eye,
        "hermitian": laplace + eye + 0.1j * twist,
        "indefinite": laplace - 0.7 * eye,
        "unsymmetric": laplace + eye + 1e-3 * twist,
        "complex symmetric": laplace + 1j * eye,
        "shuffled rows": (laplace + eye)[np.random.default_rng(1).permutation(144)],
    }[kind].tocsr()


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize(
    ("kind", "method"),
    [(kind, "cholesky") for kind in ("definite", "assembled", "negative", "hermitian")]
    + [(kind, "lu") for kind in ("indefinite", "unsymmetric", "complex symmetric", "shuffled rows")],
)
def test_each_kind_gets_its_method_and_its_solution(kind, method, single):
    a, b = system(kind), np.cos(np.arange(1440.0)).reshape(144, 10)
    expected = np.linalg.solve(a.toarray(), b)
    if single:
        a, b = a.astype(a.dtype.char.translate({ord("d"): "f", ord("D"): "F"})), b.astype(np.float32)
    kept = a.copy(), b.copy()
    lu = bwreorder.factorized(a, solves=50)
    assert lu.method == method
    for x in (lu(b), bwreorder.solve(a, b), np.stack([bwreorder.solve(a.tocsc(), one) for one in b.T], axis=1)):
        assert x.dtype == a.dtype
        assert np.abs(x - expected).max() < 2000 * np.finfo(a.dtype).eps * np.abs(expected).max()
    assert (a != kept[0]).nnz == 0 and np.array_equal(b, kept[1])


def test_types_are_promoted_and_duplicates_summed():
    a = sp.coo_array(([1, 1, 4, 1], ([0, 0, 1, 1], [0, 0, 1, 0])), shape=(2, 2))
    assert bwreorder.solve(a, [2, 9]).tolist() == [1, 2]
    assert bwreorder.solve(a.toarray(), [2j, 8 + 1j]).tolist() == [1j, 2]
    assert bwreorder.solve(a.astype(np.float32), np.ones(2)).dtype == np.float64
    assert bwreorder.solve(a, sp.eye_array(2)).tolist() == [[0.5, 0], [-0.125, 0.25]]
    assert bwreorder.solve(np.zeros((0, 0)), np.zeros(0)).shape == (0,)
    assert bwreorder.solve(a, np.zeros((2, 0))).shape == (2, 0)


def test_shuffled_equations_get_separate_orders():
    """With one order for both, this band would take 100 GB."""
    size = 200_000
    chain = sp.diags_array([-1.0, 3.0, -1.0], offsets=[-1, 0, 1], shape=(size, size)).tocsr()
    a = chain[np.random.default_rng(0).permutation(size)]
    assert np.abs(bwreorder.solve(a, a @ np.ones(size)) - 1).max() < 1e-12


def test_refactor_takes_new_values_and_new_entries():
    b = np.arange(144.0)
    lu = bwreorder.factorized(sp.eye_array(144) + 0 * neumann(), solves=9)
    for kind in ("definite", "indefinite", "hermitian", "shuffled rows", "negative"):
        lu.refactor(system(kind))
        assert np.allclose(system(kind) @ lu(b), b)
    with pytest.raises(ValueError, match="144 rows"):
        lu.refactor(np.eye(3))
    with pytest.raises(LinAlgError):
        lu.refactor(np.zeros((144, 144)))
    with pytest.raises(LinAlgError, match="refactor failed"):
        lu(b)


@pytest.mark.parametrize("a", [np.ones((2, 2)), np.diag([1.0, 0, 1]), np.diag([1, np.nan]), neumann(), neumann() / 3])
def test_a_singular_matrix_raises(a):
    with pytest.raises(LinAlgError):
        bwreorder.solve(a, np.arange(a.shape[0]))


def test_bad_scaling_is_not_singularity():
    assert np.allclose(bwreorder.solve(np.diag([1e-30, 1e30]), [1, 1]) * [1e-30, 1e30], 1)


def test_a_band_that_cannot_fit_is_refused_with_its_size():
    size = 500_000
    rows, columns = np.random.default_rng(0).integers(size, size=(2, 3 * size))
    links = sp.csr_array((np.ones(3 * size), (rows, columns)), shape=(size, size))
    with pytest.raises(MemoryError, match=r"takes [\d,.]+ GB.*sparse solver"):
        bwreorder.solve(links + links.T + 99 * sp.eye_array(size), np.ones(size))


def test_bad_input_raises_value_error():
    corrupt = system("definite")
    corrupt.indices[-1] = 999
    for a, b in ((np.eye(2), np.ones(3)), (np.eye(2), ["a", "b"]), (np.ones((2, 3)), [1, 2]), (corrupt, np.ones(144))):
        with pytest.raises(ValueError):
            bwreorder.solve(a, b)
    with pytest.raises(ValueError, match="solves"):
        bwreorder.factorized(np.eye(2), solves=0)


@pytest.mark.parametrize("kind", ["definite", "hermitian"])
def test_the_symmetric_band_is_what_solveh_banded_takes(kind):
    a, b = system(kind), np.arange(144.0)
    result = bwreorder.reorder(a)
    sizes, band = bwreorder.to_banded(a, result.perm, storage="symmetric")
    x = np.empty(144, a.dtype)
    x[result.perm] = scipy.linalg.solveh_banded(band, b[result.perm], lower=True)
    assert sizes == (result.after.bandwidth, 0) and np.allclose(a @ x, b)
    with pytest.raises(ValueError, match="symmetric or hermitian"):
        bwreorder.to_banded(system("unsymmetric"), storage="symmetric")


def test_a_penalty_hides_no_asymmetry_elsewhere():
    with pytest.raises(ValueError, match="symmetric or hermitian"):
        bwreorder.to_banded([[1e30, 0, 0], [0, 2, 1], [0, -1, 2]], storage="symmetric")


def constrained(inner, weights):
    return sp.block_array([[inner, weights.T], [weights, None]], format="csr")


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex128])
@pytest.mark.parametrize("shift", [0, 1e-13, 0.5, -0.7])
def test_a_border_is_used_and_right_even_where_the_band_alone_is_singular(shift, dtype):
    a = constrained(neumann(40) + shift * sp.eye_array(1600), np.ones((1, 1600))).astype(dtype)
    b = np.cos(np.arange(3202.0)).reshape(1601, 2)
    lu, expected = bwreorder.factorized(a), np.linalg.solve(a.toarray().astype(np.result_type(dtype, float)), b)
    assert np.abs(lu(b) - expected).max() < 1e5 * np.finfo(dtype).eps * np.abs(expected).max()
    assert lu.method == "bordered lu" or dtype == np.float32


def test_a_definite_matrix_with_a_hub_keeps_cholesky_and_can_be_refactored():
    hub = np.full((1, 1600), 0.01)
    a = sp.block_array([[neumann(40) + sp.eye_array(1600), hub.T], [hub, [[9.0]]]], format="csr")
    lu, b = bwreorder.factorized(a, solves=3), np.arange(1601.0)
    lu.refactor(2 * a)
    assert lu.method == "bordered cholesky" and np.allclose(2 * a @ lu(b), b)


def test_where_a_border_cannot_be_trusted_factors_without_one_take_over():
    """Raising the small pivots to the scale of the others changes this matrix beyond what refinement can mend."""
    scales = sp.diags_array(np.where(np.arange(1600) % 3, 1, 1e-12))
    a = constrained(scales @ (neumann(40) + sp.eye_array(1600)), np.ones((1, 1600)))
    lu, x = bwreorder.factorized(a), np.cos(np.arange(1601.0))
    assert lu.method == "bordered lu"
    assert np.abs(a @ lu(a @ x) - a @ x).max() < 1e-11 and lu.method in ("lu", "sparse lu")


def test_a_singular_matrix_with_a_border_raises():
    with pytest.raises(LinAlgError):
        bwreorder.solve(constrained(neumann(40), np.ones((2, 1600))), np.arange(1602.0))
