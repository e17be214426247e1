"""The choice between a band and a sparse LU."""

import sys

import bwreorder
import numpy as np
import pytest
import scipy.sparse as sp
from systems import convection, laplace, shuffled_rows, tree, with_hub
from test_package import run_alone


@pytest.mark.parametrize(
    ("a", "method"),
    [
        (tree(5000), "sparse lu"),
        (with_hub(tree(5000)), "sparse lu"),
        (shuffled_rows(tree(5000)), "sparse lu"),
        (sp.tril(tree(5000)), "sparse lu"),
        (convection(200), "sparse lu"),
        (sp.kronsum(laplace(3, 0.1), laplace(2), format="csr"), "cholesky"),
        (sp.diags_array([-1.0, 3, -2], offsets=[-9, 0, 1], shape=(50_000, 50_000)), "lu"),
    ],
)
def test_a_network_gets_a_sparse_lu_and_a_slender_body_a_band(a, method):
    lu, x = bwreorder.factorized(a), np.cos(np.arange(a.shape[0]))
    assert lu.method == method and np.abs(lu(a @ x) - x).max() < 1e-9


def test_the_caller_can_overrule_it():
    assert bwreorder.factorized(tree(2000), method="band").method.endswith("cholesky")
    assert bwreorder.factorized(np.eye(2), method="sparse").method == "sparse lu"
    with pytest.raises(ValueError, match="'auto', 'band' or 'sparse'"):
        bwreorder.solve(np.eye(2), [1, 2], method="dense")


def test_a_band_that_cannot_fit_gives_way_unless_it_was_asked_for():
    a, x = tree(1_000_000), np.ones(1_000_000)
    assert np.abs(bwreorder.solve(a, a @ x) - x).max() < 1e-12
    with pytest.raises(MemoryError, match='the band takes .* GB.*method="sparse"'):
        bwreorder.solve(a, x, method="band")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
def test_the_limit_of_the_process_counts():
    code = """
import resource; resource.setrlimit(resource.RLIMIT_AS, (3 << 30,) * 2)
bwreorder.to_banded(sp.eye(30_000, k=20_000))
"""
    assert "the band takes 4.8 GB, and there is 3.2 GB" in run_alone(code, OPENBLAS_NUM_THREADS="1")


def test_many_solves_buy_a_search_for_a_narrow_band():
    line = sp.diags_array([1.0, 1, 1], offsets=[-1, 0, 1], shape=(40, 40))
    order = np.random.default_rng(1).permutation(1600)
    a = sp.csr_array(10 * sp.eye_array(1600) - sp.kron(line, line))[order][:, order]
    p = bwreorder.factorized(a, method="band", solves=1000).perm
    # Row by row the bandwidth is 41, and from a corner 79.
    assert np.abs(np.subtract(*a[p][:, p].nonzero())).max() == 41


@pytest.mark.parametrize(
    "a",
    [with_hub(convection(40)), shuffled_rows(with_hub(convection(40))), tree(5000), shuffled_rows(tree(5000))],
    ids=["border", "shuffled border", "sparse", "shuffled sparse"],
)
def test_an_order_that_is_given_back_gets_the_same_factors(a):
    first = bwreorder.factorized(a)
    again, b = bwreorder.factorized(a, perm=first.perm), np.ones(a.shape[0])
    assert again.method == first.method != "lu" and np.array_equal(again.perm, first.perm)
    assert np.allclose(a @ again(b), b)


def test_a_stored_plan_gives_way_to_a_wider_pattern():
    lu = bwreorder.factorized(sp.eye_array(5000, dtype=np.float32))
    lu.refactor(tree(5000))
    assert lu.method == "sparse lu"
