"""The Python package, against SciPy and against the command."""

import _thread
import dataclasses
import inspect
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import bwreorder
import numpy as np
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.csgraph import reverse_cuthill_mckee


def bandwidth(a):
    a = sp.coo_array(a)
    return int(np.abs(a.row - a.col).max(initial=0))


def scattered(n, seed=1):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(n, size=(2, 2 * n))
    return sp.csr_array((rng.random(2 * n), (rows, columns)), shape=(n, n)) + 9 * sp.eye_array(n)


@pytest.mark.parametrize(
    ("name", "flags", "options"),
    [
        ("tree", "", {}),
        ("plate", "--effort fast --seed 3", {"effort": "fast", "seed": 3}),
        ("bracket", "--solves 20", {"solves": 20}),
        ("neumann", "--border=3", {"border": 3}),
        ("convection", "--effort fast --separate", {"effort": "fast", "separate": True}),
        ("hermitian", "--objective profile --block 2", {"objective": "profile", "block": 2}),
        ("bracket", "--start gps --refine none", {"start": "gps", "refine": "none"}),
    ],
)
def test_the_result_is_the_commands(command, samples, name, flags, options):
    report = json.loads(command(f"{samples / name}.mtx --perm p --col-perm q --perm-base 0 --json {flags}"))
    result = bwreorder.reorder(scipy.io.mmread(samples / f"{name}.mtx"), **options)
    assert np.array_equal(result.perm, np.loadtxt("p"))
    assert np.array_equal(result.col_perm, np.loadtxt("q"))
    assert vars(result.before).items() <= report["before"].items()
    assert vars(result.after).items() <= report["after"].items()
    assert (result.border and vars(result.border)) == report["border"]
    assert (result.lower_bound, result.optimal) == (report["lower_bound"], report["optimal"])


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
def test_every_storage_gives_one_result():
    a = scattered(40)
    unsorted = sp.csr_array((a.data[::-1], a.indices[::-1], a.nnz - a.indptr[::-1]), shape=a.shape)[::-1]
    wide = a.copy()
    wide.indices, wide.indptr = a.indices.astype(np.int64), a.indptr.astype(np.int64)
    assert not unsorted.has_sorted_indices
    forms = [a.asformat(name) for name in ("csc", "coo", "lil", "dok", "dia")]
    forms += [a.tobsr((1, 1)), sp.csr_matrix(a), unsorted, wide, a.toarray(), a.toarray().tolist(), a.toarray() != 0]
    expected = bwreorder.reorder(a)
    assert bandwidth(a[expected.perm][:, expected.perm]) == expected.after.bandwidth < bandwidth(a)
    for form in forms:
        assert np.array_equal(bwreorder.reorder(form).perm, expected.perm)


def test_it_stands_in_for_scipys_function():
    a = scattered(80)
    ours, theirs = bwreorder.reverse_cuthill_mckee(a, symmetric_mode=False), reverse_cuthill_mckee(a)
    assert list(inspect.signature(bwreorder.reverse_cuthill_mckee).parameters) == ["graph", "symmetric_mode"]
    assert ours.dtype == theirs.dtype
    assert bandwidth(a[ours][:, ours]) < bandwidth(a[theirs][:, theirs])


def test_stored_zeros_count_except_in_the_stand_in_or_when_dropped():
    a = sp.csr_array(np.ones((9, 9)))
    a.data *= np.eye(9, k=4).ravel()
    order = bwreorder.reverse_cuthill_mckee(a)
    assert bandwidth(a.toarray()[order][:, order]) == bwreorder.reorder(a, drop_zeros=True).after.bandwidth == 1
    assert bwreorder.reorder(a).after.bandwidth == 8 and a.nnz == 81


@pytest.mark.parametrize("effort", ["fast", "default"])
def test_the_progress_callback_hears_and_can_stop_the_search(effort):
    a, heard = scattered(200), []
    result = bwreorder.reorder(a, effort=effort, progress=heard.append)
    widths = [progress.best for progress in heard]
    assert widths == sorted(widths, reverse=True) and widths[0] > widths[-1] == result.after.bandwidth
    assert bwreorder.reorder(a, effort=effort, progress=lambda _: next(iter([]))).after.bandwidth == widths[0]
    with pytest.raises(ZeroDivisionError):
        bwreorder.reorder(a, effort=effort, progress=lambda _: 1 / 0)


@pytest.mark.parametrize("look", [vars, dataclasses.asdict, lambda result: vars(pickle.loads(pickle.dumps(result)))])
def test_a_result_is_a_whole_dataclass_at_first_sight(look):
    result = bwreorder.reorder(np.ones((3, 3)))
    assert list(look(result)) == [field.name for field in dataclasses.fields(bwreorder.Result)]
    assert type(result) is bwreorder.Result and result.lower_bound == 2


