//! The matrices of `sprs` and `nalgebra-sparse`, each behind the feature of its name.

use crate::error::{Result, require};
use crate::pattern::Pattern;
use crate::permutation::Permutation;
#[cfg(feature = "solve")]
use crate::solve::{Csr, Scalar, ToCsr};
use crate::to_pattern::ToPattern;
use std::borrow::Cow;

/// A matrix that can be put in a new order.
///
/// ```
/// # #[cfg(feature = "sprs")] {
/// use bwreorder::Permute;
///
/// let a = sprs::CsMat::new((3, 3), vec![0, 2, 3, 5], vec![0, 2, 1, 0, 2], vec![4.0, 1.0, 5.0, 1.0, 6.0]);
/// let result = bwreorder::reorder(&a, &Default::default())?;
/// let banded = a.permuted(&result.permutation, result.columns())?;
/// assert_eq!(bwreorder::measure(&banded)?.metrics.bandwidth, 1);
/// # }
/// # Ok::<(), bwreorder::Error>(())
/// ```
pub trait Permute {
    /// The owned matrix of the same storage.
    type Output;

    /// `A(rows, columns)`, or an error if the lengths do not fit.
    fn permuted(&self, rows: &Permutation, columns: &Permutation) -> Result<Self::Output>;
}

fn pattern_of(
    (rows, columns): (usize, usize),
    entries: impl Iterator<Item = (usize, usize)>,
) -> Result<Cow<'static, Pattern>> {
    require!(rows == columns, "the matrix is {rows} by {columns}, but only a square one can be reordered");
    Pattern::from_entries(rows, entries).map(Cow::Owned)
}

#[cfg(feature = "solve")]
fn csr_of<T: Scalar>(
    (rows, columns): (usize, usize),
    entries: impl Iterator<Item = (usize, usize, T)>,
) -> Result<Csr<T>> {
    require!(rows == columns, "the matrix is {rows} by {columns}, but only a square one can be factored");
    Csr::from_entries(rows, entries)
}

/// The map from an old position to its new one.
fn mover(
    shape: (usize, usize),
    rows: &Permutation,
    columns: &Permutation,
) -> Result<impl Fn(usize, usize) -> (usize, usize)> {
    rows.require_len(shape.0)?;
    columns.require_len(shape.1)?;
    Ok(|row: usize, column: usize| (rows.new_of_old()[row] as usize, columns.new_of_old()[column] as usize))
}

/// The start offsets, inner indices and values of compressed storage, from (outer, inner) positions.
fn compress<T>(
    outer_len: usize,
    entries: impl Iterator<Item = ((usize, usize), T)>,
) -> (Vec<usize>, Vec<usize>, Vec<T>) {
    let mut entries: Vec<_> = entries.collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    let starts = (0..=outer_len).map(|outer| entries.partition_point(|entry| entry.0.0 < outer)).collect();
    let (inner, values) = entries.into_iter().map(|((_, inner), value)| (inner, value)).unzip();
    (starts, inner, values)
}

#[cfg(feature = "sprs")]
mod with_sprs {
    use super::*;
    use sprs::{CsMatBase, CsMatI, SpIndex};
    use std::ops::Deref;

