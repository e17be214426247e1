//! The library on matrices in memory.

use crate::graphs::Graph;
use crate::helpers::{Folder, reorder, seeded};
use bwreorder::{Error, Exact, Observer, Options, Pattern, Permutation, Reordering};
use proptest::prelude::*;
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[test]
fn every_constructor_gives_the_commands_result() {
    let graph = Graph::random(40, 90, 1);
    let folder = Folder::with(graph.matrix_market());
    folder.run("in.mtx --perm p --perm-base 0").succeeded();
    let (mut starts, mut rows, mut columns) = (vec![0i64], Vec::new(), Vec::new());
    for row in 0..graph.len {
        let neighbours =
            graph.edges.iter().filter(|edge| edge.0 == row || edge.1 == row).map(|edge| (edge.0 + edge.1 - row) as i32);
        columns.extend(neighbours);
        rows.resize(columns.len(), row as i32);
        starts.push(columns.len() as i64);
    }
    let elements = graph.edges.iter().map(|&(a, b)| [a, b]);
    for pattern in [
        Pattern::from_csr(&starts, &columns),
        Pattern::from_csc(&starts, &columns),
        Pattern::from_triplets(40, &rows, &columns),
        Pattern::from_elements(40, elements),
    ] {
        let result = bwreorder::reorder(&pattern.unwrap(), &Options::default()).unwrap();
        assert_eq!(
            result.permutation.old_of_new().iter().map(|&old| old as usize).collect::<Vec<_>>(),
            folder.numbers("p")
        );
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn compressed_lists_give_what_their_entries_give(
        rows in 1..7usize,
        entries in prop::collection::vec((0..60usize, 0..60usize), 0..14),
        (is_mirrored, is_sorted, is_distinct) in any::<(bool, bool, bool)>(),
    ) {
        let mut entries: Vec<_> = entries.iter().map(|(row, column)| (row % rows, column % rows)).collect();
        entries.extend(entries.clone().iter().filter(|_| is_mirrored).map(|&(row, column)| (column, row)));
        entries.sort_by_key(|&(row, column)| (row, column * usize::from(is_sorted)));
        entries.dedup_by(|a, b| is_distinct && a == b);
        let starts: Vec<_> = (0..=rows).map(|row| entries.partition_point(|entry| entry.0 < row)).collect();
        let (outer, inner): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        let outcome = |pattern: Pattern| {
            let Reordering { permutation, report, .. } = bwreorder::reorder(&pattern, &Options::default()).unwrap();
            format!("{:?}", (pattern.entries().collect::<Vec<_>>(), permutation, report.input, report.after))
        };
        prop_assert_eq!(outcome(Pattern::from_csr(&starts, &inner)?), outcome(Pattern::from_triplets(rows, &outer, &inner)?));
        prop_assert_eq!(outcome(Pattern::from_csc(&starts, &inner)?), outcome(Pattern::from_triplets(rows, &inner, &outer)?));
    }
}

#[test]
fn rows_and_columns_are_not_confused() {
    let band = |pattern: Pattern| {
        bwreorder::measure(&pattern).map(|survey| (survey.metrics.lower, survey.metrics.upper)).unwrap()
    };
    assert_eq!(band(Pattern::from_csr(&[0, 1, 1], &[1]).unwrap()), (0, 1));
    assert_eq!(band(Pattern::from_csc(&[0, 1, 1], &[1]).unwrap()), (1, 0));
}

#[test]
fn bad_indices_are_errors() {
    let patterns = [
        Pattern::from_csr::<i32, i32>(&[], &[]),
        Pattern::from_csr(&[1, 2], &[0, 0]),
        Pattern::from_csr(&[0, 2, 1], &[0, 1]),
        Pattern::from_csr(&[0, 3], &[0]),
        Pattern::from_csr(&[0, 1], &[0, 0]),
        Pattern::from_csr(&[0, 1], &[-1]),
        Pattern::from_triplets(2, &[0, 1], &[0]),
        Pattern::from_elements(2, [[0, 2]]),
        Pattern::from_entries(usize::MAX, [(0, 0)]),
    ];
    assert!(patterns.iter().all(|pattern| matches!(pattern, Err(Error::Invalid(_)))));
    assert!(Permutation::from_old_of_new(vec![0, 0]).is_err() && Permutation::identity(2).apply(&[1]).is_err());
}

#[test]
fn an_observer_sees_the_best_fall_and_can_cancel() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let result = reorder(&Graph::random(300, 900, 1), |options| {
        let (seen, cancel) = (seen.clone(), options.cancel.clone());
        options.exact = Some(Exact::Auto);
        options.observer = Some(Observer::new(move |progress| {
            let mut seen = seen.lock().unwrap();
            seen.push(progress.best);
            if seen.len() == 4 {
                cancel.cancel();
            }
        }));
    });
    let seen = seen.lock().unwrap();
    assert!(seen.is_sorted_by(|a, b| a >= b) && seen[3] < seen[0]);
    assert_eq!(seen.last(), Some(&(result.report.after.bandwidth as u64)));
}

#[test]
fn even_no_time_at_all_gives_a_narrow_ordering() {
    let result = reorder(&Graph::grid(30, 30).shuffled(1), |options| options.time_limit = Some(Duration::ZERO));
    assert!(result.report.after.bandwidth < 120);
}

#[cfg(all(feature = "sprs", feature = "nalgebra-sparse"))]
#[test]
fn other_crates_matrices_are_reordered_and_permuted() {
    use bwreorder::Permute;
    use nalgebra_sparse::{CooMatrix, CscMatrix, CsrMatrix};

    let (rows, columns): (Vec<usize>, Vec<usize>) = Graph::random(12, 20, 1).edges.into_iter().unzip();
    let values: Vec<f64> = (1..=20).map(f64::from).collect();
    let mut options = Options::default();
    options.separate = true;
    let reference = bwreorder::reorder(&Pattern::from_triplets(12, &rows, &columns).unwrap(), &options).unwrap();
    let (p, q) = (&reference.permutation, reference.columns());
    let mut expected: Vec<_> = (0..20)
        .map(|k| (p.new_of_old()[rows[k]] as usize, q.new_of_old()[columns[k]] as usize, values[k] as u32))
        .collect();
    expected.sort_unstable();
    macro_rules! check {
        ($matrix:expr, |$permuted:ident| $triplets:expr) => {
            assert_eq!(bwreorder::reorder(&$matrix, &options).unwrap().permutation, *p);
            let $permuted = $matrix.permuted(p, q).unwrap();
            let mut found: Vec<_> = $triplets.map(|(row, column, &value)| (row, column, value as u32)).collect();
            found.sort_unstable();
            assert_eq!(found, expected);
        };
    }
    let triplets = sprs::TriMat::from_triplets((12, 12), rows.clone(), columns.clone(), values.clone());
    for matrix in [triplets.to_csr::<usize>(), triplets.to_csc()] {
        check!(matrix, |permuted| permuted.iter().map(|(value, (row, column))| (row, column, value)));
    }
    let coo = CooMatrix::try_from_triplets(12, 12, rows, columns, values).unwrap();
    check!(coo, |permuted| permuted.triplet_iter());
    check!(CsrMatrix::from(&coo), |permuted| permuted.triplet_iter());
    check!(CscMatrix::from(&coo), |permuted| permuted.triplet_iter());
    assert!(bwreorder::reorder(&CooMatrix::<f64>::new(2, 3), &options).is_err());
}
