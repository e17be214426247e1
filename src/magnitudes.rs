//! The sizes of a matrix's entries, for the orders in which the values count.

use crate::error::{Failure, Result};
use crate::pattern::{Entry, Index, Pattern, require_memory};

/// |aᵢⱼ| for each entry of a square matrix. It is what [`Objective::TwoSum`](crate::Objective::TwoSum) and
/// [`Options::ignore_below`](crate::Options::ignore_below) need.
///
/// Indices count from 0. Duplicates are summed before their size is taken. A NaN or an infinity is refused.
///
/// ```
/// use bwreorder::{Magnitudes, Objective, Options};
///
/// // The strong couplings are 0 - 2 - 1.
/// let a = Magnitudes::from_entries(3, [(1, 0, 0.01), (2, 0, -5.0), (2, 1, 4.0)])?.symmetric();
/// let mut options = Options::default();
/// options.objective = Objective::TwoSum;
/// assert_eq!(bwreorder::order(&a, &options)?.permutation.old_of_new()[1], 2);
/// # Ok::<(), bwreorder::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Magnitudes {
    rows: usize,
    /// Sorted by row and column, with each position once.
    entries: Vec<(Entry, f64)>,
    mirrored: bool,
}

impl Magnitudes {
    /// From the row, the column and the value of each entry.
    pub fn from_entries<I: Index>(rows: usize, entries: impl IntoIterator<Item = (I, I, f64)>) -> Result<Self> {
        Self::from_complex_entries(rows, entries.into_iter().map(|(row, column, value)| (row, column, [value, 0.0])))
    }

    /// The same, where each value is a real and an imaginary part.
    pub fn from_complex_entries<I: Index>(
        rows: usize,
        entries: impl IntoIterator<Item = (I, I, [f64; 2])>,
    ) -> Result<Self> {
        let shape = Pattern::empty(rows)?;
        let entries = entries.into_iter();
        require_memory(rows, 4 * entries.size_hint().0)?;
        let checked = entries
            .map(|(row, column, value)| Ok((Entry { row: shape.index(row)?, column: shape.index(column)? }, value)));
        let mut entries: Vec<(Entry, [f64; 2])> = checked.collect::<Result<_>>()?;
        entries.sort_by_key(|(entry, _)| *entry);
        let summed = |same: &[(Entry, [f64; 2])]| {
            let [real, imaginary] = [0, 1].map(|part| same.iter().map(|(_, value)| value[part]).sum::<f64>());
            let entry = same[0].0;
            let size = libm::hypot(real, imaginary);
            let (row, column) = (entry.row as usize, entry.column as usize);
            match size.is_finite() {
                true => Ok((entry, size)),
                false => Err(Failure::NotFinite { row, column, is_nan: real.is_nan() || imaginary.is_nan() }.into()),
            }
        };
        let entries = entries.chunk_by(|a, b| a.0 == b.0).map(summed).collect::<Result<_>>()?;
        Ok(Self { rows, entries, mirrored: false })
    }

    /// Declares that each entry also stands for its mirror, as when one triangle is stored.
    pub fn symmetric(self) -> Self {
        Self { mirrored: true, ..self }
    }

    /// A pattern has ones.
    pub(crate) fn ones(pattern: &Pattern) -> Self {
        let entry = |(row, column): (usize, usize)| (Entry { row: row as u32, column: column as u32 }, 1.0);
        let mut entries: Vec<_> = pattern.entries().map(entry).collect();
        entries.sort_unstable_by_key(|(entry, _)| *entry);
        entries.dedup_by_key(|(entry, _)| *entry);
        Self { rows: pattern.rows(), entries, mirrored: false }
    }

    /// The number of rows, which is also the number of columns.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The row, the column and the size of every entry, with the mirrors that a symmetric matrix implies.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        self.entries.iter().flat_map(|&(entry, size)| {
            let mirror = (self.mirrored && entry.row != entry.column).then(|| entry.mirror());
            std::iter::once(entry).chain(mirror).map(move |entry| (entry.row as usize, entry.column as usize, size))
        })
    }

    #[cfg(feature = "io")]
    pub(crate) fn at(&self, position: Entry) -> f64 {
        self.entries.binary_search_by_key(&position, |(entry, _)| *entry).map_or(0.0, |place| self.entries[place].1)
    }

    /// The entries whose size is at least `least`.
    pub fn without_below(&self, least: f64) -> Self {
        Self { entries: self.entries.iter().copied().filter(|&(_, size)| size >= least).collect(), ..*self }
    }

    pub(crate) fn pattern(&self) -> Result<Pattern> {
        let pattern =
            Pattern::from_entries(self.rows, self.entries.iter().map(|(entry, _)| (entry.row, entry.column)))?;
        Ok(Pattern { mirrored: self.mirrored, ..pattern })
    }
}