@pytest.mark.parametrize("dtype", [bool, np.int8, np.int64, np.float32, np.float64, np.complex64])
def test_the_band_has_one_type_for_a_dense_and_a_sparse_matrix(dtype):
    dense = np.eye(3, dtype=dtype)
    expected = dtype if np.dtype(dtype).kind in "fc" else np.float64
    assert bwreorder.to_banded(dense)[1].dtype == bwreorder.to_banded(sp.csr_array(dense))[1].dtype == expected


@pytest.mark.parametrize("separate", [False, True])
def test_the_band_solves_the_system(separate):
    a, f = scattered(60) * (1 + 2j), np.arange(60.0)
    result = bwreorder.reorder(a, separate=separate)
    (lower, upper), band = bwreorder.to_banded(a, result.perm, result.col_perm)
    x = np.empty(60, complex)
    x[result.col_perm] = scipy.linalg.solve_banded((lower, upper), band, f[result.perm])
    assert (lower, upper) == (result.after.lower, result.after.upper)
    assert np.abs(a @ x - f).max() < 1e-10


def test_the_band_sums_duplicates():
    sizes, band = bwreorder.to_banded(sp.coo_array(([1, 2, 5], ([0, 0, 1], [1, 1, 1])), shape=(2, 2)))
    assert (sizes, band.tolist()) == ((0, 1), [[0, 3], [0, 5]])


def test_bad_input_raises_value_error():
    corrupt = scattered(5)
    corrupt.indices[0] = 99
    for matrix in (np.ones((2, 3)), np.ones(3), sp.csr_array((2, 3)), "text", None, [[1], [1, 2]], corrupt):
        with pytest.raises(ValueError):
            bwreorder.reorder(matrix)
    for options in ({"effort": "great"}, {"time_limit": -1}, {"seed": -1}, {"block": 2}, {"threads": 0}):
        with pytest.raises(ValueError):
            bwreorder.reorder(np.eye(3), **options)
    with pytest.raises(ValueError, match="permutation"):
        bwreorder.to_banded(np.eye(3), [1, 2, 3])


def test_an_empty_matrix_is_ordinary():
    assert bwreorder.reorder(np.zeros((0, 0))).perm.size == 0


def test_ctrl_c_from_another_thread_ends_an_endless_search():
    """The timer can only fire if the search has released the GIL."""
    a, started = scattered(400), time.monotonic()
    # A test run in the background inherits SIGINT as ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.3, _thread.interrupt_main).start()
            bwreorder.reorder(a, exact=True, time_limit=60)
    finally:
        signal.signal(signal.SIGINT, inherited)
    assert time.monotonic() - started < 60


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_child_can_search_too():
    a = scattered(5000)  # Large enough to start threads.
    expected = bwreorder.reverse_cuthill_mckee(a)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(bwreorder.reverse_cuthill_mckee, [a]).get(60), expected)


def run_alone(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", f"import bwreorder, scipy.sparse as sp\n{code}"],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    return done.stdout + done.stderr


def test_a_thread_that_cannot_start_changes_nothing():
    code = "print(bwreorder.reorder(sp.eye(50000, k=7) + sp.eye(50000, k=1), threads=2).after)"
    assert "Metrics(bandwidth=" in run_alone(code, RUST_MIN_STACK=str(10**15)) == run_alone(code)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
def test_a_matrix_too_large_for_memory_raises():
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (8 << 30,) * 2)"
    assert "MemoryError: ordering" in run_alone(f"{limit}; bwreorder.reorder(sp.coo_array((400_000_000,) * 2))")


def test_blocks_between_two_leads():
    line = [sp.diags([1.0] * 3, [-1, 0, 1], (size, size)) for size in (4, 9)]
    strip, west, east = sp.kronsum(*line).tocsr(), np.arange(4), np.arange(32, 36, dtype=np.uint8)
    result = bwreorder.reorder(strip, objective="block-tridiagonal", first=west, last=east)
    assert result.blocks == bwreorder.Blocks([4] * 9, 9 * 64 + 8 * 128, 9 * 64 + 8 * 128)
    joined = bwreorder.reorder(strip, objective="block-tridiagonal", couple=[[0, 35]])
    level = np.repeat(np.arange(len(joined.blocks.sizes)), joined.blocks.sizes)[np.argsort(joined.perm)]
    assert abs(level[0] - level[35]) <= 1 and bwreorder.reorder(strip).blocks is None
    faults = {"36": {"first": [36]}, "from 0": {"last": [-1]}, "bool": {"first": west > 1}, "couple": {"couple": west}}
    for cause, options in faults.items():
        with pytest.raises(ValueError, match=cause):
            bwreorder.reorder(strip, objective="block-tridiagonal", **options)
