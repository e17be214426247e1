//! The orders that weigh the values, against brute force and matrices whose best order is known.

use crate::graphs::Graph;
use crate::helpers::{Folder, REAL, seeded};
use bwreorder::{Magnitudes, Objective, Options, Reordering, ToPattern};
use proptest::prelude::*;

type Entries = Vec<(usize, usize, f64)>;

fn by_two_sum(matrix: &impl ToPattern, change: impl FnOnce(&mut Options)) -> Reordering {
    let mut options = Options::default();
    options.objective = Objective::TwoSum;
    change(&mut options);
    bwreorder::reorder(matrix, &options).unwrap()
}

/// From its definition, with the duplicates summed first.
fn two_sum(dense: &[Vec<f64>], position: &[u32]) -> f64 {
    let length = |row: usize, column: usize| f64::from(position[row].abs_diff(position[column]));
    let row_sum = |(row, values): (usize, &Vec<f64>)| -> f64 {
        values.iter().enumerate().map(|(column, value)| value.abs() * length(row, column).powi(2)).sum()
    };
    dense.iter().enumerate().map(row_sum).sum()
}

fn least_two_sum(dense: &[Vec<f64>], position: &mut [u32], fixed: usize) -> f64 {
    let with_next = |other: usize| {
        position.swap(fixed, other);
        let least = least_two_sum(dense, position, fixed + 1);
        position.swap(fixed, other);
        least
    };
    (fixed..dense.len()).map(with_next).reduce(f64::min).unwrap_or_else(|| two_sum(dense, position))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn small_matrices_get_their_least_two_sum_and_a_bound_below_it(
        size in 1..=9usize,
        entries in prop::collection::vec((0..72usize, 0..72usize, -2.0..2.0f64), 0..50),
    ) {
        let entries: Entries = entries.iter().map(|&(row, column, root)| (row % size, column % size, root.powi(5))).collect();
        let mut dense = vec![vec![0.0; size]; size];
        entries.iter().for_each(|&(row, column, value)| dense[row][column] += value);
        let mut own_order: Vec<u32> = (0..size as u32).collect();
        let before = two_sum(&dense, &own_order);
        let least = least_two_sum(&dense, &mut own_order, 0);

        let result = by_two_sum(&Magnitudes::from_entries(size, entries)?, |_| {});
        let (sum, found) = (result.report.two_sum.unwrap(), two_sum(&dense, result.permutation.new_of_old()));
        prop_assert!((sum.before - before).abs() <= 1e-12 * before && (sum.after - found).abs() <= 1e-12 * found);
        prop_assert!(found <= (1.0 + 1e-9) * least, "{found} for {least}");
        prop_assert!(sum.lower_bound.is_none_or(|bound| bound <= least));
    }
}

/// Entries that fall away from the diagonal are best in their own order (Laurent and Seminaroti, 2015).
#[test]
fn a_chain_is_found_in_a_full_matrix_in_any_units() {
    let size = 50usize;
    let chain = |unit: f64| {
        let entry = |at: usize| {
            (
                at / size * 7 % size,
                at % size * 7 % size,
                [0.0, unit / 1.5f64.powi((at / size).abs_diff(at % size) as i32)],
            )
        };
        by_two_sum(&Magnitudes::from_complex_entries(size, (0..size * size).map(entry)).unwrap(), |_| {})
    };
    let [plain, tiny] = [1.0, 2f64.powi(-900)].map(chain);
    assert!(plain.permutation.old_of_new().array_windows().all(|[a, b]| [7, 43].contains(&a.abs_diff(*b))));
    assert_eq!(plain.permutation, tiny.permutation);
    assert!(plain.report.two_sum.unwrap().lower_bound.is_some());
}

#[test]
fn the_components_of_a_pattern_are_ordered_alike_on_any_number_of_threads() {
    let graph = Graph::grid(4, 700).beside(&Graph::path(900)).shuffled(1);
    let [one, three] = [1, 3].map(|threads| by_two_sum(&graph.pattern(), |options| options.threads = Some(threads)));
    // Row by row, the grid has 3·700 edges of length 1 and 4·699 of length 4.
    let by_rows = 2.0 * (3.0 * 700.0 + 4.0 * 699.0 * 16.0 + 899.0);
    let sum = one.report.two_sum.unwrap();
    assert!(one.permutation == three.permutation && sum.after < 1.02 * by_rows && sum.lower_bound.is_none(), "{sum:?}");
}

