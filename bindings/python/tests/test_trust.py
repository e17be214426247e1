"""A solution is right, or says that it is not."""

import warnings
from fractions import Fraction

import bwreorder
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.linalg import LinAlgError, LinAlgWarning
from systems import KINDS, convection, laplace, with_hub

pytestmark = pytest.mark.filterwarnings("error::scipy.linalg.LinAlgWarning", "error::RuntimeWarning")
both_methods = pytest.mark.parametrize("method", ["band", "sparse"])


@pytest.mark.parametrize("scaled", ["rows", "columns", "both", "symmetrically"])
@pytest.mark.parametrize(("a", "method", "_name"), KINDS.values(), ids=KINDS)
def test_units_change_neither_the_solution_nor_the_silence(a, method, _name, scaled):
    rng, ones = np.random.default_rng(1), np.ones(a.shape[0])
    first, second = 10 ** rng.uniform(-12, 12, (2, a.shape[0]))
    choices = {
        "rows": (first, ones),
        "columns": (ones, first),
        "both": (first, second),
        "symmetrically": (first, first),
    }
    rows, columns = choices[scaled]
    expected = rng.uniform(1, 2, a.shape[0])
    x = bwreorder.solve(sp.diags_array(rows) @ a @ sp.diags_array(columns), rows * (a @ expected), method=method)
    assert np.abs(columns * x - expected).max() < 1e-9


@both_methods
@pytest.mark.parametrize("way", ["rows of the identity", "penalties"])
def test_steel_is_held_in_place(method, way):
    stiffness, held, moved = (2e11 * laplace(14)).tolil(), np.arange(14), np.linspace(0, 1e-3, 14)
    free = np.arange(14, 196)
    expected = np.linalg.solve(stiffness[free][:, free].toarray(), -stiffness[free][:, held] @ moved)
    weight = 1e35 if way == "penalties" else 1
    if way == "rows of the identity":
        stiffness[held] = 0
    stiffness[held, held] = weight
    x = bwreorder.solve(stiffness, np.r_[weight * moved, 0 * free], method=method)
    assert np.abs(x - np.r_[moved, expected]).max() < 1e-15


@both_methods
@pytest.mark.parametrize("side", [7, 10, 23])
def test_a_free_body_under_load_has_no_solution(method, side):
    loaded = sp.block_diag([laplace(side), [[1e30]]])
    for a, b in ((laplace(side), np.ones(side**2)), (loaded, np.r_[np.ones(side**2), 1e30])):
        with pytest.raises(LinAlgError, match="singular"):
            bwreorder.solve(a, b, method=method)


@both_methods
def test_a_free_body_in_balance_has_a_solution_and_a_warning(method):
    rng = np.random.default_rng(0)
    units = sp.diags_array(rng.uniform(1, 2, 400))
    for a in (units @ laplace(20) @ units, units @ laplace(20)):
        b = a @ rng.random(400)
        with pytest.warns(LinAlgWarning, match=r"singular to working precision \(rcond = \d\.\de-1[6-9]") as caught:
            x = bwreorder.solve(a, b, method=method)
        assert np.abs(a @ x - b).max() < 1e-12 and caught[0].filename == __file__


def test_a_singular_matrix_with_a_border_is_noticed_though_the_system_has_a_solution():
    a = sp.csr_array(sp.block_diag([with_hub(laplace(30, 0.1)), laplace(5) / 7]))
    lu = bwreorder.factorized(a, solves=100, method="band")
    assert lu.method.startswith("bordered")
    with pytest.warns(LinAlgWarning, match="singular"):
        lu(a @ np.arange(926.0))


@both_methods
def test_a_nan_or_an_infinity_is_named_wherever_it_stands(method):
    for row, column, value, name in ((0, 1, np.nan, "a NaN"), (8, 7, -np.inf, "an infinity"), (4, 4, np.inf, "an inf")):
        a = laplace(3, 1).toarray()
        a[row, column] = value
        with pytest.raises(LinAlgError, match=f"holds {name}.* row {row} and column {column}"):
            bwreorder.factorized(a, method=method, check=False)


def test_a_nan_in_one_right_hand_side_spoils_only_that():
    x = bwreorder.solve(np.diag([2.0, 4]), [[np.nan, 2], [1, 2]])
    assert np.isnan(x[:, 0]).all() and np.allclose(x[:, 1], [1, 0.5])


def test_a_solution_beyond_the_range_of_numbers_raises():
    for a in (np.diag([1e-300, 1]), np.array([[1e-300, 0], [1, 1]])):
        with pytest.raises(LinAlgError):
            bwreorder.solve(a, [1e300, 1])
    assert np.allclose(bwreorder.solve(np.diag([1e308, 1e-308]), [1e308, 1e-308]), 1)


def test_growth_in_the_factors_is_mended_or_told():
    """Partial pivoting doubles the last column of Wilkinson's matrix in each step."""
    for size in (40, 70, 100, 200):
        a = np.eye(size) - np.tri(size, k=-1)
        a[:, -1] = 1
        expected = np.cos(np.arange(size))
        for method in ("band", "sparse"):
            x, warned = solve_and_listen(a, a @ expected, method)
            assert warned and size > 40 or np.abs(x - expected).max() < 1e-11


def solve_and_listen(a, b, method):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", LinAlgWarning)
        return bwreorder.solve(a, b, method=method), bool(caught)


