//! The solver's library, against dense elimination and known solutions.

use crate::helpers::seeded;
use bwreorder::solve::{
    Complex32, Complex64, Csr, Doubt, LapackBand, Method, Operation, Scalar, Settings, Step, Watcher,
};
use bwreorder::{Error, Factors, Failure, Permutation};
use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

type Entries = Vec<(usize, usize, Complex64)>;

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

/// Gauss-Jordan elimination with partial pivoting.
fn dense_solution(size: usize, entries: &Entries, b: &[Complex64]) -> Vec<Complex64> {
    let mut rows = vec![vec![Complex64::ZERO; size + 1]; size];
    entries.iter().for_each(|&(row, column, value)| rows[row][column] += value);
    rows.iter_mut().zip(b).for_each(|(row, &b)| row[size] = b);
    for step in 0..size {
        let pivot = (step..size).max_by(|&a, &b| rows[a][step].norm().total_cmp(&rows[b][step].norm())).unwrap();
        rows.swap(step, pivot);
        let pivot: Vec<Complex64> = rows[step].iter().map(|value| value / rows[step][step]).collect();
        for row in &mut rows {
            let factor = row[step];
            row.iter_mut().zip(&pivot).for_each(|(value, other)| *value -= factor * other);
        }
        rows[step] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Definite,
    Dominant,
    /// Hermitian, with zeros on a third of the diagonal, so that pivots are delayed.
    SaddlePoint,
    /// Each pair of rows is exchanged, so that every pivot needs an interchange.
    Exchanged,
    Shuffled,
    /// All but the last rows are triangular.
    NearlyTriangular,
}

/// A well-conditioned matrix whose rows reach to varying distances, with `hubs` full rows and columns, numbered at random.
fn random_matrix(shape: Shape, size: usize, reach: usize, hubs: usize, is_complex: bool, seed: u64) -> Entries {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut pairs: Vec<(usize, usize)> = (hubs..size).flat_map(|row| (0..hubs).map(move |hub| (row, hub))).collect();
    for row in 1..size {
        let count = if shape == Shape::NearlyTriangular { 70 } else { 3 };
        pairs.extend((0..count).map(|_| (row, row - random.random_range(1..=reach.min(row)))));
    }
    let (mut entries, mut sums) = (Entries::new(), vec![1.0; size]);
    for (row, column) in pairs {
        let mut draw =
            || Complex64::new(random.random_range(-1.0..1.0), f64::from(u8::from(is_complex)) * random.random::<f64>());
        let value = draw();
        let mirror = match shape {
            Shape::Definite | Shape::SaddlePoint => value.conj(),
            Shape::NearlyTriangular if column < size / 4 || row > size / 2 => Complex64::ZERO,
            _ => draw(),
        };
        entries.extend([(row, column, value), (column, row, mirror)]);
        (sums[row], sums[column]) = (sums[row] + 1.5, sums[column] + 1.5);
    }
    for (row, &sum) in sums.iter().enumerate() {
        if shape != Shape::SaddlePoint || row % 3 != 1 {
            entries.push((row, row, sum.into()));
        } else {
            // A multiplier that holds the unknown before it.
            let tie = Complex64::from(sum.max(sums[row - 1]));
            entries.extend([(row, row - 1, 2.0 * tie), (row - 1, row, 2.0 * tie)]);
        }
    }
    let mut numbers: Vec<usize> = (0..size).collect();
    numbers.shuffle(random);
    let mut rows = numbers.clone();
    match shape {
        Shape::Shuffled => rows.shuffle(random),
        Shape::Exchanged => rows.chunks_exact_mut(2).for_each(|pair| pair.swap(0, 1)),
        _ => {}
    }
    entries.into_iter().map(|(row, column, value)| (rows[row], numbers[column], value)).collect()
}

/// Without the check, no refinement can hide a fault in the factors.
fn largest_error<T: Scalar>(size: usize, entries: &Entries, method: Method, check: bool, sides: usize) -> f64 {
    let typed = entries.iter().map(|&(row, column, value)| (row, column, T::from_parts(value.re, value.im)));
    let chosen = settings(|settings| (settings.method, settings.check) = (method, check));
    let factors = Factors::with_settings(&Csr::from_entries(size, typed).unwrap(), chosen).unwrap();
    let b: Vec<T> = (0..size * sides).map(|at| T::from_parts((at as f64).cos(), (at as f64).sin())).collect();
    let last: Vec<Complex64> = b[size * (sides - 1)..].iter().map(|value| value.converted()).collect();
    let error_of = |operation| {
        let entry = |&(row, column, value): &(usize, usize, Complex64)| match operation {
            Operation::Plain => (row, column, value),
            Operation::Transpose => (column, row, value),
            Operation::Adjoint => (column, row, value.conj()),
        };
        let expected = dense_solution(size, &entries.iter().map(entry).collect(), &last);
        let x = factors.solve_with(operation, &b).unwrap().trusted().unwrap();
        let errors =
            x[size * (sides - 1)..].iter().zip(&expected).map(|(x, right)| (x.converted::<Complex64>() - right).norm());
        errors.sum::<f64>() / expected.iter().map(|value| value.norm()).sum::<f64>() / T::EPSILON
    };
    [Operation::Plain, Operation::Transpose, Operation::Adjoint].map(error_of).into_iter().sum()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_kind_of_factors_agrees_with_dense_elimination(
        shape in prop::sample::select(&[Shape::Definite, Shape::Dominant, Shape::SaddlePoint, Shape::Exchanged, Shape::Shuffled, Shape::NearlyTriangular][..]),
        size in prop_oneof![1..20usize, 100..170usize],
        reach in prop_oneof![1..10usize, 10..170usize],
        hubs in prop_oneof![Just(0), 0..3usize],
        method in prop::sample::select(&[Method::Auto, Method::Band, Method::Sparse][..]),
        (is_complex, is_single, check, seed) in any::<(bool, bool, bool, u64)>(),
        sides in 1..7usize,
    ) {
        let entries = random_matrix(shape, size, reach, hubs, is_complex, seed);
        let error = match (is_complex, is_single) {
            (false, false) => largest_error::<f64>(size, &entries, method, check, sides),
            (false, true) => largest_error::<f32>(size, &entries, method, check, sides),
            (true, false) => largest_error::<Complex64>(size, &entries, method, check, sides),
            (true, true) => largest_error::<Complex32>(size, &entries, method, check, sides),
        };
        // A sparse pivot may be a thousandth of its column, which only refinement makes up for.
        let most = if shape == Shape::SaddlePoint && !check { 1e4 } else { 100.0 };
        prop_assert!(error < most, "{error} roundings");
    }
}

/// The seven-point stencil on a box, with a drift that makes it unsymmetric.
fn solid(sides: [usize; 3], drift: f64) -> Csr<f64> {
    let (size, strides) = (sides.iter().product(), [1, sides[0], sides[0] * sides[1]]);
    let mut entries: Vec<_> = (0..size).map(|row| (row, row, 6.0)).collect();
    for (stride, side) in strides.into_iter().zip(sides) {
        for row in (0..size).filter(|row| row / stride % side > 0) {
            entries.extend([(row, row - stride, -1.0 - drift), (row - stride, row, -1.0 + drift)]);
        }
    }
    Csr::from_entries(size, entries).unwrap()
}

fn times(a: &Csr<f64>, x: &[f64]) -> Vec<f64> {
    let (starts, columns, values) = a.arrays();
    starts
        .array_windows()
        .map(|&[from, to]| (from..to).map(|at| values[at as usize] * x[columns[at as usize] as usize]).sum())
        .collect()
}

#[test]
fn wide_fronts_give_the_solution_and_the_same_bits_on_any_number_of_threads() {
    let cases = [
        (0.0, Method::Band, "cholesky"),
        (0.4, Method::Band, "lu"),
        (0.0, Method::Sparse, "sparse cholesky"),
        (0.4, Method::Sparse, "sparse lu"),
    ];
    for (drift, method, name) in cases {
        let a = solid([28, 28, 8], drift);
        let expected: Vec<f64> = (0..a.size()).map(|row| (row as f64).cos()).collect();
        let [alone, shared] = [1, 3].map(|threads| {
            let chosen = settings(|settings| {
                (settings.method, settings.threads, settings.check) = (method, Some(threads), false);
                settings.order = (method == Method::Band).then(|| Permutation::identity(a.size()));
            });
            let factors = Factors::with_settings(&a, chosen).unwrap();
            assert_eq!(
                (factors.method().unwrap(), factors.bandwidth().unwrap()),
                (name, (method == Method::Band).then_some(784))
            );
            factors.solve(&times(&a, &expected)).unwrap().trusted().unwrap()
        });
        assert!(alone == shared && alone.iter().zip(&expected).all(|(x, right)| (x - right).abs() < 1e-12), "{name}");
    }
}

fn failure<T: std::fmt::Debug>(result: bwreorder::Result<T>) -> Failure {
    match result {
        Err(Error::Solve(failure)) => failure,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_zero_pivot_is_named_in_the_callers_numbering() {
    // Rows 4 and 9 are equal, and apart from all others.
    let others = (0..12).filter(|row| ![4, 9].contains(row)).map(|row| (row, row, 2.0));
    let twins = Csr::from_entries(12, others.chain([(4, 4, 1.0), (4, 9, 3.0), (9, 4, 1.0), (9, 9, 3.0)])).unwrap();
    for method in [Method::Band, Method::Sparse] {
        let found = failure(Factors::with_settings(&twins, settings(|settings| settings.method = method)));
        assert!(matches!(found, Failure::ZeroPivot { row: 4 | 9 }), "{found}");
    }
    // A repeated equation sinks through the interchanges to the last row, and is still named by its own number.
    let rod = (0..40usize).flat_map(|row| {
        let own = if row == 8 { 7 } else { row };
        (own.max(1) - 1..40.min(own + 2)).map(move |column| (row, column, if column == own { 2.0 } else { -1.0 }))
    });
    let repeated = Csr::from_entries(40, rod).unwrap();
    for method in [Method::Band, Method::Sparse] {
        let found = failure(Factors::with_settings(&repeated, settings(|settings| settings.method = method)));
        assert!(matches!(found, Failure::ZeroPivot { row: 7 | 8 }), "{found}");
    }
    let empty_column = Csr::from_entries(3, [(0, 0, 1.0), (1, 0, 1.0), (2, 2, 1.0)]).unwrap();
    assert_eq!(failure(Factors::new(&empty_column)).counted_from(1), Failure::ZeroPivot { row: 2 });
    // A triangular matrix is never factored, and has its pivots on the diagonal.
    let triangle = (0..120)
        .flat_map(|row| (0..=row).map(move |column| (row, column, f64::from(u8::from((row, column) != (70, 70))))));
    assert_eq!(failure(Factors::new(&Csr::from_entries(120, triangle).unwrap())), Failure::ZeroPivot { row: 70 });
}

fn rod<T: Scalar>(size: usize, stiffness: f64) -> Csr<T> {
    let springs = (1..size).flat_map(|row| [(row, row - 1, -stiffness), (row - 1, row, -stiffness)]);
    let entries = springs.chain((0..size).map(|row| (row, row, 2.0 * stiffness)));
    Csr::from_entries(size, entries.map(|(row, column, value)| (row, column, T::of(value)))).unwrap()
}

#[test]
fn the_ends_of_the_number_range_are_reached_or_told() {
    let solve = |stiffness: f64, load: f64| bwreorder::solve(&rod(3, stiffness), &[load, 0.0, load]);
    for (stiffness, load) in [(1e300, 1e300), (1e-300, 1e-300), (1e150, 1e-150), (1e-150, 1e150)] {
        let x = solve(stiffness, load).unwrap().trusted().unwrap();
        assert!(x.iter().all(|x| (x / (load / stiffness) - 1.0).abs() < 1e-14), "{x:?}");
    }
    assert_eq!(solve(1e200, 1e-200).unwrap().trusted(), Err(Doubt::Underflow));
    assert_eq!(failure(solve(1e-200, 1e200)), Failure::Overflow);
    assert_eq!(solve(1e200, 0.0).unwrap().trusted().unwrap(), [0.0; 3]);
}

#[test]
fn a_slender_rod_in_single_precision_has_a_solution() {
    let size = 20_000;
    let (x, doubt) = bwreorder::solve(&rod::<f32>(size, 1.0), &vec![1.0; size]).unwrap().into_parts();
    // The exact solution is i·(n + 1 − i) / 2.
    assert!(
        matches!(doubt, Some(Doubt::Singular { .. })) && (x[9_999] / 50_005_000.0 - 1.0).abs() < 1e-5,
        "{}",
        x[9_999]
    );
}

#[test]
fn growth_in_the_elimination_is_not_called_singularity() {
    for size in [200, 1100] {
        let below = (0..size).flat_map(|row| (0..row).map(move |column| (row, column, -1.0)));
        let ones = (0..size).map(|row| (row, row, 1.0)).chain((0..size - 1).map(|row| (row, size - 1, 1.0)));
        let a = Csr::from_entries(size, below.chain(ones)).unwrap();
        let b = times(&a, &(0..size).map(|row| (row as f64).cos()).collect::<Vec<_>>());
        let factors = Factors::with_settings(
            &a,
            settings(|settings| {
                (settings.method, settings.order) = (Method::Band, Some(Permutation::identity(size)));
            }),
        );
        match factors.and_then(|factors| factors.solve(&b)) {
            Ok(solution) => assert!(matches!(solution.trusted(), Err(Doubt::Unstable { .. }))),
            failed => assert_eq!(failure(failed), Failure::Growth),
        }
    }
}

#[test]
fn the_condition_of_a_rod_is_estimated() {
    // ‖A‖₁ = 4, and the middle column of A⁻¹ sums to (n + 1)² / 8.
    let rcond = Factors::new(&rod::<f64>(99, 1.0)).unwrap().rcond().unwrap();
    assert!((rcond * 4.0 * 1250.0 - 1.0).abs() < 1e-10, "{rcond}");
}

#[test]
fn stored_zeros_keep_their_place_through_a_new_plan() {
    let (full, ones) = (solid([9, 9, 4], 0.1), vec![1.0; 324]);
    let (starts, columns, values) = full.arrays();
    let within = |reach: u32| {
        let rows = (0..)
            .zip(starts.array_windows())
            .flat_map(|(row, &[from, to])| (from..to).map(move |at| (row, at as usize)));
        full.with_values(
            rows.map(|(row, at): (u32, _)| if columns[at].abs_diff(row) <= reach { values[at] } else { 0.0 }).collect(),
        )
    };
    let mut factors =
        Factors::with_settings(&rod(324, 1.0), settings(|settings| settings.method = Method::Sparse)).unwrap();
    factors.refactor(&within(9).unwrap()).unwrap();
    let order = factors.order().unwrap();
    factors.refactor(&full).unwrap();
    assert_eq!(factors.order().unwrap(), order);
    assert!(factors.solve(&times(&full, &ones)).unwrap().trusted().unwrap().iter().all(|x| (x - 1.0).abs() < 1e-13));
}

#[test]
fn a_factorisation_can_be_cancelled_and_an_absurd_size_is_refused() {
    let mut chosen = settings(|settings| settings.method = Method::Band);
    let cancel = chosen.cancel.clone();
    chosen.watcher = Some(Watcher::new(move |step, done| {
        if step == Step::Factoring && done > 0.0 {
            cancel.cancel();
        }
    }));
    assert_eq!(failure(Factors::with_settings(&solid([20, 20, 20], 0.0), chosen)), Failure::Cancelled);
    assert!(matches!(Csr::<f64>::from_entries::<u32>(600_000_000, []), Err(Error::Invalid(_))));
}

#[test]
fn other_crates_matrices_are_solved_and_a_band_is_packed_for_lapack() {
    let by_columns = sprs::CsMat::new_csc((2, 2), vec![0, 2, 3], vec![0, 1, 1], vec![2.0, 1.0, 4.0]);
    let by_rows =
        nalgebra_sparse::CsrMatrix::try_from_csr_data(2, 2, vec![0, 1, 3], vec![0, 0, 1], vec![2.0, 1.0, 4.0]).unwrap();
    #[cfg(all(feature = "sprs", feature = "nalgebra-sparse"))]
    for solution in [bwreorder::solve(&by_columns, &[2.0, 9.0]), bwreorder::solve(&by_rows, &[2.0, 9.0])] {
        assert_eq!(solution.unwrap().trusted().unwrap(), [1.0, 2.0]);
    }
    let a = Csr::from_csc(by_columns.indptr().raw_storage(), by_columns.indices(), by_columns.data()).unwrap();
    assert_eq!(a, Csr::new(by_rows.row_offsets(), by_rows.col_indices(), by_rows.values()).unwrap());
    let reversed = Permutation::from_old_of_new(vec![1, 0]).unwrap();
    let band = LapackBand::general(&a, &reversed, &reversed).unwrap();
    assert_eq!((band.lower, band.upper, band.to_vec().unwrap()), (0, 1, vec![0.0, 4.0, 1.0, 2.0]));
    assert!(LapackBand::symmetric(&a, &reversed).is_err());
}

#[test]
fn shuffled_equations_get_an_order_of_their_own() {
    let tridiagonal = (0..300usize).flat_map(|row| (row.max(1) - 1..300.min(row + 2)).map(move |column| (row, column)));
    let entries = tridiagonal.map(|(row, column)| (row * 7 % 300, column, if row == column { 3.0 } else { -1.0 }));
    let band = settings(|settings| settings.method = Method::Band);
    let factors = Factors::with_settings(&Csr::from_entries(300, entries).unwrap(), band).unwrap();
    assert_eq!(factors.bandwidth().unwrap(), Some(1));
}

#[test]
fn a_cancelled_handle_leaves_the_others_alone() {
    let factors = Factors::new(&rod::<f64>(3, 1.0)).unwrap();
    let cancelled = factors.with_cancel(bwreorder::Cancel::default());
    cancelled.settings().cancel.cancel();
    assert_eq!(failure(cancelled.solve(&[1.0, 0.0, 1.0])), Failure::Cancelled);
    assert_eq!(factors.solve(&[1.0, 0.0, 1.0]).unwrap().trusted().unwrap(), [1.0; 3]);
}

#[test]
fn the_determinant_of_a_rod_is_known_and_a_triangular_part_counts() {
    let (sign, logarithm) = Factors::new(&rod::<f64>(99, -3.0)).unwrap().log_determinant().unwrap();
    assert!(sign == -1.0 && (logarithm - libm::log(100.0) - 99.0 * libm::log(3.0)).abs() < 1e-11);
    let triangle =
        (0..120).flat_map(|row| (0..=row).map(move |column| (row, column, if row == column { 200.0 } else { 1.0 })));
    let (sign, logarithm) =
        Factors::new(&Csr::from_entries(120, triangle).unwrap()).unwrap().log_determinant().unwrap();
    assert!(sign == 1.0 && (logarithm - 120.0 * libm::log(200.0)).abs() < 1e-11);
}
