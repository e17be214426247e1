//! A square matrix with its values, in compressed sparse rows.

use super::scalar::{Scalar, are_finite};
use crate::error::{Failure, Result, require};
use crate::pattern::{Compressed, Index, MOST_ENTRIES, MOST_ROWS, Pattern, Storage, require_memory};
use crate::permutation::Permutation;
use crate::support::buckets::{Groups, starts_of};
use crate::to_pattern::ToPattern;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// The places of a matrix's entries. Each row is sorted, and has no column twice.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Structure {
    pub starts: Vec<u32>,
    pub columns: Vec<u32>,
}

impl Structure {
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.columns[self.span(row)]
    }

    /// The row and the column of each entry.
    pub fn entries(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.size()).flat_map(|row| self.row(row).iter().map(move |&column| (row as u32, column)))
    }

    /// The same rows in another order.
    pub fn with_rows(&self, order: &Permutation) -> Self {
        let mut starts = vec![0];
        let mut columns = Vec::with_capacity(self.columns.len());
        for &row in order.old_of_new() {
            columns.extend_from_slice(self.row(row as usize));
            starts.push(columns.len() as u32);
        }
        Self { starts, columns }
    }

    pub fn to_pattern(&self) -> Pattern {
        let rows = Compressed { starts: self.starts.clone(), indices: self.columns.clone(), by_columns: false };
        Pattern { rows: self.size(), storage: Storage::Compressed(rows), mirrored: false }
    }
}

/// A square sparse matrix. Making one copies and checks the caller's arrays, and cloning one copies nothing.
///
/// Indices count from 0, may be of any integer type, and need not be sorted. Duplicates are summed.
#[derive(Clone, Debug, PartialEq)]
pub struct Csr<T> {
    pub(super) structure: Arc<Structure>,
    pub(super) values: Arc<Vec<T>>,
}

impl<T: Scalar> Csr<T> {
    /// From compressed sparse rows: row `i` has the columns and the values at `starts[i]..starts[i + 1]`.
    pub fn new<S: Index, I: Index>(starts: &[S], columns: &[I], values: &[T]) -> Result<Self> {
        require!(columns.len() == values.len(), "there are {} indices but {} values", columns.len(), values.len());
        let Compressed { starts, indices, .. } = Compressed::checked(starts, columns, false)?;
        Ok(Self::sorted(Structure { starts, columns: indices }, values.to_vec()))
    }

    /// From compressed sparse columns.
    pub fn from_csc<S: Index, I: Index>(starts: &[S], rows: &[I], values: &[T]) -> Result<Self> {
        Self::new(starts, rows, values).map(|transpose| transpose.transposed())
    }

    /// From the row, the column and the value of each entry.
    pub fn from_entries<I: Index>(size: usize, entries: impl IntoIterator<Item = (I, I, T)>) -> Result<Self> {
        require!(size <= MOST_ROWS, "{size} rows are above the limit of {MOST_ROWS}");
        let entries = entries.into_iter();
        require_memory(size, 4 * entries.size_hint().0)?;
        let index = |index: I| -> Result<u32> {
            let value = index.try_into().unwrap_or(usize::MAX);
            require!(value < size, "index {index} is outside a matrix of {size} rows, counted from 0");
            Ok(value as u32)
        };
        let checked = entries.map(|(row, column, value)| Ok((index(row)?, index(column)?, value)));
        let entries: Vec<(u32, u32, T)> = checked.collect::<Result<_>>()?;
        require!(entries.len() <= MOST_ENTRIES, "the entries are above the limit of {MOST_ENTRIES}");
        let starts = starts_of(entries.iter().map(|entry| entry.0 as usize), size);
        let by_row = entries.iter().map(|&(row, column, value)| (row as usize, (column, value)));
        let (columns, values) = Groups::scatter(by_row, starts.clone()).items.iter().copied().unzip();
        Ok(Self::sorted(Structure { starts, columns }, values))
    }

    /// Sorts each row and sums its duplicates, in their order.
    fn sorted(structure: Structure, values: Vec<T>) -> Self {
        let is_rising = |row: usize| structure.row(row).array_windows().fold(true, |all, [a, b]| all & (a < b));
        if (0..structure.size()).all(is_rising) {
            return Self::from_parts(structure, values);
        }
        let mut starts = vec![0];
        let mut columns = Vec::new();
        let mut sums = Vec::new();
        let mut entries: Vec<(u32, T)> = Vec::new();
        for row in 0..structure.size() {
            entries.clear();
            entries.extend(structure.row(row).iter().copied().zip(values[structure.span(row)].iter().copied()));
            entries.sort_by_key(|entry| entry.0);
            for same in entries.chunk_by(|a, b| a.0 == b.0) {
                columns.push(same[0].0);
                sums.push(same[1..].iter().fold(same[0].1, |sum, entry| sum + entry.1));
            }
            starts.push(columns.len() as u32);
        }
        Self::from_parts(Structure { starts, columns }, sums)
    }