def exact_solution(a, b):
    """By elimination in fractions. None if the matrix is singular."""
    rows = [[*map(Fraction, row), Fraction(side)] for row, side in zip(a.tolist(), b.tolist(), strict=True)]
    for step in range(len(rows)):
        pivot = next((row for row in rows[step:] if row[step]), None)
        if pivot is None:
            return None
        rows.remove(pivot)
        rows = [[x - row[step] / pivot[step] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows.insert(step, pivot)
    return np.array([float(row[-1] / row[step]) for step, row in enumerate(rows)])


@both_methods
def test_small_random_systems_are_never_silently_wrong(method):
    rng, silent = np.random.default_rng(0), 0
    for _ in range(400):
        size = rng.integers(1, 8)
        a = rng.integers(-3, 4, (size, size)) * (rng.random((size, size)) < rng.uniform(0.4, 1))
        rows, columns = 2.0 ** rng.integers(-40, 40, (2, size))
        a, b = rows[:, None] * (a + a.T if rng.random() < 0.3 else a) * columns, rows * rng.uniform(1, 2, size)
        expected = exact_solution(a, b)
        try:
            x, warned = solve_and_listen(a, b, method)
        except LinAlgError:
            warned = True
        assert warned == (expected is None)
        if not warned:
            silent += 1
            assert np.abs(columns * (x - expected)).max() < 1e-9 * np.abs(columns * expected).max()
    assert 150 < silent < 390


def test_dominance_by_a_rounding_proves_nothing():
    a = np.array([[1 + 2e-16, -1], [-1, 1 + 2e-16]])
    with pytest.warns(LinAlgWarning, match="singular"):
        bwreorder.solve(a, [1, -1])


def test_an_ill_conditioned_but_regular_system_is_silent():
    a = convection(20, shift=0) + sp.diags_array(np.r_[1e-9, np.zeros(399)])
    assert np.abs(bwreorder.solve(a, a @ np.ones(400)) - 1).max() < 1e-3


def test_a_slender_beam_is_in_doubt_but_has_a_solution():
    n = 20_000
    beam = sp.diags_array([1.0, -4, 6, -4, 1], offsets=[-2, -1, 0, 1, 2], shape=(n, n))
    with pytest.warns(LinAlgWarning, match="singular to working precision"):
        x = bwreorder.solve(beam, np.ones(n))
    # A beam that is clamped at both ends sags by n⁴ / 384.
    assert x.max() == pytest.approx(n**4 / 384, rel=0.1)


def test_a_solution_that_roundings_of_the_data_would_change_is_that_of_the_data_as_given():
    # The first unknown is (b₂ − x₃) / 2e-20, so one rounding of b₂ changes it by thousands.
    a = np.array([[0, 0, -2e20], [2e-20, 0, 1], [1e20, -1e-10, 0]])
    b = a @ np.ones(3)
    assert np.allclose(bwreorder.solve(a, b), exact_solution(a, b), rtol=1e-15, atol=0)


@both_methods
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(("units", "roundings"), [(0.1, 2), (0.5, 10_000)])
def test_hard_systems_are_solved_to_the_last_digits_and_the_error_is_told(method, dtype, units, roundings):
    """In the wilder units, a rounding of b changes x wholly. The residual's own rounding can then cost a few digits."""
    rng, rounding = np.random.default_rng(2), np.finfo(dtype).eps
    errors, estimates = [], []
    for _ in range(150):
        size = rng.integers(2, 8)
        u, _, v = np.linalg.svd(rng.standard_normal((size, size)))
        a = u * np.geomspace(1, rounding ** rng.uniform(0.1, 0.8), size) @ (u.T if rng.random() < 0.3 else v)
        a *= rounding ** rng.uniform(-units, units, size) * rounding ** rng.uniform(-0.5, 0.5, (size, 1))
        a = a.astype(dtype)
        b = a @ rng.standard_normal(size).astype(dtype)
        x, estimate = bwreorder.solve(a, b, method=method, return_error=True)
        expected = exact_solution(a, b)
        errors.append(np.abs(x - expected).max() / np.abs(expected).max())
        estimates.append(estimate)
    assert max(errors + estimates) <= roundings * rounding
    assert np.quantile(np.divide(errors, estimates), 0.9) <= 3


def test_a_warning_says_how_many_digits_are_left():
    a = scipy.linalg.hilbert(30)
    with pytest.warns(LinAlgWarning, match="no digit of it is settled"):
        x, estimate = bwreorder.solve(a, a @ np.ones(30), return_error=True)
    expected = exact_solution(a, a @ np.ones(30))
    assert estimate > 0.1 and np.abs(x - expected).max() > 0.1 * np.abs(expected).max()


def test_a_tiny_load_is_kept_beside_a_huge_one():
    assert list(bwreorder.solve(np.eye(2), [1e200, 1e-150])) == [1e200, 1e-150]
    with pytest.warns(LinAlgWarning, match="underflows"):
        bwreorder.solve(np.eye(2), [1e305, 1e-305])


def test_a_zero_pivot_that_the_second_try_rounds_away_is_still_an_error():
    a = np.array([[1.0, -2, 1, 1], [3, 1, 3, 3], [-3, -3, 0, 0], [7, 0, 7, 7]])  # Its last two columns are equal.
    with pytest.raises(LinAlgError, match="exactly zero"):
        bwreorder.solve(a, a @ np.ones(4))