    impl<T, I: SpIndex, P: SpIndex, Starts, Indices, Values> ToPattern for CsMatBase<T, I, Starts, Indices, Values, P>
    where
        Starts: Deref<Target = [P]>,
        Indices: Deref<Target = [I]>,
        Values: Deref<Target = [T]>,
    {
        fn to_pattern(&self) -> Result<Cow<'_, Pattern>> {
            pattern_of(self.shape(), self.iter().map(|(_, (row, column))| (row.index(), column.index())))
        }
    }

    #[cfg(feature = "solve")]
    impl<T: Scalar, I: SpIndex, P: SpIndex, Starts, Indices, Values> ToCsr<T>
        for CsMatBase<T, I, Starts, Indices, Values, P>
    where
        Starts: Deref<Target = [P]>,
        Indices: Deref<Target = [I]>,
        Values: Deref<Target = [T]>,
    {
        fn to_csr(&self) -> Result<Csr<T>> {
            csr_of(self.shape(), self.iter().map(|(&value, (row, column))| (row.index(), column.index(), value)))
        }
    }

    impl<T: Clone, I: SpIndex, P: SpIndex, Starts, Indices, Values> Permute for CsMatBase<T, I, Starts, Indices, Values, P>
    where
        Starts: Deref<Target = [P]>,
        Indices: Deref<Target = [I]>,
        Values: Deref<Target = [T]>,
    {
        type Output = CsMatI<T, I, P>;

        fn permuted(&self, rows: &Permutation, columns: &Permutation) -> Result<Self::Output> {
            let place = mover(self.shape(), rows, columns)?;
            let entries = self.iter().map(|(value, (row, column))| {
                let (row, column) = place(row.index(), column.index());
                (if self.is_csr() { (row, column) } else { (column, row) }, value.clone())
            });
            let (starts, inner, values) = compress(self.outer_dims(), entries);
            let build = if self.is_csr() { CsMatI::new } else { CsMatI::new_csc };
            Ok(build(
                self.shape(),
                starts.into_iter().map(P::from_usize).collect(),
                inner.into_iter().map(I::from_usize).collect(),
                values,
            ))
        }
    }
}

#[cfg(feature = "nalgebra-sparse")]
mod with_nalgebra {
    use super::*;
    use crate::error::Error;
    use nalgebra_sparse::{CooMatrix, CscMatrix, CsrMatrix, SparseFormatError};

    macro_rules! to_pattern {
        ($($matrix:ident),+) => {$(
            impl<T> ToPattern for $matrix<T> {
                fn to_pattern(&self) -> Result<Cow<'_, Pattern>> {
                    pattern_of((self.nrows(), self.ncols()), self.triplet_iter().map(|(row, column, _)| (row, column)))
                }
            }

            #[cfg(feature = "solve")]
            impl<T: Scalar> ToCsr<T> for $matrix<T> {
                fn to_csr(&self) -> Result<Csr<T>> {
                    let entries = self.triplet_iter().map(|(row, column, &value)| (row, column, value));
                    csr_of((self.nrows(), self.ncols()), entries)
                }
            }
        )+};
    }
    to_pattern!(CooMatrix, CscMatrix, CsrMatrix);

    fn invalid(error: SparseFormatError) -> Error {
        Error::Invalid(error.to_string())
    }

    impl<T: Clone> Permute for CooMatrix<T> {
        type Output = Self;

        fn permuted(&self, rows: &Permutation, columns: &Permutation) -> Result<Self> {
            let place = mover((self.nrows(), self.ncols()), rows, columns)?;
            let (rows, columns) = self.triplet_iter().map(|(row, column, _)| place(row, column)).unzip();
            Self::try_from_triplets(self.nrows(), self.ncols(), rows, columns, self.values().to_vec()).map_err(invalid)
        }
    }

    impl<T: Clone> Permute for CsrMatrix<T> {
        type Output = Self;

        fn permuted(&self, rows: &Permutation, columns: &Permutation) -> Result<Self> {
            let place = mover((self.nrows(), self.ncols()), rows, columns)?;
            let entries = self.triplet_iter().map(|(row, column, value)| (place(row, column), value.clone()));
            let (starts, inner, values) = compress(self.nrows(), entries);
            Self::try_from_csr_data(self.nrows(), self.ncols(), starts, inner, values).map_err(invalid)
        }
    }

    impl<T: Clone> Permute for CscMatrix<T> {
        type Output = Self;

        fn permuted(&self, rows: &Permutation, columns: &Permutation) -> Result<Self> {
            Ok(self.clone().transpose_as_csr().permuted(columns, rows)?.transpose_as_csc())
        }
    }
}
