//! LAPACK's band array, for callers who keep their own solver.

use super::csr::Csr;
use super::kernels::store::require_room_for_band;
use super::scalar::Scalar;
use crate::band_array::BandArray;
use crate::error::{Result, require};
use crate::metrics::band_of;
use crate::permutation::Permutation;

/// A matrix in a given order, ready to be packed as `dgbsv` or `dpbsv` takes it.
///
/// ```
/// use bwreorder::solve::{Csr, LapackBand};
///
/// let a = Csr::from_entries(3, [(0, 0, 4.0), (1, 1, 5.0), (2, 2, 6.0), (0, 2, 1.0), (2, 0, 1.0)])?;
/// let order = bwreorder::Permutation::from_old_of_new(vec![0, 2, 1])?;
/// let band = LapackBand::symmetric(&a, &order)?;
/// assert_eq!((band.lower, band.rows()), (1, 2));
/// assert_eq!(band.to_vec()?, [4.0, 1.0, 6.0, 0.0, 5.0, 0.0]);
/// # Ok::<(), bwreorder::Error>(())
/// ```
#[derive(Debug)]
pub struct LapackBand<'a, T> {
    matrix: &'a Csr<T>,
    positions: [&'a [u32]; 2],
    /// LAPACK's kl, or kd for symmetric storage.
    pub lower: usize,
    /// LAPACK's ku. It is 0 for symmetric storage.
    pub upper: usize,
    array: BandArray,
}

impl<'a, T: Scalar> LapackBand<'a, T> {
    /// AB(kl + ku + i − j, j) = A(rows(i), columns(j)), counted from 0, with kl rows on top for the interchanges.
    pub fn general(matrix: &'a Csr<T>, rows: &'a Permutation, columns: &'a Permutation) -> Result<Self> {
        rows.require_len(matrix.size())?;
        columns.require_len(matrix.size())?;
        let (lower, upper) = band_of(&matrix.structure.to_pattern(), rows.new_of_old(), columns.new_of_old());
        let array = BandArray { lower, upper, is_symmetric: false };
        Ok(Self { matrix, positions: [rows.new_of_old(), columns.new_of_old()], lower, upper, array })
    }

    /// The lower band, AB(i − j, j), for UPLO = 'L'. Fails unless the matrix is real symmetric or hermitian.
    pub fn symmetric(matrix: &'a Csr<T>, order: &'a Permutation) -> Result<Self> {
        require!(matrix.is_hermitian(), "symmetric storage needs a symmetric or hermitian matrix, with both triangles");
        let general = Self::general(matrix, order, order)?;
        Ok(Self { upper: 0, array: BandArray { is_symmetric: true, ..general.array }, ..general })
    }

    /// The least leading dimension, LDAB.
    pub fn rows(&self) -> usize {
        self.array.rows()
    }

    /// Fills an array that has `leading` rows, column by column.
    pub fn pack(&self, array: &mut [T], leading: usize) -> Result<()> {
        require!(leading >= self.rows(), "the band needs {} rows, but the array has {leading}", self.rows());
        let needed = leading.saturating_mul(self.matrix.size());
        require!(array.len() >= needed, "the band needs {needed} values, but the array has {}", array.len());
        array[..needed].fill(T::default());
        for ((row, column), &value) in self.places().zip(self.matrix.values.iter()) {
            if let Some(level) = self.array.row_of(row, column) {
                array[column * leading + level] = value;
            }
        }
        Ok(())
    }

    /// A new array of [`rows`](Self::rows) rows. Fails if it cannot fit in memory.
    pub fn to_vec(&self) -> Result<Vec<T>> {
        let count = self.rows() * self.matrix.size();
        require_room_for_band(count as f64 * size_of::<T>() as f64)?;
        let mut array = vec![T::default(); count];
        self.pack(&mut array, self.rows()).map(|()| array)
    }

    fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let [rows, columns] = self.positions;
        self.matrix
            .structure
            .entries()
            .map(|(row, column)| (rows[row as usize] as usize, columns[column as usize] as usize))
    }
}
