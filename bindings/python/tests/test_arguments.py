"""Odd but ordinary arguments, in every function that takes a matrix or cells."""

import _thread
import copy
import pickle
import signal
import threading

import bwreorder
import numpy as np
import pytest
import scipy.sparse as sp
from systems import convection, laplace

FUNCTIONS = {
    "solve": lambda a: bwreorder.solve(a, np.arange(a.shape[0])),
    "factorized": lambda a: bwreorder.factorized(a, solves=2, method="sparse")(np.arange(a.shape[0])),
    "reorder": lambda a: bwreorder.reorder(a, effort="fast").after.bandwidth,
    "reverse_cuthill_mckee": lambda a: np.sort(bwreorder.reverse_cuthill_mckee(a)),
    "to_banded": lambda a: bwreorder.to_banded(a)[1],
    "symmetric band": lambda a: bwreorder.to_banded(a, storage="symmetric")[1],
}
every_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


def misaligned(array):
    return np.frombuffer(bytes(1) + array.tobytes(), array.dtype, offset=1)


def odd_forms(a):
    """The matrix `a`, which has whole numbers, in arrays that SciPy lets a caller put in place."""
    for form in (a.tocsr(), a.tocsc(), a.tocoo()):
        names = ("row", "col", "data") if form.format == "coo" else ("indptr", "indices", "data")
        for change in (misaligned, lambda array: np.repeat(array, 2)[::2]):
            odd = copy.copy(form)
            for name in names:
                setattr(odd, name, change(getattr(form, name)))
            yield odd
    # Each row backwards and twice, behind a flag that says otherwise.
    for form in (a.tocsr(), a.tocsc()):
        odd = form.copy()
        odd.sum_duplicates()
        places = np.concatenate([np.tile(row[::-1], 2) for row in np.split(np.arange(a.nnz), form.indptr[1:-1])])
        odd.indptr, odd.indices, odd.data = 2 * form.indptr, form.indices[places], (form.data[places] / 2).astype(int)
        yield odd
    swapped = a.tocsr(copy=True)
    swapped.data = swapped.data.astype(">f8")
    yield swapped


@every_function
def test_odd_arrays_give_the_same_result_and_stay_as_they_are(function):
    a = (20 * laplace(5, 0.5)).rint()
    for odd in odd_forms(a):
        before = pickle.dumps(vars(odd))
        assert np.allclose(function(odd), function(a))
        assert pickle.dumps(vars(odd)) == before


@every_function
@pytest.mark.parametrize("storage", ["csr", "csc", "coo"])
def test_corrupt_indices_raise_value_error(function, storage):
    for name in ("row", "col") if storage == "coo" else ("indptr", "indices"):
        for place, value in ((3, -1), (3, 10**9), (0, 10**9), (-1, 10**9)):
            a = laplace(5, 1).asformat(storage)
            a.data[1] = 0
            getattr(a, name)[place] = value
            with pytest.raises(ValueError):
                function(a)


def test_numpy_scalars_are_options():
    a = convection(6)
    plain = {"border": True, "exact": False, "seed": 3, "effort": "fast", "threads": 1, "block": 2}
    wrapped = {name: np.array([value])[0] for name, value in plain.items()}
    assert np.array_equal(bwreorder.reorder(a, **wrapped).perm, bwreorder.reorder(a, **plain).perm)
    assert bwreorder.reorder(a, border=np.False_).border is None
    assert bwreorder.reorder_mesh([[0, 2], [2, 1]], nodes=np.int8(3), exact=np.True_).optimal
    assert bwreorder.factorized(a, solves=np.int64(2), check=np.True_, method=np.str_("band")).method == "lu"


def test_the_keywords_of_spsolve_are_accepted():
    assert bwreorder.solve(A=np.eye(2), b=[1, 2], permc_spec="NATURAL", use_umfpack=False).tolist() == [1, 2]


def test_ctrl_c_ends_the_search_for_one_solve():
    size, heard = 60_000, []
    a = sp.coo_array((np.ones(3 * size), tuple(np.random.default_rng(0).integers(size, size=(2, 3 * size)))))

    def interrupt_once(progress):
        heard.append(threading.current_thread())
        if len(heard) == 1:
            _thread.interrupt_main()

    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            bwreorder.reorder(a, solves=1, progress=interrupt_once)
    finally:
        signal.signal(signal.SIGINT, inherited)
    assert threading.main_thread() not in heard


def quadrangles(length, width):
    node = np.random.default_rng(0).permutation(length * width).reshape(length, width)
    return np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=-1).reshape(-1, 4)


@pytest.mark.filterwarnings("error")
def test_padded_and_masked_cells_are_elements_of_several_kinds():
    padded = quadrangles(20, 4)
    padded[::3, 3] = -1
    masked = np.ma.array(np.where(padded < 0, 9999, padded), mask=padded < 0)
    expected = bwreorder.reorder_mesh([row[row >= 0] for row in padded]).perm
    for cells in (padded, padded.tolist(), masked, masked.astype(np.uint16)):
        assert np.array_equal(bwreorder.reorder_mesh(cells).perm, expected)
    new = bwreorder.renumber_mesh(padded, expected)
    assert np.array_equal(np.where(new < 0, -1, expected[new]), padded)
    assert np.array_equal(bwreorder.renumber_mesh(masked, expected).filled(), new)
    for wrong in ([[0, -2]], [[0, 80]], [[0, 0.5]]):
        with pytest.raises(ValueError, match="not one of the 80 nodes"):
            bwreorder.renumber_mesh(wrong, expected)


def test_transposed_and_flat_cells_are_told():
    for cells in (quadrangles(50, 50).T, quadrangles(50, 50).T.tolist(), quadrangles(50, 50).ravel()):
        with pytest.raises(ValueError, match="each row must be an element"):
            bwreorder.reorder_mesh(cells)
    for cells, advice in ((quadrangles(9, 9).T, "pass cells.T"), (quadrangles(3, 2).ravel(), "reshape")):
        with pytest.warns(UserWarning, match=advice):
            bwreorder.reorder_mesh(cells, effort="least")


@pytest.mark.filterwarnings("error")
def test_a_few_large_elements_are_no_mistake():
    for nodes, shared in ((27, 9), (125, 25)):
        cells = np.arange(nodes) + (nodes - shared) * np.arange(3)[:, None]
        assert bwreorder.reorder_mesh(cells, effort="least").after.bandwidth == nodes - 1


def test_an_element_whose_pairs_cannot_fit_raises_memory_error():
    with pytest.raises(MemoryError):
        bwreorder.reorder_mesh([np.arange(3_000_000).reshape(-1, 1), np.arange(3_000_000)])


def test_a_negative_row_is_named():
    with pytest.raises(ValueError, match="last holds the negative index -1"):
        bwreorder.reorder(np.eye(3), objective="block-tridiagonal", last=[0, -1])
