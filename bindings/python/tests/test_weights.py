"""The orders that weigh the values."""

import bwreorder
import numpy as np
import pytest
import scipy.sparse as sp

SHUFFLE = np.random.default_rng(0).permutation(40)
CHAIN = np.exp(-np.abs(np.subtract.outer(SHUFFLE, SHUFFLE)))


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array, sp.csc_matrix, sp.coo_array, lambda a: 1j * a, np.float32])
def test_a_chain_is_found_in_a_full_matrix(form):
    result = bwreorder.reorder(form(CHAIN), objective="two-sum")
    distances = np.subtract.outer(np.arange(40), np.arange(40))
    assert np.all(np.abs(np.diff(SHUFFLE[result.perm])) == 1) and result.ignored is None
    assert result.two_sum.after == pytest.approx((np.exp(-np.abs(distances)) * distances**2).sum(), rel=1e-6)
    assert result.two_sum.lower_bound < result.two_sum.after < result.two_sum.before


def test_small_entries_are_left_out_of_the_band():
    result = bwreorder.reorder(CHAIN, ignore_below=0.1)
    small = CHAIN[CHAIN < 0.1]
    assert (result.after.bandwidth, result.ignored.entries, result.ignored.full_bandwidth_after) == (2, small.size, 39)
    assert result.ignored.share_of_norm == pytest.approx(np.linalg.norm(small) / np.linalg.norm(CHAIN))


def test_a_full_matrix_is_told_why_it_gains_nothing():
    assert "two-sum" in bwreorder.reorder(CHAIN, effort="fast").warnings[0]
    assert bwreorder.reorder(np.ones((9, 9))).warnings == []


def test_what_cannot_be_weighed_is_refused():
    with pytest.raises(ValueError, match="an infinity, in row 1 and column 0"):
        bwreorder.reorder([[1, 2], [np.inf, 1]], objective="two-sum")
    with pytest.raises(ValueError, match="one matrix"):
        bwreorder.reorder([CHAIN, CHAIN], ignore_below=1)
    with pytest.raises(ValueError, match="no values"):
        bwreorder.reorder_mesh([[0, 1, 2]], ignore_below=1)