    fn from_parts(structure: Structure, values: Vec<T>) -> Self {
        Self { structure: Arc::new(structure), values: Arc::new(values) }
    }

    /// The number of rows, which is also the number of columns.
    pub fn size(&self) -> usize {
        self.structure.size()
    }

    /// The starts, the columns and the values. Each row is sorted, and has no column twice.
    pub fn arrays(&self) -> (&[u32], &[u32], &[T]) {
        (&self.structure.starts, &self.structure.columns, &self.values)
    }

    /// The same pattern with other values, in the order of [`arrays`](Self::arrays).
    pub fn with_values<U: Scalar>(&self, values: Vec<U>) -> Result<Csr<U>> {
        require!(
            values.len() == self.values.len(),
            "there are {} entries but {} values",
            self.values.len(),
            values.len()
        );
        Ok(self.revalued(values))
    }

    /// The same matrix in another type of numbers. A real type drops the imaginary parts.
    pub fn converted<U: Scalar>(&self) -> Csr<U> {
        self.revalued(self.values.iter().map(|value| value.converted()).collect())
    }

    pub(super) fn revalued<U>(&self, values: Vec<U>) -> Csr<U> {
        Csr { structure: Arc::clone(&self.structure), values: Arc::new(values) }
    }

    /// The column and the value of each entry of a row.
    #[inline]
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, T)> + Clone {
        let span = self.structure.span(row);
        self.structure.columns[span.clone()]
            .iter()
            .zip(&self.values[span])
            .map(|(&column, &value)| (column as usize, value))
    }

    pub(super) fn diagonal(&self, row: usize) -> T {
        let place = self.structure.row(row).binary_search(&(row as u32));
        place.map_or(T::default(), |place| self.values[self.structure.starts[row] as usize + place])
    }

    pub(super) fn transposed(&self) -> Self {
        let starts = starts_of(self.structure.columns.iter().map(|&column| column as usize), self.size());
        let entries = self.structure.entries().zip(self.values.iter());
        let by_column = entries.map(|((row, column), &value)| (column as usize, (row, value)));
        let (columns, values) = Groups::scatter(by_column, starts.clone()).items.iter().copied().unzip();
        Self::from_parts(Structure { starts, columns }, values)
    }

    pub(super) fn without_zeros(&self) -> Self {
        match self.values.iter().fold(true, |all, value| all & value.is_nonzero()) {
            true => self.clone(),
            false => self.filtered(|_, _, value| value.is_nonzero()),
        }
    }

    /// The entries for which `is_kept(row, column, value)`.
    pub(super) fn filtered(&self, is_kept: impl Fn(usize, usize, T) -> bool) -> Self {
        // Each entry is written, and may then be overwritten, as a branch on it would often be mispredicted.
        let mut columns = vec![0; self.values.len()];
        let mut values = vec![T::default(); self.values.len()];
        let mut starts = Vec::with_capacity(self.size() + 1);
        let mut kept = 0;
        for row in 0..self.size() {
            starts.push(kept as u32);
            for (column, value) in self.row(row) {
                (columns[kept], values[kept]) = (column as u32, value);
                kept += usize::from(is_kept(row, column, value));
            }
        }
        starts.push(kept as u32);
        columns.truncate(kept);
        values.truncate(kept);
        Self::from_parts(Structure { starts, columns }, values)
    }

    pub(super) fn require_finite(&self) -> std::result::Result<(), Failure> {
        if are_finite(&self.values) {
            return Ok(());
        }
        let faulty = self.structure.entries().zip(self.values.iter()).find(|(_, value)| !value.has_finite_parts());
        faulty.map_or(Ok(()), |((row, column), value)| {
            Err(Failure::NotFinite { row: row as usize, column: column as usize, is_nan: value.magnitude().is_nan() })
        })
    }
}

impl<T> ToPattern for Csr<T> {
    fn to_pattern(&self) -> Result<Cow<'_, Pattern>> {
        Ok(Cow::Owned(self.structure.to_pattern()))
    }
}

/// Anything that can be factored: a [`Csr`], an `io::Matrix` and, with the features of their names,
/// the matrices of `sprs` and `nalgebra-sparse`.
pub trait ToCsr<T> {
    /// The matrix, or an error if it is not square.
    fn to_csr(&self) -> Result<Csr<T>>;
}

impl<T: Scalar> ToCsr<T> for Csr<T> {
    fn to_csr(&self) -> Result<Csr<T>> {
        Ok(self.clone())
    }
}
