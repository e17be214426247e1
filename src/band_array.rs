//! Where LAPACK's band array has each entry, whether the array is held in memory or written to a file.

/// The general array has AB(kl + ku + i − j, j) = A(i, j), counted from 0, with kl rows on top for the interchanges.
/// The symmetric one has AB(i − j, j) = A(i, j) for i ≥ j.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BandArray {
    pub lower: usize,
    pub upper: usize,
    pub is_symmetric: bool,
}

impl BandArray {
    /// The least leading dimension, LDAB.
    pub fn rows(self) -> usize {
        self.diagonal() + 1 + self.lower
    }

    /// The row of the array for an entry within the band. Symmetric storage has none for the upper triangle.
    pub fn row_of(self, row: usize, column: usize) -> Option<usize> {
        (self.diagonal() + row).checked_sub(column)
    }

    fn diagonal(self) -> usize {
        if self.is_symmetric { 0 } else { self.lower + self.upper }
    }
}
