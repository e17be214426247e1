//! The entries of a permuted matrix, by column and then by row, a range of columns at a time.

use super::{Matrix, Symmetry};
use crate::error::{Result, require};
use crate::pattern::Entry;
use crate::permutation::Permutation;
use crate::support::buckets::{Buckets, Groups};
use crate::support::in_order::in_order;
use crate::support::prefetch::prefetch;
use std::ops::Range;

/// New indices and values lie all over memory, so each is fetched this many entries early.
pub(crate) const LOOK_AHEAD: usize = 32;
/// Runs are sorted by this many bits at a time. One pass covers the rows of most banded matrices.
const BITS_PER_PASS: u32 = 14;

/// An entry at its new position, which may be above the diagonal even if the matrix is symmetric.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placed {
    pub entry: Entry,
    block: u32,
    start: u32,
    end: u32,
}

impl Placed {
    pub fn value_bytes(&self) -> usize {
        (self.end - self.start) as usize
    }

    /// The text that holds its value, and where.
    #[inline]
    pub fn value<'a>(&self, matrix: &'a Matrix) -> (&'a [u8], Range<usize>) {
        (&matrix.values[self.block as usize].text, self.start as usize..self.end as usize)
    }
}

/// The form in which such an entry is kept with its block, in less memory.
#[derive(Clone, Copy, Default)]
struct Moved {
    entry: Entry,
    start: u32,
    end: u32,
}

/// A radix sort. It is stable, so duplicates keep their order, and their sum its rounding.
fn sorted_by(mut run: Vec<Placed>, key: impl Fn(Entry) -> u32) -> Vec<Placed> {
    let keys = run.iter().map(|placed| key(placed.entry));
    let (least, greatest) = keys.fold((u32::MAX, 0), |(least, greatest), key| (key.min(least), key.max(greatest)));
    let span = greatest.saturating_sub(least);
    let mask = (1 << BITS_PER_PASS) - 1;
    for shift in (0..u32::BITS - span.leading_zeros()).step_by(BITS_PER_PASS as usize) {
        let digits = run.iter().map(|placed| (((key(placed.entry) - least) >> shift & mask) as usize, *placed));
        run = Groups::sort(digits, (span >> shift).min(mask) as usize + 1).items.into_owned();
    }
    run
}

/// Calls `render` on runs of sorted entries in parallel, and `emit` on its results in order.
/// An entry of a symmetric kind is sorted by its position in the lower triangle.
pub(crate) fn for_sorted_runs<T: Send>(
    matrix: &Matrix,
    rows: &Permutation,
    columns: &Permutation,
    render: impl Fn(Vec<Placed>) -> T + Sync,
    emit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    rows.require_len(matrix.rows())?;
    columns.require_len(matrix.columns)?;
    let folds = matrix.symmetry != Symmetry::General;
    require!(!folds || rows == columns, "a {} matrix must be expanded to take two permutations", matrix.symmetry);
    let stored_at = move |entry: Entry| if folds { entry.lower() } else { entry };
    let moved_block = |number: usize| {
        let entries = &matrix.pattern.blocks()[number];
        let values = &matrix.values[number];
        let place = |((index, old), value): ((usize, &Entry), Range<u32>)| {
            if let Some(later) = entries.get(index + LOOK_AHEAD) {
                prefetch(rows.new_of_old(), later.row as usize);
                prefetch(columns.new_of_old(), later.column as usize);
            }
            let entry =
                Entry { row: rows.new_of_old()[old.row as usize], column: columns.new_of_old()[old.column as usize] };
            Moved { entry, start: value.start, end: value.end }
        };
        entries.iter().enumerate().zip(values.spans()).map(place).collect()
    };
    let buckets = Buckets::new(matrix.values.len(), moved_block, matrix.pattern.stored(), matrix.columns, |moved| {
        stored_at(moved.entry).column
    });
    let render_bucket = |bucket: usize| {
        let parts = buckets.parts(bucket);
        // Each part lies on a page of its own, so all are asked for before any is needed.
        parts.iter().for_each(|part| (0..part.len()).step_by(4).for_each(|index| prefetch(part, index)));
        let mut run = Vec::with_capacity(parts.iter().map(|part| part.len()).sum());
        for (part, block) in parts.iter().zip(0..) {
            run.extend(part.iter().map(|&Moved { entry, start, end }| Placed { entry, block, start, end }));
        }
        let run = sorted_by(run, |entry| stored_at(entry).row);
        render(sorted_by(run, |entry| stored_at(entry).column))
    };
    in_order(buckets.len(), render_bucket, emit)
}
