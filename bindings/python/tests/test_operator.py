"""Factors among SciPy's iterations, threads and signals, and in an order of the caller's."""

import pickle
import threading
import time

import bwreorder
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator, cg, eigsh
from systems import convection, laplace
from test_package import run_alone


def test_factors_are_the_inverse_as_an_operator():
    a, x = laplace(12, 0.25), np.arange(144.0)
    lu = bwreorder.factorized(a)
    assert np.allclose(eigsh(a, 1, sigma=0, OPinv=lu)[0], 0.25)
    assert np.allclose(cg(a, a @ x, M=lu, maxiter=2)[0], x)
    a = convection(5) + 1j * sp.eye_array(25)
    inverse, expected = aslinearoperator(bwreorder.factorized(a)), np.linalg.inv(a.toarray())
    assert np.allclose(inverse @ np.eye(25), expected) and np.allclose(inverse.H @ np.eye(25), expected.conj().T)


@pytest.mark.parametrize("method", ["auto", "band", "sparse"])
def test_a_given_order_is_kept_through_refactoring_and_pickling(method):
    order, x = np.random.default_rng(0).permutation(100), np.arange(100.0)
    lu = bwreorder.factorized(sp.eye_array(100), method=method, perm=order, threads=2)
    lu.refactor(convection(10))
    for factors in (lu, pickle.loads(pickle.dumps(lu))):
        assert np.array_equal(factors.perm, order) and np.allclose(factors(convection(10) @ x), x)
    with pytest.raises(ValueError, match="permutation"):
        bwreorder.factorized(np.eye(3), perm=[0, 1, 1])
    with pytest.raises(ValueError, match="threads"):
        bwreorder.factorized(np.eye(3), threads=0)


def test_one_order_serves_a_list_of_matrices():
    order = np.random.default_rng(0).permutation(30)
    path, closing = (sp.eye_array(30, k=k).tocsr()[order][:, order] for k in (1, 29))
    result = bwreorder.reorder([path, closing.toarray()])
    ring = (path + closing)[result.perm][:, result.perm].tocoo()
    assert result.after.bandwidth == np.abs(ring.row - ring.col).max() == 2
    with pytest.raises(ValueError, match="matrix 1 has the shape"):
        bwreorder.reorder([path, np.eye(3)])


def test_other_threads_run_during_a_factorisation():
    a, steps = laplace(250, 0.1), 0
    worker = threading.Thread(target=lambda: bwreorder.factorized(a, perm=np.arange(250**2), threads=1))
    worker.start()
    while worker.is_alive():
        time.sleep(0.0002)
        steps += 1
    assert steps > 10


@pytest.mark.parametrize("method", ["band", "sparse"])
def test_ctrl_c_ends_a_factorisation_that_would_take_minutes(method):
    code = f"""
import _thread, os, signal, threading, numpy as np
rows, columns = np.random.default_rng(0).integers(25_000, size=(2, 200_000))
links = sp.csr_array((np.ones(200_000), (rows, columns)), shape=(25_000, 25_000))
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, _thread.interrupt_main).start()
try:
    bwreorder.factorized(links + links.T + 99 * sp.eye_array(25_000), method="{method}", threads=1)
except KeyboardInterrupt:
    import traceback; traceback.print_exc()
    os._exit(1)
"""
    assert "in _start" in run_alone(code)


def test_a_matrix_beyond_the_limit_is_refused():
    with pytest.raises(ValueError, match="above the limit"):
        bwreorder.factorized(sp.coo_array((600_000_000,) * 2))