#[test]
fn a_type_whose_values_are_not_known_is_refused() {
    let mut options = Options::default();
    options.objective = Objective::TwoSum;
    let matrix = bwreorder::solve::Csr::from_entries(2, [(0, 1, 2.0)]).unwrap();
    assert!(bwreorder::order(&matrix, &options).unwrap_err().to_string().contains("Magnitudes"));
}

/// The chain 1 - 3 - 4 - 2 with dust. Two halves of an entry count by their sum, and so do two that cancel.
const DUSTY: &str = "4 4 8\n1 3 5\n3 4 0.6\n3 4 0.6\n4 2 -3\n1 2 0.001\n2 3 7\n2 3 -7\n1 1 2\n";

#[test]
fn small_entries_stay_in_the_matrix_and_out_of_the_band() {
    let folder = Folder::with(format!("{REAL}{DUSTY}"));
    let report = folder.json("in.mtx out.mtx --ignore-below 1 --band band.mtx --symmetry general");
    let ignored = &report["ignored"];
    assert!(report["after"]["bandwidth"] == 1 && report["entries"] == 8);
    assert!(ignored["entries"] == 2 && ignored["full_bandwidth_after"] == 3);
    assert!((ignored["share_of_norm"].as_f64().unwrap() - 0.001 / 39.440_001f64.sqrt()).abs() < 1e-15);
    assert!(
        folder.text("out.mtx").contains("0.001") && report["notes"].to_string().contains("only the entries that count")
    );
    let band: f64 = folder.text("band.mtx").lines().skip(3).map(|line| line.parse::<f64>().unwrap().abs()).sum();
    assert!((band - 11.2).abs() < 1e-12, "{band}");
    for objective in ["profile", "block-tridiagonal", "two-sum"] {
        let report = folder.json(&format!("in.mtx --ignore-below 1 --symmetry general --objective {objective}"));
        assert!(report["ignored"]["entries"] == 2 && report["after"]["profile"] == 3, "{objective}");
    }
}

#[test]
fn what_cannot_be_weighed_is_refused_by_name() {
    let folder = Folder::with(format!("{REAL}2 2 3\n1 1 1\n2 1 nan\n1 2 1\n"));
    folder.write("pattern.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n");
    for flags in ["--objective two-sum", "--ignore-below 1"] {
        folder.run(&format!("in.mtx {flags}")).failed(1, "in.mtx: the matrix holds a NaN, in row 2 and column 1");
        folder.run(&format!("in.mtx {flags} --with in.mtx")).failed(2, "--with");
    }
    folder.run("pattern.mtx --ignore-below 1").failed(1, "pattern.mtx: it has no values");
    folder.run("in.mtx --ignore-below -1").failed(2, "a finite number from 0");
    for flag in ["separate", "border", "exact", "block=2", "solves=3", "refine=anneal"] {
        folder.run(&format!("in.mtx --objective two-sum --{flag}")).failed(2, flag.split('=').next().unwrap());
    }
    assert_eq!(folder.json("pattern.mtx --objective two-sum")["after"]["two_sum"], 2.0);
}

#[test]
fn a_full_matrix_gets_the_advice_and_a_picture_of_its_magnitudes() {
    let values = (0..6i32).flat_map(|column| (column..6).map(move |row| format!("{}\n", 10f64.powi(column - row))));
    let folder =
        Folder::with(format!("%%MatrixMarket matrix array real symmetric\n6 6\n{}", values.collect::<String>()));
    let notes = folder.json("in.mtx --plot plain.png")["notes"].to_string();
    assert!(notes.contains("--objective two-sum") && notes.contains("--ignore-below"), "{notes}");
    folder.run("in.mtx --objective two-sum --plot weighed.png").succeeded();
    // The first row of entries fades from left to right only where the values count.
    let reds = |name: &str| [0, 1, 2].map(|column| folder.pixel(name, 24 + 30 + 73 * column, 74 + 30)[0]);
    assert!(reds("weighed.png").is_sorted_by(|a, b| a < b) && reds("plain.png") == [reds("weighed.png")[0]; 3]);
}
