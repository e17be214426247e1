"""Matrices for the tests of `solve`."""

import numpy as np
import scipy.sparse as sp


def laplace(side, shift=0.0):
    """Of a square that nothing holds, unless it is shifted."""
    step = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(side - 1, side))
    return sp.csr_array(0.3 * sp.kronsum(step.T @ step, step.T @ step) + shift * sp.eye_array(side**2))


def convection(side, shift=0.05):
    return sp.csr_array(laplace(side, shift) + sp.diags_array([-0.2, 0.2], offsets=[-1, 1], shape=(side**2,) * 2))


def with_hub(inner):
    hub = np.random.default_rng(0).uniform(0.001, 0.002, (1, inner.shape[0]))
    return sp.csr_array(sp.bmat([[inner, hub.T], [hub, [[5.0]]]]))


def shuffled_rows(a):
    return a[np.random.default_rng(0).permutation(a.shape[0])]


def tree(size):
    """A network: no band is narrow, and a sparse LU has no fill."""
    children = np.arange(1, size)
    links = sp.csr_array((np.ones(size - 1), (children, (children - 1) // 2)), shape=(size, size))
    return sp.csr_array(3.5 * sp.eye_array(size) - links - links.T)


def saddle_point(side):
    inner = laplace(side, 0.1)
    ties = sp.csr_array(sp.eye_array(side**2) - sp.eye_array(side**2, k=1))[::4]
    return sp.csr_array(sp.bmat([[inner, ties.T], [ties, None]]))


# For each kind of factors: a matrix, the `method` to ask for, and the one that it gets.
KINDS = {
    "cholesky": (laplace(15, 0.05), "band", "cholesky"),
    "negative": (-laplace(15, 0.05), "band", "cholesky"),
    "lu": (convection(15), "band", "lu"),
    "separate orders": (shuffled_rows(convection(15)), "band", "lu"),
    "bordered cholesky": (with_hub(laplace(25, 0.05)), "band", "bordered cholesky"),
    "bordered lu": (with_hub(convection(25)), "band", "bordered lu"),
    "sparse": (convection(15), "sparse", "sparse lu"),
    "sparse and definite": (laplace(15, 0.05), "sparse", "sparse lu"),
    "sparse saddle point": (saddle_point(15), "sparse", "sparse lu"),
    "sparse with shuffled rows": (shuffled_rows(convection(15)), "sparse", "sparse lu"),
}
