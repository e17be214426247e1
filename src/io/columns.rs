//! The entries of a permuted matrix, by column and then by row, a range of columns at a time.

use super::limits::MOST_LINE_BYTES;
use super::lines::{APPEND_BYTES, append};
use super::matrix::{Matrix, Symmetry, Values};
use crate::buckets::{Buckets, Groups};
use crate::error::{Result, require};
use crate::pattern::Entry;
use crate::permutation::Permutation;
use crate::prefetch::prefetch;
use rayon::prelude::*;
use std::ops::Range;

/// A value's length takes this many bits of a word, and its start the others.
const LENGTH_BITS: u32 = MOST_LINE_BYTES.ilog2() + 1;
/// The values lie all over memory, so each is fetched this many entries early.
const LOOK_AHEAD: usize = 64;
/// Rows are sorted by this many bits at a time. One pass covers a run of most banded matrices.
const BITS_PER_PASS: u32 = 14;

/// An entry at its new position, which may be above the diagonal even if the matrix is symmetric.
#[derive(Clone, Copy, Default)]
pub(super) struct Placed {
    pub entry: Entry,
    span: u64,
}

impl Placed {
    fn new(entry: Entry, value: Range<usize>) -> Self {
        Self { entry, span: (value.start as u64) << LENGTH_BITS | (value.end - value.start) as u64 }
    }

    /// Where its value lies in the text of its block or, later, of its run.
    pub fn value(&self) -> Range<usize> {
        let start = (self.span >> LENGTH_BITS) as usize;
        start..start + (self.span % (1 << LENGTH_BITS)) as usize
    }
}

/// The sorted entries of some consecutive columns.
pub(super) struct Run {
    pub entries: Vec<Placed>,
    pub text: Vec<u8>,
}

impl Run {
    /// Copies the values in the file's order, in which those of one old row or column lie together.
    fn gather(parts: &[&[Placed]], blocks: &[Values]) -> Self {
        // Each part, and each of its values, is likely to miss the cache, so they are fetched ahead.
        parts
            .iter()
            .for_each(|part| part.iter().step_by(4).for_each(|placed| prefetch(std::slice::from_ref(placed), 0)));
        let all = || parts.iter().copied().flatten();
        let mut entries = Vec::with_capacity(all().count());
        let mut text = Vec::with_capacity(all().map(|placed| placed.value().len()).sum::<usize>() + APPEND_BYTES);
        let sources =
            parts.iter().zip(blocks).flat_map(|(part, values)| part.iter().map(|placed| (placed, &values.text)));
        let mut later = sources.clone().skip(LOOK_AHEAD);
        sources.for_each(|(placed, source)| {
            if let Some((placed, source)) = later.next() {
                prefetch(source, placed.value().start);
                prefetch(source, placed.value().start + APPEND_BYTES - 1);
            }
            let start = text.len();
            append(&mut text, source, placed.value());
            entries.push(Placed::new(placed.entry, start..text.len()));
        });
        Self { entries, text }
    }

    /// A radix sort. It is stable, so duplicates keep their order, and their sum its rounding.
    fn sort_by(&mut self, key: impl Fn(&Placed) -> u32) {
        let keys = self.entries.iter().map(&key);
        let (least, greatest) = keys.fold((u32::MAX, 0), |(least, greatest), key| (key.min(least), key.max(greatest)));
        let (span, mask) = (greatest.saturating_sub(least), (1 << BITS_PER_PASS) - 1);
        for shift in (0..u32::BITS - span.leading_zeros()).step_by(BITS_PER_PASS as usize) {
            let digits = self.entries.iter().map(|placed| (((key(placed) - least) >> shift & mask) as usize, *placed));
            self.entries = Groups::sort(digits, (span >> shift).min(mask) as usize + 1).items.into_owned();
        }
    }
}

/// Calls `render` on runs of sorted entries in parallel, and `emit` on its results in order.
/// An entry of a symmetric kind is sorted by its position in the lower triangle.
pub(super) fn for_sorted_runs<T: Send>(
    matrix: &Matrix,
    rows: &Permutation,
    columns: &Permutation,
    render: impl Fn(Run) -> T + Sync,
    mut emit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    rows.require_len(matrix.rows())?;
    columns.require_len(matrix.columns)?;
    let folds = matrix.symmetry != Symmetry::General;
    require!(
        !folds || rows == columns,
        "a {} matrix must be expanded to take two permutations",
        matrix.symmetry.name()
    );
    let stored_at = move |placed: &Placed| if folds { placed.entry.lower() } else { placed.entry };
    let blocks = matrix.pattern.blocks.par_iter().zip(&matrix.values).map(|(entries, values)| {
        let place = |(old, value): (&Entry, Range<usize>)| {
            let entry =
                Entry { row: rows.new_of_old()[old.row as usize], column: columns.new_of_old()[old.column as usize] };
            Placed::new(entry, value)
        };
        entries.iter().zip(values.spans()).map(place).collect()
    });
    let buckets = Buckets::new(blocks, matrix.pattern.stored(), matrix.columns, |placed| stored_at(placed).column);
    let render_bucket = |bucket: usize| {
        let mut run = Run::gather(&buckets.parts(bucket), &matrix.values);
        run.sort_by(|placed| stored_at(placed).row);
        run.sort_by(|placed| stored_at(placed).column);
        render(run)
    };
    // While this thread emits one batch, the pool renders the next.
    let batch = 4 * rayon::current_num_threads();
    let mut ready = Vec::new();
    for start in (0..buckets.len() + batch).step_by(batch) {
        let mut rendered = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                rendered = (start..buckets.len().min(start + batch)).into_par_iter().map(render_bucket).collect()
            });
            ready.drain(..).try_for_each(&mut emit)
        })?;
        ready = rendered;
    }
    Ok(())
}
